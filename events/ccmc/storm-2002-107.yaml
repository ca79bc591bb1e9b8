format: 1
kind: storm
title: Storm of 17 April 2002
source: Detected in the ap record by CCMC's rule (multiple peak)
start: 2002-04-16T04:30:00Z
end: 2002-04-22T16:30:00Z
t0: 2002-04-17T10:30:00Z
peak_ap: 154
satellites: [champ, grace-a]
ccmc_id: 2002-04-TP-01
archives: [ccmc, vires, tudelft]
