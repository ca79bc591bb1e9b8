format: 1
kind: storm
title: Storm of 8 October 2012
source: Detected in the ap record by CCMC's rule (multiple peak)
start: 2012-10-07T01:30:00Z
end: 2012-10-11T04:30:00Z
t0: 2012-10-08T07:30:00Z
peak_ap: 111
satellites: [grace-a, goce]
ccmc_id: 2012-10-TP-01
archives: [ccmc, vires, tudelft]
