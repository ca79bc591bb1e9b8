"""Getting one satellite's observations: from the user's files, the cache, the bundle or an archive."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import takewhile
from pathlib import Path

import numpy as np

from thermoscore.archive import ccmc, hapi, tudelft
from thermoscore.archive.client import Archive
from thermoscore.catalog import configs
from thermoscore.catalog.schema import Event
from thermoscore.core.errors import DataUnavailableError, InputError
from thermoscore.core.files.finding import find_files
from thermoscore.core.times import DAY, MINUTE, Span, seconds, span_text
from thermoscore.core.track import LEAST_COVERAGE, cadence
from thermoscore.core.wording import counts_text, listed
from thermoscore.core.workers.executor import Executor
from thermoscore.formats.reading import Request
from thermoscore.observations.along_orbit import OrbitFinder
from thermoscore.observations.cleaning import drop_warnings
from thermoscore.observations.files import read_series
from thermoscore.observations.means import global_points
from thermoscore.observations.observed import Observed
from thermoscore.observations.orbit_check import check_orbit, claims_an_orbit
from thermoscore.observations.preprocess import smooth_and_thin
from thermoscore.observations.series import Series

BUNDLED = "the bundled 120 s excerpt"


@dataclass(frozen=True)
class Observer:
    """Gets the observations of one event."""

    event: Event
    archive: Archive
    executor: Executor

    def observe(self, satellite: str, span: Span, use_bundle: bool = True) -> list[Observed]:
        """One series, or one for each height of a set of global means."""
        spec = self.event.observations[satellite]
        if spec.path:
            series, description = self._read(find_files(*spec.path), satellite, span), "your files"
        else:
            series, description = self._from_archives(satellite, span, use_bundle)
        if not self._count(series):
            raise DataUnavailableError(
                f"{spec.where} has no samples of it from {span_text(self.event.start, self.event.end)}"
                + (f" (dropped: {counts_text(series.dropped)})" if series.dropped else "")
            )
        if spec.scale != 1:
            description += f", scaled by {spec.scale:g}"
        if spec.path and spec.check_orbit and claims_an_orbit(series):
            check_orbit(series.track, Request(satellite, spec, label=spec.where))
        if series.sampling == "global-mean":
            series.notes += drop_warnings(series)
            return list(self._by_height(satellite, series, description))
        observed = self._completed(satellite, series, description)
        if not self._count(series):
            raise DataUnavailableError(f"{spec.orbit or 'its orbit'} covers none of the event's densities")
        return [observed]

    def _completed(self, satellite: str, series: Series, source: str) -> Observed:
        spec = self.event.observations[satellite]
        finder = OrbitFinder(satellite, spec, self.executor)
        if spec.window and series.sampling == "point":
            raise InputError(
                f"{spec.where}: a window is set, but nothing says that these are means; add --set "
                f"{satellite}.average=orbit (or a duration)"
            )
        complete = {"point": finder.placed, "mean": finder.window_means, "orbit-mean": finder.daily_means}
        observed = complete[series.sampling](series, source)
        series.notes += drop_warnings(series)
        if not spec.preprocess or observed.are_means:
            return observed
        smooth_and_thin(series)
        return replace(observed, description=f"{observed.description}, smoothed over 600 km and thinned to 80 s")

    def _read(self, paths: list[Path], satellite: str, span: Span) -> Series:
        return read_series(
            paths, Request(satellite, self.event.observations[satellite], span=span), satellite, self.executor
        )

    def file_times(self, satellite: str) -> tuple[Span, float] | None:
        """The span that the user's files cover within the event, and their cadence; None if they have no rows in it."""
        paths = find_files(*self.event.observations[satellite].path)
        series = self._read(paths, satellite, (self.event.start, self.event.end))
        time = series.track.time
        if not len(time):
            return None
        step = cadence(time) if series.sampling in ("point", "mean") else DAY
        return (float(time[0]), float(time[-1] + max(step, 1))), step

    def _count(self, series: Series) -> int:
        return len(series.track[series.track.between(self.event.start, self.event.end)])

    def _archives(self, satellite: str) -> list[str]:
        if self.event.observations[satellite].vires_dataset:
            return ["vires"]
        return [name for name in self.event.archives if getattr(configs.satellites()[satellite], name)]

    def _dataset(self, satellite: str) -> str:
        return self.event.observations[satellite].vires_dataset or configs.satellites()[satellite].vires or ""

    def _fetch(self, name: str, satellite: str, span: Span) -> list[Path]:
        if name == "vires":
            return hapi.fetch(self.archive, "vires", self._dataset(satellite), *span)
        if name == "tudelft":
            return tudelft.fetch(self.archive, configs.satellites()[satellite].tudelft or "", *span)
        return [ccmc.fetch(self.archive, self.event.ccmc_id, satellite)]

    def _from_archives(self, satellite: str, span: Span, use_bundle: bool) -> tuple[Series, str]:
        """The first archive in the event's order that covers it, or else the fullest, whatever the cache holds."""
        advice = f"Supply the data with --obs {satellite}=PATH"
        gap = configs.satellites()[satellite].known_gap(self.event.start, self.event.end)
        if gap or not self._archives(satellite):
            raise DataUnavailableError(f"{gap or 'no archive that we can fetch from has it'}. {advice}")
        excerpt = ccmc.bundled(self.event.ccmc_id, satellite) if use_bundle else None
        partial: list[tuple[float, str, Series]] = []
        failures: dict[str, str] = {}
        for name in self._archives(satellite):
            # The bundled storm opens no connection: its excerpt serves until `fetch` has brought the whole file.
            if name == "ccmc" and excerpt and not ccmc.is_cached(self.event.ccmc_id, satellite):
                break
            try:
                series = self._read(self._fetch(name, satellite, span), satellite, span)
            except DataUnavailableError as error:
                failures[name] = str(error)
                continue
            title = configs.source(name).title
            coverage = self._count(series) * cadence(series.track.time) / (self.event.end - self.event.start)
            if coverage >= LEAST_COVERAGE:
                return _standing_in(series, title, failures), f"full data from {title}"
            failures[name] = (
                f"{title} covers {coverage:.0%} of the event" if coverage else f"{title} has no usable samples"
            )
            partial += [(coverage, name, series)] if coverage else []
        if excerpt:
            return _standing_in(self._read([excerpt], satellite, span), BUNDLED, failures), BUNDLED
        if not partial:
            raise DataUnavailableError(f"{'; '.join(dict.fromkeys(failures.values()))}. {advice}")
        _, name, series = max(partial, key=lambda found: found[0])
        preferred, title = dict(takewhile(lambda item: item[0] != name, failures.items())), configs.source(name).title
        return _standing_in(series, title, preferred), f"partial data from {title}"

    def _by_height(self, satellite: str, series: Series, description: str) -> Iterator[Observed]:
        heights = np.unique(series.track.altitude)
        if np.isnan(heights).any() or len(heights) > 20:
            raise InputError(
                f"{self.event.observations[satellite].where}: global means need a few fixed heights, in a column "
                "called altitude"
            )
        for height in heights:
            part = replace(series, notes=list(series.notes))
            part.keep(series.track.altitude == height)
            if self._count(part):
                yield Observed(
                    f"{satellite}-{height:g}km",
                    part,
                    f"daily global means from {description}",
                    global_points(part.track),
                )

    def data_end(self, satellite: str) -> float:
        """The last midnight up to which there are data."""
        spec = self.event.observations[satellite]
        if spec.path:
            series = self._read(find_files(*spec.path), satellite, (self.event.start, self.event.end))
            if len(series.track):
                return (series.track.time[-1] + max(cadence(series.track.time), MINUTE) + MINUTE) // DAY * DAY
        failures = [f"{spec.where} has no samples"] if spec.path else []
        for name in () if spec.path else self._archives(satellite):
            try:
                if name == "vires":
                    return (hapi.coverage(self.archive, name, self._dataset(satellite)).stop + MINUTE) // DAY * DAY
                with suppress(ValueError):
                    month = max(tudelft.published(self.archive, configs.satellites()[satellite].tudelft or ""))
                    return seconds(f"{np.datetime64(month) + np.timedelta64(1, 'M')}-01")
            except DataUnavailableError as error:
                failures.append(str(error))
        raise DataUnavailableError(
            f"{'; '.join(dict.fromkeys(failures)) or 'no archive has it'}. Supply the data with --obs {satellite}=PATH"
        )


def _standing_in(series: Series, title: str, failures: dict[str, str]) -> Series:
    """The series with a warning if archives that come before its own have failed."""
    if not failures:
        return series
    titles = {name: configs.source(name).title for name in failures}
    why = "; ".join(
        text if text.startswith(titles[name]) else f"{titles[name]}: {text}" for name, text in failures.items()
    )
    note = (
        f"The data come from {title}, in place of {listed(titles.values())} ({why}). Scores can differ between sources."
    )
    return replace(series, notes=[note, *series.notes])
