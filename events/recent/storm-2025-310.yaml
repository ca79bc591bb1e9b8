format: 1
kind: storm
title: Storm of 6 November 2025
source: Detected in the ap record by CCMC's rule (multiple peak)
start: 2025-11-04T22:30:00Z
end: 2025-11-10T01:30:00Z
t0: 2025-11-06T04:30:00Z
peak_ap: 111
satellites: [grace-fo, swarm-a, swarm-b]
