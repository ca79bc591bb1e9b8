format: 1
kind: suite
title: The seven storms of Forootan et al. 2023
source: Forootan et al. 2023, Table 1
events:
  - storm-2003-302
  - storm-2004-204
  - storm-2008-086
  - storm-2010-095
  - storm-2015-076
  - storm-2017-250
  - storm-2020-268
