# For each source file, the tests that should notice, and pairs of right and wrong code. See faults.py.
scoring/ranking.py:
  tests: scoring/test_ranking.py verdict/test_answers.py scoring/test_uncertainty.py
  faults:
    - ["other < rounded[model] for", "False for"]
    - ["scaled(model, draw) - scaled(leader, draw), 9)", "3 * (scaled(model, draw) - scaled(leader, draw)), 9)"]
    - ["return interval(gap, self.units, memory)", "return (e := interval(gap, self.units, memory)) and (2 * e[0] - e[1], 2 * e[1] - e[0])"]
scoring/probabilistic.py:
  tests: scoring/test_probabilistic.py
  faults:
    - [".mean(axis=1) - half_distance", ".mean(axis=1)"]
    - [" * (count + 1) / count", ""]
    - ["(columns - 1) / (columns + 1)", "(columns - 1) / columns"]
scoring/uncertainty.py:
  tests: scoring/test_uncertainty.py verdict/test_answers.py
  faults:
    - ["0.975", "0.9"]
    - ["length = max(correlation_length(left_out), memory)", "pass"]
    - [" * np.sqrt(shortfall)", ""]
scoring/storm_orbits.py:
  tests: scoring/test_storm_response.py scoring/test_protocols.py
  faults:
    - [" & (next_rise[candidates] > 0)", ""]
    - ["rise[candidates] > threshold", "rise[candidates] > 0"]
    - ["density[candidates] > level + threshold", "density[candidates] > level"]
    - ["<= level + threshold", "<= level"]
    - ["THRESHOLD_SHARE = 0.06", "THRESHOLD_SHARE = 0.08"]
    - ["8 / 3 - 0.01", "8 / 3 + 0.01"]
    - ["_QUIET_REACH = 48 * HOUR", "_QUIET_REACH = 480 * HOUR"]
scoring/baseline.py:
  tests: scoring/test_protocols.py
  faults:
    - ['"time_delay_h": delay', '"time_delay_h": -delay']
    - ["modelled.density + quiet_observed - quiet_modelled", "modelled.density - quiet_observed + quiet_modelled"]
scoring/storms.py:
  tests: scoring/test_protocols.py workflows/test_flagship.py
  faults:
    - ["ap >= STORM_AP", "ap > STORM_AP"]
    - ["> _LONGEST_LULL) + 1", ">= _LONGEST_LULL) + 1"]
scoring/phases.py:
  tests: workflows/test_flagship.py
  faults:
    - ["during / before if", "during * before if"]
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
    - ["squares_about_centre - n * shift[:_WITH_SQUARES] ** 2", "squares_about_centre"]
scoring/drag.py:
  tests: scoring/test_diagnostics.py verdict/test_orbit_answer.py
  faults:
    - ["float(debiased_24h.max())", "float(np.median(debiased_24h))"]
    - ["return 1.5 *", "return 0.5 *"]
    - ["float(error_24h.max())", "float(error_24h.min())"]
scoring/forecast.py:
  tests: scoring/test_forecast.py
  faults:
    - ["day_bias + orbit_weight * (orbit_bias - day_bias)", "orbit_bias + orbit_weight * (day_bias - orbit_bias)"]
    - ["_FADING_TIME = 12 * HOUR", "_FADING_TIME = 24 * HOUR"]
    - ["np.exp(-np.maximum(self.time - self.issued, 0)", "np.exp(np.maximum(self.time - self.issued, 0)"]
    - ["orbit_weight = np.exp(", "orbit_weight = 1 - np.exp("]
    - ["density * np.exp(day_bias", "density / np.exp(day_bias"]
    - ["(self.time < self.issued)", "(self.time <= self.issued)"]
    - [" & (self.time < self.issued)", ""]
    - ["self.issued + ends)", 'self.issued + ends, side="right")']
    - ["np.array([-self.period]), np.zeros(1)", "np.zeros(1), np.array([self.period])"]
    - ["_LEADS - self.period, _LEADS)", "_LEADS, _LEADS + self.period)"]
    - ["1 - np.mean(error**2) / np.mean(persistence_error**2)", "np.mean(error**2) / np.mean(persistence_error**2) - 1"]
    - ["common if model in compared else own", "own"]
