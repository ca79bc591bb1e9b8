format: 1
kind: storm
title: Storm of 24 November 2001
source: Detected in the ap record by CCMC's rule (single peak)
start: 2001-11-23T01:30:00Z
end: 2001-11-26T07:30:00Z
t0: 2001-11-24T07:30:00Z
peak_ap: 236
satellites: [champ]
