#include "results/folder.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <nlohmann/json.hpp>
#include <vector>

#include "model/errors.hpp"
#include "results/checksum.hpp"
#include "results/files.hpp"

namespace shardwave {

std::string result_file::gas_frame(int index) {
  return fmt::format("{}/gas_{:04}.vtr", frames_folder, index);
}

std::string result_file::solid_frame(int index) {
  return fmt::format("{}/solid_{:04}.vtu", frames_folder, index);
}

std::string result_file::surface_frame(int index) {
  return fmt::format("{}/surface_{:04}.vtu", frames_folder, index);
}

std::string result_file::picture(int index) {
  return fmt::format("{}/frame_{:04}.png", pictures_folder, index);
}

std::string result_file::line(std::string_view name) {
  std::string file = "line_";
  for (const char letter : name) {
    const auto code = static_cast<unsigned char>(letter);
    const bool awkward = code < ' ' || code == 0x7F ||
                         std::string_view("/\\:*?\"<>|%").find(letter) != std::string_view::npos;
    file += awkward ? fmt::format("%{:02X}", code) : std::string(1, letter);
  }
  // File systems allow names of up to 255 bytes. The name is cut between two UTF-8 characters.
  if (std::size_t cut = 200; file.size() > cut) {
    while (cut > 0 && (file[cut] & 0xC0) == 0x80) --cut;
    file = fmt::format("{}-{:08x}", file.substr(0, cut), checksum_of(name));
  }
  return file + ".csv";
}

namespace {

using std::filesystem::path;

constexpr std::array fixed_result_names{
    result_file::summary,   result_file::history,        result_file::gauges,
    result_file::fragments, result_file::gas_series,     result_file::solid_series,
    result_file::report,    result_file::checkpoint,     result_file::previous_checkpoint,
    result_file::panels,    result_file::surface_series, result_file::body_loads};

constexpr std::array result_subfolders{result_file::frames_folder, result_file::pictures_folder};

/// The number in `name`, relative to the folder, if it is exactly what `name_of` would give.
std::optional<int> number_in_result(const std::string& name, std::string (*name_of)(int)) {
  int index = 0;
  std::from_chars(name.data() + (name.rfind('_') + 1), name.data() + name.size(), index);
  return name == name_of(index) ? std::optional(index) : std::nullopt;
}

/// Whether `name` is that of a picture, or of a frame from `first_frame` on.
bool is_numbered_result(const std::string& name, int first_frame = 0) {
  return number_in_result(name, result_file::gas_frame) >= first_frame ||
         number_in_result(name, result_file::solid_frame) >= first_frame ||
         number_in_result(name, result_file::surface_frame) >= first_frame ||
         number_in_result(name, result_file::picture);
}

std::string finished_name(std::string name) {
  if (name.ends_with(unfinished_suffix)) name.resize(name.size() - unfinished_suffix.size());
  return name;
}

/// Returns the names in the folder and in its results subfolders, relative to the folder.
std::vector<std::string> names_in_folder(const path& folder) {
  std::vector<std::string> names;
  const auto list = [&](const path& subfolder) {
    std::error_code absent;
    for (const auto& entry : std::filesystem::directory_iterator(folder / subfolder, absent)) {
      names.push_back((subfolder / entry.path().filename()).generic_string());
    }
  };
  list("");
  for (const char* subfolder : result_subfolders) list(subfolder);
  return names;
}

/// What the summary of an earlier run says about its files. It is empty if there is no readable
/// summary.
struct EarlierRun {
  /// The run's files, except its summary, its case, its frames and its pictures.
  std::vector<std::string> files;
  std::int64_t case_checksum = -1;
};

EarlierRun read_earlier_run(const path& folder) {
  if (!is_regular_file(folder / result_file::summary)) return {};
  try {
    const auto summary = nlohmann::json::parse(MappedFile(folder / result_file::summary).bytes());
    EarlierRun run{{result_file::history, result_file::report},
                   summary.at("case_checksum").get<std::int64_t>()};
    if (summary.at("elements") > 0) run.files.emplace_back(result_file::gas_series);
    if (!summary.at("gauges").empty()) run.files.emplace_back(result_file::gauges);
    if (summary.contains("panels") && !summary.at("panels").empty())
      run.files.emplace_back(result_file::panels);
    if (summary.value("surface_maps", false)) run.files.emplace_back(result_file::surface_series);
    if (!summary.at("bodies").empty()) {
      run.files.insert(run.files.end(), {result_file::fragments, result_file::solid_series,
                                         result_file::body_loads});
    }
    for (const auto& name : summary.at("lines")) {
      run.files.push_back(result_file::line(name.get<std::string>()));
    }
    return run;
  } catch (const nlohmann::json::exception&) {
    return {};
  }
}

std::string keep_users_case(const path& folder, const EarlierRun& earlier,
                            std::string_view resolved_case) {
  if (!is_regular_file(folder / result_file::resolved_case)) return {};
  const MappedFile old(folder / result_file::resolved_case);
  if (old.bytes() == resolved_case) return {};
  if (checksum_of(old.bytes()) == earlier.case_checksum) return {};
  for (int number = 1;; ++number) {
    std::string name = fmt::format("case.kept-{}.toml", number);
    if (exists(folder / name)) continue;
    replace_file(folder / name, {old.bytes()});
    return name;
  }
}

/// The checkpoints are removed before the other results, since they are useless without them. The
/// older one goes first, so that it is never left as the newest.
void remove_checkpoints(const path& folder) {
  for (const char* name : {result_file::damaged_checkpoint, result_file::previous_checkpoint,
                           result_file::checkpoint}) {
    std::filesystem::remove(folder / name);
  }
}

/// An index is removed before the frames that it lists. The summary is removed last, since only it
/// says which of the other files are Shardwave's.
void remove_earlier_results(const path& folder, EarlierRun earlier,
                            std::optional<int> kept_frames) {
  std::filesystem::remove(folder / std::string(result_file::checkpoint).append(unfinished_suffix));
  if (kept_frames) {
    std::erase(earlier.files, result_file::history);
    std::erase(earlier.files, result_file::gauges);
    std::erase(earlier.files, result_file::panels);
  } else {
    remove_checkpoints(folder);
  }
  const std::vector<std::string> names = names_in_folder(folder);
  for (const std::string& name : names) {
    if (std::ranges::count(earlier.files, finished_name(name)) > 0) remove(folder / name);
  }
  for (const std::string& name : names) {
    if (is_numbered_result(finished_name(name), kept_frames.value_or(0))) remove(folder / name);
  }
  if (!kept_frames && !earlier.files.empty()) remove(folder / result_file::summary);
  for (const char* name : result_subfolders) {
    const path subfolder = folder / name;
    if (is_directory(symlink_status(subfolder)) && is_empty(subfolder)) remove(subfolder);
  }
}

}  // namespace

std::string find_a_result(const path& folder) {
  for (const std::string& name : names_in_folder(folder)) {
    const bool line = name.starts_with("line_") && name.ends_with(".csv");
    const bool fixed = std::ranges::count(fixed_result_names, name) > 0;
    if (line || fixed || name == result_file::resolved_case || is_numbered_result(name)) {
      return name;
    }
  }
  return {};
}

std::string prepare_results_folder(const path& folder, std::string_view resolved_case,
                                   std::optional<int> kept_frames) {
  try {
    const EarlierRun earlier = read_earlier_run(folder);
    std::string kept = keep_users_case(folder, earlier, resolved_case);
    remove_earlier_results(folder, earlier, kept_frames);
    replace_file(folder / result_file::resolved_case, {resolved_case});
    return kept;
  } catch (const std::filesystem::filesystem_error& error) {
    throw OutputError(
        fmt::format("cannot replace {}: {}", error.path1().string(), error.code().message()));
  }
}

}  // namespace shardwave
