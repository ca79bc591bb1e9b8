format: 1
kind: storm
title: Storm of 23 May 2002
source: Detected in the ap record by CCMC's rule (single peak)
start: 2002-05-22T04:30:00Z
end: 2002-05-25T10:30:00Z
t0: 2002-05-23T10:30:00Z
peak_ap: 236
satellites: [champ, grace-a]
ccmc_id: 2002-05-TP-02
archives: [ccmc, vires, tudelft]
