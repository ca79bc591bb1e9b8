"""Putting a series given along a track onto the observations' samples."""

from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from thermoscore.core.times import HOUR, MINUTE, Floats, Ints, Mask, gps_lead
from thermoscore.core.track import Track, chunks
from thermoscore.formats.reading import Request
from thermoscore.formats.units import scale_height_km
from thermoscore.models.base import OtherSatelliteError
from thermoscore.observations.orbit_check import misreadings

SAME_TIME_S = 1.0
MAX_GAP_S = 65.0
# GRACE's twins fly 170 km or more apart, and Swarm A and C mostly over 100 km.
MAX_DISTANCE_KM = 50.0
_SAME_HEIGHT_KM = 2.0
_FLATTENING_KM = 21.4
_LONGEST_CHORD_S = 330.0


@dataclass(frozen=True)
class _Neighbours:
    """For each wanted time, the rows either side of it and the weight of the later one."""

    before: Ints
    after: Ints
    weight: Floats
    found: Mask

    @classmethod
    def of(cls, given: Floats, wanted: Floats, max_gap: float) -> "_Neighbours":
        after = np.minimum(np.searchsorted(given, wanted), len(given) - 1)
        before = np.maximum(after - 1, 0)
        nearest = np.where(np.abs(wanted - given[before]) < np.abs(given[after] - wanted), before, after)
        same = np.abs(given[nearest] - wanted) <= SAME_TIME_S
        gap = given[after] - given[before]
        between = (given[before] < wanted) & (wanted < given[after]) & (gap <= max_gap) & ~same
        weight = np.where(between, (wanted - given[before]) / np.where(between, gap, 1), 0.0)
        return cls(np.where(between, before, nearest), np.where(between, after, nearest), weight, same | between)

    def distance(self, given: Track, wanted: Track) -> Floats:
        position = given[self.before].cartesian()
        if self.weight.any():
            position += self.weight * (given[self.after].cartesian() - position)
        # A chord cuts the corner of the orbit, by 9 km in 90 s; only the excess over that counts.
        sag = 4.5e-3 * self.weight * (1 - self.weight) * (given.time[self.after] - given.time[self.before]) ** 2
        return np.maximum(np.linalg.norm(position - wanted.cartesian(), axis=0) - sag, 0)


