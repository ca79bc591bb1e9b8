format: 1
kind: storm
title: Storm of 29 May 2003
source: Detected in the ap record by CCMC's rule (multiple peak)
start: 2003-05-28T07:30:00Z
end: 2003-06-01T16:30:00Z
t0: 2003-05-29T13:30:00Z
peak_ap: 236
satellites: [champ, grace-a]
ccmc_id: 2003-05-TP-03
archives: [ccmc, vires, tudelft]
