format: 1
kind: period
title: The year 2012, of medium solar activity
source: Bruinsma et al. 2018, section 3.2
start: 2012-01-01
end: 2012-12-31
satellites: [goce, grace-a]
