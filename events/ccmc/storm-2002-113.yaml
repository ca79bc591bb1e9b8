format: 1
kind: storm
title: Storm of 23 April 2002
source: Detected in the ap record by CCMC's rule (single peak)
start: 2002-04-22T01:30:00Z
end: 2002-04-25T07:30:00Z
t0: 2002-04-23T07:30:00Z
peak_ap: 80
satellites: [champ, grace-a]
ccmc_id: 2002-04-TP-02
archives: [ccmc, vires, tudelft]
