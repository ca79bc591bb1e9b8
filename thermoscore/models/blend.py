"""A fixed combination of models in log density, which needs no observations."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from thermoscore.core.files.hashing import file_sha256
from thermoscore.core.orbits import GM_KM3_S2
from thermoscore.core.times import HOUR, MINUTE, Floats
from thermoscore.core.track import EARTH_RADIUS_KM, Track, cadence
from thermoscore.core.wording import counted, listed
from thermoscore.formats.blend_file import TERMS, BlendWeights
from thermoscore.models.base import MEMBER_MISSING, Context, Model, Output, count_missing
from thermoscore.results.provenance import Origin

_RISE_SPANS = (3 * HOUR, 12 * HOUR)
_LONGEST_STEP = 16 * MINUTE
# A stretch of samples has an orbit mean if it lasts this share of the period.
_LEAST_SHARE_OF_ORBIT = 0.9


def _running_mean(time: Floats, values: Floats, start: Floats, end: Floats) -> Floats:
    """Average the values from each sample's `start` to its `end`, by the trapezoid rule."""
    # Integrating departures from the first value keeps the sums small.
    level = values[0]
    integral = np.append(0, np.cumsum(np.diff(time) * ((values[1:] + values[:-1]) / 2 - level)))
    area = np.interp(end, time, integral) - np.interp(start, time, integral)
    mean = level + area / np.maximum(end - start, 1e-9)
    return np.where(end > start, mean, values)


def _terms_of_stretch(time: Floats, logs: Floats, period: float) -> Floats:
    """Split ln(density) on samples without a gap into TERMS, of shape (terms, samples)."""
    # The orbit is centred on its sample, except where it would reach beyond the stretch.
    start = np.maximum(np.minimum(time - period / 2, time[-1] - period), time[0])
    end = np.minimum(start + period, time[-1])
    orbit_mean = _running_mean(time, logs, start, end)

    terms = [orbit_mean, logs - orbit_mean]
    for span in _RISE_SPANS:
        trailing_mean = _running_mean(time, orbit_mean, np.maximum(time - span, time[0]), time)
        terms.append(orbit_mean - trailing_mean)
    return np.array(terms)


def terms_of(track: Track, density: Floats) -> Floats:
    """Split one member's ln(density) into TERMS, of shape (terms, samples). They start afresh after a gap of 16 min.

    Samples that are no orbit, such as the points of global means, have only the first term.
    """
    logs = np.log(density)
    known = np.flatnonzero(np.isfinite(logs))
    terms = np.full((len(TERMS), len(track)), np.nan)
    terms[0, known] = logs[known]
    terms[1:, known] = 0.0

    time = track.time[known]
    if len(known) < 2 or not track.is_placed or np.any(np.diff(time) <= 0) or cadence(time) > _LONGEST_STEP:
        return terms
    after_gaps = np.flatnonzero(np.diff(time) > _LONGEST_STEP) + 1
    for rows in np.split(known, after_gaps):
        radius = EARTH_RADIUS_KM + track.altitude[rows].mean()
        period = 2 * np.pi * np.sqrt(radius**3 / GM_KM3_S2)
        if np.ptp(track.time[rows]) >= _LEAST_SHARE_OF_ORBIT * period:
            terms[:, rows] = _terms_of_stretch(track.time[rows], logs[rows], period)
    return terms


def blended(weights: BlendWeights, track: Track, members: dict[str, Floats]) -> Floats:
    """Combine the members' densities into one, in kg/m³. It is NaN where any member has none."""
    logs = np.full(len(track), weights.offset)
    for member, by_term in weights.weights.items():
        logs += np.einsum("t,tn->n", [by_term[term] for term in TERMS], terms_of(track, members[member]))
    return np.exp(logs)


@dataclass
class Blend(Model):
    """The weights that were saved at `path`, with the models that they combine."""

    name: str
    path: Path
    weights: BlendWeights
    members: dict[str, Model]

    def __post_init__(self) -> None:
        self.takes_drivers = all(member.takes_drivers for member in self.members.values())

    def evaluate(self, track: Track, context: Context) -> Output:
        """Run each member along the track, and combine them."""
        densities = {name: member.evaluate(track, context).density for name, member in self.members.items()}
        density = blended(self.weights, track, densities)
        events = {case.event for case in self.weights.fitted_on}
        return Output(
            density,
            description=f"Blend of {listed(self.members)}, fitted on {counted(len(events), 'event')}",
            missing=count_missing(density, MEMBER_MISSING),
            origins=[Origin(self.path.name, "Blend weights", file_sha256(self.path))],
            notes=self._in_sample_notes(track),
        )

    def _in_sample_notes(self, track: Track) -> list[str]:
        """Warn if the weights were fitted on some of the track's days."""
        start, end = track.time[0], track.time[-1]
        overlapping = [case.event for case in self.weights.fitted_on if case.start < end and start < case.end]
        if not overlapping:
            return []
        events = listed(dict.fromkeys(overlapping))
        return [f"{self.name} was fitted on {events}, which these days overlap, so its scores flatter it."]
