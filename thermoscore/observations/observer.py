"""Getting one satellite's observations, from the user's files or an archive, and preparing them for the models."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from thermoscore.archive.client import Archive
from thermoscore.catalog.schema import Event, ObservationSpec
from thermoscore.core.errors import DataUnavailableError, InputError
from thermoscore.core.files.finding import find_files
from thermoscore.core.times import DAY, MINUTE, Span, as_datetime, duration_text, span_text
from thermoscore.core.track import cadence
from thermoscore.core.wording import counts_text
from thermoscore.core.workers.executor import Executor
from thermoscore.formats.reading import Request
from thermoscore.observations.along_orbit import OrbitFinder
from thermoscore.observations.cleaning import drop_warnings
from thermoscore.observations.files import read_series
from thermoscore.observations.means import global_points, global_window_points, windows_at
from thermoscore.observations.observed import Observed
from thermoscore.observations.orbit_check import check_orbit
from thermoscore.observations.preparing import prepared
from thermoscore.observations.series import Series
from thermoscore.observations.settings import refuse_unused
from thermoscore.observations.sources import SatelliteArchives, SourcedSeries, no_data_error
from thermoscore.observations.variation import (
    duration_setting,
    needs_average_error,
    sign_of_means,
    sign_of_unplaced_means,
)

# Raises InputError for a series that cannot be scored, and returns warnings.
Checks = Callable[[Observed], list[str]]

_MOST_GLOBAL_MEAN_HEIGHTS = 20


@dataclass(frozen=True)
class Observer:
    """Gets the observations of one event."""

    event: Event
    archive: Archive
    executor: Executor

    def observe(self, satellite: str, span: Span, further_checks: Checks, use_bundle: bool = True) -> list[Observed]:
        """Read and check a satellite's observations within the span.

        Return one series, or one for each height of a set of global means. Raise DataUnavailableError if there are no
        samples within the event. Without `use_bundle`, the bundled excerpt never stands in for an archive.
        `further_checks` sees a satellite's values as the files have them, before any are averaged or moved.
        """
        spec = self.event.observations[satellite]
        if spec.path:
            source = SourcedSeries(self._read_own_files(satellite, span), "your files")
        else:
            source = self._archives(satellite).read(span, use_bundle and not spec.vires_dataset)
        series = source.series
        if not self._reaches_into_event(series):
            message = f"{spec.where} has no samples of it from {span_text(self.event.start, self.event.end)}"
            if series.dropped:
                message += f" (dropped: {counts_text(series.dropped)})"
            raise DataUnavailableError(message)
        description = source.description
        if spec.scale != 1:
            description += f", scaled by {spec.scale:g}"
        if not spec.path:
            series.settings_used |= {"vires_dataset"}
        if source.is_bundled and spec.preprocess:
            # The setting is right for the event's full data, for which the excerpt only stands in.
            series.settings_used |= {"preprocess"}
            series.notes.append("The excerpt is too sparse to preprocess; 'thermoscore fetch' brings the full data.")

        if series.sampling == "global-mean":
            found = self._split_by_height(satellite, series, description)
        else:
            observed = self._along_track(satellite, series, description)
            series.notes += further_checks(observed)
            observed = prepared(observed, spec)
            if not self._reaches_into_event(observed.series):
                raise DataUnavailableError(f"{spec.orbit or 'its orbit'} covers none of the event's densities")
            found = [replace(observed, is_bundled=source.is_bundled)]
        refuse_unused(spec, found[0].series.settings_used, satellite, spec.where or source.description)
        return found

    def file_times(self, satellite: str) -> tuple[Span, float] | None:
        """Return the span that the user's files cover within the event and their cadence in seconds, or None."""
        series = self._read_own_files(satellite, (self.event.start, self.event.end))
        time = series.track.time
        if not len(time):
            return None
        step = cadence(time) if series.sampling in ("point", "mean") else DAY
        # The end is exclusive, so it must lie after even a lone sample.
        return (float(time[0]), float(time[-1] + max(step, 1))), step

    def data_end(self, satellite: str) -> float:
        """Return the last midnight up to which the satellite has data, in Unix seconds."""
        spec = self.event.observations[satellite]
        if not spec.path:
            return self._archives(satellite).data_end()
        time = self._read_own_files(satellite, (self.event.start, self.event.end)).track.time
        if not len(time):
            raise no_data_error(satellite, [f"{spec.where} has no samples"])
        # A day counts as whole if its last sample is within one step, and a minute, of midnight.
        return (time[-1] + max(cadence(time), MINUTE) + MINUTE) // DAY * DAY

    def _read_own_files(self, satellite: str, span: Span) -> Series:
        spec = self.event.observations[satellite]
        return read_series(find_files(*spec.path), Request(satellite, spec, span=span), satellite, self.executor)

    def _archives(self, satellite: str) -> SatelliteArchives:
        return SatelliteArchives(self.event, satellite, self.archive, self.executor)

    def _reaches_into_event(self, series: Series) -> bool:
        return series.count_between(self.event.start, self.event.end) > 0

    def _along_track(self, satellite: str, series: Series, source: str) -> Observed:
        """Check a satellite's series, and complete it with its orbit in the way that its kind of sampling needs."""
        spec = self.event.observations[satellite]
        if series.track.is_placed:
            series.settings_used |= {"check_orbit"}
        if spec.path and spec.check_orbit and series.claims_orbit and not spec.orbit:
            check_orbit(series.track, Request(satellite, spec, label=spec.where))

        finder = OrbitFinder(satellite, spec, self.executor)
        if series.sampling == "mean":
            observed = finder.window_means(series, source)
        elif series.sampling == "orbit-mean":
            observed = finder.daily_means(series, source)
            series.notes += _sparse_day_warnings(observed, spec)
        else:
            observed = _checked_for_means(finder.single_samples(series, source), spec)
        series.notes += drop_warnings(series)

        return observed

    def _split_by_height(self, satellite: str, series: Series, source: str) -> list[Observed]:
        """Make one series of daily global means for each height that has some within the event."""
        heights = np.unique(series.track.altitude)
        if np.isnan(heights).any() or len(heights) > _MOST_GLOBAL_MEAN_HEIGHTS:
            raise InputError(
                f"{self.event.observations[satellite].where}: global means need a few fixed heights, in a column "
                "called altitude"
            )
        series.notes += drop_warnings(series)
        alignment = self.event.observations[satellite].window
        by_height = []
        for height in heights:
            part = replace(series, notes=list(series.notes))
            part.keep(series.track.altitude == height)
            if self._reaches_into_event(part):
                by_height.append(_global_means(satellite, part, source, alignment))
        return by_height


