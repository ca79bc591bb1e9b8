format: 1
kind: storm
title: Storm of 18 February 2005
source: Detected in the ap record by CCMC's rule (single peak)
start: 2005-02-16T19:30:00Z
end: 2005-02-20T01:30:00Z
t0: 2005-02-18T01:30:00Z
peak_ap: 94
satellites: [champ, grace-a]
ccmc_id: 2005-02-TP-01
archives: [ccmc, vires, tudelft]
