format: 1
kind: suite
title: The 14 storms of Bruinsma et al. 2018
source: Bruinsma et al. 2018, Table 3
events:
  - storm-2001-090
  - storm-2004-204
  - storm-2005-017
  - storm-2005-021
  - storm-2005-128
  - storm-2005-135
  - storm-2005-150
  - storm-2005-190
  - storm-2005-236
  - storm-2005-254
  - storm-2012-067
  - storm-2013-076
  - storm-2013-152
  - storm-2015-173
