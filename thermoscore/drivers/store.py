"""Choosing among the user's driver files, the bundled tables and downloads."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import cache

import numpy as np

from thermoscore.archive import indices
from thermoscore.archive.cache import fetch_time
from thermoscore.archive.client import Archive
from thermoscore.core.errors import DataUnavailableError
from thermoscore.core.files.finding import find_files
from thermoscore.core.files.hashing import digest
from thermoscore.core.locations import BUNDLE
from thermoscore.core.times import DAY, HOUR, Floats, Mask, iso_date
from thermoscore.core.wording import listed
from thermoscore.drivers.holes import bridged_days, long_hole_text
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
# A DTCFILE that goes on for more days than this after the last row of a SOLFSMY is of a later release.
_SAME_RELEASE_DAYS = 45
_MOST_NAMED_DAYS = 6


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
        self._given = _without_dtc_forecasts(self._given)
        # For each kind that has been asked for: its files, best first; their merged table, as measured and with short
        # holes bridged; why its download failed; the hours for which a table was given out.
        self._files: dict[str, list[DriverFile]] = {}
        self._measured: dict[str, DailyTable] = {}
        self._tables: dict[str, DailyTable] = {}
        self._failures: dict[str, str] = {}
        self._served: dict[str, Floats] = {}
        self.provisional_from: float | None = None

    @property
    def stand_ins(self) -> list[str]:
        """A warning for each failed download, forecast and missing day in whose place something else was used."""
        warnings = list(self._archive.stand_ins.values())
        for kind, hours in self._served.items():
            warnings += [f"{text}." for text in _forecast_texts(self._given, kind, hours)]
            unmeasured = hours[_lacks_drivers(kind, self._measured[kind], hours)]
            warnings += _bridge_warnings(bridged_days(kind, self._tables[kind], unmeasured))
        return warnings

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
                f"no {advice.drivers} for {_days_text(missing)}{purpose} ({self._why_missing(kind, missing)}). "
                f"Give {advice.file} with --drivers FILE, or run with a network so that it is fetched"
            )
        provisional = self._provisional_hours(kind, hours)
        if len(provisional) and (self.provisional_from is None or provisional[0] < self.provisional_from):
            self.provisional_from = float(provisional[0])
        return self._serve(kind, hours)

    def table_with_gaps(self, kind: str, hours: Floats) -> DailyTable:
        """Return the table even if it lacks some of these hours, for uses that can do without them."""
        self._load(kind, hours)
        return self._serve(kind, hours)

    def missing(self, kind: str, hours: Floats) -> Floats:
        """Return those of the hours that lack drivers of this kind, even after a download."""
        self._load(kind, hours)
        return _missing_hours(kind, self._tables, hours)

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

    def _serve(self, kind: str, hours: Floats) -> DailyTable:
        """Return a loaded table, and remember for which hours."""
        self._served[kind] = np.union1d(self._served.get(kind, hours), hours)
        return self._tables[kind]

    def _load(self, kind: str, hours: Floats) -> None:
        """Read the files of a kind, and try a download if any of these hours are missing, bridged or provisional."""
        if kind not in self._files:
            files = [file for file in self._given if file.kind == kind]
            if self._fresh:
                files += self._download(kind, hours)
            self._set_files(kind, files + _bundled(kind))

        is_complete = not len(_missing_hours(kind, self._measured, hours))
        # No download can replace SET's provisional means, as the file that has them comes first.
        if kind == "space-weather" and len(self._provisional_hours(kind, hours)):
            is_complete = False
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
            merged = _merged(kind, files)
            self._measured[kind] = with_derived_columns(kind, merged, bridge=False)
            self._tables[kind] = with_derived_columns(kind, merged)

    def _download(self, kind: str, hours: Floats) -> list[DriverFile]:
        """Fetch and read the publisher's files for these hours. A server may answer with an empty file."""
        files = []
        for path in indices.fetch(self._archive, kind, hours[0], hours[-1] + HOUR):
            if path.stat().st_size:
                # Rows for days after the download were forecasts, however long ago that was.
                next_day = int(fetch_time(path) // DAY) + 1
                files += [file.observed_before(next_day) for file in read_driver_file(path)]
        if kind == "dtc":
            with suppress(DataUnavailableError):
                files = _without_dtc_forecasts(files + self._download("solfsmy", hours))
        return [file for file in files if file.kind == kind]

    def _provisional_hours(self, kind: str, hours: Floats) -> Floats:
        """Return those of the hours whose centred mean of F10.7 rests on the publisher's forecast."""
        if kind == "space-weather":
            return hours[np.isfinite(self._tables[kind].at("f107_provisional", hours))]
        if kind == "solfsmy":
            return hours[self._tables[kind].at("provisional", hours - DAY) == 1]
        return np.empty(0)

    def _why_missing(self, kind: str, hours: Floats) -> str:
        """Say why the files lack these hours, if that is not plain, and why a download did not fill them."""
        reasons = _forecast_texts(self._files[kind], kind, hours)
        if kind in self._tables and (hole := long_hole_text(kind, self._tables[kind], hours)):
            reasons.append(hole)
        return "; ".join([*reasons, self._why_not_downloaded(kind)])

    def _why_not_downloaded(self, kind: str) -> str:
        if kind in self._failures:
            return self._failures[kind]
        if self._archive.stand_ins:
            return " ".join(self._archive.stand_ins.values()).rstrip(".")
        return "the publisher's latest table lacks them too"


@cache
def _bundled(kind: str) -> list[DriverFile]:
    """Read the table of this kind that ships with the package, if there is one."""
    if kind not in _BUNDLED:
        return []
    return read_driver_file(BUNDLE / _BUNDLED[kind])


def _without_dtc_forecasts(files: list[DriverFile]) -> list[DriverFile]:
    """End each DTCFILE where the newest SOLFSMY among the files turns to forecasts. A DTCFILE marks none itself."""
    solar = [file for file in files if file.kind == "solfsmy"]
    if not solar:
        return files
    newest = max(solar, key=lambda file: file.forecast_day or file.table.end_day)
    observed = []
    for file in files:
        if file.kind == "dtc" and file.table.end_day <= newest.table.end_day + _SAME_RELEASE_DAYS:
            file = file.observed_before(newest.forecast_day)
        observed.append(file)
    return observed


def _merged(kind: str, files: list[DriverFile]) -> DailyTable:
    """Merge the files' tables, best first."""
    tables = [file.table for file in files]
    merged = _first_known(tables)
    if kind == "space-weather" and len(tables) > 1:
        # Whichever file comes first, the newest knows most about the last days' means.
        newest_first = sorted(tables, key=lambda table: table.end_day, reverse=True)
        merged = merged.with_columns(f107_published=_first_known(newest_first).columns["f107_published"])
    return merged


def _first_known(tables: list[DailyTable]) -> DailyTable:
    """Take each value from the first table that has it."""
    merged = tables[0]
    for table in tables[1:]:
        merged = merged.filled_from(table)
    return merged


def _missing_hours(kind: str, tables: dict[str, DailyTable], hours: Floats) -> Floats:
    """Return those of the hours for which the table of this kind, if there is one, lacks a driver."""
    if kind not in tables:
        return hours
    return hours[_lacks_drivers(kind, tables[kind], hours)]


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


def _forecast_texts(files: list[DriverFile], kind: str, hours: Floats) -> list[str]:
    """Name each file of this kind that has forecasts for some of these hours."""
    days = hours // DAY
    texts = []
    for file in files:
        if (
            file.kind == kind
            and file.forecast_day
            and np.any((days >= file.forecast_day) & (days <= file.table.end_day))
        ):
            first = iso_date(file.forecast_day * DAY)
            texts.append(f"{file.origin.name} holds forecasts from {first} on, which are not read")
    return texts


def _bridge_warnings(days_by_flux: dict[str, Floats]) -> list[str]:
    """Name the bridged days, in one sentence for the fluxes that lack the same ones."""
    fluxes_by_days: dict[str, list[str]] = {}
    for title, days in days_by_flux.items():
        names = [iso_date(day) for day in days[:_MOST_NAMED_DAYS]]
        if len(days) > _MOST_NAMED_DAYS:
            names.append(_days_text(days[_MOST_NAMED_DAYS:]))
        fluxes_by_days.setdefault(listed(names), []).append(title)
    return [
        f"There is no value of {listed(titles)} for {days}, so it is bridged by a straight line from the days around."
        for days, titles in fluxes_by_days.items()
    ]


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
