"""One event's verdict, worked by hand."""

from dataclasses import replace

import numpy as np
import pytest

from tests.support.cli import close
from tests.verdict.cases import campaign_of, event, satellite
from thermoscore.results.diagnostics import DragError
from thermoscore.results.scores import Verdict
from thermoscore.results.summaries import EnsembleSummary
from thermoscore.scoring.moments import Moments
from thermoscore.scoring.windows import Windows
from thermoscore.verdict.event import judged, with_verdicts

# ln(O/C) in each of four windows. The first model has a mean of 0.3 and a spread of 0.1, the second 0 and 0.21.
ERRORS = {"biased": [0.4, 0.2, 0.4, 0.2], "noisy": [0.3, -0.3, 0, 0]}


def judged_by(scope, errors):
    """Judge models whose errors are the same throughout each window."""
    part = satellite(**{model: (np.exp(np.mean(values)), np.std(values)) for model, values in errors.items()})
    windows = {}
    for model, values in errors.items():
        moments = Moments.of_samples(observed=np.exp(values), modelled=np.ones(len(values)))
        windows[model] = Windows(edges=np.arange(len(values) + 1.0), moments=moments, cadence=1.0)
    return judged(part, {scope: windows}, {})


def test_the_bias_counts_as_it_is_and_not_once_calibrated():
    part = judged_by("orbit", ERRORS)
    assert part.verdict == Verdict(as_is="noisy", calibrated="biased", peak=None)
    assert part.answers["as_is"].losses == close({"noisy": 0.045**0.5, "biased": 0.1**0.5})
    assert part.answers["calibrated"].losses == close({"biased": 0.1, "noisy": 0.045**0.5})
    assert [(standing.model, standing.rank) for standing in part.standings] == [("biased", 1), ("noisy", 2)]


@pytest.mark.parametrize("scope", ["orbit", "day"])
def test_wins_are_counted_without_the_bias_only_once_calibrated(scope):
    answers = judged_by(scope, ERRORS).answers
    # As they are, the errors are 0.3, 0.3, 0, 0 against 0.4, 0.2, 0.4, 0.2.
    assert answers["as_is"].wins == {"biased": 3}
    # Freed of its 0.3, the biased model errs by 0.1 in every window, against 0.3, 0.3, 0, 0.
    assert answers["calibrated"].wins == {"noisy": 2}
    assert (answers["as_is"].rounds, answers["as_is"].unit) == (4, scope)


def test_the_peak_has_its_own_loss_and_no_answer_if_the_samples_miss_it():
    # 10 h late counts as 0.2, and 10% too high as 0.095.
    part = satellite(late=(1, 0.1), high=(1, 0.2), peaks={"late": (1, 10), "high": (1.1, 0)})
    assert judged(part, {}, {}).verdict == Verdict(as_is="late", calibrated="late", peak="high")
    assert judged(replace(part, caveats=["The storm's peak is missing."]), {}, {}).verdict.peak is None


@pytest.mark.parametrize(("mean_oc", "word"), [(1.25, "lower"), (1 / 1.2, "higher")])
def test_a_low_model_would_lead_if_the_true_density_were_lower(mean_oc, word):
    # O/C of 1.25 is a model that is 20% under the observations.
    part = judged(satellite(level=(1, 0.1), off=(mean_oc, 0.1)), {}, {})
    assert part.answers["as_is"].if_scaled == {word: "off"}


def test_a_long_period_gets_counts_and_no_test():
    part = judged_by("day", {"biased": [0.6, 0.5, 0.4] * 20, "noisy": [0.3, -0.15, -0.15] * 20})
    as_it_is = part.answers["as_is"]
    assert (as_it_is.wins, as_it_is.rounds, as_it_is.contenders, as_it_is.gaps) == ({"biased": 60}, 60, None, {})
    assert [standing.versus_leader for standing in part.standings] == ["leader", "untested"]


