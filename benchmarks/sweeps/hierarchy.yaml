# Hierarchies on 81 and 100 nodes, with and without radii and deadline. Three are infeasible.
settings:
  data: public/turkey81-matrices.txt
  hub_discount: 0.9
  central_discount: 0.8
  time_limit: 60
scenarios:
  turkey 3/2: {hubs: 3, centrals: 2}
  turkey 5/2: {hubs: 5, centrals: 2}
  turkey 8/3: {hubs: 8, centrals: 3}
  turkey 4/2, radii: {hubs: 4, centrals: 2, hub_radius: 550, central_radius: 1048, deadline: [inf, 2050, 1950]}
  turkey 5/2, radii: {hubs: 5, centrals: 2, hub_radius: 450, central_radius: 1048, deadline: [inf, 2050, 1900]}
  turkey 5/3, radii: {hubs: 5, centrals: 3, hub_radius: 450, central_radius: 1048, deadline: [2000, 1950, 1800]}
  turkey 10/3, radii: {hubs: 10, centrals: 3, hub_radius: 400, central_radius: 1048}
  turkey 22/4, radii: {hubs: 22, centrals: 4, hub_radius: 189, central_radius: 1048}
  cab100 3/2: {data: public/cab100-rows.txt, hubs: 3, centrals: 2}
  cab100 4/2, radii:
    {data: public/cab100-rows.txt, hubs: 4, centrals: 2, hub_radius: 900, central_radius: 1432, deadline: [inf, 3300]}
  ap100 10/3: {data: public/ap100.txt, hubs: 10, centrals: 3, central_discount: 0.75, collection: 3, distribution: 2}
