# The layers within paper/. Each part of its gas uses the parts before it.

set(paper_gas gas/equations gas/common)
foreach(part fluxes grid boundaries scheme)
  layer(paper/${part} USES ${paper_gas})
  list(APPEND paper_gas paper/${part})
endforeach()
layer(paper/spline USES ${paper_gas})
layer(paper/dense_products USES ${paper_gas})
layer(paper/coupling USES ${paper_gas} loading materials ${solid_core})
layer(paper USES ${paper_gas} paper/spline paper/dense_products paper/coupling gas gas/radial
      loading ${solid_core})
