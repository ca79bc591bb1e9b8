"""Windows, shared samples, storms and the baseline protocol, on small cases worked by hand."""

import numpy as np
import pandas as pd
import pytest

from tests.support.cli import close, event_file, numbers
from tests.support.tracks import as_track, save, synthetic_orbit
from thermoscore.core.times import DAY, HOUR, seconds
from thermoscore.core.track import Track
from thermoscore.results.storms import Storm
from thermoscore.scoring.baseline import score_baseline
from thermoscore.scoring.moments import Moments
from thermoscore.scoring.samples import Comparison
from thermoscore.scoring.storm_means import OwnMeans
from thermoscore.scoring.storms import find_storms, storm_of
from thermoscore.scoring.timescale import score_timescale
from thermoscore.scoring.windows import Windows, orbit_edges


def daily(start, days, **models):
    time = seconds(start) + DAY * np.arange(days)
    observed = 1e-12 * (2 + np.sin(np.arange(days) / 40))
    return Comparison(
        Track(time, *np.full((3, days), np.nan)), observed, {k: v * observed for k, v in models.items()}, DAY
    )


def test_orbits_run_between_northmost_points_even_through_a_gap():
    track = as_track(synthetic_orbit("2010-01-01", "2010-01-02"))
    track = track[(track.time < track.time[3000]) | (track.time > track.time[4500])]
    edges = orbit_edges(track, 10.0)
    assert np.abs(edges % 5620 - 5620 / 4).max() <= 10
    assert np.diff(edges) == pytest.approx(5620, abs=10)
    assert edges[0] <= track.time[0] < edges[1] and edges[-2] <= track.time[-1] < edges[-1]


def test_windows_under_80_percent_are_listed_but_left_out():
    comparison = daily("2003-01-01", 365 + 292, a=np.repeat([2.0, 8.0], [365, 292]))
    start = comparison.track.time[0]
    # 2004 is a leap year: 292 days are 79.8% of it, and 293 are 80.05%.
    for days, expected in ((365 + 292, (1, 0.5)), (365 + 293, (2, 0.25))):
        comparison = daily("2003-01-01", days, a=np.repeat([2.0, 8.0], [365, days - 365]))
        result = score_timescale(comparison.select(start, start + days * DAY), start, start + days * DAY, None)
        (score,) = (s for s in result.scores if (s.scope, s.metric) == ("year", "mean_oc"))
        assert (score.n, score.value) == close(expected)
        assert len(result.windows["year"]["a"].used) == 2
    assert result.windows["27-day"]["a"].edges[:2].tolist() == [start, start + 27 * DAY]
    assert result.windows["27-day"]["a"].used.tolist() == [True] * 24 + [False]


def test_ranked_models_share_samples_and_a_thin_one_stands_apart():
    def lacking(rows):
        factor = np.ones(100)
        factor[rows] = np.nan
        return factor

    comparison = daily("2003-01-01", 100, whole=1.0, enough=lacking(slice(20)), thin=lacking(slice(79, None)))
    span = comparison.track.time[0], comparison.track.time[-1] + DAY
    result = score_timescale(comparison.select(*span), *span, None)
    assert {s.model: s.n for s in result.scores if s.scope == "epoch"} == {"whole": 80, "enough": 80, "thin": 79}
    assert [(s.model, s.rank, s.coverage) for s in result.standings][-1] == ("thin", None, 0.79)
    assert "year" in result.notes[0]


def ap_series(**strong):
    ap = np.full(80, 10.0)
    for index, value in strong.items():
        ap[int(index[1:])] = value
    return (np.arange(80) * 3 + 1.5) * HOUR, ap


@pytest.mark.parametrize(
    ("strong", "expected"),
    [
        ({"i10": 79}, []),
        ({"i10": 80, "i12": 150}, [(31.5, 31.5, 150)]),
        ({"i10": 80, "i13": 150}, [(31.5, 40.5, 150)]),
        ({"i10": 80, "i26": 94}, [(31.5, 79.5, 94)]),
        ({"i10": 80, "i27": 94}, [(31.5, 31.5, 80), (82.5, 82.5, 94)]),
    ],
)
def test_storms_are_found_by_ccmcs_rule(strong, expected):
    assert [(s.t0 / HOUR, s.t_last / HOUR, s.peak_ap) for s in find_storms(*ap_series(**strong))] == expected


