format: 1
kind: storm
title: Storm of 24 October 2002
source: Detected in the ap record by CCMC's rule (multiple peak)
start: 2002-10-23T04:30:00Z
end: 2002-10-27T01:30:00Z
t0: 2002-10-24T10:30:00Z
peak_ap: 94
satellites: [champ, grace-a]
ccmc_id: 2002-10-TP-02
archives: [ccmc, vires, tudelft]
