format: 1
kind: storm
title: Storm of 26 July 2003
source: Detected in the ap record by CCMC's rule (single peak)
start: 2003-07-25T13:30:00Z
end: 2003-07-28T19:30:00Z
t0: 2003-07-26T19:30:00Z
peak_ap: 80
satellites: [champ, grace-a]
ccmc_id: 2003-07-TP-03
archives: [ccmc, vires, tudelft]