def test_an_event_uses_its_strongest_storm_unless_it_names_t0():
    record = ap_series(i10=94, i14=80, i50=200)
    assert storm_of(*record, 0, 10 * DAY, None).t0 == 151.5 * HOUR
    assert storm_of(*record, 0, 10 * DAY, 31.5 * HOUR) == Storm(31.5 * HOUR, 43.5 * HOUR, 94)
    assert storm_of(*record, 3 * DAY, 5 * DAY, None) is None


OBSERVED = [10, 10.2, 9.8, 10, 14, 20, 15, 10.5, 10]
MODELLED = [5, 5.4, 4.6, 5, 6, 9, 11, 7, 5]
KP = [1, 1, 1, 1, 6, 7, 4, 2, 1]


def baseline(observed=OBSERVED, kp=KP, threshold=None, quiet=None):
    count = len(observed)
    moments = Moments.of_samples(np.array(observed) * 1e-13, np.array(MODELLED[:count]) * 1e-13)
    windows = Windows(np.arange(count + 1) * 5400.0, moments, 5400.0)
    own = OwnMeans(windows.observed, {"m": windows.modelled})
    result = score_baseline(windows, {"m": windows}, np.array(kp[:count]), (0, 1e9), (0, 1e9), threshold, quiet, own)
    return result, {(score.scope, score.metric): score.value for score in result.scores}


def test_the_baseline_protocol_by_hand():
    # Quiet levels 10 and 5. The storm is orbits 4 to 7: O = 14, 20, 15, 10.5, and after sh1 C = 11, 14, 16, 12.
    result, scores = baseline()
    assert (result.response.quiet_orbits, result.response.orbits, result.response.onset) == (4, 4, 4 * 5400)
    squares = 9 + 36 + 1 + 2.25
    assert {
        metric: value for (scope, metric), value in scores.items() if scope == "sh1" and value is not None
    } == close(
        {
            "ratio_max": 16 / 20,
            "ratio_avg": 53 / 59.5,
            "time_delay_h": 1.5,
            "mae": 11.5e-13 / 4,
            "nrmse": (squares / 4) ** 0.5 / 9.5,
            "pe": 1 - (squares / 46.1875) ** 0.5,
            "idc": 13e-13 * 5400,
            "idc_ratio": 13 / 19.5,
            "change_max_pct": 120,
            "change_mean_pct": 65,
            "peak_error": np.hypot(np.log(16 / 20), 0.02 * 1.5),
            # The excess falls from 6 to 2 in the model's orbit, and in the observed from 10 to 5 and then to 0.5.
            "recovery_h": (recovery := 1.5 * (6 - 6 / np.e) / 4),
            "recovery_error_h": recovery - 1.5 * (1 + (5 - 10 / np.e) / 4.5),
        }
    )
    assert scores["none", "ratio_max"] == close(11 / 20)
    assert [scores["sh2", "ratio_max"], scores["sh2", "change_max_pct"]] == close([6 / 10, 120])
    assert scores["sh3", "ratio_max"] == close(22 / 20)
    # Point by point, orbit 6 meets the third quiet orbit (9.8 and 4.6), and orbit 5 the second (10.2).
    assert [scores[f"sh{n}", "ratio_max"] for n in (4, 5, 6)] == close([16.2 / 20, 6.4 / 9.8, 11 * 9.8 / 4.6 / 20])


def test_the_baseline_protocols_special_cases():
    result, scores = baseline(kp=[8 / 3] * 9)
    assert {scope for scope, _ in scores} == {"none"} and "No quiet interval" in result.notes[0]
    assert scores["none", "idc"] is None
    assert "never returns" in baseline(OBSERVED[:7])[0].notes[0]
    assert baseline(kp=[5] * 9, quiet=(0, 2 * 5400))[0].response.quiet_level == close(10.1e-13)
    assert baseline(threshold=0.3e-13)[0].response.quiet_orbits == 3


def test_a_weak_storm_has_no_phases_and_says_so():
    track = save(synthetic_orbit("2007-03-31", "2007-04-04", 60), "synthetic.csv")
    ran = numbers("storm-2007-091", "--satellite", "champ", "--obs", f"champ={track}", "--model", "jb2008")
    assert set(ran.scores["protocol"]) == {"timescale", "baseline"}
    assert "no phases" in " ".join(ran.stored["satellites"][0]["notes"])


def test_undefined_scores_are_empty_in_the_csv():
    ran = numbers(event_file("2005-05-14", "2005-05-14", "grace-a"), "--model", "jb2008")
    assert pd.isna(ran.value("jb2008", "r", "day"))
    assert "day,r,,1,,\n" in (ran.folder / "scores.csv").read_text()
