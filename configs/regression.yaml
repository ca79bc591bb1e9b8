# When `thermoscore compare` fails. A file given with --rules replaces any of these top-level keys.
format: 1

# A score's error is its distance from the metric's ideal, which docs/methods.md lists. The error of a ratio is
# |ln(score)|, so that half and double are equally bad. The keys `ideals` and `ratios` replace those lists:
#   ideals: {mean_oc: 1, std_oc: 0}
#   ratios: [mean_oc]

# The share of a score's samples or windows that a candidate may lose.
coverage_loss: 0.01

# With `scores`, every score of every event must keep to its rule. With `campaign`, the mean over the events must,
# and at most the share `slips` of the events may break it. A slip fails all the same if it is both over
# `largest_slip` times what its rule allows, and over a quarter of the baseline's error.
judge: scores
slips: 0.2
largest_slip: 10

# The error may grow by `tolerance` plus `relative` times the baseline's error.
# To guard the along-track error of a model that is no forecast too, add rules for its median and its worst day:
#   - {protocol: timescale, scopes: [epoch], metric: debiased_along_track_km, relative: 0.1}
#   - {protocol: timescale, scopes: [epoch], metric: debiased_along_track_worst_km, relative: 0.1}
rules:
  - {protocol: timescale, scopes: [epoch], metric: mean_oc, tolerance: 0.02}
  - {protocol: timescale, scopes: [epoch, orbit, day], metric: std_oc, tolerance: 0.005}
  - {protocol: timescale, scopes: [epoch, orbit], metric: r, tolerance: 0.005}
  - {protocol: timescale, scopes: [epoch], metric: rmse, relative: 0.05}
  - {protocol: phases, scopes: [total], metric: mean_oc, tolerance: 0.02}
  - {protocol: phases, scopes: [total, onset, main_recovery], metric: std_oc, tolerance: 0.005}
  - {protocol: phases, scopes: [total], metric: r, tolerance: 0.005}
  - {protocol: baseline, scopes: [sh1], metric: mae, relative: 0.05}
  - {protocol: baseline, scopes: [sh1], metric: nrmse, tolerance: 0.01}
  - {protocol: baseline, scopes: [sh1], metric: pe, tolerance: 0.02}
  - {protocol: forecast, scopes: [lead_1h, lead_3h, lead_6h, lead_12h, lead_24h, lead_48h, lead_72h], metric: rms_oc, tolerance: 0.005}
  - {protocol: forecast, scopes: [lead_1h, lead_3h, lead_6h, lead_12h, lead_24h, lead_48h, lead_72h], metric: along_track_km, tolerance: 0.000001, relative: 0.1}
  - {protocol: timescale, scopes: [epoch], metric: crps, relative: 0.05}
  - {protocol: forecast, scopes: [lead_3h, lead_24h], metric: crps, relative: 0.05}
