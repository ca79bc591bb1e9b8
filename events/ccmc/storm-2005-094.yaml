format: 1
kind: storm
title: Storm of 4 April 2005
source: Detected in the ap record by CCMC's rule (single peak)
start: 2005-04-03T16:30:00Z
end: 2005-04-06T22:30:00Z
t0: 2005-04-04T22:30:00Z
peak_ap: 132
satellites: [grace-a]
ccmc_id: 2005-04-TP-01
archives: [ccmc, vires, tudelft]
