# Tables I and II of Sahraeian and Korani's paper, on the CAB data.
name: cab-tables
settings:
  data: cab25
  hubs: 5
  centrals: [1, 2, 3, 4, 5]
  hub_discount: 0.9
  central_discount: 0.8
scenarios:
  no radii: {}
  radii: {hub_radius: 695, central_radius: 1506}
  radii, deadline 3000: {hub_radius: 695, central_radius: 1506, deadline: 3000}
  radii, deadline 2880: {hub_radius: 695, central_radius: 1506, deadline: 2880}
