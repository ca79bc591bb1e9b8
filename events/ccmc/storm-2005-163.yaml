format: 1
kind: storm
title: Storm of 12 June 2005
source: Detected in the ap record by CCMC's rule (single peak)
start: 2005-06-11T10:30:00Z
end: 2005-06-14T16:30:00Z
t0: 2005-06-12T16:30:00Z
peak_ap: 154
satellites: [grace-a]
ccmc_id: 2005-06-TP-01
archives: [ccmc, vires, tudelft]
