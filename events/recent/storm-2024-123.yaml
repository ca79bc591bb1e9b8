format: 1
kind: storm
title: Storm of 2 May 2024
source: Detected in the ap record by CCMC's rule (single peak)
start: 2024-05-01T10:30:00Z
end: 2024-05-04T16:30:00Z
t0: 2024-05-02T16:30:00Z
peak_ap: 111
satellites: [grace-fo, swarm-a, swarm-b]
