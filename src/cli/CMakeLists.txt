find_package(CLI11 REQUIRED)
include(${PROJECT_SOURCE_DIR}/cmake/Examples.cmake)

shardwave_layer(cli shardwave_design CLI11::CLI11)
shardwave_embed_examples(shardwave_cli)

add_executable(shardwave main.cpp)
target_link_libraries(shardwave PRIVATE shardwave_cli)
set_target_properties(shardwave PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
