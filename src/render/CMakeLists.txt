find_package(PNG REQUIRED)
pkg_check_modules(cairo REQUIRED IMPORTED_TARGET cairo-ft)
shardwave_layer(output shardwave_materials shardwave_assets PNG::PNG PkgConfig::cairo)
