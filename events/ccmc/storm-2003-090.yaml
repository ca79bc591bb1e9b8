format: 1
kind: storm
title: Storm of 31 March 2003
source: Detected in the ap record by CCMC's rule (single peak)
start: 2003-03-30T10:30:00Z
end: 2003-04-02T16:30:00Z
t0: 2003-03-31T16:30:00Z
peak_ap: 94
satellites: [champ, grace-a]
ccmc_id: 2003-03-TP-02
archives: [ccmc, vires, tudelft]
