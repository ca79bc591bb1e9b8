format: 1
kind: storm
title: Storm of 14 April 2006
source: Detected in the ap record by CCMC's rule (single peak)
start: 2006-04-12T22:30:00Z
end: 2006-04-16T04:30:00Z
t0: 2006-04-14T04:30:00Z
peak_ap: 132
satellites: [champ, grace-a]
ccmc_id: 2006-04-TP-02
archives: [ccmc, vires, tudelft]
