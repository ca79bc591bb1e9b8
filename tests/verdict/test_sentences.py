"""The verdict's words, for scores that can be checked by hand."""

from tests.verdict.cases import event, satellite
from thermoscore.results.campaign import Campaign
from thermoscore.verdict import sentences
from thermoscore.verdict.campaign import answers_of, boards_of, cases_of
from thermoscore.verdict.event import with_verdicts


def evidence(findings):
    return {finding.question: finding.evidence for finding in findings.findings}


def test_a_satellites_verdict_says_which_way_each_model_errs():
    # O/C of 1.25 is a model at 80% of the observations, and 0.5 one at 200%. A peak's ratio is C/O.
    part = satellite(low=(1.25, 0.2), high=(0.5, 0.1), peaks={"low": (0.7, 3), "high": (1.5, -1.5)})
    assert evidence(sentences.of_event(with_verdicts(event(part)))) == {
        "As it is": "low has an RMS error of 0.300. high has 0.700, 134% more. low is 20% too low on average, and 30% "
        "too low at the peak. No other model is clearly closer if the observations' scale is 20% off.",
        "Once calibrated": "high has a spread of 0.100. low has 0.200, 100% more. Uncalibrated, high is 100% too high "
        "on average, and 50% too high at the peak.",
        "At the peak": "low has a peak error of 0.362. high has 0.407, 12% more. The peak of low is 30% too low and "
        "3.0 h late.",
    }


def test_the_doubt_about_the_scale_says_which_way_favours_whom():
    part = satellite(level=(1, 0.1), low=(1.25, 0.1), high=(1 / 1.2, 0.1))
    assert evidence(sentences.of_event(with_verdicts(event(part))))["As it is"].endswith(
        "If the true density were 20% lower than observed, low would be closer; if 20% higher than observed, high "
        "would be closer."
    )


def test_an_events_verdict_counts_the_satellites_and_names_the_one_that_differs():
    parts = [
        satellite("swarm-a", a=(1, 0.1), b=(1, 0.4)),
        satellite("swarm-b", a=(1, 0.1), b=(1, 0.2)),
        satellite("champ", a=(1, 0.4), b=(1, 0.3)),
    ]
    assert evidence(sentences.of_event(with_verdicts(event(*parts))))["Once calibrated"] == (
        "a has a spread of 0.200. b has 0.300, 50% more, and is the worse of the two on 2 of 3 satellites. "
        "On CHAMP, b is better."
    )


def test_a_campaigns_verdict_averages_ratios_as_logarithms():
    # The geometric mean of 1 and 0.64 is 0.8, which is a model at 125% of the observations.
    results = [event(satellite(a=(mean, 0.1)), event_id=name) for name, mean in (("first", 1), ("second", 0.64))]
    campaign = Campaign(title="", events=["first", "second"], failures=[], published={})
    boards = boards_of(cases_of(results, campaign), published=False)
    as_it_is = evidence(sentences.of_campaign(answers_of(boards), boards))["As it is"]
    assert as_it_is == "a has an RMS error of 0.279. a is 25% too high on average."
