format: 1
kind: storm
title: Storm of 1 January 2016
source: Detected in the ap record by CCMC's rule (single peak)
start: 2015-12-30T19:30:00Z
end: 2016-01-03T01:30:00Z
t0: 2016-01-01T01:30:00Z
peak_ap: 80
satellites: [grace-a, swarm-a, swarm-b]
