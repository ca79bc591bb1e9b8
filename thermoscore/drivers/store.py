"""Choosing among the user's driver files, the bundled tables and downloads."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache

import numpy as np

from thermoscore.archive import indices
from thermoscore.archive.client import Archive
from thermoscore.core.errors import DataUnavailableError
from thermoscore.core.files.finding import find_files
from thermoscore.core.files.hashing import digest
from thermoscore.core.locations import BUNDLE
from thermoscore.core.times import DAY, HOUR, Floats, Mask, iso_date
from thermoscore.drivers.lookups import HALF_MEAN_DAYS, LOOKUPS, MEAN_DAYS, with_derived_columns
from thermoscore.drivers.readers import DriverFile, read_driver_file
from thermoscore.drivers.table import DailyTable
from thermoscore.results.provenance import DriverUse


@dataclass(frozen=True)
class _Advice:
    """The words for a kind of table that lacks some days: what is lacking, and which file the user can give."""

    drivers: str
    file: str


_BUNDLED = {"space-weather": "SW-All.txt.gz", "solfsmy": "SOLFSMY.TXT.gz", "dtc": "DTCFILE.TXT.gz"}
_ADVICE = {
    "space-weather": _Advice(
        "F10.7 and ap (with 80 days of flux before, and 40 after or CelesTrak's mean)", "CelesTrak's SW-All.csv"
    ),
    "solfsmy": _Advice("JB2008 solar indices", "SET's SOLFSMY.TXT"),
    "dtc": _Advice("JB2008 storm term", "SET's DTCFILE.TXT"),
    "f30": _Advice("F30", "CLS's or Nobeyama's daily flux"),
    "dst": _Advice("Dst", "a Dst file in WDC layout, or OMNI2"),
    "hp30": _Advice("Hp30", "GFZ's Hp30 file"),
    "hp60": _Advice("Hp60", "GFZ's Hp60 file"),
}


def hours_of(time: Floats) -> Floats:
    """Return the start of each hour in which any of these sorted times lie, all in UTC seconds.

    No driver's availability changes within an hour, so these can stand for the times themselves.
    """
    edges = np.arange(time[0] // HOUR, time[-1] // HOUR + 2) * HOUR
    counts = np.diff(np.searchsorted(time, edges))
    return edges[:-1][counts > 0]


def hours_between(start: float, end: float) -> Floats:
    """Return the start of each hour that reaches into the span, all in UTC seconds."""
    return np.arange(start // HOUR * HOUR, end, HOUR)


class Drivers:
    """A run's driver tables. Day by day, the user's files come first, then the bundled tables, then downloads.

    Args:
        archive: Where downloads come from.
        paths: The user's driver files, folders or globs.
        fresh: Whether downloads come before the bundled tables.

    Attributes:
        provisional_from: The first time for which a model was given a provisional value, in UTC seconds.
    """

    def __init__(self, archive: Archive, paths: Iterable[str] = (), fresh: bool = False) -> None:
        self._archive = archive
        self._fresh = fresh
        self._given: list[DriverFile] = []
        for path in find_files(*paths):
            self._given += read_driver_file(path)
        # For each kind that has been asked for: its files, best first; their merged table; why its download failed.
        self._files: dict[str, list[DriverFile]] = {}
        self._tables: dict[str, DailyTable] = {}
        self._failures: dict[str, str] = {}
        self.provisional_from: float | None = None

    @property
    def stand_ins(self) -> list[str]:
        """A warning for each download of this run that failed, and for which something else was used."""
        return list(self._archive.stand_ins.values())

    def is_given(self, kind: str) -> bool:
        """Tell whether the user gave a file of this kind."""
        return any(file.kind == kind for file in self._given)

    def table(self, kind: str, hours: Floats, purpose: str = "") -> DailyTable:
        """Return a table that has every driver of its kind in each of these hours.

        Args:
            kind: A key of `lookups.LOOKUPS`.
            hours: Sorted UTC seconds, as `hours_of` gives them.
            purpose: Words for the error that say who needs the table, such as ", which jb2008 needs".

        Raises:
            DataUnavailableError: If some hours lack drivers, even after a download.
        """
        missing = self.missing(kind, hours)
        if len(missing):
            advice = _ADVICE[kind]
            raise DataUnavailableError(
                f"no {advice.drivers} for {_days_text(missing)}{purpose} ({self._why_missing(kind)}). "
                f"Give {advice.file} with --drivers FILE, or run with a network so that it is fetched"
            )
        provisional = self._provisional_hours(kind, hours)
        if len(provisional) and (self.provisional_from is None or provisional[0] < self.provisional_from):
            self.provisional_from = float(provisional[0])
        return self._tables[kind]

    def table_with_gaps(self, kind: str, hours: Floats) -> DailyTable:
        """Return the table even if it lacks some of these hours, for uses that can do without them."""
        self._load(kind, hours)
        return self._tables[kind]

    def missing(self, kind: str, hours: Floats) -> Floats:
        """Return those of the hours that lack drivers of this kind, even after a download."""
        self._load(kind, hours)
        return self._missing_hours(kind, hours)

    def uses(self, start: float, end: float) -> list[DriverUse]:
        """Return the provenance of each table that has been asked for, over a span in UTC seconds."""
        hours = hours_between(start, end)
        uses = []
        for kind, table in sorted(self._tables.items()):
            files = self._files[kind]
            values = LOOKUPS[kind](table, hours)
            use = DriverUse(
                table=kind,
                files=[file.origin for file in files],
                digest=digest(*values.values()),
                repairs=_repairs(table, start, end),
                release=_releases_text(files, hours) if kind == "solfsmy" else None,
            )
            uses.append(use)
        return uses

    def _load(self, kind: str, hours: Floats) -> None:
        """Read the files of a kind, and try a download if any of these hours are missing or provisional."""
        if kind not in self._files:
            files = [file for file in self._given if file.kind == kind]
            if self._fresh:
                files += self._download(kind, hours)
            self._set_files(kind, files + _bundled(kind))

        is_complete = not len(self._missing_hours(kind, hours)) and not len(self._provisional_hours(kind, hours))
        if is_complete or kind in self._failures:
            return
        try:
            downloaded = self._download(kind, hours)
        except DataUnavailableError as error:
            self._failures[kind] = str(error)
            return
        known = {file.origin for file in self._files[kind]}
        new = [file for file in downloaded if file.origin not in known]
        self._set_files(kind, self._files[kind] + new)

    def _set_files(self, kind: str, files: list[DriverFile]) -> None:
        self._files[kind] = files
        if files:
            self._tables[kind] = _merged(kind, files)

    def _download(self, kind: str, hours: Floats) -> list[DriverFile]:
        """Fetch and read the publisher's files for these hours. A server may answer with an empty file."""
        files = []
        for path in indices.fetch(self._archive, kind, hours[0], hours[-1] + HOUR):
            if path.stat().st_size:
                files += [file for file in read_driver_file(path) if file.kind == kind]
        return files

    def _missing_hours(self, kind: str, hours: Floats) -> Floats:
        """Return those of the hours for which the files read so far lack a driver."""
        if kind not in self._tables:
            return hours
        return hours[_lacks_drivers(kind, self._tables[kind], hours)]

    def _provisional_hours(self, kind: str, hours: Floats) -> Floats:
        """Return those of the hours whose centred mean of F10.7 rests on the publisher's forecast."""
        if kind != "space-weather":
            return np.empty(0)
        return hours[np.isfinite(self._tables[kind].at("f107_provisional", hours))]

    def _why_missing(self, kind: str) -> str:
        """Say why a download did not fill the gaps."""
        if kind in self._failures:
            return self._failures[kind]
        if self.stand_ins:
            return " ".join(self.stand_ins).rstrip(".")
        return "the publisher's latest table lacks them too"


