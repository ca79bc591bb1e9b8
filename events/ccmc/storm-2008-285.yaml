format: 1
kind: storm
title: Storm of 11 October 2008
source: Detected in the ap record by CCMC's rule (single peak)
start: 2008-10-10T10:30:00Z
end: 2008-10-13T16:30:00Z
t0: 2008-10-11T16:30:00Z
peak_ap: 94
satellites: [champ, grace-a]
ccmc_id: 2008-10-TP-01
archives: [ccmc, vires, tudelft]
