format: 1
kind: storm
title: Storm of 16 March 2003
source: Detected in the ap record by CCMC's rule (single peak)
start: 2003-03-15T13:30:00Z
end: 2003-03-18T19:30:00Z
t0: 2003-03-16T19:30:00Z
peak_ap: 80
satellites: [champ, grace-a]
ccmc_id: 2003-03-TP-01
archives: [ccmc, vires, tudelft]
