format: 1
kind: storm
title: Storm of 24 March 2002
source: Detected in the ap record by CCMC's rule (single peak)
start: 2002-03-22T22:30:00Z
end: 2002-03-26T04:30:00Z
t0: 2002-03-24T04:30:00Z
peak_ap: 80
satellites: [champ]
ccmc_id: 2002-03-TP-01
archives: [ccmc, vires, tudelft]
