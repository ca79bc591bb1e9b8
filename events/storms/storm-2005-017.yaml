format: 1
kind: storm
title: Storm of 17–20 January 2005
source: Bruinsma et al. 2018, Table 3
start: 2005-01-17
end: 2005-01-20
peak_ap: 179
satellites: [champ, grace-a]
ccmc_id: 2005-01-TP-03
