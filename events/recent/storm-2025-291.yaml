format: 1
kind: storm
title: Storm of 18 October 2025
source: Detected in the ap record by CCMC's rule (single peak)
start: 2025-10-17T13:30:00Z
end: 2025-10-20T19:30:00Z
t0: 2025-10-18T19:30:00Z
peak_ap: 94
satellites: [grace-fo, swarm-a, swarm-b]
