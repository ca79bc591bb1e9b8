format: 1
kind: storm
title: Storm of 7 August 2003
source: Detected in the ap record by CCMC's rule (single peak)
start: 2003-08-06T13:30:00Z
end: 2003-08-09T19:30:00Z
t0: 2003-08-07T19:30:00Z
peak_ap: 111
satellites: [champ, grace-a]
ccmc_id: 2003-08-TP-01
archives: [ccmc, vires, tudelft]
