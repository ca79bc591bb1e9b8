format: 1
kind: storm
title: Storm of 9 April 2006
source: Detected in the ap record by CCMC's rule (multiple peak)
start: 2006-04-08T01:30:00Z
end: 2006-04-11T22:30:00Z
t0: 2006-04-09T07:30:00Z
peak_ap: 80
satellites: [champ, grace-a]
ccmc_id: 2006-04-TP-01
archives: [ccmc, vires, tudelft]
