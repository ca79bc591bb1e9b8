format: 1
kind: storm
title: Storm of 21 October 2001
source: Detected in the ap record by CCMC's rule (multiple peak)
start: 2001-10-20T10:30:00Z
end: 2001-10-24T22:30:00Z
t0: 2001-10-21T16:30:00Z
peak_ap: 179
satellites: [champ]
ccmc_id: 2001-10-TP-02
archives: [ccmc, vires, tudelft]
