format: 1
kind: storm
title: Storm of 15 September 2005
source: Detected in the ap record by CCMC's rule (single peak)
start: 2005-09-14T07:30:00Z
end: 2005-09-17T13:30:00Z
t0: 2005-09-15T13:30:00Z
peak_ap: 132
satellites: [champ, grace-a]
ccmc_id: 2005-09-TP-03
archives: [ccmc, vires, tudelft]
