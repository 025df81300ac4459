shardwave_layer(exec)
