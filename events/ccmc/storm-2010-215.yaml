format: 1
kind: storm
title: Storm of 3 August 2010
source: Detected in the ap record by CCMC's rule (multiple peak)
start: 2010-08-02T16:30:00Z
end: 2010-08-06T19:30:00Z
t0: 2010-08-03T22:30:00Z
peak_ap: 111
satellites: [champ, grace-a, goce]
ccmc_id: 2010-08-TP-01
archives: [ccmc, vires, tudelft]
