"""ensemble-best on synthetic errors, each of which only one of its terms can remove."""

import numpy as np
import pytest

from tests.support.cli import close
from tests.support.tracks import as_track, synthetic_orbit
from thermoscore.core.times import DAY, HOUR
from thermoscore.core.track import Track
from thermoscore.methods.adaptive import adaptive_ensemble

TRACK = as_track(synthetic_orbit("2010-03-01", "2010-03-07", 120))
ELAPSED = TRACK.time - TRACK.time[0]
SCORED = ELAPSED >= 3 * DAY
FLAT = np.full(len(TRACK), 1e-12)


def share_left(members, observed):
    """The ensemble's rms error in log density, over that of the members' geometric mean; and its weights."""
    made = adaptive_ensemble(TRACK, np.array(members), observed, TRACK.time[0] + 3 * DAY)
    density, weights = made.density, made.weights
    before, after = (np.log(observed / model)[SCORED] for model in (np.exp(np.log(members).mean(axis=0)), density))
    return np.sqrt(np.mean(after**2) / np.mean(before**2)), weights


def test_the_weights_find_the_better_member():
    # Independent errors of 0.1 and 0.3 are best weighted 0.9 and 0.1, which leaves 0.6 of the equal weights' error.
    rng = np.random.default_rng(0)
    truth = FLAT * rng.lognormal(0, 1, len(FLAT))
    left, weights = share_left([truth * rng.lognormal(0, size, len(FLAT)) for size in (0.1, 0.3)], truth)
    assert left == pytest.approx(0.6, abs=0.08) and weights == pytest.approx([0.9, 0.1], abs=0.08)


def test_a_bias_is_removed():
    # Without positions, as for daily means, no pattern can stand in for it.
    unplaced = Track(TRACK.time, *np.full((3, len(TRACK)), np.nan))
    density = adaptive_ensemble(unplaced, FLAT[None], 1.4 * FLAT, TRACK.time[0] + 3 * DAY).density
    assert density[SCORED] == close(1.4e-12, 0.01)


def test_a_pattern_fixed_to_the_sun_is_removed():
    assert share_left([FLAT], FLAT * np.exp(0.2 * np.sin(np.radians(TRACK.latitude))))[0] < 0.25


def test_a_response_that_is_too_weak_is_strengthened():
    # Surges of an hour or two are over before any bias can follow them.
    surges = sum(np.exp(-(((ELAPSED - hour * HOUR) / HOUR) ** 2)) for hour in range(5, 144, 11))
    assert share_left([FLAT * np.exp(0.5 * surges)], FLAT * np.exp(surges))[0] < 0.4


def test_pure_noise_is_not_chased():
    noise = np.random.default_rng(1).lognormal(0, 0.1, len(FLAT))
    assert 1 < share_left([FLAT], FLAT * noise)[0] < 1.1
