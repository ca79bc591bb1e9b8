format: 1
kind: storm
title: Storm of 11 February 2004
source: Detected in the ap record by CCMC's rule (single peak)
start: 2004-02-10T10:30:00Z
end: 2004-02-13T16:30:00Z
t0: 2004-02-11T16:30:00Z
peak_ap: 94
satellites: [champ, grace-a]
ccmc_id: 2004-02-TP-01
archives: [ccmc, vires, tudelft]
