format: 1
kind: storm
title: Storm of 4 July 2026
source: Detected in the ap record by CCMC's rule (single peak)
start: 2026-07-02T22:30:00Z
end: 2026-07-06T04:30:00Z
t0: 2026-07-04T04:30:00Z
peak_ap: 154
satellites: [grace-fo, swarm-a, swarm-b]
