# The benchmark runs this once for each size of network that it generates, with its own time limit.
settings:
  data: generated
  hubs: 10
  centrals: 3
  hub_discount: 0.9
  central_discount: 0.8
