# The layers within loading/.

layer(loading)
layer(loading/surface USES loading gas/finite_volume ${solid_core})
layer(loading/empirical USES loading loading/surface gas/equations obstacles ${solid_core})