def test_a_stored_result_keeps_its_counts_and_loses_the_test_of_release_0_2():
    part = judged_by("day", ERRORS)
    tested = {key: replace(answer, contenders=[answer.best]) for key, answer in part.answers.items()}
    assert with_verdicts(event(replace(part, answers=tested))).satellites[0].answers == part.answers


def test_the_orbit_has_its_own_loss_and_counts_predictions():
    part = satellite(a=(1, 0.1), b=(1, 0.2), along_track={"a": 2.0, "b": 1.0})
    part = judged(part, {}, {"a": np.array([0.5, 2, 3]), "b": np.array([1, 1, 1])})
    assert part.verdict == Verdict(as_is="a", calibrated="a", orbit="b", peak=None)
    assert (part.answers["orbit"].wins, part.answers["orbit"].rounds) == ({"a": 2}, 3)


@pytest.mark.parametrize(("days", "answer"), [(1, None), (2, "b")])
def test_an_older_result_answers_for_an_orbit_from_its_table_of_errors(days, answer):
    drag = [DragError("a", days, 1.0, 9.0, median_scaled_km=0.7), DragError("b", days, 5.0, 9.0, median_scaled_km=0.3)]
    (part,) = with_verdicts(event(replace(satellite(a=(1, 0.1), b=(1, 0.2)), drag=drag))).satellites
    assert part.verdict.orbit == answer


def test_the_satellites_losses_are_averaged_for_the_models_that_all_have():
    answers = with_verdicts(
        event(
            satellite("champ", a=(1, 0.1), b=(1, 0.4), c=(1, 0.5), along_track={"a": 9.0, "b": 8.0}),
            satellite("goce", a=(1, 0.1), b=(1, 0.2), along_track={"a": 0.01, "b": 0.02}),
            satellite("grace-a", a=(1, 0.4), b=(1, 0.3)),
        )
    ).answers
    assert answers["calibrated"].losses == close({"a": 0.2, "b": 0.3})
    assert (answers["calibrated"].wins, answers["calibrated"].rounds) == ({"b": 2}, 3)
    # In a geometric mean, the high satellite counts as much as the low one.
    assert answers["orbit"].losses == close({"a": 0.3, "b": 0.4})


def test_methods_that_see_observations_are_ranked_apart_in_events_and_campaigns():
    models = {"ensemble-best": (1, 0.1), "ensemble-nnls": (1, 0.15), "ensemble-ew": (1, 0.3), "raw": (1, 0.2)}
    summary = EnsembleSummary(["raw"], "", weights={"ensemble-ew": [1], "ensemble-nnls": [1]})
    events = [event(replace(satellite(**models), ensemble=summary), event_id=name) for name in "ab"]
    campaign, results, _, boards = campaign_of(*events)
    part = results[0].satellites[0]
    assert part.verdict == Verdict(as_is="raw", calibrated="raw", peak=None)
    for judged_apart, standings in ((part, part.standings), (campaign, boards[0].standings)):
        assert list(judged_apart.answers["as_is"].losses) == ["raw", "ensemble-ew"]
        assert list(judged_apart.answers_with_observations["as_is"].losses) == ["ensemble-best", "ensemble-nnls"]
        places = [(standing.model, standing.rank) for standing in standings]
        assert places == [("raw", 1), ("ensemble-ew", 2), ("ensemble-best", 1), ("ensemble-nnls", 2)]


def test_saved_weights_see_no_recent_observations():
    summary = EnsembleSummary(["raw"], "", weights={"ensemble-nnls": [1]}, are_weights_saved=True)
    part = satellite(**{"ensemble-best": (1, 0.1), "ensemble-nnls": (1, 0.15), "raw": (1, 0.2)})
    assert judged(replace(part, ensemble=summary), {}, {}).verdict.as_is == "ensemble-nnls"


def test_a_users_model_is_not_ranked_apart_for_its_name():
    assert judged(satellite(persistence=(1, 0.1), raw=(1, 0.2)), {}, {}).verdict.as_is == "persistence"
