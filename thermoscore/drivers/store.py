"""Choosing among the user's driver files, the bundled tables and downloads."""

from collections.abc import Iterable
from functools import cache, reduce

import numpy as np

from thermoscore.archive import indices
from thermoscore.archive.client import Archive
from thermoscore.core.errors import DataUnavailableError
from thermoscore.core.files.finding import find_files
from thermoscore.core.files.hashing import digest
from thermoscore.core.locations import BUNDLE
from thermoscore.core.times import DAY, HOUR, Floats, iso_date
from thermoscore.drivers.lookups import LOOKUPS, with_derived_columns
from thermoscore.drivers.readers import DriverFile, read_driver_file
from thermoscore.drivers.table import DailyTable
from thermoscore.results.provenance import DriverUse

_BUNDLED = {"space-weather": "SW-All.txt.gz", "solfsmy": "SOLFSMY.TXT.gz", "dtc": "DTCFILE.TXT.gz"}
_WANTED = {
    "space-weather": (
        "F10.7 and ap (with 80 days of flux before, and 40 after or CelesTrak's mean)",
        "CelesTrak's SW-All.csv",
    ),
    "solfsmy": ("JB2008 solar indices", "SET's SOLFSMY.TXT"),
    "dtc": ("JB2008 storm term", "SET's DTCFILE.TXT"),
    "f30": ("F30", "CLS's or Nobeyama's daily flux"),
    "dst": ("Dst", "a Dst file in WDC layout, or OMNI2"),
    "hp30": ("Hp30", "GFZ's Hp30 file"),
    "hp60": ("Hp60", "GFZ's Hp60 file"),
}


@cache
def _bundled(kind: str) -> list[DriverFile]:
    return read_driver_file(BUNDLE / _BUNDLED[kind]) if kind in _BUNDLED else []


def _merged(kind: str, files: list[DriverFile]) -> DailyTable:
    table = reduce(DailyTable.over, (file.table for file in files))
    if kind == "space-weather" and len(files) > 1:
        # Whichever file comes first, the newest knows most about the last days' means.
        newest_first = sorted((file.table for file in files), key=lambda other: -other.end_day)
        published = reduce(DailyTable.over, newest_first).columns["f107_published"]
        table = DailyTable(table.first_day, table.columns | {"f107_published": published})
    return with_derived_columns(kind, table)


