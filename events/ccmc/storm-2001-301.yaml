format: 1
kind: storm
title: Storm of 28 October 2001
source: Detected in the ap record by CCMC's rule (single peak)
start: 2001-10-26T22:30:00Z
end: 2001-10-30T04:30:00Z
t0: 2001-10-28T04:30:00Z
peak_ap: 111
satellites: [champ]
