format: 1
kind: storm
title: Storm of 1 October 2001
source: Detected in the ap record by CCMC's rule (multiple peak)
start: 2001-09-29T22:30:00Z
end: 2001-10-05T16:30:00Z
t0: 2001-10-01T04:30:00Z
peak_ap: 132
satellites: [champ]
ccmc_id: 2001-09-TP-02
archives: [ccmc, vires, tudelft]
