format: 1
kind: storm
title: Storm of 7 June 2024
source: Detected in the ap record by CCMC's rule (single peak)
start: 2024-06-06T07:30:00Z
end: 2024-06-09T13:30:00Z
t0: 2024-06-07T13:30:00Z
peak_ap: 94
satellites: [grace-fo, swarm-a, swarm-b]
