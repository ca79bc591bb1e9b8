format: 1
kind: period
title: The year 2007, of low solar activity
source: Bruinsma et al. 2018, section 3.2
start: 2007-01-01
end: 2007-12-31
satellites: [champ, grace-a]
