shardwave_layer(paper shardwave_gas shardwave_solid)
# The couplings' loops over nodes are hot.
target_compile_options(shardwave_paper PRIVATE $<$<CONFIG:Release>:-O3>)
