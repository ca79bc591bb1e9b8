# For each source file, the tests that should notice, and pairs of right and wrong code. See faults.py.
scoring/ranking.py:
  tests: scoring/test_ranking.py scoring/test_uncertainty.py
  faults:
    - ["other < spread[model] for", "False for"]
    - ["forward(first) - forward(second), 9)", "3 * (forward(first) - forward(second)), 9)"]
    - ["return interval(gap, self.units, memory)", "return (e := interval(gap, self.units, memory)) and (2 * e[0] - e[1], 2 * e[1] - e[0])"]
scoring/verdict.py:
  tests: scoring/test_ranking.py
  faults:
    - ["_RISK / len(pairs)", "_RISK"]
    - ["len(gaps) / correlation_length(gaps) if in_sequence else len(gaps)", "len(gaps)"]
    - ["PRACTICALLY_EQUAL = 0.05", "PRACTICALLY_EQUAL = 0.0"]
scoring/probabilistic.py:
  tests: scoring/test_probabilistic.py
  faults:
    - [".mean(axis=1) - half_distance", ".mean(axis=1)"]
    - [" * (count + 1) / count", ""]
models/sparse.py:
  tests: models/test_sparse.py
  faults:
    - ["_TOLERANCE, _GROSS = 3e-4", "_TOLERANCE, _GROSS = 3e-2"]
    - ["- place) < 1", "- place) < 1e9"]
observations/files.py:
  tests: workflows/test_unchanged.py observations/test_orbits.py
  faults:
    - ["not any(reading.is_computed for reading in readings)", "True"]
    - ["found = read_in(paths)", "raise"]
observations/outlines.py:
  tests: workflows/test_unchanged.py
  faults:
    - ["status.st_ino, change_stamp(status)", "0"]
scoring/uncertainty.py:
  tests: scoring/test_ranking.py scoring/test_uncertainty.py
  faults:
    - ["0.975", "0.9"]
    - ["1.0 if memory is None else max(correlation_length(left_out), memory)", "1.0"]
    - ["np.sqrt(shortfall) * scatter", "scatter"]
scoring/leaderboard.py:
  tests: scoring/test_ranking.py scoring/test_uncertainty.py workflows/test_campaign.py
  faults:
    - ['LOG if metric == "mean_oc" else LINEAR', "LINEAR"]
    - ["coverage[model] >= LEAST_COVERAGE", "coverage[model] >= 1"]
scoring/baseline.py:
  tests: scoring/test_storm_response.py scoring/test_protocols.py
  faults:
    - [" & (np.append(rise, np.nan)[later + 1] > 0)", ""]
    - ["rise[later] > threshold", "rise[later] > 0"]
    - ["density[later] > level + threshold", "density[later] > level"]
    - ["<= level + threshold", "<= level"]
    - ['"time_delay_h": delay', '"time_delay_h": -delay']
    - ["THRESHOLD_SHARE = 0.06", "THRESHOLD_SHARE = 0.08"]
    - ["c + quiet_o - quiet_c", "c - quiet_o + quiet_c"]
    - ["8 / 3 - 0.01", "8 / 3 + 0.01"]
scoring/storms.py:
  tests: scoring/test_protocols.py workflows/test_flagship.py
  faults:
    - ["ap >= STORM_AP", "ap > STORM_AP"]
    - ["> _LONGEST_LULL) + 1", ">= _LONGEST_LULL) + 1"]
    - ["(edges[1], edges[4])", "(edges[0], edges[4])"]
scoring/phases.py:
  tests: workflows/test_flagship.py
  faults:
    - ["mean.value / level if", "mean.value * level if"]
scoring/samples.py:
  tests: scoring/test_protocols.py
  faults:
    - ["valid |= dict.fromkeys(ranked, shared)", "pass"]
    - ["coverage[name] >= LEAST_COVERAGE", "coverage[name] > LEAST_COVERAGE"]
