# The registry includes every header of flow/ and failure/ through this list.
file(GLOB laws CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}/src
     continuum/flow/*.hpp continuum/failure/*.hpp)
list(TRANSFORM laws REPLACE ".+" "#include \"\\0\"\n")
list(JOIN laws "" laws)
file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/generated/law_headers.inc CONTENT "@laws@" @ONLY)
target_include_directories(shardwave_options INTERFACE ${PROJECT_BINARY_DIR}/generated)

shardwave_layer(materials shardwave_model)
