shardwave_layer(gas shardwave_model shardwave_parallel)

set(SHARDWAVE_BLOCK_WIDTH 8 CACHE STRING "Cells along each edge of a 3D block of gas: 4, 8 or 16")
if(NOT SHARDWAVE_BLOCK_WIDTH EQUAL 8)
  target_compile_definitions(shardwave_options INTERFACE SHARDWAVE_BLOCK_WIDTH=${SHARDWAVE_BLOCK_WIDTH})
endif()
