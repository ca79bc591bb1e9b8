"""Choosing the archive from which a satellite's observations come, and falling back on others."""

import time
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from thermoscore.archive import ccmc, hapi, tudelft
from thermoscore.archive.client import Archive
from thermoscore.archive.transfer import SourceError
from thermoscore.catalog import configs
from thermoscore.catalog.schema import Event
from thermoscore.core.errors import DataUnavailableError
from thermoscore.core.files.unpacking import size_text
from thermoscore.core.progress import log
from thermoscore.core.times import DAY, MINUTE, Span, seconds
from thermoscore.core.track import LEAST_COVERAGE, cadence
from thermoscore.core.wording import listed
from thermoscore.core.workers.executor import Executor
from thermoscore.formats.reading import Request
from thermoscore.observations.files import read_series
from thermoscore.observations.series import Series

_BUNDLE_TITLE = "the bundled 120 s excerpt"


@dataclass(frozen=True)
class SourcedSeries:
    """A series, the words that say where it came from, and whether that is the excerpt that ships with the package."""

    series: Series
    description: str
    is_bundled: bool = False


@dataclass(frozen=True)
class _Shortfall:
    """An archive that failed, or that covers too little of the event.

    Attributes:
        title: The archive's title.
        reason: What went wrong, in words for the user.
        names_archive: Whether `reason` begins with the title.
        series: What the archive did give, if anything.
        coverage: The share of the event, within the mission's life, that this series covers.
    """

    title: str
    reason: str
    names_archive: bool
    series: Series | None = None
    coverage: float = 0.0


