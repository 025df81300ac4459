# Turns SHARDWAVE_ISAS into the list kernel_isas, and sets kernel_flags and isa_flags_NAME.

set(SHARDWAVE_ISAS native CACHE STRING
    "Instruction sets to build the kernels for: native, all, or a list of them")

if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  set(family_isas scalar sse2 avx2 avx512)
elseif(CMAKE_SYSTEM_PROCESSOR MATCHES "aarch64|arm64")
  set(family_isas scalar neon)
else()
  set(family_isas scalar)
endif()

if(SHARDWAVE_ISAS STREQUAL all OR (SHARDWAVE_ISAS STREQUAL native AND CMAKE_CROSSCOMPILING))
  set(kernel_isas ${family_isas})
elseif(SHARDWAVE_ISAS STREQUAL native)
  if(avx512 IN_LIST family_isas)
    try_run(index compiled SOURCE_FROM_CONTENT widest_isa.cpp [[
      int main() {
        if (__builtin_cpu_supports("avx512f")) return 3;
        return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") ? 2 : 1;
      }]] NO_CACHE)
  else()
    set(index -1)
  endif()
  list(GET family_isas ${index} kernel_isas)
else()
  set(kernel_isas ${SHARDWAVE_ISAS})
endif()
foreach(isa ${kernel_isas})
  if(NOT isa IN_LIST family_isas)
    list(JOIN family_isas ", " names)
    message(FATAL_ERROR "SHARDWAVE_ISAS has ${isa}. Give native, all, or some of ${names}.")
  endif()
endforeach()

# GCC's defaults treat a small matrix of packs as too large for the registers, and copy it through
# the stack. Clang has no such parameters, so the lint preset sets the answer to no.
include(CheckCXXCompilerFlag)
set(kernel_flags -O3 -ffp-contract=fast)
check_cxx_compiler_flag("-Werror --param=dse-max-object-size=4096" SHARDWAVE_HAS_GCC_PARAMETERS)
if(SHARDWAVE_HAS_GCC_PARAMETERS)
  list(APPEND kernel_flags --param=sra-max-scalarization-size-Ospeed=4096
       --param=dse-max-object-size=4096)
endif()

set(isa_flags_scalar -fno-tree-vectorize -fno-tree-slp-vectorize)
set(isa_flags_avx2 -mavx2 -mfma)
# GCC would copy a pack in two halves, and stall the load that follows: the 2D gas then takes
# twice as long. Clang has no such flags, so the lint preset sets the answer to no.
check_cxx_compiler_flag(-mmove-max=256 SHARDWAVE_HAS_MOVE_MAX)
if(SHARDWAVE_HAS_MOVE_MAX)
  list(APPEND isa_flags_avx2 -mmove-max=256 -mstore-max=256)
endif()
set(isa_flags_avx512 -mavx512f -mfma
    # GCC 12 warns falsely inside its own AVX-512 header.
    "$<$<CXX_COMPILER_ID:GNU>:-Wno-uninitialized;-Wno-maybe-uninitialized>")
