format: 1
kind: storm
title: Storm of 21 May 2003
source: Detected in the ap record by CCMC's rule (single peak)
start: 2003-05-20T16:30:00Z
end: 2003-05-23T22:30:00Z
t0: 2003-05-21T22:30:00Z
peak_ap: 80
satellites: [champ, grace-a]
ccmc_id: 2003-05-TP-02
archives: [ccmc, vires, tudelft]
