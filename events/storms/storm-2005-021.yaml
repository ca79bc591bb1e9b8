format: 1
kind: storm
title: Storm of 20–23 January 2005
source: Bruinsma et al. 2018, Table 3
start: 2005-01-20
end: 2005-01-23
peak_ap: 207
satellites: [champ, grace-a]
ccmc_id: 2005-01-TP-04
