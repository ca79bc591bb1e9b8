format: 1
kind: storm
title: Storm of 8 October 2002
source: Detected in the ap record by CCMC's rule (single peak)
start: 2002-10-06T22:30:00Z
end: 2002-10-10T04:30:00Z
t0: 2002-10-08T04:30:00Z
peak_ap: 80
satellites: [champ, grace-a]
ccmc_id: 2002-10-TP-01
archives: [ccmc, vires, tudelft]
