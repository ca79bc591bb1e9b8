format: 1
kind: storm
title: Storm of 31 May to 4 June 2013
source: Bruinsma et al. 2018, Table 3
start: 2013-05-31
end: 2013-06-04
peak_ap: 132
satellites: [goce, grace-a]
ccmc_id: 2013-05-TP-01
