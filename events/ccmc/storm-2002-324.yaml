format: 1
kind: storm
title: Storm of 20 November 2002
source: Detected in the ap record by CCMC's rule (multiple peak)
start: 2002-11-19T13:30:00Z
end: 2002-11-23T07:30:00Z
t0: 2002-11-20T19:30:00Z
peak_ap: 111
satellites: [champ, grace-a]
ccmc_id: 2002-11-TP-01
archives: [ccmc, vires, tudelft]
