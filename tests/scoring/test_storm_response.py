"""The rules for a storm's onset, end and delay, each on a series that tells it from its neighbours."""

import numpy as np
import pytest

from thermoscore.core.times import HOUR
from thermoscore.scoring.storm_orbits import find_storm_orbits
from thermoscore.scoring.storm_peaks import highest_peak, matching_peak, may_be_hidden

ORBIT = 1.5 * HOUR


def storm_orbits(*density):
    """Four quiet orbits at 10 come first, so the threshold is 0.6."""
    series = np.array([10, 10, 10, 10, *density], dtype=float)
    kp = np.where(np.arange(len(series)) < 4, 1, 5)
    return (
        find_storm_orbits(ORBIT * np.arange(len(series)), series, kp, int(series.argmax()), None).storm - 4
    ).tolist()


@pytest.mark.parametrize(
    ("density", "orbits"),
    [
        ((10.7, 12, 15, 10.5), [0, 1, 2, 3]),
        # A rise under the threshold is not the onset, nor is one that falls back at once.
        ((10.5, 12, 15, 10.5), [1, 2, 3]),
        ((11, 10.2, 12, 15, 10.5), [2, 3, 4]),
        # A slow storm begins where it first stands a threshold above the quiet level.
        ((10.4, 10.8, 11.2, 11.6, 10.5), [1, 2, 3, 4]),
        # It ends with the first orbit that is back within the threshold.
        ((12, 15, 10.7, 10.55, 10), [0, 1, 2, 3]),
    ],
)
def test_onset_and_end(density, orbits):
    assert storm_orbits(*density) == orbits


def test_quiet_orbits_are_those_of_the_48_hours_before_the_onset():
    # The air was thinner until 60 h before the onset, which is orbit 80.
    series = np.array([7] * 40 + [10] * 40 + [12, 15, 12, 10.5, 10, 10], dtype=float)
    kp = np.where(np.arange(len(series)) < 80, 1, 5)
    found = find_storm_orbits(ORBIT * np.arange(len(series)), series, kp, 81, None)
    assert found.quiet.tolist() == list(range(48, 80)) and found.storm.tolist() == [80, 81, 82, 83]
    long_ago = np.where(np.arange(len(series)) < 47, 1, 5)
    assert find_storm_orbits(ORBIT * np.arange(len(series)), np.maximum(series, 10), long_ago, 81, None) is None


HOURS = np.arange(0, 96, 1.5)


def humps(*tops):
    """Each hump is its hour and its height."""
    return 1 + sum(height * np.exp(-(((HOURS - hour) / 4) ** 2)) for hour, height in tops)


def hour_of_matching_peak(observed, modelled):
    return HOURS[matching_peak(HOURS * HOUR, observed, modelled, int(observed.argmax()))]


@pytest.mark.parametrize("delay", [-4.5, 0, 3, 9, 24])
@pytest.mark.parametrize("second_height", [0, 2.7])
def test_a_late_model_is_late_even_if_it_then_meets_the_next_peak(delay, second_height):
    tops = (6, 1.2), (24, 3), (48, second_height)
    late = humps(*((hour + delay, height) for hour, height in tops))
    assert hour_of_matching_peak(humps(*tops), late) == 24 + delay


def test_a_higher_maximum_at_the_next_observed_peak_is_no_delay():
    assert hour_of_matching_peak(humps((24, 3), (48, 2.7)), humps((27, 2), (48, 3))) == 27


def test_a_wiggle_at_the_observed_time_is_not_the_models_peak():
    assert hour_of_matching_peak(humps((24, 3)), humps((24, 0.3), (48, 3))) == 48


def test_of_two_like_peaks_the_nearer_counts():
    assert hour_of_matching_peak(humps((24, 3), (27, 2)), humps((6, 3), (24, 2), (27, 1.3))) == 25.5


def test_a_high_start_or_end_is_not_the_models_peak():
    assert hour_of_matching_peak(humps((24, 3)), humps((0, 4), (27, 3), (96, 5))) == 27


@pytest.mark.parametrize(
    "modelled",
    [
        np.ones(len(HOURS)),
        1 + HOURS / 200,
        1 + 2 * np.exp(-HOURS / 40) + 0.03 * humps((27, 1)),
        1 + 0.02 * np.random.default_rng(0).standard_normal(len(HOURS)),
    ],
    ids=["flat", "drift", "spin-up", "noise"],
)
def test_a_model_that_does_not_rise_and_fall_has_no_peak(modelled):
    assert matching_peak(HOURS * HOUR, humps((24, 3)), modelled, 16) is None


def test_a_weak_response_is_a_peak_but_one_over_three_days_away_is_not():
    assert hour_of_matching_peak(humps((24, 3)), humps((27, 0.3))) == 27
    assert matching_peak(HOURS * HOUR, humps((9, 3)), humps((87, 3)), 6) is None


@pytest.mark.parametrize(
    ("start", "end", "is_hidden"),
    [(0, 25, True), (24, 25, True), (25, 26, True), (27, 28, False), (60, 80, False)],
)
def test_only_a_gap_at_the_top_may_hide_the_peak(start, end, is_hidden):
    kept = np.flatnonzero((start > HOURS) | (end <= HOURS))
    density = humps((24, 3))[kept]
    assert may_be_hidden(kept, HOURS[kept] * HOUR, density, int(density.argmax())) == is_hidden


def test_a_gap_over_the_higher_of_two_peaks_does_not_make_the_other_the_storms():
    kept = np.flatnonzero(np.abs(HOURS - 24) > 1)
    density = humps((24, 3), (48, 2.5))[kept]
    assert may_be_hidden(kept, HOURS[kept] * HOUR, density, int(density.argmax()), span=(0, 96 * HOUR))


def test_the_peak_is_a_maximum_within_the_event_if_that_has_one():
    density, storm = humps((24, 2), (48, 3)), np.arange(len(HOURS))
    # The second event ends high on the next peak's flank, and the third before any peak.
    assert [HOURS[highest_peak(density, storm[end > HOURS], storm)] for end in (36, 47, 21, 96)] == [24, 24, 48, 48]
