"""The verdict's words, for scores that can be checked by hand."""

from math import exp

import pytest

from tests.verdict.cases import campaign_of, event, satellite
from thermoscore.verdict.advantages import fitted_satellites
from thermoscore.verdict.campaign_sentences import of_campaign
from thermoscore.verdict.event import with_verdicts
from thermoscore.verdict.sentences import of_event


def words(*satellites, **fields):
    return of_event(with_verdicts(event(*satellites, **fields)))


def by_question(findings):
    return {finding.question: finding for finding in findings.groups[0].findings}


def evidence(findings):
    return {question: finding.evidence for question, finding in by_question(findings).items()}


def test_a_satellites_verdict_says_which_way_each_model_errs():
    # O/C of 1.25 is a model at 80% of the observations, and 0.625 one at 160%. A peak's ratio is C/O.
    peaks = {"low": (0.7, 3), "high": (1.4, -1.5)}
    part = satellite(low=(1.25, 0.2), high=(0.625, 0.1), peaks=peaks, along_track={"low": 0.5, "high": 2.35})
    assert evidence(words(part)) == {
        "As it is": "It is 20% too low on average, and 30% too low at the peak. Its RMS error is 0.300. high has "
        "0.481, 60% more. If the true density were 20% higher than observed, high would be closer.",
        "Once calibrated": "Its spread is 0.100. low has 0.200, 2.0 times as much. Uncalibrated, high is 60% too high.",
        "For an orbit": "Its median along-track error after 24 h, with its bias removed, is 0.500 km. high has 2.35 "
        "km, 4.7 times as much.",
        "At the peak": "Its peak is 40% too high and 1.5 h early. Its peak error is 0.338. low has 0.362, 7% more. "
        "The peak of low is 30% too low and 3.0 h late.",
    }


@pytest.mark.parametrize(
    ("best", "rival", "line"),
    [
        (0.2, 0.209, "Once calibrated: a (b is within 5% here)"),
        (0.2, 0.211, "Once calibrated: a"),
        (0.01, 0.0115, "Once calibrated: a"),
    ],
)
def test_within_5_percent_is_said_only_where_it_is_so(best, rival, line):
    assert by_question(words(satellite(a=(1, best), b=(1, rival))))["Once calibrated"].line == line


@pytest.mark.parametrize(
    ("scores", "said"),
    [
        ((6, 0.1), ["b is 6.0 times too low."]),
        ((0.5, 0.1), ["b is 2.0 times too high."]),
        ((1, 1.1), ["The RMS error of b amounts to a factor of 3.0."]),
        ((1.9, 0.1), []),
        ((1 / 1.9, 0.1), []),
    ],
)
def test_a_factor_of_two_is_said_plainly_even_of_the_last_model(scores, said):
    part = satellite(a=(1, 0.1), second=(1, 0.2), b=scores)
    assert words(part).before == said
    assert of_campaign(*campaign_of(event(part, event_id="x"), event(part, event_id="y"))).before == said


def test_a_campaign_counts_the_events_that_are_off_by_a_factor_of_two():
    events = [event(satellite(a=(mean, 0.1)), event_id=str(mean)) for mean in (1, 1.1, 2.5)]
    assert of_campaign(*campaign_of(*events)).before == ["Off by a factor of two or more: a in 1 of 3 events."]


def test_the_doubt_about_the_scale_says_which_way_favours_whom():
    part = satellite(level=(1, 0.1), low=(1.25, 0.1), high=(1 / 1.2, 0.1))
    assert evidence(words(part))["As it is"].endswith(
        "If the true density were 20% lower than observed, low would be closer; if 20% higher than observed, high "
        "would be closer."
    )


@pytest.mark.parametrize(
    ("names", "count", "place"),
    [
        (["swarm-a", "swarm-b", "champ"], "on 2 of 3 satellites", "On CHAMP"),
        ([f"global-mean-{km}km" for km in (250, 400, 550)], "at 2 of 3 heights", "At 550 km"),
    ],
)
def test_an_events_verdict_counts_its_series_and_names_the_one_that_differs(names, count, place):
    spreads = [(0.1, 0.4), (0.1, 0.2), (0.4, 0.3)]
    parts = [satellite(name, a=(1, a), b=(1, b)) for name, (a, b) in zip(names, spreads, strict=True)]
    assert evidence(words(*parts))["Once calibrated"] == (
        f"Its spread is 0.200. b has 0.300, 50% more, and is worse {count}. {place}, b is closer."
    )


@pytest.mark.parametrize(
    ("name", "year", "said"),
    [
        ("champ", 2003, ["densities of CHAMP"]),
        ("grace-a", 2015, ["earlier densities of GRACE-A"]),
        ("grace-fo", 2020, []),
    ],
)
def test_a_model_is_marked_on_the_satellites_that_it_was_fitted_to(name, year, said):
    after = words(satellite(name, jb2008=(1, 0.1), nrlmsise00=(1, 0.2)), year=year).after
    expected = [f"The makers of jb2008 fitted or checked it on {data}, which may favour it here." for data in said]
    assert [sentence for sentence in after if "fitted" in sentence] == expected


def test_ccmcs_runs_are_marked_too():
    assert fitted_satellites("DTM2020-01 (published)", ["grace-fo", "swarm-a", "goce"]) == ["swarm-a", "goce"]
    assert fitted_satellites("JB2008-01 (published)", ["goce", "champ"]) == ["champ"]


def test_a_campaigns_verdict_averages_ratios_as_logarithms():
    # The geometric mean of 1 and 0.64 is 0.8, which is a model at 125% of the observations.
    events = [event(satellite(a=(mean, 0.1)), event_id=name) for name, mean in (("first", 1), ("second", 0.64))]
    as_it_is = evidence(of_campaign(*campaign_of(*events)))["As it is"]
    assert as_it_is == "It is 25% too high on average. Its RMS error is 0.279."


@pytest.mark.parametrize(
    ("rivals", "ending"),
    [
        # The logarithms have a mean of 0.2 and a standard error of 0.0289, and t is 3.482.
        ([0.15, 0.25, 0.15, 0.25], "4 of 4 events (interval of the average gap: +10% to +35%). Its lead should hold"),
        # Here the standard error is 0.173.
        ([-0.1, 0.5, -0.1, 0.5], "(interval of the average gap: −33% to +123%). The test does not show a lead over b."),
    ],
)
def test_a_campaign_names_its_leader_and_says_how_far_the_lead_carries(rivals, ending):
    events = [event(satellite(a=(1, 0.1), b=(1, 0.1 * exp(gap))), event_id=str(n)) for n, gap in enumerate(rivals)]
    finding = by_question(of_campaign(*campaign_of(*events)))["Once calibrated"]
    assert finding.line == "Once calibrated: a"
    assert finding.evidence.removesuffix(" on average over such a mix of events.").endswith(ending)


def test_a_campaign_names_its_years_and_heights():
    rows = [("champ", 2001, 431), ("champ", 2002, 402), ("champ", 2005, 358), ("grace-fo", 2021, 502)]
    events = [
        event(satellite(name, a=(1, 0.1), b=(1, 0.2)), event_id=str(year), year=year, altitude_km=km)
        for name, year, km in rows
    ]
    assert (
        "This speaks for CHAMP in 2001, 2002 and 2005, at 360 to 430 km; and for GRACE-FO in 2021, at 500 km."
        in " ".join(of_campaign(*campaign_of(*events)).after)
    )
