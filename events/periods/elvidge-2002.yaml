format: 1
kind: period
title: Thirty days at solar maximum, 2002
source: Elvidge et al. 2023, section 4.2
start: 2002-08-31
end: 2002-09-29
training: {start: 2002-08-01, end: 2002-08-30}
satellites: [champ]
