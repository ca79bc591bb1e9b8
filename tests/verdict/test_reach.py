"""What a verdict says of how far it carries, for scores that can be checked by hand."""

from dataclasses import replace
from math import exp

import pytest

from tests.support.cli import numbers
from tests.support.tracks import grace, save
from tests.verdict.cases import campaign_of, event, satellite
from tests.verdict.test_sentences import evidence, words
from thermoscore.catalog.events import resolve
from thermoscore.core.times import DAY
from thermoscore.results.diagnostics import Diagnostics, DragError, Harmonic
from thermoscore.results.scores import Gap
from thermoscore.results.storms import Storm
from thermoscore.verdict.campaign_sentences import of_campaign
from thermoscore.verdict.event import with_verdicts
from thermoscore.verdict.evidence import interval_text
from thermoscore.verdict.overlaps import episodes_of


def verdict(events):
    return of_campaign(*campaign_of(*events))


@pytest.mark.parametrize(("high_up", "is_said"), [(0.15, True), (0.195, False), (0.3, False)])
def test_a_class_that_reverses_the_order_is_named(high_up, is_said):
    rows = [(400, 0.5)] * 2 + [(500, high_up)] * 3
    events = [event(satellite(a=(1, 0.2), b=(1, b)), event_id=str(n), altitude_km=km) for n, (km, b) in enumerate(rows)]
    said = evidence(verdict(events))["Once calibrated"]
    assert said.endswith("But b is closer at a height of 450 to 549 km (3 of 3 events).") == is_said
    assert ("But" in said) == is_said


def test_a_rival_that_the_test_leaves_in_is_named_however_far_back():
    spreads = [0.05] * 5 + [2.0]
    events = [event(satellite(a=(1, 0.1), b=(1, 0.12), c=(1, c)), event_id=str(n)) for n, c in enumerate(spreads)]
    said = evidence(verdict(events))["Once calibrated"]
    assert "c has 0.375, 3.8 times as much, but is worse in only 1 of 6 events" in said
    assert "Its lead over b should hold on average" in said and "The test does not show a lead over c." in said


def dated(result, first_day, days=4, storm=None):
    return replace(
        result, event=replace(result.event, start=first_day * DAY, end=(first_day + days) * DAY, storm=storm)
    )


def with_gaps(first_days, gaps):
    events = []
    for n, (day, gap) in enumerate(zip(first_days, gaps, strict=True)):
        events.append(dated(event(satellite(a=(1, 0.1), b=(1, 0.1 * exp(gap))), event_id=f"e{n}"), day))
    return campaign_of(*events)


def test_one_storm_entered_four_times_gets_no_test_and_no_interval():
    campaign, results, cases, boards = with_gaps([0, 0.1, 0.2, 0.3], [0.15, 0.25, 0.15, 0.25])
    assert not campaign.answers["calibrated"].gaps and boards[0].scores[0].ci_low is None
    after = of_campaign(campaign, results, cases, boards).after
    assert "These events overlap, so the test and the intervals count them as one: e0, e1, e2 and e3." in after


def test_a_repeated_event_does_not_narrow_the_interval():
    # Four independent logarithms with a mean of 0.2 and a standard error of 0.0289, and t is 3.482.
    campaign, *_ = with_gaps([0, 3, 6, 9, 9, 9], [0.15, 0.25, 0.15, 0.25, 0.25, 0.25])
    assert interval_text(campaign.answers["calibrated"].gaps["b"]) == "+10% to +35%"


def test_events_with_other_dates_and_the_same_storm_are_one():
    storm = Storm(t0=4 * DAY, t_last=4 * DAY, peak_ap=100)
    records = [dated(event(event_id=name), day, storm=storm).event for name, day in (("a", 0.5), ("b", 4))]
    assert episodes_of(records) == {"a": "a", "b": "a"}


def test_the_catalogs_successive_storms_stay_apart_unless_one_holds_the_other():
    records = [
        replace(event().event, id=one.id, start=one.start, end=one.end)
        for one in resolve(["storm-2004-199", "storm-2004-204", "storm-2015-076", "storm-2015-081"])
    ]
    assert list(episodes_of(records).values()) == ["storm-2004-199", "storm-2004-204", *["storm-2015-076"] * 2]


def test_an_answer_that_rests_on_other_events_names_its_own_years():
    with_orbit = satellite(a=(1, 0.1), b=(1, 0.2), along_track={"a": 1.0, "b": 2.0})
    events = [event(with_orbit, event_id="x", year=2003), event(satellite(a=(1, 0.1), b=(1, 0.2)), year=2010)]
    assert (
        "This speaks for CHAMP in 2003 and 2010, at 400 km. The answer for an orbit speaks for CHAMP in 2003, at 400"
        in " ".join(verdict(events).after)
    )


@pytest.mark.parametrize(("in_phases", "is_said"), [(3.0, True), (0.5, False)])
def test_a_campaign_says_if_the_storms_phases_give_another_order_for_an_orbit(in_phases, is_said):
    part = satellite(a=(1, 0.1), b=(1, 0.2), along_track={"a": 1.0, "b": 2.0})
    phases = [replace(score, protocol="phases", scope="total") for score in part.scores]
    drag = [DragError(name, 3, 9.0, 9.0, median_scaled_km=km) for name, km in (("a", in_phases), ("b", 2.0))]
    part = replace(part, protocol="phases", scope="total", scores=part.scores + phases, storm_drag=drag)
    said = evidence(verdict([event(part, event_id=name) for name in "xy"]))["For an orbit"]
    assert said.endswith("On the phases of 2 storms the order differs: b has 2.00 km and a has 3.00 km.") == is_said
    assert ("On the phases" in said) == is_said


@pytest.mark.parametrize(
    ("low", "high", "text"),
    [(9.21, 10.4, "9.2 to 10 times"), (10.1, 10.3, "about 10 times"), (1.199, 1.201, "about +20%")],
)
def test_an_interval_has_one_unit_and_two_different_ends(low, high, text):
    assert interval_text(Gap(ratio=low, low=low, high=high)) == text


def test_a_periods_seasons_are_described_and_not_tested():
    harmonics = [Harmonic("a", "annual", 8.0, 1.0, significant=False), Harmonic("b", "annual", 2.0, 1.0, True)]
    part = replace(satellite(a=(1, 0.1), b=(1, 0.2)), diagnostics=Diagnostics(harmonics=harmonics))
    assert words(part).after[0] == "In these data, the annual cycle of the error is large for a (±8%)."


def test_a_satellite_whose_name_ends_in_a_height_is_no_global_mean():
    path = save(grace(), "observed.csv")
    ran = numbers("--obs", f"cubesat-400km={path}", "--obs", f"cubesat-500km={path}", "--model", "nrlmsise00")
    assert "near 483 km" in ran.stdout and "Over all satellites" in ran.stdout and "heights" not in ran.stdout


@pytest.mark.parametrize(("description", "expected"), [("daily global means from x", True), ("your files", False)])
def test_an_older_result_tells_global_means_by_their_description(description, expected):
    result = event(satellite("mine-400km", a=(1, 0.1)))
    records = [replace(result.provenance.observations[0], description=description)]
    result = replace(result, provenance=replace(result.provenance, observations=records))
    assert with_verdicts(result).satellites[0].is_global_mean == expected
