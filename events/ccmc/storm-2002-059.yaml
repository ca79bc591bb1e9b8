format: 1
kind: storm
title: Storm of 28 February 2002
source: Detected in the ap record by CCMC's rule (single peak)
start: 2002-02-27T16:30:00Z
end: 2002-03-02T22:30:00Z
t0: 2002-02-28T22:30:00Z
peak_ap: 80
satellites: [champ]
ccmc_id: 2002-02-TP-01
archives: [ccmc, vires, tudelft]
