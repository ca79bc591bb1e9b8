format: 1
kind: storm
title: Storm of 30 September 2025
source: Detected in the ap record by CCMC's rule (multiple peak)
start: 2025-09-28T22:30:00Z
end: 2025-10-04T04:30:00Z
t0: 2025-09-30T04:30:00Z
peak_ap: 132
satellites: [grace-fo, swarm-a, swarm-b]
