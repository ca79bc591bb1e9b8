format: 1
kind: storm
title: Storm of 23–26 August 2005
source: Bruinsma et al. 2018, Table 3
start: 2005-08-23
end: 2005-08-26
peak_ap: 300
satellites: [champ, grace-a]
ccmc_id: 2005-08-TP-01
