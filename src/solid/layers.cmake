# The layers within solid/.

layer(solid)
layer(solid/contact USES solid obstacles)
layer(solid/elements/peridynamic USES solid materials obstacles)
layer(solid/joints USES solid)
layer(solid/elements/shell USES solid solid/joints materials)
layer(solid/elements/beam USES solid solid/joints materials)
layer(solid/ties USES solid solid/contact solid/joints)
layer(solid/assembly USES solid solid/contact solid/elements/peridynamic solid/joints solid/elements/shell solid/elements/beam
      solid/ties)
