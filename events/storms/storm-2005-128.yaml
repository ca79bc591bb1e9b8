format: 1
kind: storm
title: Storm of 7–10 May 2005
source: Bruinsma et al. 2018, Table 3, which misprints May as October
start: 2005-05-07
end: 2005-05-10
peak_ap: 236
satellites: [grace-a, champ]
ccmc_id: 2005-05-TP-01
