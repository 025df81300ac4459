shardwave_layer(design shardwave_output)
# Studies and exports do little work of their own, and compile sooner at -O1.
target_compile_options(shardwave_design PRIVATE $<$<CONFIG:Release>:-O1>)
