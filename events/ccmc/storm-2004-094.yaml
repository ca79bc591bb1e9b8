format: 1
kind: storm
title: Storm of 3 April 2004
source: Detected in the ap record by CCMC's rule (multiple peak)
start: 2004-04-02T13:30:00Z
end: 2004-04-07T19:30:00Z
t0: 2004-04-03T19:30:00Z
peak_ap: 94
satellites: [champ, grace-a]
ccmc_id: 2004-04-TP-01
archives: [ccmc, vires, tudelft]