def _global_means(satellite: str, series: Series, source: str, alignment: str | None) -> Observed:
    """Pair the global means of one height with the points of each day, or of each window of several days."""
    name = f"{satellite}-{series.track.altitude[0]:g}km"
    if not isinstance(series.average, float):
        return Observed(name, series, f"daily global means from {source}", global_points(series.track))
    series.settings_used |= {"window"}
    start, end, words = windows_at(series.track.time, series.average, alignment, series.track)
    points = global_window_points(start, end, series.track.altitude[0])
    # A date alone is stamped at its first moment, which is half a day from the middle of its day.
    stamp = as_datetime(series.track.time[0])
    return Observed(name, series, f"global {words} ({stamp:%H:%M} UTC), from {source}", points)


def _checked_for_means(observed: Observed, spec: ObservationSpec) -> Observed:
    """Refuse the user's single samples if they seem to be means. Without positions, only the doubt is kept.

    A model's column on the same stamps can be scored whatever both stand for, as long as that is the same.
    """
    if not spec.path or spec.average:
        return observed
    series = observed.series
    if not series.track.is_placed:
        return replace(observed, sign_of_means=sign_of_unplaced_means(series))
    if sign := sign_of_means(series):
        raise needs_average_error(spec.where, sign, observed.satellite, cadence(series.track.time))
    return observed


def _sparse_day_warnings(observed: Observed, spec: ObservationSpec) -> list[str]:
    """Warn if values that are taken for daily means come only every few days, as longer means would."""
    step = cadence(observed.series.track.time)
    if spec.average or step <= DAY:
        return []
    option = f"--set {observed.satellite}.average"
    return [
        f"The values are {duration_text(step)} apart, and are taken for means over one UTC day each. Confirm that with "
        f"{option}=1d, or give their window with {option}={duration_setting(step)}."
    ]
