# The layers, and what each may include besides math/, model/, exec/ and parallel/. A file belongs
# to the longest path that leads to it. The build refuses any other include.

layer(math)
layer(model USES math)
layer(exec USES math model)
layer(parallel USES math model exec)
set(common_layers math model exec parallel)

layer(obstacles)

include(${CMAKE_CURRENT_LIST_DIR}/gas/layers.cmake)
layer(materials)
include(${CMAKE_CURRENT_LIST_DIR}/solid/layers.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/loading/layers.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/paper/layers.cmake)

layer(simulation/records USES obstacles gas/equations ${solid_core} loading/empirical)
layer(simulation USES simulation/records gas gas/common gas/equations gas/finite_volume ${solid_core}
      solid/contact solid/assembly loading loading/empirical loading/surface paper obstacles)

layer(assessment USES gas/equations materials)

layer(assets)
layer(text)
layer(mesh USES text assets)
layer(case USES gas/equations text mesh materials obstacles)

layer(results USES simulation assessment text)
layer(checkpoint USES case results)
layer(render USES assets materials results)
layer(report USES gas/equations assessment assets text case results render)

layer(run USES simulation assessment text case results checkpoint render report)
layer(study USES assessment case results render report run)
layer(export USES mesh case results render report)
layer(api USES case run)
layer(cli USES gas/finite_volume materials simulation assessment text case results render report run
      study export)