@cache
def _bundled(kind: str) -> list[DriverFile]:
    """Read the table of this kind that ships with the package, if there is one."""
    if kind not in _BUNDLED:
        return []
    return read_driver_file(BUNDLE / _BUNDLED[kind])


def _merged(kind: str, files: list[DriverFile]) -> DailyTable:
    """Merge the files' tables, best first, and add the derived columns."""
    tables = [file.table for file in files]
    merged = _first_known(tables)
    if kind == "space-weather" and len(tables) > 1:
        # Whichever file comes first, the newest knows most about the last days' means.
        newest_first = sorted(tables, key=lambda table: table.end_day, reverse=True)
        merged = merged.with_columns(f107_published=_first_known(newest_first).columns["f107_published"])
    return with_derived_columns(kind, merged)


def _first_known(tables: list[DailyTable]) -> DailyTable:
    """Take each value from the first table that has it."""
    merged = tables[0]
    for table in tables[1:]:
        merged = merged.filled_from(table)
    return merged


def _lacks_drivers(kind: str, table: DailyTable, hours: Floats) -> Mask:
    """Mark the hours for which any driver of a table is unknown."""
    drivers = LOOKUPS[kind](table, hours)
    return np.logical_or.reduce([np.isnan(values) for values in drivers.values()])


def _days_text(hours: Floats) -> str:
    """Name the days of these hours, as in '2024-05-10 and 2 more days to 2024-05-12'."""
    days = np.unique(hours // DAY) * DAY
    text = iso_date(days[0])
    if len(days) > 1:
        text += f" and {len(days) - 1} more days to {iso_date(days[-1])}"
    return text


def _releases_text(files: list[DriverFile], hours: Floats) -> str | None:
    """Name the releases of the files that supply these hours, or return None if none does."""
    releases = []
    for file in files:
        is_lacking = _lacks_drivers(file.kind, file.table, hours)
        release = file.release or f"unstated in {file.origin.name}"
        if not is_lacking.all() and release not in releases:
            releases.append(release)
        hours = hours[is_lacking]
    return " and ".join(releases) if releases else None


def _repairs(table: DailyTable, start: float, end: float) -> list[str]:
    """Describe each burst that was taken out of F10.7 and would have reached a run over this span."""
    if "f107_burst" not in table.columns:
        return []
    # A burst reaches a run through the 81-day means too.
    days = np.arange(start // DAY - MEAN_DAYS, end // DAY + HALF_MEAN_DAYS + 1) * DAY
    repairs = []
    for day, reported, used in zip(days, table.at("f107_burst", days), table.at("f107", days), strict=True):
        if not np.isnan(reported):
            repairs.append(f"{iso_date(day)}: F10.7 {reported:g} replaced by {used:g}")
    return repairs