core/numbers.py:
  tests: report/test_tables.py
  faults:
    - ['"late" if delay_h > 0 else "early"', '"early" if delay_h > 0 else "late"']
    - ['"high" if excess_pct > 0 else "low"', '"low" if excess_pct > 0 else "high"']
report/headline.py:
  tests: report/test_tables.py
  faults:
    - ["100 * (ratio_max - 1)", "100 * (1 - ratio_max)"]
    - ["level_fill(1 / ratio_max)", "level_fill(ratio_max)"]
    - ["METRICS[name].hint) for name in metrics]", "METRICS[name].hint) for name in sorted(metrics)]"]
report/style.py:
  tests: report/test_tables.py
  faults:
    - ["excess = 1 / mean_oc - 1", "excess = mean_oc - 1"]
    - ["return PALE_PURPLE", "return PALE_ORANGE"]
    - ["error <= factor * best_error + _NEGLIGIBLE_ERROR", "error * factor >= max([error, *rival_errors])"]
    - ["((1.03, DARK_BLUE), (1.15, BLUE), (1.4, PALE_BLUE))", "((1.03, PALE_BLUE), (1.15, BLUE), (1.4, DARK_BLUE))"]
report/tables.py:
  tests: report/test_tables.py
  faults:
    - ["scope, METRICS[name]) for name in metrics]", "scope, METRICS[name]) for name in sorted(metrics)]"]
    - ["for name in FORMULAS if", "for name in list(FORMULAS)[:-1] if"]
report/diagnostic_tables.py:
  tests: report/test_tables.py
  faults:
    - ["[error.median_km, error.worst_km,", "[error.worst_km, error.median_km,"]
    - ["for region in samples:\n        columns", "for region in reversed(samples):\n        columns"]
report/index.py:
  tests: report/test_tables.py
  faults:
    - ["wins[model][rival]", "wins[rival][model]"]
report/provenance.py:
  tests: report/test_tables.py
  faults:
    - ["return not record.files", "return True"]
    - ["} == {_CCMC_TRACK}", "} <= {_CCMC_TRACK}"]
report/map_figures.py:
  tests: report/test_maps.py
  faults:
    - ["values, _RATIO_EDGES, DIVERGING)", "values, _RATIO_EDGES, DIVERGING[::-1])"]
    - ["[model]), _RATIO_EDGES, DIVERGING)", "[model]), _RATIO_EDGES, DIVERGING[::-1])"]
    - ["exponent, edges, _DENSITY_COLOURS)", "exponent, edges, _DENSITY_COLOURS[::-1])"]
    - ["sheet.key(DIVERGING,", "sheet.key(DIVERGING[::-1],"]
    - ["for edge in _RATIO_EDGES]", "for edge in _RATIO_EDGES[::-1]]"]
    - ["model too high  ←  O/C  →  model too low", "model too low  ←  O/C  →  model too high"]
    - ["floats(ratios.rows), values,", "floats(ratios.rows), values[::-1],"]
    - ["maps[index], edges", "maps[index][::-1], edges"]
    - ["maps[index], edges", "maps[1 - index], edges"]
    - ['("ascending", "descending")', '("descending", "ascending")']
report/sheet.py:
  tests: report/test_maps.py
  faults:
    - ["zip(paths, colours, strict=True)", "zip(paths, colours[::-1], strict=True)"]
    - ["enumerate(marks, 1)", "enumerate(marks[::-1], 1)"]
    - ["(1 - np.clip(self.y.share(y), 0, 1))", "np.clip(self.y.share(y), 0, 1)"]
report/field_figures.py:
  tests: report/test_maps.py
  faults:
    - ["colors=shades", "colors=shades[::-1]"]
    - ["values.reshape(len(field.latitude), -1)", "values.reshape(len(field.latitude), -1)[::-1]"]
    - ["for edge in edges[::every]]", "for edge in edges[::every][::-1]]"]
    - ['"PuOr_r"', '"PuOr"']
report/taylor.py:
  tests: report/test_maps.py
  faults:
    - ["panel.sheet.key(_BIAS_COLOURS,", "panel.sheet.key(DIVERGING,"]
    - ["_BIAS_COLOURS = DIVERGING[::-1]", "_BIAS_COLOURS = DIVERGING"]
