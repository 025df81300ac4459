# The layers within coupling/.

set(both_sides gas gas/grid gas/scheme solid)
layer(coupling)
layer(coupling/volume USES coupling ${both_sides})
layer(coupling/penalty USES coupling coupling/volume ${both_sides})
layer(coupling/projected USES coupling/penalty materials)
layer(coupling/strong USES coupling coupling/volume ${both_sides})
layer(coupling/surface USES coupling gas gas/finite_volume solid)
layer(coupling/empirical USES coupling/surface gas/equations obstacles solid)
layer(coupling/assembly USES coupling coupling/penalty coupling/projected coupling/strong
      coupling/surface ${both_sides})
