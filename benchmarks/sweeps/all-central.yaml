# The single allocation p-hub median problem, whose optima are published. The benchmark also runs it on ap200.
settings:
  data: public/ap100.txt
  hub_discount: 0.75
  central_discount: 0.75
  collection: 3
  distribution: 2
  time_limit: 120
scenarios:
  5 hubs: {hubs: 5, centrals: 5}
  10 hubs: {hubs: 10, centrals: 10}
  20 hubs: {hubs: 20, centrals: 20}
