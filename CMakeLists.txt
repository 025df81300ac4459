cmake_minimum_required(VERSION 3.25)
project(Shardwave VERSION 0.2.0 LANGUAGES CXX
  DESCRIPTION "Simulates air blast on structures that bend and break")

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
# Only the kernels gain from -O3; the rest builds sooner at -O2.
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")

option(SHARDWAVE_TESTS "Build the tests" ON)
option(SHARDWAVE_BENCH "Build the benchmarks" ON)
option(SHARDWAVE_MPI "Use MPI if it is installed" ON)
option(SHARDWAVE_PYTHON "Build the Python package" OFF)
option(SHARDWAVE_WERROR "Treat compiler warnings as errors" OFF)

find_package(OpenMP REQUIRED)
find_package(PkgConfig REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(ZLIB REQUIRED)
find_package(fmt REQUIRED)
find_package(xsimd REQUIRED)
# Debian's xsimd asks to link xtl, which is no library and is not needed.
set_target_properties(xsimd PROPERTIES INTERFACE_LINK_LIBRARIES "")

include(cmake/Layers.cmake)

foreach(layer math model exec parallel obstacles gas materials solid loading paper simulation
              assessment assets text mesh case results checkpoint render report run study export api cli)
  add_subdirectory(src/${layer})
endforeach()

# These take a small part of a run, and a quarter less time to compile at -O1.
foreach(library assessment input output design cli)
  target_compile_options(shardwave_${library} PRIVATE $<$<CONFIG:Release>:-O1>)
endforeach()

if(SHARDWAVE_PYTHON)
  add_subdirectory(python)
endif()

if(NOT SKBUILD)
  include(cmake/Install.cmake)
endif()

if(SHARDWAVE_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()

if(SHARDWAVE_BENCH)
  add_subdirectory(bench)
endif()
