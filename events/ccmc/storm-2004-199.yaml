format: 1
kind: storm
title: Storm of 17 July 2004
source: Detected in the ap record by CCMC's rule (single peak)
start: 2004-07-15T19:30:00Z
end: 2004-07-19T01:30:00Z
t0: 2004-07-17T01:30:00Z
peak_ap: 80
satellites: [champ, grace-a]
ccmc_id: 2004-07-TP-02
archives: [ccmc, vires, tudelft]
