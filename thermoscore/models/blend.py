"""A fixed combination of models in log density, which needs no observations."""

from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from thermoscore.core.files.hashing import file_sha256
from thermoscore.core.orbits import GM_KM3_S2
from thermoscore.core.times import HOUR, MINUTE, Floats
from thermoscore.core.track import EARTH_RADIUS_KM, Track, cadence
from thermoscore.core.wording import counted, listed
from thermoscore.formats.blend_file import TERMS, BlendWeights
from thermoscore.models.base import Context, Model, Output
from thermoscore.results.provenance import Origin

_RISE_SPANS = (3 * HOUR, 12 * HOUR)
_LONGEST_STEP = 16 * MINUTE


def _running_mean(time: Floats, values: Floats, start: Floats, end: Floats) -> Floats:
    level = values[0]
    sums = np.append(0, np.cumsum(np.diff(time) * ((values[1:] + values[:-1]) / 2 - level)))
    mean = level + (np.interp(end, time, sums) - np.interp(start, time, sums)) / np.maximum(end - start, 1e-9)
    return np.where(end > start, mean, values)


def _terms_of_stretch(time: Floats, logs: Floats, period: float) -> Floats:
    start = np.maximum(np.minimum(time - period / 2, time[-1] - period), time[0])
    mean = _running_mean(time, logs, start, np.minimum(start + period, time[-1]))
    rises = [mean - _running_mean(time, mean, np.maximum(time - span, time[0]), time) for span in _RISE_SPANS]
    return np.array([mean, logs - mean, *rises])


def terms_of(track: Track, density: Floats) -> Floats:
    """One member's TERMS at each sample, from ln(density). They start afresh after a gap of over 16 min.

    Samples that are no orbit, such as the points of global means, have only the first term.
    """
    logs, terms = np.log(density), np.full((len(TERMS), len(track)), np.nan)
    known = np.flatnonzero(np.isfinite(logs))
    terms[0, known], terms[1:, known] = logs[known], 0.0
    time = track.time[known]
    if len(known) < 2 or not track.is_placed or np.any(np.diff(time) <= 0) or cadence(time) > _LONGEST_STEP:
        return terms
    for rows in np.split(known, np.flatnonzero(np.diff(time) > _LONGEST_STEP) + 1):
        period = 2 * np.pi * np.sqrt((EARTH_RADIUS_KM + track.altitude[rows].mean()) ** 3 / GM_KM3_S2)
        if np.ptp(track.time[rows]) >= 0.9 * period:
            terms[:, rows] = _terms_of_stretch(track.time[rows], logs[rows], period)
    return terms


def blended(weights: BlendWeights, track: Track, members: dict[str, Floats]) -> Floats:
    """The density in kg/m³; NaN where a member has none."""
    logs = np.full(len(track), weights.offset)
    for member, own in weights.weights.items():
        logs += np.einsum("t,tn->n", [own[term] for term in TERMS], terms_of(track, members[member]))
    return np.exp(logs)


@dataclass
class Blend(Model):
    """Saved weights, with the models that they combine."""

    name: str
    path: Path
    weights: BlendWeights
    members: dict[str, Model]

    def __post_init__(self) -> None:
        self.takes_drivers = all(member.takes_drivers for member in self.members.values())

    def evaluate(self, track: Track, context: Context) -> Output:
        """Runs each member along the track, and combines them."""
        outputs = {name: member.evaluate(track, context) for name, member in self.members.items()}
        density = blended(self.weights, track, {name: output.density for name, output in outputs.items()})
        events = dict.fromkeys(case.event for case in self.weights.fitted_on)
        seen = [
            case.event for case in self.weights.fitted_on if case.start < track.time[-1] and track.time[0] < case.end
        ]
        return Output(
            density,
            f"Blend of {listed(self.members)}, fitted on {counted(len(events), 'event')}",
            +Counter({"where a member has no value": int(np.isnan(density).sum())}),
            [Origin(self.path.name, "Blend weights", file_sha256(self.path))],
            [f"was fitted on {listed(dict.fromkeys(seen))}, which these days overlap, so its scores flatter it."]
            if seen
            else [],
        )
