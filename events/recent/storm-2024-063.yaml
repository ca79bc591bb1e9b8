format: 1
kind: storm
title: Storm of 3 March 2024
source: Detected in the ap record by CCMC's rule (single peak)
start: 2024-03-02T13:30:00Z
end: 2024-03-05T19:30:00Z
t0: 2024-03-03T19:30:00Z
peak_ap: 94
satellites: [grace-fo, swarm-a, swarm-b]
