# The layers within gas/.

layer(gas/equations)
layer(gas/grid USES gas/equations)
layer(gas/boundaries USES gas/equations gas/grid)
layer(gas/scheme USES gas/equations gas/grid gas/boundaries)
set(shared_by_schemes gas/equations gas/grid gas/boundaries gas/scheme)
layer(gas/spline USES ${shared_by_schemes})
layer(gas/finite_volume USES ${shared_by_schemes} obstacles)
layer(gas/dense_products USES ${shared_by_schemes})
layer(gas/radial USES ${shared_by_schemes})
layer(gas USES ${shared_by_schemes} gas/spline gas/finite_volume gas/dense_products gas/radial)
