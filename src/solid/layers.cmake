# The layers within solid/.

layer(solid/nodes)
layer(solid/connections USES solid/nodes materials)
set(solid_core solid/nodes solid/connections solid)
layer(solid USES ${solid_core})
layer(solid/loads USES ${solid_core})
layer(solid/contact USES ${solid_core} materials obstacles)
layer(solid/elements/peridynamic USES ${solid_core} materials obstacles)
layer(solid/elements/thin USES ${solid_core} materials)
layer(solid/elements/shell USES ${solid_core} solid/elements/thin materials)
layer(solid/elements/beam USES ${solid_core} solid/elements/thin materials)
layer(solid/elements USES ${solid_core} solid/elements/shell solid/elements/beam)
layer(solid/assembly USES ${solid_core} solid/loads solid/contact solid/elements
      solid/elements/peridynamic solid/elements/shell solid/elements/beam)
