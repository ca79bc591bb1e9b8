format: 1
kind: storm
title: Storm of 10 May 2003
source: Detected in the ap record by CCMC's rule (single peak)
start: 2003-05-08T19:30:00Z
end: 2003-05-12T01:30:00Z
t0: 2003-05-10T01:30:00Z
peak_ap: 111
satellites: [champ, grace-a]
ccmc_id: 2003-05-TP-01
archives: [ccmc, vires, tudelft]