def _median_distance(given: Track, wanted: Track, shift: float, max_gap: float) -> float:
    """NaN if the two have no times in common."""
    overlap = wanted[wanted.between(given.time[0] - 30, given.time[-1] + 30)]
    sample = overlap[:: max(1, len(overlap) // 20_000)]
    near = _Neighbours.of(given.time, sample.time + shift, max_gap)
    return float(np.median(near.distance(given, sample)[near.found])) if near.found.any() else np.nan


def clock_shift(given: Track, wanted: Track, max_gap: float, request: Request) -> float:
    """Seconds by which the given stamps run ahead: 0, unless the positions show GPS time labelled as UTC."""
    lead = float(gps_lead(wanted.time[:1])[0])
    distances = {shift: _median_distance(given, wanted, shift, max_gap) for shift in (0.0, lead, -lead)}
    if distances[0.0] <= MAX_DISTANCE_KM:
        return 0.0
    # A twin on the same orbit also lines up after a shift, but not as exactly as the same satellite does.
    for shift in (lead, -lead):
        if distances[shift] <= MAX_DISTANCE_KM / 2:
            return shift
    cause = _likely_cause(given, wanted, request)
    if np.isnan(list(distances.values())).all():
        if cause:
            raise OtherSatelliteError(f"{request.label}: it has none of the observations' times. {cause}")
        return 0.0
    apart = distances[0.0] if np.isfinite(distances[0.0]) else np.nanmin(list(distances.values()))
    raise OtherSatelliteError(
        f"{request.label}: its positions are typically {apart:,.0f} km from the observations' at the same times "
        f"(the limit is {MAX_DISTANCE_KM:g} km)" + (f". {cause}" if cause else ", so it is another satellite's track")
    )


def _likely_cause(given: Track, wanted: Track, request: Request) -> str | None:
    """The mistake that would make this the satellite's own track, if there is one."""
    given = given[:20_000]
    near = wanted[wanted.between(given.time[0] - 15 * HOUR, given.time[-1] + 15 * HOUR)]
    near = near[:: len(near) // 300 + 1]

    def fits(track: Track, shift: float = 0.0) -> bool:
        return _median_distance(track, near, shift, _LONGEST_CHORD_S) <= MAX_DISTANCE_KM

    for shift in np.arange(-14 * HOUR, 14.1 * HOUR, HOUR / 4).tolist():
        if shift and fits(given, shift):
            hours, minutes = divmod(round(abs(shift) / MINUTE), 60)
            zone = f"{'+' if shift > 0 else '-'}{hours:02}:{minutes:02}"
            return (
                f"It follows the same orbit {abs(shift) / HOUR:g} h {'later' if shift > 0 else 'earlier'}, so one of "
                f"the two clocks is not UTC; if it is the model's, say so with {request.option('clock', zone)}"
            )
    mistakes = misreadings(given, request)
    mistakes["Its longitudes seem to be 180° off"] = replace(given, longitude=given.longitude + 180)
    if len(near):
        level = replace(given, altitude=np.interp(given.time, wanted.time, wanted.altitude))
        offset = float(np.median(given.altitude - level.altitude))
        mistakes[f"It follows the same ground track, but its heights are {offset:+,.0f} km off"] = level
    return next((cause for cause, track in mistakes.items() if fits(track)), None)


def height_note(given: Track, wanted: Track, max_gap: float, shift: float) -> list[str]:
    """A warning if the model's densities are for other heights than the satellite's, and what that is worth."""
    sample = wanted[:: len(wanted) // 20_000 + 1]
    near = _Neighbours.of(given.time, sample.time + shift, max_gap)
    heights = given.altitude[near.before] + near.weight * (given.altitude[near.after] - given.altitude[near.before])
    found = near.found & np.isfinite(heights + sample.altitude)
    offset, latitude = (heights - sample.altitude)[found], sample.latitude[found]
    if not len(offset) or np.mean(np.abs(offset)) <= _SAME_HEIGHT_KM:
        return []
    mean, scale_height = float(offset.mean()), scale_height_km(float(sample.altitude[found].mean()))
    note = (
        f"has heights that are {abs(mean):.0f} km {'low' if mean < 0 else 'high'} on average ({offset.min():+.0f} to "
        f"{offset.max():+.0f} km against the satellite's), which makes its density about "
        f"{abs(np.expm1(-mean / scale_height)):.0%} too {'high' if mean < 0 else 'low'}."
    )
    flattening = _FLATTENING_KM * np.sin(np.radians(latitude)) ** 2
    if np.std(offset + flattening) < np.std(offset) / 2:
        note += " They seem to be heights above a sphere, not above the ellipsoid."
    return [note]


def match(given: Track, density: Floats, wanted: Track, max_gap: float, shift: float) -> tuple[Floats, Counter[str]]:
    """The density at each wanted sample, and the count of those without one."""
    result, missing = np.full(len(wanted), np.nan), Counter[str]()
    for rows in chunks(len(wanted)):
        part = wanted[rows]
        near = _Neighbours.of(given.time, part.time + shift, max_gap)
        outside = ~near.found & ((part.time + shift < given.time[0]) | (part.time + shift > given.time[-1]))
        astray = near.found & (near.distance(given, part) > 2 * MAX_DISTANCE_KM)
        values = density[near.before] * (density[near.after] / density[near.before]) ** near.weight
        result[rows] = np.where(near.found & ~astray, values, np.nan)
        missing["outside the run"] += int(outside.sum())
        missing["in a gap"] += int((~near.found & ~outside).sum())
        missing["at another position"] += int(astray.sum())
    return result, +missing