models/builtin.py:
  tests: models/test_builtin.py
  faults:
    - ["self.allows_interpolation and context.may_interpolate", "context.may_interpolate"]
models/sparse.py:
  tests: models/test_sparse.py
  faults:
    - ["_TOLERANCE = 3e-4", "_TOLERANCE = 3e-2"]
    - ["- coordinate) < 1", "- coordinate) < 1e9"]
models/track_files.py:
  tests: methods/test_forecast.py
  faults:
    - ["piece.issued == issued and", "piece.issued >= issued and"]
    - ["issued > piece.issued", "issued < piece.issued"]
methods/adaptive.py:
  tests: methods/test_adaptive.py
  faults:
    - ["_WEIGHT = _Prior(0.4", "_WEIGHT = _Prior(1e-6"]
    - ["_PATTERN = _Prior(0.1", "_PATTERN = _Prior(1e-6"]
    - ["_RESPONSE = _Prior(0.3", "_RESPONSE = _Prior(1e-6"]
    - ["np.ones((len(_BIASES), len(centre)))", "np.zeros((len(_BIASES), len(centre)))"]
    - ["_NOISE = 0.1", "_NOISE = 0.001"]
methods/weighting.py:
  tests: methods/test_ensembles.py
  faults:
    - ["lowest = min(weights.min(), 0.0)", "lowest = 0.0"]
    - ['"pwb": _Scheme(_performance, removes_bias=True)', '"pwb": _Scheme(_performance, removes_bias=False)']
    - ["if fitted.epsilon is None:", "if True:"]
methods/training.py:
  tests: methods/test_ensembles.py
  faults:
    - ["[issued - window, issued]", "[issued - window, issued + step]"]
    - ["[issued - window, issued]", "[issued - 2 * window, issued]"]
    - ["(fitted.biases * factor).tolist()", "fitted.biases"]
    - ["_gain_pct(error, errors[best])", "_gain_pct(error, max(errors))"]
methods/kalman.py:
  tests: methods/test_assimilation.py
  faults:
    - ["_SPREAD = np.array([0.3, 3.0, 3.0, 0.3])", "_SPREAD = np.array([0.3, 1e-6, 1e-6, 1e-6])"]
    - [" - (lead_h - 1)", ""]
    - ["samples_between(time - settings.window, time)", "samples_between(time - settings.window, time + CYCLE)"]
methods/forecast.py:
  tests: methods/test_forecast_issues.py methods/test_forecast.py
  faults:
    - ["KnownDrivers(data.drivers, issued)", "data.drivers"]
    - ["KnownDrivers(data.drivers, issued)", "KnownDrivers(data.drivers, issued + _ISSUE_STEP)"]
    - ["KnownDrivers(data.drivers, issued)", "KnownDrivers(data.drivers, issued - _ISSUE_STEP)"]
    - ["issue_at(issued, track.time,", "issue_at(issued, track.time - MINUTE,"]
    - ["forecasts, hindcasts = _start_protocols(issues)", "hindcasts, forecasts = _start_protocols(issues)"]
    - ["_add_runs(forecasts, issues, name, _runs_from_files", "_add_runs(hindcasts, issues, name, _runs_from_files"]
    - ["pending[0].issued <= issued", "pending[0].issued <= issued + 6 * HOUR"]
    - ["latest is not None and latest.issued == issued", "latest is not None"]
    - ["latest is not None and latest.issued == issued", "True"]
    - ["density[latest.rows.start :] = np.nan", "pass"]
    - ["(times >= event.start) & (times < event.end)", "times < event.end"]
formats/tracks/fixed_layouts.py:
  tests: formats/test_clocks_and_frames.py
  faults:
    - ["table.numbers(time), request, is_gps=True", "table.numbers(time), request, is_gps=False"]
    - ['is_gps = clock == "gps"', "pass"]
formats/tracks/tudelft.py:
  tests: formats/test_clocks_and_frames.py
  faults:
    - ["request, rows.is_gps)", "request, rows.is_gps[0])"]
    - ["replace(request, spec=FileSpec())", "request"]
formats/tracks/mehta.py:
  tests: formats/test_clocks_and_frames.py
  faults:
    - ['day=int(date["day"])', 'day=int(date["day"]) + 1']
