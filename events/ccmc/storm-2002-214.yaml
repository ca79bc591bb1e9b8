format: 1
kind: storm
title: Storm of 2 August 2002
source: Detected in the ap record by CCMC's rule (single peak)
start: 2002-07-31T19:30:00Z
end: 2002-08-04T01:30:00Z
t0: 2002-08-02T01:30:00Z
peak_ap: 80
satellites: [champ, grace-a]
ccmc_id: 2002-07-TP-01
archives: [ccmc, vires, tudelft]
