# The paper's own finding, with the paper's own MIP: cover radii make it faster to solve.
# Only the first 10 cities, because the MIP is too slow on all 25.
name: paper-mip
settings:
  data: cab25
  nodes: 10
  hubs: 3
  centrals: [1, 2, 3]
  hub_discount: 0.9
  central_discount: 0.8
  method: paper
scenarios:
  no radii: {}
  radii: {hub_radius: auto, central_radius: auto}
