format: 1
kind: storm
title: Storm of 15 September 2025
source: Detected in the ap record by CCMC's rule (single peak)
start: 2025-09-13T19:30:00Z
end: 2025-09-17T01:30:00Z
t0: 2025-09-15T01:30:00Z
peak_ap: 111
satellites: [grace-fo, swarm-a, swarm-b]
