format: 1
kind: storm
title: Storm of 7 October 2024
source: Detected in the ap record by CCMC's rule (single peak)
start: 2024-10-06T13:30:00Z
end: 2024-10-09T19:30:00Z
t0: 2024-10-07T19:30:00Z
peak_ap: 132
satellites: [grace-fo, swarm-a, swarm-b]
