shardwave_layer(loading shardwave_gas shardwave_solid)
# Its loops over nodes are hot.
target_compile_options(shardwave_loading PRIVATE $<$<CONFIG:Release>:-O3>)
