find_package(Threads REQUIRED)
shardwave_layer(output shardwave_assessment shardwave_input nlohmann_json::nlohmann_json
  ZLIB::ZLIB Threads::Threads)
target_compile_definitions(shardwave_output PUBLIC SHARDWAVE_VERSION="${PROJECT_VERSION}")
