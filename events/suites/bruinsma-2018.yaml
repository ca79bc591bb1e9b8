format: 1
kind: suite
title: The storms and years of Bruinsma et al. 2018
source: Bruinsma et al. 2018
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
  - year-2002
  - year-2007
  - year-2012
