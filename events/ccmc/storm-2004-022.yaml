format: 1
kind: storm
title: Storm of 22 January 2004
source: Detected in the ap record by CCMC's rule (multiple peak)
start: 2004-01-21T04:30:00Z
end: 2004-01-25T16:30:00Z
t0: 2004-01-22T10:30:00Z
peak_ap: 132
satellites: [champ, grace-a]
ccmc_id: 2004-01-TP-02
archives: [ccmc, vires, tudelft]
