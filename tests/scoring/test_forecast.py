"""The forecast protocol, worked by hand. There is one sample an hour, and the issue time is hour 0."""

import numpy as np
import pytest

from tests.support.cli import close
from thermoscore.core.times import HOUR
from thermoscore.scoring.forecast import Forecasts, Issue, Prediction

HOURS = np.arange(-3.0, 73)
ONES = np.ones(len(HOURS))


def issue(observed, period_h=1):
    """An orbit of one hour holds one sample: that of hour 0 for the lead of 1 h, of hour 2 for 3 h, and so on."""
    return Issue(
        issued=0.0, time=HOURS * HOUR, observed=observed, cadence=HOUR, period=period_h * HOUR, km_per_integral=1.0
    )


def observations(before, after):
    return np.concatenate([before, np.full(73, after)]).astype(float)


def test_the_orbit_ends_at_the_lead():
    # Two hours before the lead of 3 h are the samples of hours 1 and 2.
    assert issue(ONES, period_h=2).orbit_means(HOURS).tolist() == [-0.5, 1.5, 4.5, 10.5, 22.5, 46.5, 70.5]


def test_an_orbit_needs_80_percent_of_its_samples():
    one_gap = np.where(HOURS == 11, np.nan, HOURS)
    two_gaps = np.where(HOURS == 10, np.nan, one_gap)
    # The five hours before the lead of 12 h are 7 to 11.
    assert issue(ONES, period_h=5).orbit_means(one_gap)[3] == 8.5
    assert np.isnan(issue(ONES, period_h=5).orbit_means(two_gaps)[3])


def test_persistence_is_the_last_orbit_before_the_issue_time():
    assert issue(observations([1, 2, 4], after=100), period_h=2).persistence().density.tolist() == [3] * 7


def test_the_correction_fades_from_the_last_orbits_ratio_to_the_days():
    # Against a model of 1, the last orbit's O/C is 4 and the day's (1 + 1 + 4) / 3 = 2. After t hours the factor is
    # 2 * 2 ** exp(-t / 12), and the seven orbits hold t = 0, 2, 5, 11, 23, 47 and 71.
    corrected = issue(observations([1, 1, 4], after=2)).corrected(ONES)
    assert corrected.density == close([4, 3.596, 3.159, 2.639, 2.215, 2.028, 2.004], rel=3e-4)


def test_a_model_that_was_twice_too_high_is_halved():
    assert issue(observations([3, 3, 3], after=5)).corrected(6 * ONES).density == close([3] * 7)


@pytest.mark.parametrize("after", [100, np.nan])
def test_the_correction_sees_nothing_from_the_issue_time_on(after):
    assert issue(observations([2, 2, 2], after)).corrected(ONES).density == close([2] * 7)


def test_a_steady_error_drifts_with_half_the_square_of_the_lead():
    drift = issue(ONES).predicted(3 * ONES).along_track_km
    assert drift / HOUR**2 == close([1, 9, 36, 144, 576, 2304, 5184])


def scores_at_first_lead(observed, **models):
    """Each argument has a value for each issue time, which holds at all leads."""
    predictions = {}
    for model, values in models.items():
        predictions[model] = {row: Prediction(np.full(7, value), np.zeros(7)) for row, value in enumerate(values)}
    table = np.repeat(np.array(observed, dtype=float)[:, None], 7, axis=1)
    scores, _ = Forecasts("forecast", np.arange(len(observed)) * HOUR, table, predictions).scores()
    return {(score.model, score.metric): score for score in scores if score.scope == "lead_1h"}


def test_skill_is_positive_for_a_model_that_beats_persistence():
    # In units of ln 2, persistence errs by 2, the good model by 1 and the bad one by 3.
    scores = scores_at_first_lead([8, 8], persistence=[2, 32], good=[4, 4], bad=[1, 64])
    assert [scores[model, "skill"].value for model in ("persistence", "good", "bad")] == close([0, 3 / 4, -5 / 4])
    assert [scores["good", metric].value for metric in ("mean_oc", "rms_oc", "rmse")] == close([2, np.log(2), 4])


def test_leads_are_compared_on_the_issue_times_that_reach_the_longest():
    # The third issue time reaches only 1 h, and the thin model has only the first.
    drift = np.full((3, 7), np.nan)
    drift[:, :2] = [[1, 5], [7, 5], [10, np.nan]]
    rows = {row: Prediction(np.ones(7), drift[row]) for row in range(3)}
    predictions = {"persistence": rows, "thin": {0: rows[0]}}
    one, two = Forecasts("forecast", np.arange(3) * HOUR, np.ones((3, 7)), predictions).shared_issues()
    assert (one.leads_h, one.issues, one.along_track_km) == ([1], 3, {"persistence": close([50**0.5])})
    assert (two.leads_h, two.issues, two.along_track_km) == ([1, 3], 2, {"persistence": [5, 5]})


def test_models_with_80_percent_of_the_forecasts_share_their_issue_times():
    scores = scores_at_first_lead(
        [1] * 5, persistence=[2] * 5, most=[np.nan, 2, 2, 2, 2], few=[2, 2, 2, np.nan, np.nan], none=[np.nan] * 5
    )
    assert {model: score.n for (model, _), score in scores.items()} == {"persistence": 4, "most": 4, "few": 3}
