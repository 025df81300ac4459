# The layers within gas/.

layer(gas/equations)
layer(gas/common USES gas/equations)
layer(gas/finite_volume USES gas/equations gas/common obstacles)
layer(gas/radial USES gas/equations gas/common)
layer(gas USES gas/equations gas/common gas/finite_volume gas/radial)
