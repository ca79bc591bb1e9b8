format: 1
kind: storm
title: Storm of 4 September 2002
source: Detected in the ap record by CCMC's rule (single peak)
start: 2002-09-02T22:30:00Z
end: 2002-09-06T04:30:00Z
t0: 2002-09-04T04:30:00Z
peak_ap: 94
satellites: [champ, grace-a]
ccmc_id: 2002-09-TP-01
archives: [ccmc, vires, tudelft]
