# The cases with known optima and at most 50 nodes, apart from Table I.
settings:
  hub_discount: 0.9
  central_discount: 0.8
  time_limit: 60
scenarios:
  cab25: {data: cab25, hubs: 5, centrals: [1, 2, 3, 4, 5], deadline: [3000, 2880]}
  cab25, 2 central, tight: {data: cab25, hubs: 5, centrals: 2, deadline: 2600}
  cab25, 3 central, tight: {data: cab25, hubs: 5, centrals: 3, deadline: 2450}
  cab25, radii, tight: {data: cab25, hubs: 5, centrals: 3, hub_radius: 695, central_radius: 1506, deadline: 2630}
  2 hubs: &ap
    data: [public/ap10.txt, public/ap25.txt, public/ap50.txt]
    hubs: 2
    centrals: 2
    hub_discount: 0.75
    central_discount: 0.75
    collection: 3
    distribution: 2
  3 hubs: {<<: *ap, hubs: 3, centrals: 3}
  4 hubs: {<<: *ap, hubs: 4, centrals: 4}
  5 hubs: {<<: *ap, hubs: 5, centrals: 5}
  hierarchy: {<<: *ap, data: public/ap50.txt, hubs: 5, centrals: 2, hub_discount: 0.9}
