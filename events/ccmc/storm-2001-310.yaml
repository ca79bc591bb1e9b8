format: 1
kind: storm
title: Storm of 6 November 2001
source: Detected in the ap record by CCMC's rule (multiple peak)
start: 2001-11-04T19:30:00Z
end: 2001-11-08T22:30:00Z
t0: 2001-11-06T01:30:00Z
peak_ap: 300
satellites: [champ]
ccmc_id: 2001-11-TP-02
archives: [ccmc, vires, tudelft]
