# The paper's way of choosing its deadlines: find the tightest feasible one for each number of
# central hubs, take the mean of the column with radii, and add 120 and 240.
name: tightest-deadline
settings:
  data: cab25
  hubs: 5
  centrals: [1, 2, 3, 4, 5]
  hub_discount: 0.9
  central_discount: 0.8
  deadline: tightest
scenarios:
  no radii: {}
  radii: {hub_radius: 695, central_radius: 1506}
