find_library(UDUNITS_LIBRARY udunits2 REQUIRED)
find_library(CSV_LIBRARY csv REQUIRED)
find_package(OpenSSL REQUIRED COMPONENTS Crypto)
find_path(RAPIDJSON_INCLUDE_DIR rapidjson/encodedstream.h REQUIRED)
shardwave_layer(input shardwave_model ${UDUNITS_LIBRARY} ${CSV_LIBRARY} OpenSSL::Crypto)
target_include_directories(shardwave_input SYSTEM PRIVATE ${RAPIDJSON_INCLUDE_DIR})
# The readers take a third less time to compile at -O1, and reading is a small part of a run.
target_compile_options(shardwave_input PRIVATE $<$<CONFIG:Release>:-O1>)
