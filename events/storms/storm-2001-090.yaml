format: 1
kind: storm
title: Storm of 29 March to 3 April 2001
source: Bruinsma et al. 2018, Table 3
start: 2001-03-29
end: 2001-04-03
peak_ap: 300
satellites: [champ]
