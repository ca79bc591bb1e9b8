format: 1
kind: storm
title: Storm of 7 January 2005
source: Detected in the ap record by CCMC's rule (single peak)
start: 2005-01-06T16:30:00Z
end: 2005-01-09T22:30:00Z
t0: 2005-01-07T22:30:00Z
peak_ap: 179
satellites: [champ, grace-a]
ccmc_id: 2005-01-TP-02
archives: [ccmc, vires, tudelft]
