format: 1
kind: storm
title: Storm of 16–20 March 2013
source: Bruinsma et al. 2018, Table 3
start: 2013-03-16
end: 2013-03-20
peak_ap: 111
satellites: [goce, grace-a]
ccmc_id: 2013-03-TP-01