formats/tracks/cdf.py:
  tests: formats/test_clocks_and_frames.py
  faults:
    - ['"EPOCH|TT2000"', '"EPOCH"']
formats/tracks/kamodo.py:
  tests: formats/test_clocks_and_frames.py
  faults:
    - ["stamps_to_utc(time, request, is_gps=False)", "stamps_to_utc(time, request, is_gps=True)"]
    - ["c3 * EARTH_RADIUS_KM", "c3 * 6378.137"]
formats/tracks/detect.py:
  tests: formats/test_clocks_and_frames.py
  faults:
    - ["states_clock=False, claims_orbit=True", "states_clock=False"]
observations/parsed.py:
  tests: formats/test_clocks_and_frames.py
  faults:
    - ['details["states_clock"]', "False"]
    - ['details["claims_orbit"]', "False"]
observations/merging.py:
  tests: formats/test_clocks_and_frames.py
  faults:
    - ["used[0].states_clock", "parts[0].states_clock"]
formats/tables/times.py:
  tests: formats/test_saved_csv.py formats/test_tables.py
  faults:
    - ["numeric_time(table, roles[\"time\"]) - offset", "numeric_time(table, roles[\"time\"]) + offset"]
    - ["_time_of_day(table, roles) - clock.offset", "_time_of_day(table, roles) + clock.offset"]
    - ["time = gps_to_utc(time)", "time = 2 * time - gps_to_utc(time)"]
    - ["_JD_MINUS_MJD = 2400000.5", "_JD_MINUS_MJD = 2400000.0"]
formats/tables/positions.py:
  tests: formats/test_tables.py
  faults:
    - ["\"longitude\", request.spec.longitude_unit)", "\"longitude\", request.spec.latitude_unit)"]
    - ["np.degrees(angles) if", "np.radians(angles) if"]
    - ["latitude, _, _ = from_geocentric(", "_, _, _ = from_geocentric("]
    - ["if _is_titled_geodetic(table, roles):", "if not _is_titled_geodetic(table, roles):"]
formats/tables/flags.py:
  tests: formats/test_tables.py
  faults:
    - ["_VALID_WORDS if _is_validity(table, column) else _GOOD_WORDS", "_GOOD_WORDS if _is_validity(table, column) else _VALID_WORDS"]
    - ["text.lower() not in good_words", "text.lower() in good_words"]
formats/tables/number_spellings.py:
  tests: formats/test_saved_csv.py
  faults:
    - ['r"-\1", cell)', 'r"\1", cell)']
core/dates.py:
  tests: formats/test_saved_csv.py
  faults:
    - ["if order == \"dmy\":", "if order == \"mdy\":"]
    - ["offset = -offset", "pass"]
formats/grids/tiegcm.py:
  tests: formats/test_grid_faults.py
  faults:
    - ["values[-1] *= np.exp(-excess)", "pass"]
    - ["if _is_fixed_gravity_height(variable):", "if False:"]
formats/grids/waccmx.py:
  tests: formats/test_grids.py
  faults:
    - ["values=density.values[interfaces])", "values=density.values[interfaces + 1])"]
    - ["_DRY_AIR_CONSTANT = 287.04", "_DRY_AIR_CONSTANT = 520.0"]
formats/grids/wam.py:
  tests: formats/test_grid_faults.py
  faults:
    - ["priority=issued,", "priority=-issued,"]
    - ["latest = first + _SPIN_UP - 1", "latest = first"]
formats/grids/detect.py:
  tests: formats/test_grid_faults.py
  faults:
    - ["except DamagedNetcdfError:", "except Exception:"]
drivers/readers.py:
  tests: drivers/test_drivers.py
  faults:
    - ["origin=origin, release=release", "origin=origin"]
archive/transfer.py:
  tests: archive/test_sources.py archive/test_whole_replies.py
  faults:
    - ["class NotPublishedError(DataUnavailableError):", "class NotPublishedError(SourceError):"]
    - ["len(again) != len(content)", "False"]
    - ["is_whole=ending is _Ending.LAST_CHUNK", "is_whole=True"]
results/storms.py:
  tests: catalog/test_events.py
  faults:
    - ['"total": (onset, end)', '"total": (onset - 43200, end)']
