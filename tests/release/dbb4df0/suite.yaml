format: 1
kind: suite
title: Frozen campaign
events: [storm.yaml, quiet.yaml, absent.yaml]
