shardwave_layer(simulation shardwave_loading shardwave_paper)

# The records are a unit of their own, so that the two compile side by side.
set_target_properties(shardwave_simulation PROPERTIES UNITY_BUILD_MODE GROUP)
get_target_property(sources shardwave_simulation SOURCES)
set_source_files_properties(${sources} PROPERTIES UNITY_GROUP steps)
list(FILTER sources INCLUDE REGEX "/simulation/records/")
set_source_files_properties(${sources} PROPERTIES UNITY_GROUP records)