scoring/spans.py:
  tests: gate/test_samples.py::test_sets_of_times
  faults:
    - ["def difference(", "difference = intersection\n\n\ndef _unused("]
pipeline/own_samples.py:
  tests: gate/test_samples.py::test_a_neighbours_gaps_change_no_check_of_a_model
  faults:
    - ["cut.add(model)", "pass"]
gate/checks.py:
  tests: gate/test_compare.py
  faults:
    - ["if metric not in rules.ratios:", "if True:"]
    - ["rule.tolerance + rule.relative * error", "rule.tolerance"]
    - ["if growth > margin:", "if abs(growth) > margin:"]
    - ["elif -growth > margin:", "elif False:"]
    - ['if rules.judge == "campaign"', "if True"]
gate/like_for_like.py:
  tests: gate/test_samples.py gate/test_compare.py verdict/test_real_series.py::test_the_gate_sees_a_worse_orbit_but_not_a_bias_or_another_ballistic_coefficient
  faults:
    - ["if duration(lost) > allowed:", "if False:"]
    - ["has_same_times = not lost and not gained", "has_same_times = True"]
    - ["key.protocol not in BY_LEAD and self._rescored:", "False:"]
    - ["if self._has_other_sampling:", "if False:"]
    - ["if self._is_sampled_more_often():", "if False:"]
    - ["if duration(gained) <= allowed:", "if True:"]
    - ["if after < before * (1 - self.coverage_loss):", "if False:"]
    - ["if has < had * (1 - self.coverage_loss):", "if False:"]
    - [" and old[other].n != new[other].n:", " and False:"]
    - [" * self._to_baselines_coefficient(key)", ""]
gate/rescoring.py:
  tests: gate/test_samples.py
  faults:
    - ["old_has[old_rows] & new_has[new_rows]", "new_has[new_rows]"]
gate/source.py:
  tests: gate/test_samples.py
  faults:
    - ["rel_tol=1e-9", "rel_tol=1e9"]
    - ["if score.n == stored.n:", "if False:"]
    - ["        if not comparison:\n", "        if True:\n"]
gate/sides.py:
  tests: folder/test_current.py
  faults:
    - ["side.scores.setdefault(case, stored)", "pass"]
gate/model_scores.py:
  tests: gate/test_samples.py folder/test_sequences.py
  faults:
    - ["for score in self.source.part.own_scores:", "for score in []:"]
gate/paired.py:
  tests: gate/test_compare.py
  faults:
    - ["if mean > allowed:", "if False:"]
    - ["slips > rules.slips * count + 1e-9", "False"]
    - ["ddof=1", "ddof=0"]
    - ["check.growth > largest", "False"]
workflows/compare.py:
  tests: folder/test_current.py
  faults:
    - ["    if event in candidate.failures:\n        return False\n", ""]
    - ["event not in candidate.dropped or event in baseline.dropped", "True"]
    - ["judged_alone(check) if check.case.event in old.dropped else check", "check"]
    - [" if case in after or case.event not in old.dropped", ""]
    - ["case in after or ", ""]
workflows/campaign.py:
  tests: folder/test_sequences.py
  faults:
    - ["[stored.result for stored in contents.current]", "[stored.result for stored in contents.results]"]
folder/current.py:
  tests: folder/test_current.py
  faults:
    - ["if first is not stored:", "if False:"]
    - ["if attempt and attempt.stale == checksum:", "if False:"]
    - ["if any(new.runs_again(group, events) for new in groups):", "if groups:"]
    - ["stored = replace(stored, failure=listed)", "pass"]
folder/unchanged.py:
  tests: folder/test_unchanged.py
  faults:
    - [" or any(after[path] != self._before[path] for path in files)", ""]
    - ["digest(shared, event, contents)", "digest(shared, event)"]
    - ["if folders_now != self._folders:", "if False:"]
folder/files.py:
  tests: folder/test_files.py
  faults:
    - ["for changed in done:", "for changed in []:"]
core/workers/imports.py:
  tests: core/test_processes.py
  faults:
    - ["            return found.origin\n", "            pass\n"]
    - ["with _CHANGING_THE_PROCESS:", "if True:"]
