"""One event's verdict, worked by hand."""

from dataclasses import replace

import numpy as np
import pytest

from tests.support.cli import close
from tests.verdict.cases import event, satellite
from thermoscore.results.scores import Answer, Verdict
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
    return judged(part, {scope: windows})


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


def test_27_days_give_each_question_its_own_confidence_set():
    errors = {"biased": [0.6, 0.5, 0.4] * 9, "noisy": [0.3, -0.15, -0.15] * 9}
    answers = judged_by("day", errors).answers
    assert (answers["as_is"].contenders, answers["calibrated"].contenders) == (["noisy"], ["biased"])
    shorter = judged_by("day", {model: values[:26] for model, values in errors.items()})
    assert shorter.answers["as_is"].contenders is None


def test_the_peak_has_its_own_loss_and_no_answer_if_the_samples_miss_it():
    # 10 h late counts as 0.2, and 10% too high as 0.095.
    part = satellite(late=(1, 0.1), high=(1, 0.2), peaks={"late": (1, 10), "high": (1.1, 0)})
    assert judged(part, {}).verdict == Verdict(as_is="late", calibrated="late", peak="high")
    assert judged(replace(part, caveats=["The storm's peak is missing."]), {}).verdict.peak is None


@pytest.mark.parametrize(("mean_oc", "word"), [(1.25, "lower"), (1 / 1.2, "higher")])
def test_a_low_model_would_lead_if_the_true_density_were_lower(mean_oc, word):
    # O/C of 1.25 is a model that is 20% under the observations.
    part = judged(satellite(level=(1, 0.1), off=(mean_oc, 0.1)), {})
    assert part.answers["as_is"].if_scaled == {word: "off"}


def over_satellites(*answers):
    verdict = Verdict(as_is=None, calibrated="a", peak=None)
    parts = [replace(satellite(), verdict=verdict, answers={"calibrated": answer}) for answer in answers]
    return with_verdicts(event(*parts)).answers["calibrated"]


def test_the_satellites_losses_are_averaged_for_the_models_that_all_have():
    answer = over_satellites(
        Answer({"a": 0.1, "b": 0.4, "c": 0.5}, equal=[]),
        Answer({"a": 0.1, "b": 0.2}, equal=[]),
        Answer({"b": 0.3, "a": 0.4}, equal=[]),
    )
    assert answer.losses == close({"a": 0.2, "b": 0.3})
    assert (answer.wins, answer.rounds, answer.unit) == ({"b": 2}, 3, "satellite")


def test_a_model_is_ruled_out_only_if_it_is_out_on_every_satellite():
    losses = {"a": 0.1, "b": 0.2, "c": 0.3}
    only_a = Answer(losses, equal=[], contenders=["a"])
    with_b = Answer(losses, equal=[], contenders=["a", "b"])
    assert over_satellites(only_a, with_b).contenders == ["a", "b"]
    assert over_satellites(with_b, only_a).contenders == ["a", "b"]
    assert over_satellites(only_a, only_a).contenders == ["a"]
    assert over_satellites(only_a, Answer(losses, equal=[])).contenders is None
