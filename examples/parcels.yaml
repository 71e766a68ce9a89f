# Invented figures, for docs/walkthrough.md. Distances are in km and times in hours.
name: parcels
settings:
  data: parcels.xlsx
  hubs: [4, 5]
  centrals: [1, 2]
  hub_discount: 0.6
  central_discount: 0.4
  hub_time_discount: 1     # full lorries are cheaper per parcel, but no faster
  central_time_discount: 1
  hub_radius: 160
scenarios:
  no deadline: {}
  overnight: {deadline: 10}
  by breakfast: {deadline: 9}