scoring/windows.py:
  tests: scoring/test_protocols.py
  faults:
    - ["LEAST_COVERAGE - 1e-9", "0.7"]
    - ["~beside_gap & ", ""]
scoring/moments.py:
  tests: scoring/test_metrics.py
  faults:
    - ["self.squares[row] / np.maximum(self.n, 1), np.nan", "self.squares[row] / np.maximum(self.n - 1, 1), np.nan"]
    - ["sums[7:] - n * shift[:4] ** 2", "sums[7:]"]
scoring/drag.py:
  tests: scoring/test_diagnostics.py
  faults:
    - ["return 1.5 *", "return 0.5 *"]
    - ["float(error.max())", "float(error.min())"]
scoring/regression.py:
  tests: workflows/test_compare.py models/test_functions.py
  faults:
    - ["if metric not in rules.ratios:", "if True:"]
    - ["rule.tolerance + rule.relative * error", "rule.tolerance"]
    - ["new.n < old.n * kept", "False"]
    - ["if had and has and", "if False and"]
    - ["if growth > margin:", "if abs(growth) > margin:"]
    - ["if -growth > margin", "if False"]
    - ['if rules.judge == "campaign"', "if True"]
scoring/paired.py:
  tests: workflows/test_compare.py
  faults:
    - ["if mean > allowed:", "if False:"]
    - ["slips > rules.slips * count + 1e-9", "False"]
    - ["ddof=1", "ddof=0"]
store/results.py:
  tests: workflows/test_leftovers.py
  faults:
    - ["if first != place:", "if False:"]
    - ["if attempt and attempt.stale == checksum:", "if False:"]
    - ["elif failure:", "elif False:"]
methods/adaptive.py:
  tests: methods/test_adaptive.py
  faults:
    - ["_WEIGHT = 0.4", "_WEIGHT = 1e-6"]
    - ["_PATTERN = 0.1", "_PATTERN = 1e-6"]
    - ["_RESPONSE = 0.3", "_RESPONSE = 1e-6"]
    - ["np.ones((len(_BIASES), len(centre)))", "np.zeros((len(_BIASES), len(centre)))"]
    - ["_NOISE, _NOISE_DURATION = 0.1", "_NOISE, _NOISE_DURATION = 0.001"]
methods/weighting.py:
  tests: methods/test_ensembles.py
  faults:
    - ["lowest = min(weights.min(), 0.0)", "lowest = 0.0"]
    - ['"pwb": (_performance, True)', '"pwb": (_performance, False)']
    - ["if fitted.epsilon is None:", "if True:"]
methods/training.py:
  tests: methods/test_ensembles.py
  faults:
    - ["[issue - window, issue]", "[issue - window, issue + step]"]
    - ["[issue - window, issue]", "[issue - 2 * window, issue]"]
    - ["(w.biases * factor).tolist()", "w.biases"]
    - ["error / errors.min()", "error / errors.max()"]
methods/kalman.py:
  tests: methods/test_assimilation.py
  faults:
    - ["_SPREAD = np.array([0.3, 3.0, 3.0, 0.3])", "_SPREAD = np.array([0.3, 1e-6, 1e-6, 1e-6])"]
    - [" - (lead_h - 1)", ""]
    - ["track.between(time - settings.window, time)", "track.between(time - settings.window, time + CYCLE)"]

formats/grids/tiegcm.py:
  tests: formats/test_grid_faults.py
  faults:
    - ["density[-1] *= np.exp(-fault)", "pass"]
    - ["return not is_z and (", "return ("]
formats/grids/waccmx.py:
  tests: formats/test_grids.py
  faults:
    - ["height[midpoints], density[interfaces]", "height[midpoints], density[interfaces + 1]"]
    - ["_DRY_AIR_CONSTANT = 287.04", "_DRY_AIR_CONSTANT = 520.0"]
formats/grids/wam.py:
  tests: formats/test_grid_faults.py
  faults:
    - ["priority=issued,", "priority=-issued,"]
    - ["latest = first + _SPIN_UP - 1", "latest = first"]