@dataclass(frozen=True)
class SatelliteArchives:
    """The archives that may have one satellite's observations of one event."""

    event: Event
    satellite: str
    archive: Archive
    executor: Executor

    def read(self, span: Span, use_bundle: bool) -> SourcedSeries:
        """Read the span from the first archive, in the event's order, that covers the event.

        Only the part of the event within the mission's life counts. If no archive covers enough of that, take the
        bundled excerpt, or else the archive that covers most. What the cache happens to hold has no say, except that
        CCMC's whole track replaces its excerpt.
        """
        if gap := configs.satellites()[self.satellite].known_gap(self.event.start, self.event.end):
            raise no_data_error(self.satellite, [gap])
        if not self._names():
            raise no_data_error(self.satellite, ["no archive that we can fetch from has it"])
        excerpt = self._excerpt(use_bundle)

        shortfalls: dict[str, _Shortfall] = {}
        for name in self._names():
            if self._leaves_it_to_excerpt(name, excerpt):
                break
            title = configs.source(name).title
            # The size of the first archive's downloads was told when the run began.
            if shortfalls and (size := sum(self._downloads(name, span).values())):
                log.info("Asking %s for %s instead: about %s.", title, self.satellite, size_text(size))
            try:
                series = self._read_files(self._fetch(name, span), span)
            except DataUnavailableError as error:
                shortfalls[name] = _Shortfall(title, str(error), names_archive=isinstance(error, SourceError))
                continue
            coverage = self._coverage(series)
            if coverage >= LEAST_COVERAGE:
                series = _with_fallback_note(series, title, list(shortfalls.values()))
                fills_event = self._seconds_covered(series) >= LEAST_COVERAGE * (self.event.end - self.event.start)
                extent = "full" if fills_event else "partial"
                return SourcedSeries(series, f"{extent} data from {title}")
            if coverage > 0:
                reason = f"{title} covers {coverage:.0%} of the event"
                shortfalls[name] = _Shortfall(title, reason, names_archive=True, series=series, coverage=coverage)
            else:
                shortfalls[name] = _Shortfall(title, f"{title} has no usable samples", names_archive=True)

        if excerpt:
            series = _with_fallback_note(self._read_files([excerpt], span), _BUNDLE_TITLE, list(shortfalls.values()))
            return SourcedSeries(series, _BUNDLE_TITLE, is_bundled=True)
        return self._fullest(list(shortfalls.values()))

    def first_downloads(self, use_bundle: bool) -> dict[str, int]:
        """Estimate the bytes of each download that the event needs from its first archive, by a key for each."""
        if not self._names():
            return {}
        name = self._names()[0]
        if self._leaves_it_to_excerpt(name, self._excerpt(use_bundle)):
            return {}
        if self.event.last:
            now = time.time()
            return self._downloads(name, (now - self.event.last, now))
        return self._downloads(name, (self.event.start, self.event.end))

    def data_end(self) -> float:
        """Return the last midnight up to which there are data, from the first archive that can tell."""
        failures = []
        for name in self._names():
            try:
                end = self._published_end(name)
            except DataUnavailableError as error:
                failures.append(str(error))
                continue
            if end is not None:
                return end
        if not failures:
            failures.append("no archive has it")
        raise no_data_error(self.satellite, failures)

    def _excerpt(self, use_bundle: bool) -> Path | None:
        if not use_bundle:
            return None
        return ccmc.bundled(self.event.ccmc_id, self.satellite)

    def _leaves_it_to_excerpt(self, name: str, excerpt: Path | None) -> bool:
        """Tell whether an archive is left unasked. The excerpt serves until `fetch` has brought CCMC's whole file."""
        return name == "ccmc" and excerpt is not None and not ccmc.is_cached(self.event.ccmc_id, self.satellite)

    def _downloads(self, name: str, span: Span) -> dict[str, int]:
        """Estimate the bytes of each download that a span needs from an archive, by a key for each."""
        if not self.archive.downloads_from(name):
            return {}
        sizes: dict[str, int] = {}
        for part in _within_mission(self.satellite, span):
            if name == "vires":
                sizes |= hapi.uncached_bytes(self._vires_dataset(), *part)
            elif name == "tudelft":
                sizes |= tudelft.uncached_bytes(self._tudelft_product(), *part)
            elif not ccmc.is_settled(self.event.ccmc_id, self.satellite):
                sizes[f"{self.event.ccmc_id} {self.satellite}"] = ccmc.TRACK_BYTES
        return sizes

    def _names(self) -> list[str]:
        """List the event's archives that carry the satellite, in the event's order."""
        if self.event.observations[self.satellite].vires_dataset:
            return ["vires"]
        return [name for name in self.event.archives if getattr(configs.satellites()[self.satellite], name)]

    def _vires_dataset(self) -> str:
        if chosen := self.event.observations[self.satellite].vires_dataset:
            return chosen
        return configs.satellites()[self.satellite].vires or ""

    def _tudelft_product(self) -> str:
        return configs.satellites()[self.satellite].tudelft or ""

    def _fetch(self, name: str, span: Span) -> list[Path]:
        """Return an archive's files for the span, downloading those that the cache lacks."""
        if name == "vires":
            return hapi.fetch(self.archive, "vires", self._vires_dataset(), *span)
        if name == "tudelft":
            return tudelft.fetch(self.archive, self._tudelft_product(), *span)
        return [ccmc.fetch(self.archive, self.event.ccmc_id, self.satellite)]

    def _read_files(self, paths: list[Path], span: Span) -> Series:
        request = Request(self.satellite, self.event.observations[self.satellite], span=span)
        return read_series(paths, request, self.satellite, self.executor)

    def _seconds_covered(self, series: Series) -> float:
        """Compute how much of the event the samples fill, at their usual cadence."""
        return series.count_between(self.event.start, self.event.end) * cadence(series.track.time)

    def _coverage(self, series: Series) -> float:
        """Compute the share of the event, within the mission's life, that the samples fill."""
        parts = _within_mission(self.satellite, (self.event.start, self.event.end))
        return self._seconds_covered(series) / sum(end - start for start, end in parts)

    def _fullest(self, shortfalls: list[_Shortfall]) -> SourcedSeries:
        """Take the series that covers most of the event. Raise DataUnavailableError if no archive gave any."""
        index = int(np.argmax([shortfall.coverage for shortfall in shortfalls]))
        best = shortfalls[index]
        if best.series is None:
            raise no_data_error(self.satellite, [shortfall.reason for shortfall in shortfalls])
        series = _with_fallback_note(best.series, best.title, shortfalls[:index])
        return SourcedSeries(series, f"partial data from {best.title}")

    def _published_end(self, name: str) -> float | None:
        """Return the last midnight that an archive's data reach, or None if it lists none."""
        if name == "vires":
            last_sample = hapi.coverage(self.archive, name, self._vires_dataset()).stop
            return (last_sample + MINUTE) // DAY * DAY
        # CCMC publishes only single storms, so TU Delft's list of months is asked in its place.
        try:
            last_month = max(tudelft.published(self.archive, self._tudelft_product()))
            return seconds(f"{np.datetime64(last_month) + np.timedelta64(1, 'M')}-01")
        except ValueError:  # TU Delft has no such product, or lists no month of it.
            return None


def _within_mission(satellite: str, span: Span) -> list[Span]:
    """Cut a span to the mission's life, and cut out the times for which the archives are known to hold nothing."""
    info = configs.satellites()[satellite]
    start, end = span
    if info.first:
        start = max(start, seconds(info.first))
    if info.last:
        end = min(end, seconds(info.last))
    parts = []
    for gap_start, gap_end in sorted(info.gaps):
        parts.append((start, min(end, seconds(gap_start))))
        start = max(start, seconds(gap_end))
    parts.append((start, end))
    return [(first, last) for first, last in parts if first < last]


def no_data_error(satellite: str, reasons: list[str]) -> DataUnavailableError:
    """Make the error that gives each reason once, and tells the user how to supply the data."""
    distinct = "; ".join(dict.fromkeys(reasons))
    return DataUnavailableError(f"{distinct}. Supply the data with --obs {satellite}=PATH")


def _with_fallback_note(series: Series, title: str, preferred: list[_Shortfall]) -> Series:
    """Return the series from the source `title`, with a warning first if preferred archives fell short."""
    if not preferred:
        return series
    reasons = []
    for shortfall in preferred:
        if shortfall.names_archive:
            reasons.append(shortfall.reason)
        else:
            reasons.append(f"{shortfall.title}: {shortfall.reason}")
    titles = listed([shortfall.title for shortfall in preferred])
    note = (
        f"The data come from {title}, in place of {titles} ({'; '.join(reasons)}). Scores can differ between sources."
    )
    return replace(series, notes=[note, *series.notes])
