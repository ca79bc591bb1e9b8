format: 1
kind: storm
title: Storm of 23 June 2005
source: Detected in the ap record by CCMC's rule (single peak)
start: 2005-06-22T01:30:00Z
end: 2005-06-25T07:30:00Z
t0: 2005-06-23T07:30:00Z
peak_ap: 132
satellites: [grace-a]
ccmc_id: 2005-06-TP-02
archives: [ccmc, vires, tudelft]
