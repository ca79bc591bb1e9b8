format: 1
kind: storm
title: Storm of 14 October 2003
source: Detected in the ap record by CCMC's rule (multiple peak)
start: 2003-10-13T13:30:00Z
end: 2003-10-17T07:30:00Z
t0: 2003-10-14T19:30:00Z
peak_ap: 154
satellites: [champ, grace-a]
ccmc_id: 2003-10-TP-02
archives: [ccmc, vires, tudelft]