def hours_of(time: Floats) -> Floats:
    """The whole hours in which any of these sorted times lie: no driver's availability changes within one."""
    edges = np.arange(time[0] // HOUR, time[-1] // HOUR + 2) * HOUR
    return edges[:-1][np.diff(np.searchsorted(time, edges)) > 0]


def hours_between(start: float, end: float) -> Floats:
    """The whole hours that reach into the span."""
    return np.arange(start // HOUR * HOUR, end, HOUR)


class Drivers:
    """Day by day, the user's files come first, then the bundled tables, then downloads."""

    def __init__(self, archive: Archive, paths: Iterable[str] = (), fresh: bool = False) -> None:
        self._archive = archive
        self._fresh = fresh
        self._given = [file for path in find_files(*paths) for file in read_driver_file(path)]
        self._files: dict[str, list[DriverFile]] = {}
        self._tables: dict[str, DailyTable] = {}
        self._failures: dict[str, str] = {}
        # The first time for which a model was given a provisional value.
        self.provisional_from: float | None = None

    @property
    def stand_ins(self) -> list[str]:
        """A warning for each download of this run that failed, and for which something else was used."""
        return list(self._archive.stand_ins.values())

    def is_given(self, kind: str) -> bool:
        """Whether the user gave a file of this kind."""
        return any(file.kind == kind for file in self._given)

    def table(self, kind: str, hours: Floats, purpose: str = "") -> DailyTable:
        """A table that has every driver of its kind in each of these hours."""
        missing = self.missing(kind, hours)
        if not len(missing):
            if len(provisional := self._provisional(kind, hours)):
                self.provisional_from = float(min(provisional[0], self.provisional_from or np.inf))
            return self._tables[kind]
        what, where = _WANTED[kind]
        days = np.unique(missing // DAY) * DAY
        when = iso_date(days[0]) + (f" and {len(days) - 1} more days to {iso_date(days[-1])}" if len(days) > 1 else "")
        latest = " ".join(self._archive.stand_ins.values()).rstrip(".") or "the publisher's latest table lacks them too"
        failure = self._failures.get(kind, latest)
        raise DataUnavailableError(
            f"no {what} for {when}{purpose} ({failure}). Give {where} with --drivers FILE, "
            "or run with a network so that it is fetched"
        )

    def table_as_known(self, kind: str, hours: Floats) -> DailyTable:
        """The table, gaps and all, for uses that can do without some days."""
        self.missing(kind, hours)
        return self._tables[kind]

    def missing(self, kind: str, hours: Floats) -> Floats:
        """Those hours without drivers, after trying a download if there were any, or any provisional ones."""
        if kind not in self._files:
            given = [file for file in self._given if file.kind == kind]
            self._use(kind, given + (self._download(kind, hours) if self._fresh else []) + _bundled(kind))
        missing = self._missing(kind, hours)
        if (len(missing) or len(self._provisional(kind, hours))) and kind not in self._failures:
            try:
                new = self._download(kind, hours)
            except DataUnavailableError as error:
                self._failures[kind] = str(error)
            else:
                known = {file.origin for file in self._files[kind]}
                self._use(kind, self._files[kind] + [file for file in new if file.origin not in known])
        return self._missing(kind, hours)

    def _provisional(self, kind: str, hours: Floats) -> Floats:
        if kind != "space-weather":
            return hours[:0]
        return hours[np.isfinite(self._tables[kind].at("f107_provisional", hours))]

    def _use(self, kind: str, files: list[DriverFile]) -> None:
        self._files[kind] = files
        if files:
            self._tables[kind] = _merged(kind, files)

    def _download(self, kind: str, hours: Floats) -> list[DriverFile]:
        paths = indices.fetch(self._archive, kind, hours[0], hours[-1] + HOUR)
        return [file for path in paths if path.stat().st_size for file in read_driver_file(path) if file.kind == kind]

    def _missing(self, kind: str, hours: Floats) -> Floats:
        if kind not in self._tables:
            return hours
        return hours[np.isnan(list(LOOKUPS[kind](self._tables[kind], hours).values())).any(axis=0)]

    def uses(self, start: float, end: float) -> list[DriverUse]:
        """The provenance of each table that has been asked for."""
        uses = []
        for kind, table in sorted(self._tables.items()):
            values = LOOKUPS[kind](table, hours_between(start, end))
            files = [file.origin for file in self._files[kind]]
            uses.append(
                DriverUse(
                    kind, files, digest(*values.values()), _repairs(table, start, end), self._release(kind, start, end)
                )
            )
        return uses

    def _release(self, kind: str, start: float, end: float) -> str | None:
        if kind != "solfsmy":
            return None
        hours, releases = hours_between(start, end), []
        for file in self._files[kind]:
            lacks = np.isnan(list(LOOKUPS[kind](file.table, hours).values())).any(axis=0)
            if not lacks.all():
                releases.append(file.origin.format.partition(", release ")[2] or f"unstated in {file.origin.name}")
            hours = hours[lacks]
        return " and ".join(dict.fromkeys(releases)) or None


def _repairs(table: DailyTable, start: float, end: float) -> list[str]:
    if "f107_burst" not in table.columns:
        return []
    # A burst reaches a run through the 81-day means too.
    days = np.arange(start // DAY - 81, end // DAY + 41) * DAY
    rows = zip(days, table.at("f107_burst", days), table.at("f107", days), strict=True)
    return [f"{iso_date(day)}: F10.7 {was:g} replaced by {now:g}" for day, was, now in rows if not np.isnan(was)]
