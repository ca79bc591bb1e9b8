format: 1
kind: storm
title: Storm of 23 September 2001
source: Detected in the ap record by CCMC's rule (multiple peak)
start: 2001-09-22T13:30:00Z
end: 2001-09-27T22:30:00Z
t0: 2001-09-23T19:30:00Z
peak_ap: 154
satellites: [champ]
ccmc_id: 2001-09-TP-01
archives: [ccmc, vires, tudelft]
