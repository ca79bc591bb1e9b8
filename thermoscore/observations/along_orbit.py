"""Observations that need an orbit: samples without positions, and means over days or other windows."""

from dataclasses import dataclass, replace

import numpy as np

from thermoscore.catalog import configs
from thermoscore.catalog.labels import is_identifier, labelled_satellite
from thermoscore.catalog.schema import ObservationSpec
from thermoscore.core.errors import DataUnavailableError, InputError
from thermoscore.core.files.finding import find_files
from thermoscore.core.times import DAY, HOUR, Floats, Mask, duration_text, span_text
from thermoscore.core.track import GAP_IN_CADENCES, Track, cadence
from thermoscore.core.workers.executor import Executor
from thermoscore.formats.reading import Request
from thermoscore.observations.cleaning import check_level
from thermoscore.observations.files import read_series
from thermoscore.observations.means import DailyPoints, WindowPoints, orbit_points, window_points, windows_at
from thermoscore.observations.observed import Observed
from thermoscore.observations.orbit_check import check_orbit, is_orbit
from thermoscore.observations.placing import LONGEST_STEP, positions_at
from thermoscore.observations.series import Series
from thermoscore.observations.settings import refuse_unused
from thermoscore.observations.variation import varies_as_samples

# No satellite that feels drag takes longer for an orbit.
_LONGEST_PERIOD = 3 * HOUR
# GRACE's twins are 170 km or more apart, while an element set or a GPS clock can be 140 km off.
_MOST_DISTANCE_KM = 150.0
_LEAST_POINTS_OF_WINDOW = 12
_FINEST_STEP_S = 30.0
# The settings of the observations that hold for their orbit's files too, unless those have their own.
_INHERITED_SETTINGS = {"altitude_unit", "date_order", "frame", "select"}


