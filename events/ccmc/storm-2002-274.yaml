format: 1
kind: storm
title: Storm of 1 October 2002
source: Detected in the ap record by CCMC's rule (multiple peak)
start: 2002-09-30T07:30:00Z
end: 2002-10-06T19:30:00Z
t0: 2002-10-01T13:30:00Z
peak_ap: 154
satellites: [champ, grace-a]
ccmc_id: 2002-09-TP-04
archives: [ccmc, vires, tudelft]
