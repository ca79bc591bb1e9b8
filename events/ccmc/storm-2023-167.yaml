format: 1
kind: storm
title: Storm of 16 June 2023
source: Detected in the ap record by CCMC's rule (single peak)
start: 2023-06-14T22:30:00Z
end: 2023-06-18T04:30:00Z
t0: 2023-06-16T04:30:00Z
peak_ap: 80
satellites: [grace-fo, swarm-a, swarm-b]
