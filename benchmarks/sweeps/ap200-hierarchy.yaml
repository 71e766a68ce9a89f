# The largest public network, with a hierarchy.
settings:
  data: public/ap200.txt
  hubs: 10
  centrals: 3
  hub_discount: 0.9
  central_discount: 0.75
  collection: 3
  distribution: 2
  time_limit: 180
