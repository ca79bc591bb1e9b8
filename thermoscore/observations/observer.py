"""Getting one satellite's observations, from the user's files or an archive, and preparing them for the models."""

from dataclasses import dataclass, replace

import numpy as np

from thermoscore.archive.client import Archive
from thermoscore.catalog.schema import Event
from thermoscore.core.errors import DataUnavailableError, InputError
from thermoscore.core.files.finding import find_files
from thermoscore.core.times import DAY, MINUTE, Span, span_text
from thermoscore.core.track import cadence
from thermoscore.core.wording import counts_text
from thermoscore.core.workers.executor import Executor
from thermoscore.formats.reading import Request
from thermoscore.observations.along_orbit import OrbitFinder
from thermoscore.observations.cleaning import drop_warnings
from thermoscore.observations.files import read_series
from thermoscore.observations.means import global_points
from thermoscore.observations.observed import Observed
from thermoscore.observations.orbit_check import check_orbit
from thermoscore.observations.preprocess import smooth_and_thin
from thermoscore.observations.series import Series
from thermoscore.observations.sources import SatelliteArchives, SourcedSeries, no_data_error

_MOST_GLOBAL_MEAN_HEIGHTS = 20


@dataclass(frozen=True)
class Observer:
    """Gets the observations of one event."""

    event: Event
    archive: Archive
    executor: Executor

    def observe(self, satellite: str, span: Span, use_bundle: bool = True) -> list[Observed]:
        """Read and check a satellite's observations within the span.

        Return one series, or one for each height of a set of global means. Raise DataUnavailableError if there are no
        samples within the event. Without `use_bundle`, the bundled excerpt never stands in for an archive.
        """
        spec = self.event.observations[satellite]
        if spec.path:
            source = SourcedSeries(self._read_own_files(satellite, span), "your files")
        else:
            source = self._archives(satellite).read(span, use_bundle)
        series = source.series
        if not self._reaches_into_event(series):
            message = f"{spec.where} has no samples of it from {span_text(self.event.start, self.event.end)}"
            if series.dropped:
                message += f" (dropped: {counts_text(series.dropped)})"
            raise DataUnavailableError(message)
        if spec.path and spec.check_orbit and series.claims_orbit:
            check_orbit(series.track, Request(satellite, spec, label=spec.where))

        description = source.description
        if spec.scale != 1:
            description += f", scaled by {spec.scale:g}"
        if series.sampling == "global-mean":
            series.notes += drop_warnings(series)
            return self._split_by_height(satellite, series, description)
        observed = self._with_orbit(satellite, series, description)
        series.notes += drop_warnings(series)
        if spec.preprocess and not observed.are_means:
            smooth_and_thin(series)
            description = f"{observed.description}, smoothed over 600 km and thinned to 80 s"
            observed = replace(observed, description=description)
        if not self._reaches_into_event(series):
            raise DataUnavailableError(f"{spec.orbit or 'its orbit'} covers none of the event's densities")
        return [replace(observed, is_bundled=source.is_bundled)]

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

    def _with_orbit(self, satellite: str, series: Series, source: str) -> Observed:
        """Complete the series with its orbit, in the way that its kind of sampling needs."""
        spec = self.event.observations[satellite]
        finder = OrbitFinder(satellite, spec, self.executor)
        if series.sampling == "mean":
            return finder.window_means(series, source)
        if series.sampling == "orbit-mean":
            return finder.daily_means(series, source)
        if spec.window:
            raise InputError(
                f"{spec.where}: a window is set, but nothing says that these are means; add --set "
                f"{satellite}.average=orbit (or a duration)"
            )
        return finder.single_samples(series, source)

    def _split_by_height(self, satellite: str, series: Series, source: str) -> list[Observed]:
        """Make one series of daily global means for each height that has some within the event."""
        heights = np.unique(series.track.altitude)
        if np.isnan(heights).any() or len(heights) > _MOST_GLOBAL_MEAN_HEIGHTS:
            raise InputError(
                f"{self.event.observations[satellite].where}: global means need a few fixed heights, in a column "
                "called altitude"
            )
        by_height = []
        for height in heights:
            part = replace(series, notes=list(series.notes))
            part.keep(series.track.altitude == height)
            if self._reaches_into_event(part):
                observed = Observed(
                    satellite=f"{satellite}-{height:g}km",
                    series=part,
                    description=f"daily global means from {source}",
                    points=global_points(part.track),
                )
                by_height.append(observed)
        return by_height
