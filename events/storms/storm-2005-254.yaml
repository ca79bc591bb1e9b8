format: 1
kind: storm
title: Storm of 8–19 September 2005
source: Bruinsma et al. 2018, Table 3
start: 2005-09-08
end: 2005-09-19
peak_ap: 179
satellites: [champ, grace-a]
ccmc_id: 2005-09-TP-02
