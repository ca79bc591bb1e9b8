format: 1
kind: storm
title: Storm of 4 November 2003
source: Detected in the ap record by CCMC's rule (single peak)
start: 2003-11-03T01:30:00Z
end: 2003-11-06T07:30:00Z
t0: 2003-11-04T07:30:00Z
peak_ap: 132
satellites: [champ, grace-a]
ccmc_id: 2003-11-TP-02
archives: [ccmc, vires, tudelft]
