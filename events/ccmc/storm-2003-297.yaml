format: 1
kind: storm
title: Storm of 24 October 2003
source: Detected in the ap record by CCMC's rule (single peak)
start: 2003-10-23T10:30:00Z
end: 2003-10-26T16:30:00Z
t0: 2003-10-24T16:30:00Z
peak_ap: 111
satellites: [champ, grace-a]
ccmc_id: 2003-10-TP-04
archives: [ccmc, vires, tudelft]
