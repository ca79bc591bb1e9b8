format: 1
kind: storm
title: Storm of 18 August 2003
source: Detected in the ap record by CCMC's rule (single peak)
start: 2003-08-16T22:30:00Z
end: 2003-08-20T04:30:00Z
t0: 2003-08-18T04:30:00Z
peak_ap: 154
satellites: [champ, grace-a]
ccmc_id: 2003-08-TP-02
archives: [ccmc, vires, tudelft]
