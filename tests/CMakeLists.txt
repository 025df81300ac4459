find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)
include(GoogleTest)

# One program for each folder, linked to a layer and all that it uses.
function(shardwave_tests folder layer)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  add_executable(test_${folder} ${sources})
  target_include_directories(test_${folder} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
  target_compile_definitions(test_${folder} PRIVATE SHARDWAVE_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  target_compile_options(test_${folder} PRIVATE -O1 -Wno-missing-field-initializers)
  target_link_libraries(test_${folder} PRIVATE shardwave_${layer} GTest::gtest_main rapidcheck)
  gtest_discover_tests(test_${folder} DISCOVERY_MODE PRE_TEST)
endfunction()

foreach(layer math parallel gas solid paper simulation input output)
  shardwave_tests(${layer} ${layer})
endforeach()
shardwave_tests(verification simulation)
# Some of these tests write their cases as TOML.
target_link_libraries(test_simulation PRIVATE shardwave_input shardwave_assessment)

add_test(NAME Layers.ABadIncludeIsRefused
  COMMAND ${CMAKE_COMMAND} -DROOT=${PROJECT_SOURCE_DIR} -P ${CMAKE_CURRENT_SOURCE_DIR}/layers.cmake)

get_property(kernel_targets GLOBAL PROPERTY SHARDWAVE_KERNEL_TARGETS)
foreach(target ${kernel_targets})
  if(target MATCHES "_(avx2|avx512)$")
    add_test(NAME KernelSymbols.${target}
      COMMAND ${CMAKE_COMMAND} -DNM=${CMAKE_NM} -DISA=${CMAKE_MATCH_1}
              "-DOBJECTS=$<TARGET_OBJECTS:${target}>"
              -P ${CMAKE_CURRENT_SOURCE_DIR}/kernel_symbols.cmake)
  endif()
endforeach()

if(SHARDWAVE_SANITIZE)
  add_subdirectory(fuzz)
else()
  # Never built. It gives clang-tidy the flags of the test programs that are built elsewhere.
  file(GLOB fuzz_sources CONFIGURE_DEPENDS fuzz/*.cpp python/*.cpp)
  add_library(test_fuzz OBJECT EXCLUDE_FROM_ALL ${fuzz_sources})
  target_compile_definitions(test_fuzz PRIVATE SHARDWAVE_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  target_link_libraries(test_fuzz PRIVATE shardwave_input)
  set_target_properties(test_fuzz PROPERTIES UNITY_BUILD OFF)
endif()