@dataclass(frozen=True)
class OrbitFinder:
    """Completes one satellite's series with the orbit that its settings name.

    Each public method takes a series of one kind of sampling, which it changes in place, and the words for its source.
    """

    satellite: str
    spec: ObservationSpec
    executor: Executor

    def single_samples(self, series: Series, source: str) -> Observed:
        """Give the samples the positions of the orbit, if one is set."""
        if not self.spec.orbit:
            if not series.track.is_placed:
                source += ", without positions"
            return Observed(self.satellite, series, source)
        orbit = self._read_orbit(series, margin=HOUR)
        placed = positions_at(orbit, series.track.time)
        if series.track.is_placed:
            self._check_same_satellite(series, placed)
        series.track = placed
        self._keep_covered(series, np.isfinite(series.track.latitude), orbit)
        self._check_level(series)
        return Observed(self.satellite, series, f"{source}, placed on the given orbit", orbit=orbit)

    def daily_means(self, series: Series, source: str) -> Observed:
        """Pair means over UTC days with the orbit's samples of each day, over which the models are averaged."""
        if not self.spec.orbit:
            return Observed(self.satellite, series, f"daily means from {source}, without an orbit")
        orbit = self._read_orbit(series, margin=DAY)
        points, covered = orbit_points(series.track, orbit)
        self._keep_covered(series, covered, orbit)
        self._set_mean_altitudes(series, points)
        return Observed(self.satellite, series, f"daily means along the orbit from {source}", points)

    def window_means(self, series: Series, source: str) -> Observed:
        """Pair means over a window at each stamp with the given orbit, or else with the series' own positions."""
        own_track = series.track
        if series.average == "orbit" and varies_as_samples(series):
            series.notes.append(
                "The densities are taken for orbit means, but they vary round the orbit as single samples do. If they "
                f"are such, use --set {self.satellite}.average=none; to average them, add --set "
                f"{self.satellite}.make_means=orbit."
            )
        time = own_track.time
        # None stands for one orbit, whose length varies.
        window_s = None if series.average == "orbit" else series.average
        series.track = Track.unplaced(time)
        if self.spec.orbit:
            longest_window = _LONGEST_PERIOD if window_s is None else window_s
            orbit = self._read_orbit(series, margin=longest_window + HOUR)
        elif own_track.is_placed and cadence(time) <= LONGEST_STEP:
            orbit = own_track
        else:
            over = "an orbit" if window_s is None else duration_text(window_s)
            return Observed(self.satellite, series, f"means over {over} from {source}, without an orbit")
        self._check_orbit_suits_windows(series, orbit, window_s)

        series.settings_used |= {"window"}
        if window_s is not None:
            orbit = _fine_enough(orbit, time, window_s)
        start, end, words = windows_at(time, window_s, self.spec.window, orbit)
        points, covered = window_points(start, end, orbit)
        self._keep_covered(series, covered, orbit)
        self._set_mean_altitudes(series, points)
        return Observed(self.satellite, series, f"{words}, from {source}", points)

    def _read_orbit(self, series: Series, margin: float) -> Track:
        """Read the orbit from `margin` seconds before the series to as long after. Add its files to the provenance."""
        spec = self.spec
        assert spec.orbit is not None
        if spec.orbit_file.path:
            raise InputError(f"{self.satellite}.orbit_file.path has no effect; the setting orbit names the files")
        inherited = spec.model_dump(include=_INHERITED_SETTINGS, exclude_none=True)
        own = spec.orbit_file.model_dump(exclude_defaults=True)
        request = Request(
            name=self.satellite,
            spec=spec.orbit_file.model_copy(update=inherited | own | {"path": [spec.orbit]}),
            purpose="positions",
            label=spec.orbit,
            span=(series.track.time[0] - margin, series.track.time[-1] + margin),
            key_prefix="orbit_file.",
        )
        orbit = read_series(find_files(spec.orbit), request, self._identity(series), self.executor)
        refuse_unused(spec.orbit_file, orbit.settings_used, f"{self.satellite}.orbit_file", spec.orbit)
        if spec.check_orbit:
            check_orbit(orbit.track, request)
        series.settings_used |= {"orbit", "orbit_file", "check_orbit"}
        series.settings_used |= orbit.settings_used & (inherited.keys() - own.keys())
        series.origins += orbit.origins
        series.notes += orbit.notes
        return orbit.track

    def _identity(self, series: Series) -> str:
        """Name the satellite whose orbit is wanted: the one that the densities' files name, if that is a known one."""
        name = labelled_satellite(series.label or "", self.satellite)
        if name in configs.satellites() or is_identifier(name):
            return name
        return self.satellite

    def _check_same_satellite(self, series: Series, placed: Track) -> None:
        """Refuse an orbit that is far from the samples' own positions, unless those are no orbit."""
        distances = np.linalg.norm(placed.cartesian() - series.track.cartesian(), axis=0)
        distances = distances[np.isfinite(distances)]
        if not len(distances):
            return
        distance = float(np.median(distances))
        finding = f"is typically {distance:,.0f} km from the positions in {self.spec.where or 'the archive'}"
        if distance > _MOST_DISTANCE_KM and self.spec.check_orbit and is_orbit(series.track):
            raise InputError(
                f"{self.spec.orbit}: it {finding}, so it is another satellite's orbit or on another clock. If those "
                f"positions are the wrong ones, add --set {self.satellite}.check_orbit=false"
            )
        series.notes.append(f"{self.spec.orbit} {finding}, and is used in their place.")

    def _check_orbit_suits_windows(self, series: Series, orbit: Track, window_s: float | None) -> None:
        """Refuse an orbit that has too few positions to average over windows of this length, or of one orbit."""
        if len(orbit) < 2:
            raise self._no_coverage_error(series, orbit)
        is_short_window = window_s is None or window_s < DAY
        if is_short_window and cadence(orbit.time) > LONGEST_STEP:
            raise InputError(
                f"{self.spec.orbit}: its positions are {duration_text(cadence(orbit.time))} apart, which is too far "
                f"for means over so short a window; give one every {duration_text(LONGEST_STEP)} at the least"
            )

    def _keep_covered(self, series: Series, covered: Mask, orbit: Track) -> None:
        """Drop the rows that the orbit does not cover. Raise DataUnavailableError if that is all of them."""
        if not covered.any():
            raise self._no_coverage_error(series, orbit)
        series.drop(~covered, "without an orbit")

    def _no_coverage_error(self, series: Series, orbit: Track) -> DataUnavailableError:
        if len(orbit):
            reach = f"it reaches from {span_text(orbit.time[0], orbit.time[-1])}"
            if np.any(np.diff(orbit.time) > GAP_IN_CADENCES * cadence(orbit.time)):
                reach += ", but has gaps, and a mean's window may have almost none"
        else:
            reach = "it has no positions then"
        return DataUnavailableError(
            f"{self.spec.orbit or 'the orbit'} covers none of the densities from "
            f"{span_text(series.track.time[0], series.track.time[-1])}: {reach}"
        )

    def _set_mean_altitudes(self, series: Series, points: DailyPoints | WindowPoints) -> None:
        """Give each mean the mean height of its points, and check its density against that height."""
        series.track = replace(series.track, altitude=points.means(points.track.altitude))
        self._check_level(series)

    def _check_level(self, series: Series) -> None:
        """Check the densities as they were in the file, now that their heights are known."""
        request = Request(self.satellite, self.spec, label=self.spec.where)
        series.notes += check_level(series.density_track(), series.density / self.spec.scale, request)


def _fine_enough(orbit: Track, stamps: Floats, window_s: float) -> Track:
    """Interpolate an orbit whose positions are too few for a window's mean, around the stamps of such means."""
    step = max(window_s / _LEAST_POINTS_OF_WINDOW, _FINEST_STEP_S)
    if cadence(orbit.time) <= 2 * step or window_s >= DAY:
        return orbit
    reach = int(np.ceil(window_s / step)) + 1
    time = np.unique(np.round(stamps / step)[:, None] + np.arange(-reach, reach + 1)) * step
    fine = positions_at(orbit, time)
    fine = fine[np.isfinite(fine.latitude)]
    # An orbit that is too short to interpolate serves as it is.
    return fine if len(fine) > 1 else orbit
