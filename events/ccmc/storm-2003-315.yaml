format: 1
kind: storm
title: Storm of 11 November 2003
source: Detected in the ap record by CCMC's rule (single peak)
start: 2003-11-10T01:30:00Z
end: 2003-11-13T07:30:00Z
t0: 2003-11-11T07:30:00Z
peak_ap: 80
satellites: [champ, grace-a]
ccmc_id: 2003-11-TP-03
archives: [ccmc, vires, tudelft]
