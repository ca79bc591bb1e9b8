format: 1
kind: storm
title: Storm of 9 July 2012
source: Detected in the ap record by CCMC's rule (single peak)
start: 2012-07-08T07:30:00Z
end: 2012-07-11T13:30:00Z
t0: 2012-07-09T13:30:00Z
peak_ap: 111
satellites: [grace-a, goce]
ccmc_id: 2012-07-TP-02
archives: [ccmc, vires, tudelft]
