format: 1
kind: storm
title: Storm of 12 October 2001
source: Detected in the ap record by CCMC's rule (single peak)
start: 2001-10-10T19:30:00Z
end: 2001-10-14T01:30:00Z
t0: 2001-10-12T01:30:00Z
peak_ap: 80
satellites: [champ]
ccmc_id: 2001-10-TP-01
archives: [ccmc, vires, tudelft]
