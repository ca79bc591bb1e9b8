format: 1
kind: storm
title: Storm of 13 November 2003
source: Detected in the ap record by CCMC's rule (multiple peak)
start: 2003-11-12T07:30:00Z
end: 2003-11-17T07:30:00Z
t0: 2003-11-13T13:30:00Z
peak_ap: 80
satellites: [champ, grace-a]
ccmc_id: 2003-11-TP-04
archives: [ccmc, vires, tudelft]
