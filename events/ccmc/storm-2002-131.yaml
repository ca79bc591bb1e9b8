format: 1
kind: storm
title: Storm of 11 May 2002
source: Detected in the ap record by CCMC's rule (single peak)
start: 2002-05-10T07:30:00Z
end: 2002-05-13T13:30:00Z
t0: 2002-05-11T13:30:00Z
peak_ap: 111
satellites: [champ, grace-a]
ccmc_id: 2002-05-TP-01
archives: [ccmc, vires, tudelft]
