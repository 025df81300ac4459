# shardwave_layer(NAME [dependency...]) builds the current folder into the library shardwave_NAME.
# Folders that use the same heavy headers share a library, which halves their time to compile.
# A source named *.kernel.cpp is compiled once for each instruction set; see src/math/isa.hpp.

include(${CMAKE_CURRENT_LIST_DIR}/InstructionSets.cmake)

add_library(shardwave_options INTERFACE)
target_include_directories(shardwave_options INTERFACE ${PROJECT_SOURCE_DIR}/src)
target_compile_options(shardwave_options INTERFACE -Wall -Wextra -Wno-psabi -fno-math-errno
                       -fno-semantic-interposition
                       $<$<BOOL:${SHARDWAVE_WERROR}>:-Werror>)
# A unity build includes each source, and GCC then takes it for a header.
target_compile_options(shardwave_options INTERFACE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
target_link_libraries(shardwave_options INTERFACE OpenMP::OpenMP_CXX fmt::fmt xsimd)
list(JOIN kernel_isas " " built_isas)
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

# Outside the kernels, these passes of GCC take about a sixth of the build's time and save 1 to 3%
# of a run's. Only packages keep them. GCC also collects its garbage less often.
if(SHARDWAVE_HAS_GCC_PARAMETERS AND NOT SHARDWAVE_ISAS STREQUAL all)
  set(quick_flags -fno-crossjumping -fno-gcse -fno-ipa-cp -fno-ipa-icf -fno-partial-inlining
      -fno-rerun-cse-after-loop -fno-schedule-insns2 -fno-thread-jumps -fno-tree-tail-merge
      -fno-tree-vrp --param=ggc-min-heapsize=524288)
endif()

function(shardwave_layer name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  set(kernels ${sources})
  list(FILTER kernels INCLUDE REGEX "\\.kernel\\.cpp$")
  list(FILTER sources EXCLUDE REGEX "(\\.kernel|/main)\\.cpp$")
  if(NOT TARGET shardwave_${name})
    add_library(shardwave_${name} STATIC)
    target_compile_options(shardwave_${name} PRIVATE ${quick_flags})
  endif()
  target_sources(shardwave_${name} PRIVATE ${sources})
  target_link_libraries(shardwave_${name} PUBLIC shardwave_options ${ARGN})
  if(NOT kernels)
    return()
  endif()
  foreach(isa ${kernel_isas})
    set(target shardwave_${name}_${isa})
    add_library(${target} OBJECT ${kernels})
    target_link_libraries(${target} PRIVATE shardwave_options)
    if(isa STREQUAL kernel_isas)
      # With one instruction set, a unit of all the kernels would hold up the build.
      set_target_properties(${target} PROPERTIES UNITY_BUILD OFF)
    endif()
    target_compile_definitions(${target} PRIVATE SHARDWAVE_ISA=${isa})
    target_compile_options(${target} PRIVATE ${kernel_flags} ${isa_flags_${isa}})
    target_sources(shardwave_${name} PRIVATE $<TARGET_OBJECTS:${target}>)
    set_property(GLOBAL APPEND PROPERTY SHARDWAVE_KERNEL_TARGETS ${target})
  endforeach()
endfunction()
