format: 1
kind: storm
title: Storm of 21 August 2003
source: Detected in the ap record by CCMC's rule (multiple peak)
start: 2003-08-20T01:30:00Z
end: 2003-08-23T22:30:00Z
t0: 2003-08-21T07:30:00Z
peak_ap: 80
satellites: [champ, grace-a]
ccmc_id: 2003-08-TP-03
archives: [ccmc, vires, tudelft]
