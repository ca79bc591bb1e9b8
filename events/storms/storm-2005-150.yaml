format: 1
kind: storm
title: Storm of 29 May to 1 June 2005
source: Bruinsma et al. 2018, Table 3
start: 2005-05-29
end: 2005-06-01
peak_ap: 179
satellites: [grace-a, champ]
ccmc_id: 2005-05-TP-03
