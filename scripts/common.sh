# shellcheck shell=bash
# What the scripts share. Source it; it changes no directory.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

# The compiler and every library that CMake looks for.
build_packages=(
  g++ cmake ninja-build pkg-config fonts-dejavu-core
  libcairo2-dev libcli11-dev libcsv-dev libfmt-dev libmuparser-dev libnanoflann-dev libpng-dev
  libssl-dev libtomlplusplus-dev libudunits2-dev libxsimd-dev nlohmann-json3-dev rapidjson-dev
  zlib1g-dev
  libnetcdf-dev libpugixml-dev libhdf5-dev libopenmpi-dev libtrilinos-zoltan-dev openmpi-bin
  libgmock-dev libgtest-dev librapidcheck-dev
)

fail() {
  echo "error: $*" >&2
  exit 1
}

# install_packages NAME...: installs those of these Debian packages that are missing.
install_packages() {
  if ! command -v apt-get >/dev/null; then
    echo "There is no apt-get here, so these are taken as installed: $*" >&2
    return
  fi
  local name missing=() apt=(env DEBIAN_FRONTEND=noninteractive apt-get -q)
  for name in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Abbrev}' "$name" 2>/dev/null) == *[ih]i* ]] ||
      missing+=("$name")
  done
  ((${#missing[@]} > 0)) || return 0
  if ((EUID != 0)); then
    command -v sudo >/dev/null || fail "as root, run: apt-get install ${missing[*]}"
    apt=(sudo "${apt[@]}")
  fi
  echo "Installing ${missing[*]}" >&2
  # One unreachable third-party source fails the update, and need not stop the installation.
  "${apt[@]}" update >&2 || true
  "${apt[@]}" install -y --no-install-recommends "${missing[@]}" >&2 ||
    fail "cannot install ${missing[*]}. Shardwave needs Debian 12, Ubuntu 24.04 or later."
}

# configure PRESET [CMAKE_OPTION...]: sets up build/PRESET.
configure() {
  install_packages "${build_packages[@]}"
  cmake -S "$root" --log-level=WARNING --preset "$@" >&2
}

# configure_with_python PRESET [CMAKE_OPTION...]: the same, with the package for scripts/python.
configure_with_python() {
  install_packages python3-dev
  local python
  python=$("$root/scripts/python" -c 'import sys; print(sys.executable)')
  configure "$@" -DSHARDWAVE_PYTHON=ON -DPython_EXECUTABLE="$python"
}
