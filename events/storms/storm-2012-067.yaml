format: 1
kind: storm
title: Storm of 8–11 March 2012
source: Bruinsma et al. 2018, Table 3
start: 2012-03-08
end: 2012-03-11
peak_ap: 207
satellites: [goce, grace-a]
ccmc_id: 2012-03-TP-01
