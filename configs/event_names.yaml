# Other names for events of the catalog. Case and punctuation never matter in them.
names:
  halloween: storm-2003-302
  st-patricks-day: storm-2015-076
  starlink: storm-2022-034
  gannon: storm-2024-131
  mothers-day: storm-2024-131
