# shardwave_layer(NAME [dependency...]) builds the current folder into the library shardwave_NAME.
# Folders that use the same heavy headers share a library, which halves their time to compile.
# A source named *.kernel.cpp is compiled once for each instruction set; see src/math/isa.hpp.

if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  set(default_isas scalar sse2 avx2 avx512)
elseif(CMAKE_SYSTEM_PROCESSOR MATCHES "aarch64|arm64")
  set(default_isas scalar neon)
else()
  set(default_isas scalar)
endif()
set(SHARDWAVE_ISAS "${default_isas}" CACHE STRING "Instruction sets to build the kernels for")

# GCC's defaults treat a small matrix of packs as too large for the registers, and copy it through
# the stack. Clang has no such parameters, so the lint preset sets the answer to no.
include(CheckCXXCompilerFlag)
set(kernel_flags -O3 -ffp-contract=fast)
check_cxx_compiler_flag(--param=dse-max-object-size=4096 SHARDWAVE_HAS_GCC_PARAMETERS)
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

add_library(shardwave_options INTERFACE)
target_include_directories(shardwave_options INTERFACE ${PROJECT_SOURCE_DIR}/src)
target_compile_options(shardwave_options INTERFACE -Wall -Wextra -Wno-psabi -fno-math-errno
                       -fno-semantic-interposition
                       $<$<BOOL:${SHARDWAVE_WERROR}>:-Werror>)
# A unity build includes each source, and GCC then takes it for a header.
target_compile_options(shardwave_options INTERFACE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
target_link_libraries(shardwave_options INTERFACE OpenMP::OpenMP_CXX fmt::fmt xsimd)
list(JOIN SHARDWAVE_ISAS " " built_isas)
target_compile_definitions(shardwave_options INTERFACE SHARDWAVE_BUILT_ISAS="${built_isas}")

file(GLOB_RECURSE layered_files CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/src/*.[ch]pp
     ${PROJECT_SOURCE_DIR}/src/*.cmake)
add_custom_command(OUTPUT layers.checked
  COMMAND ${CMAKE_COMMAND} -DLAYERS=${PROJECT_SOURCE_DIR}/src/layers.cmake
          -DSOURCES=${PROJECT_SOURCE_DIR}/src -P ${CMAKE_CURRENT_LIST_DIR}/CheckLayers.cmake
  COMMAND ${CMAKE_COMMAND} -E touch layers.checked
  DEPENDS ${layered_files} cmake/CheckLayers.cmake
  COMMENT "Checking the includes against src/layers.cmake")
add_custom_target(check_layers DEPENDS layers.checked)
add_dependencies(shardwave_options check_layers)

function(shardwave_layer name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  set(kernels ${sources})
  list(FILTER kernels INCLUDE REGEX "\\.kernel\\.cpp$")
  list(FILTER sources EXCLUDE REGEX "(\\.kernel|/main)\\.cpp$")
  if(NOT TARGET shardwave_${name})
    add_library(shardwave_${name} STATIC)
  endif()
  target_sources(shardwave_${name} PRIVATE ${sources})
  target_link_libraries(shardwave_${name} PUBLIC shardwave_options ${ARGN})
  if(NOT kernels)
    return()
  endif()
  foreach(isa ${SHARDWAVE_ISAS})
    set(target shardwave_${name}_${isa})
    add_library(${target} OBJECT ${kernels})
    target_link_libraries(${target} PRIVATE shardwave_options)
    # The kernels take long, and share little but their headers.
    set_target_properties(${target} PROPERTIES UNITY_BUILD OFF)
    target_compile_definitions(${target} PRIVATE SHARDWAVE_ISA=${isa})
    target_compile_options(${target} PRIVATE ${kernel_flags} ${isa_flags_${isa}})
    target_sources(shardwave_${name} PRIVATE $<TARGET_OBJECTS:${target}>)
    set_property(GLOBAL APPEND PROPERTY SHARDWAVE_KERNEL_TARGETS ${target})
  endforeach()
endfunction()
