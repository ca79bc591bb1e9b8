format: 1
kind: suite
title: The six GEM-CEDAR storms
source: Kalafatoglu Eyiguler et al. 2019, Table 1
events:
  - storm-2005-135
  - storm-2005-190
  - storm-2005-243
  - storm-2006-348
  - storm-2007-091
  - storm-2007-142
