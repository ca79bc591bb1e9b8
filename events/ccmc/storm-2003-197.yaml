format: 1
kind: storm
title: Storm of 16 July 2003
source: Detected in the ap record by CCMC's rule (single peak)
start: 2003-07-15T04:30:00Z
end: 2003-07-18T10:30:00Z
t0: 2003-07-16T10:30:00Z
peak_ap: 80
satellites: [champ, grace-a]
ccmc_id: 2003-07-TP-02
archives: [ccmc, vires, tudelft]
