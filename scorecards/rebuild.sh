#!/usr/bin/env bash
# Rebuilds the example cards from the bundled data. Run it from the repository's root.
set -euo pipefail
export THERMOSCORE_OFFLINE=1
# An empty cache, so that full data fetched earlier cannot take the excerpt's place.
THERMOSCORE_CACHE=$(mktemp -d)
export THERMOSCORE_CACHE
trap 'rm -r "$THERMOSCORE_CACHE"' EXIT

thermoscore run storm-2005-135 --out scorecards/examples/storm
thermoscore ensemble storm-2005-135 --split 2005-05-16 --format html --out scorecards/examples/ensemble
thermoscore run docs/examples/may-2005.yaml --format html --out scorecards/examples/campaign