verdict/questions.py:
  tests: verdict/test_event.py verdict/test_answers.py
  faults:
    - ['"As it is", metric="rms_oc"', '"As it is", metric="std_oc"']
    - ['ONCE_CALIBRATED = Question("calibrated", "Once calibrated", metric="std_oc"', 'ONCE_CALIBRATED = Question("calibrated", "Once calibrated", metric="rms_oc"']
verdict/answers.py:
  tests: verdict/test_event.py verdict/test_sentences.py
  faults:
    - ["CLOSE_SHARE = 0.05", "CLOSE_SHARE = 0.0"]
    - ["losses[model] < losses[rival]", "losses[rival] < losses[model]"]
    - ['("lower", 1 - SCALE_DOUBT), ("higher", 1 + SCALE_DOUBT)', '("higher", 1 - SCALE_DOUBT), ("lower", 1 + SCALE_DOUBT)']
    - ["METRICS[metric].is_ratio or ", ""]
    - [" or METRICS[metric].is_geometric", ""]
verdict/paired_test.py:
  tests: verdict/test_answers.py
  faults:
    - ["_RISK / len(pairs)", "_RISK"]
    - ["std(ddof=1)", "std()"]
verdict/event.py:
  tests: verdict/test_event.py
  faults:
    - ["if question == ONCE_CALIBRATED:", "if question == AS_IT_IS:"]
    - ["if question == ONCE_CALIBRATED:", "if True:"]
    - ["if question == ONCE_CALIBRATED:", "if False:"]
    - ["window_bias - np.log(mean_oc)", "window_bias + np.log(mean_oc)"]
    - ["observing = seeing_observations(part)", "observing = set()"]
verdict/advantages.py:
  tests: verdict/test_event.py verdict/test_sentences.py
  faults:
    - ["if not part.ensemble.are_weights_saved:", "if True:"]
    - ["first_year > fitted.published", "first_year < fitted.published"]
verdict/leaderboard.py:
  tests: verdict/test_sentences.py verdict/test_answers.py workflows/test_campaign.py
  faults:
    - ["coverage[model] >= LEAST_COVERAGE", "coverage[model] >= 1"]
verdict/evidence.py:
  tests: verdict/test_sentences.py
  faults:
    - ["wins = answer.wins[rival]", "wins = answer.rounds - answer.wins[rival]"]
    - ["if mean_oc > 1:", "if mean_oc < 1:"]
    - ["if gap.low > 1]", "if gap.ratio > 1]"]
verdict/sentences.py:
  tests: verdict/test_sentences.py
  faults:
    - ['level_text(part.value(model, "mean_oc"))', 'level_text(1 / part.value(model, "mean_oc"))']
    - ["{level_text(1 / ratio_max)} at the peak", "{level_text(ratio_max)} at the peak"]
    - ["{level_text(1 / ratio_max)} and", "{level_text(ratio_max)} and"]
    - ["delay_words(delay_h)", "delay_words(-delay_h)"]
verdict/campaign_sentences.py:
  tests: verdict/test_sentences.py
  faults:
    - ["level_text(mean_oc)", "level_text(1 / mean_oc)"]
verdict/conditions.py:
  tests: report/test_campaign_page.py
  faults:
    - ["bisect_right(condition.edges, round(value))", "bisect_right(condition.edges, round(value) - 1)"]
scoring/storm_peaks.py:
  tests: scoring/test_storm_response.py
  faults:
    - ["(time >= start + lag) & (time <= end + lag)", "(time >= start) & (time <= end)"]
    - ["near & (time >= start + lag) & (time <= end + lag)", "near"]
    - [" and np.log(modelled[maximum] / base) > least", ""]
    - ["    if not len(peaks):", "    if True:"]
scoring/storm_shape.py:
  tests: scoring/test_storm_shape.py
  faults:
    - ["time[-1] + period < end or ", ""]
    - [" & (hours_after_peak < recovery_h(time, excess, peak))", ""]
scoring/leads.py:
  tests: verdict/test_leads.py
  faults:
    - ["LEAST_ISSUES = 8", "LEAST_ISSUES = 1"]
    - [" or (had_models and not has_models)", ""]
