# A project of its own, which uses an installed Shardwave. See docs/install.md.
cmake_minimum_required(VERSION 3.25)
project(RunCase LANGUAGES CXX)

find_package(Shardwave 0.2 REQUIRED)

add_executable(run_case run_case.cpp)
target_link_libraries(run_case PRIVATE Shardwave::shardwave)
