format: 1
kind: storm
title: Storm of 7 September 2002
source: Detected in the ap record by CCMC's rule (single peak)
start: 2002-09-06T10:30:00Z
end: 2002-09-09T16:30:00Z
t0: 2002-09-07T16:30:00Z
peak_ap: 154
satellites: [champ, grace-a]
ccmc_id: 2002-09-TP-03
archives: [ccmc, vires, tudelft]
