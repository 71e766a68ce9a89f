# The benchmark runs this, and then again with deadlines 5% and 10% below its optimum's latest arrival.
settings:
  data: public/turkey81-matrices.txt
  hubs: 10
  centrals: 3
  hub_discount: 0.9
  central_discount: 0.8
  hub_radius: 400
  central_radius: 1048
  time_limit: 120
