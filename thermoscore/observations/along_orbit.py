"""Observations that need an orbit: samples without positions, and means over days or other windows."""

from dataclasses import dataclass, replace

import numpy as np

from thermoscore.catalog.schema import ObservationSpec
from thermoscore.core.errors import DataUnavailableError, InputError
from thermoscore.core.files.finding import find_files
from thermoscore.core.orbits import periods
from thermoscore.core.times import DAY, HOUR, MINUTE, duration_text, span_text
from thermoscore.core.track import Track, cadence
from thermoscore.core.workers.executor import Executor
from thermoscore.formats.reading import Request
from thermoscore.observations.cleaning import check_level
from thermoscore.observations.files import read_series
from thermoscore.observations.means import SHARE_BEFORE, orbit_points, window_points
from thermoscore.observations.observed import Observed
from thermoscore.observations.orbit_check import check_orbit
from thermoscore.observations.placing import LONGEST_STEP, positions_at
from thermoscore.observations.series import Series

_NO_ORBIT = "without an orbit"
_WINDOW_WORDS = {"centred": "centred on", "trailing": "ending at", "leading": "starting at"}


@dataclass(frozen=True)
class OrbitFinder:
    """Completes one satellite's series with the orbit that its settings name."""

    satellite: str
    spec: ObservationSpec
    executor: Executor

    def placed(self, series: Series, source: str) -> Observed:
        """Single samples with positions: their own, else the orbit's, else none."""
        if series.track.is_placed:
            if self.spec.orbit:
                series.notes.append(f"{self.spec.orbit} is not used, as the observations have positions of their own.")
            return Observed(self.satellite, series, source)
        if not self.spec.orbit:
            return Observed(self.satellite, series, f"{source}, without positions")
        orbit = self._orbit(series, HOUR)
        series.track = positions_at(orbit, series.track.time)
        self._keep_covered(series, np.isfinite(series.track.latitude), orbit)
        self._check_level(series)
        return Observed(self.satellite, series, f"{source}, placed on the given orbit")

    def daily_means(self, series: Series, source: str) -> Observed:
        """Means over UTC days, for which the models are averaged over the orbit's samples of each day."""
        if not self.spec.orbit:
            return Observed(self.satellite, series, f"daily means from {source}, without an orbit")
        orbit = self._orbit(series, DAY)
        points, covered = orbit_points(series.track, orbit)
        self._keep_covered(series, covered, orbit)
        series.track = replace(series.track, altitude=points.means(points.track.altitude))
        self._check_level(series)
        return Observed(self.satellite, series, f"daily means along the orbit from {source}", points)

    def window_means(self, series: Series, source: str) -> Observed:
        """Means over a window at each stamp, along the given orbit or else the series' own positions."""
        time, window = series.track.time, self.spec.window or "centred"
        seconds = None if series.average == "orbit" else series.average
        own, absent = series.track, np.full(len(time), np.nan)
        series.track = Track(time, absent, absent, absent)
        if self.spec.orbit:
            orbit = self._orbit(series, (seconds or 3 * HOUR) + HOUR)
        elif own.is_placed and cadence(time) <= LONGEST_STEP:
            orbit = own
        else:
            over = duration_text(seconds) if seconds else "an orbit"
            return Observed(self.satellite, series, f"means over {over} from {source}, without an orbit")
        if len(orbit) < 2:
            self._keep_covered(series, np.zeros(len(time), dtype=bool), orbit)
        if cadence(orbit.time) > LONGEST_STEP and (seconds or 0) < DAY:
            raise InputError(
                f"{self.spec.orbit}: its positions are {duration_text(cadence(orbit.time))} apart, which is too far "
                f"for means over so short a window; give one every {duration_text(LONGEST_STEP)} at the least"
            )
        length = np.full(len(time), seconds) if seconds else periods(orbit, time)
        start = time - SHARE_BEFORE[window] * length
        points, covered = window_points(start, start + length, orbit)
        self._keep_covered(series, covered, orbit)
        series.track = replace(series.track, altitude=points.means(points.track.altitude))
        self._check_level(series)
        over = duration_text(seconds) if seconds else f"one orbit ({np.median(length) / MINUTE:.1f} min)"
        description = f"means over {over} {_WINDOW_WORDS[window]} each time, from {source}"
        return Observed(self.satellite, series, description, points)

    def _orbit(self, series: Series, margin: float) -> Track:
        """The orbit around the series' times. Its files join the series' provenance."""
        spec, time = self.spec, series.track.time
        assert spec.orbit is not None
        inherited = spec.model_dump(include={"altitude_unit", "date_order", "frame", "select"}, exclude_none=True)
        own = spec.orbit_file.model_dump(exclude_defaults=True)
        reading = spec.orbit_file.model_copy(update=inherited | own | {"path": [spec.orbit]})
        span = time[0] - margin, time[-1] + margin
        request = Request(self.satellite, reading, "positions", spec.orbit, span=span, key_prefix="orbit_file.")
        orbit = read_series(find_files(spec.orbit), request, self.satellite, self.executor)
        if spec.check_orbit:
            check_orbit(orbit.track, request)
        series.origins += orbit.origins
        series.notes += orbit.notes
        return orbit.track

    def _keep_covered(self, series: Series, covered: np.ndarray, orbit: Track) -> None:
        if not covered.any():
            has = f"it reaches from {span_text(*orbit.time[[0, -1]])}" if len(orbit) else "it has no positions then"
            raise DataUnavailableError(
                f"{self.spec.orbit or 'the orbit'} covers none of the densities from "
                f"{span_text(series.track.time[0], series.track.time[-1])}: {has}"
            )
        series.drop(~covered, _NO_ORBIT)

    def _check_level(self, series: Series) -> None:
        request = Request(self.satellite, self.spec, label=self.spec.where)
        series.notes += check_level(series.track, series.density / self.spec.scale, request)
