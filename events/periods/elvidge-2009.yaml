format: 1
kind: period
title: Twenty days at solar minimum, 2009
source: Elvidge et al. 2023, section 4.1
start: 2009-08-18
end: 2009-09-06
training: {start: 2009-07-29, end: 2009-08-17}
satellites: [champ]
