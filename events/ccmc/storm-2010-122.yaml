format: 1
kind: storm
title: Storm of 2 May 2010
source: Detected in the ap record by CCMC's rule (single peak)
start: 2010-05-01T07:30:00Z
end: 2010-05-04T13:30:00Z
t0: 2010-05-02T13:30:00Z
peak_ap: 80
satellites: [champ, grace-a, goce]
ccmc_id: 2010-05-TP-01
archives: [ccmc, vires, tudelft]