drivers/forecast_rows.py:
  tests: drivers/test_forecasts_and_holes.py
  faults:
    - ["        days.append(released)", "        pass"]
    - ["            break\n", "            continue\n"]
drivers/holes.py:
  tests: drivers/test_forecasts_and_holes.py
  faults:
    - ["hole_lengths <= LONGEST_BRIDGE_DAYS", "hole_lengths <= LONGEST_BRIDGE_DAYS + 1"]
drivers/store.py:
  tests: drivers/test_forecasts_and_holes.py
  faults:
    - ["file.observed_before(newest.forecast_day)", "file"]
    - ["_missing_hours(kind, self._measured, hours)", "_missing_hours(kind, self._tables, hours)"]
archive/hapi.py:
  tests: archive/test_whole_replies.py
  faults:
    - ["later_times[-1] > times[-1]", "False"]
observations/sources.py:
  tests: archive/test_whole_replies.py
  faults:
    - ["start = max(start, seconds(info.first))", "pass"]
formats/grids/limits.py:
  tests: formats/test_grid_limits.py
  faults:
    - ["        if not chunk_shape:", "        if True:"]
models/processes.py:
  tests: cli/test_as_on_windows.py
  faults:
    - ["            member.kill()", "            pass"]
formats/orbits/ephemeris.py:
  tests: formats/test_clocks_and_frames.py formats/test_orbit_formats.py
  faults:
    - ['"TAI": 19.0', '"TAI": -19.0']
    - ['"GAL": 0.0', '"GAL": 19.0']
    - ["\"TT\": 51.184", "\"TT\": 32.184"]
formats/orbits/sp3.py:
  tests: formats/test_clocks_and_frames.py
  faults:
    - ["np.stack([x, y, z])", "np.stack([y, x, z])"]
formats/orbits/oem.py:
  tests: formats/test_orbit_formats.py
  faults:
    - ["r\"itrf.*|efg", "r\"teme|itrf.*|efg"]
    - ["is_usable &= stamps >= _stamps([start], request)", "pass"]
formats/orbits/starlink.py:
  tests: formats/test_orbit_formats.py
  faults:
    - ["or \"j2000\"", "or \"teme\""]
    - ["created=_creation_time(text)", "created=None"]
observations/choosing.py:
  tests: formats/test_orbit_formats.py
  faults:
    - ["(is_numbered or is_identifier(name)) and not is_twin", "is_identifier(name) and not is_twin"]
    - ["if name == wanted or is_placeholder(name):", "if name == wanted:"]
observations/variation.py:
  tests: observations/test_meaning.py
  faults:
    - ["_LEAST_OF_SAMPLES = 0.03", "_LEAST_OF_SAMPLES = 0.003"]
    - ["_LEAST_OF_SAMPLES = 0.03", "_LEAST_OF_SAMPLES = 0.3"]
observations/preprocess.py:
  tests: observations/test_meaning.py
  faults:
    - ["thinned_to_s=STEP_S", "thinned_to_s=None"]
observations/observer.py:
  tests: observations/test_meaning.py observations/test_settings.py
  faults:
    - ["refuse_unused(spec, found[0].series.settings_used, satellite, spec.where or source.description)", "pass"]
observations/preparing.py:
  tests: observations/test_meaning.py
  faults:
    - ["    series.track = series.density_track()\n", ""]
formats/tables/groups.py:
  tests: formats/test_containers.py
  faults:
    - ["return not np.array_equal(array.values, other.values, equal_nan=are_floats)", "return False"]
formats/tracks/hdf5.py:
  tests: formats/test_containers.py
  faults:
    - [" + float(attributes.get(\"add_offset\", 0))", ""]
    - ["str(attributes.get(\"calendar\", \"\"))", "\"\""]
scoring/timescale.py:
  tests: observations/test_meaning.py
  faults:
    - ["_SAMPLES_OF_FULL_WINDOW = 6", "_SAMPLES_OF_FULL_WINDOW = 1"]
verdict/overlaps.py:
  tests: verdict/test_reach.py
  faults:
    - ["_LEAST_SHARED = 0.4", "_LEAST_SHARED = 0.2"]
results/event.py:
  tests: verdict/test_orbit_answer.py
  faults:
    - ["if scope is None or protocol == self.protocol:", "if True:"]
