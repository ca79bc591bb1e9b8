format: 1
kind: period
title: The year 2002, of high solar activity
source: Bruinsma et al. 2018, section 3.2
start: 2002-01-01
end: 2002-12-31
satellites: [champ, grace-a]
