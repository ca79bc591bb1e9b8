"""Making means from single samples, so that a model that gives only means can be scored beside others."""

from dataclasses import replace

import numpy as np

from thermoscore.catalog.schema import ObservationSpec
from thermoscore.core.errors import DataUnavailableError, InputError
from thermoscore.core.times import DAY, Floats, duration_text
from thermoscore.core.track import Track
from thermoscore.observations.means import DailyPoints, WindowPoints, orbit_points, window_points, windows_at
from thermoscore.observations.observed import Observed
from thermoscore.observations.placing import LONGEST_STEP


def made_means(observed: Observed, spec: ObservationSpec) -> Observed:
    """Average single samples over the window `make_means`. The models are then averaged over the same samples.

    An orbit's mean is made at each sample, a duration's at each whole multiple of it, and a day's for each UTC day.
    """
    samples = observed.series
    track = samples.track
    if not track.is_placed or not 0 < observed.cadence <= LONGEST_STEP:
        raise InputError(
            f"{observed.satellite}.make_means needs samples with positions or an orbit, and one every "
            f"{duration_text(LONGEST_STEP)} at the least"
        )
    window_s = None if isinstance(spec.make_means, str) else spec.make_means
    time = _stamps(track, window_s, observed)
    means = replace(samples, sampling="mean", average=window_s or "orbit")
    means.settings_used |= {"make_means", "window"}

    points: DailyPoints | WindowPoints
    if window_s == DAY and not spec.window:
        points, covered = orbit_points(Track.unplaced(time), track)
        means = replace(means, sampling="orbit-mean", average=None)
        words = "daily means"
    else:
        start, end, words = windows_at(time, window_s, spec.window, track)
        points, covered = window_points(start, end, track)
    if not covered.any():
        raise DataUnavailableError(f"its samples fill no whole window of {observed.satellite}.make_means")

    means.track = replace(Track.unplaced(time[covered]), altitude=points.means(points.track.altitude))
    means.density = points.means(samples.density[np.searchsorted(track.time, points.track.time)])
    description = f"{words}, made from {observed.description}"
    return Observed(observed.satellite, means, description, points, is_averaged_here=True)


def _stamps(track: Track, window_s: float | None, observed: Observed) -> Floats:
    """Return the times at which means are made."""
    if window_s is None:
        return track.time
    if window_s < 2 * observed.cadence:
        raise InputError(
            f"{observed.satellite}.make_means needs a window of two samples or more, and these are "
            f"{duration_text(observed.cadence)} apart"
        )
    return np.unique(np.concatenate([track.time // window_s, track.time // window_s + 1])) * window_s
