format: 1
kind: storm
title: Storm of 16 June 2003
source: Detected in the ap record by CCMC's rule (multiple peak)
start: 2003-06-15T13:30:00Z
end: 2003-06-20T10:30:00Z
t0: 2003-06-16T19:30:00Z
peak_ap: 111
satellites: [champ, grace-a]
ccmc_id: 2003-06-TP-02
archives: [ccmc, vires, tudelft]
