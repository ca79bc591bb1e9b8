"""A table with one row per UTC day."""

from dataclasses import dataclass

import numpy as np

from thermoscore.core.files.hashing import digest
from thermoscore.core.times import DAY, Floats

# The longest lag of any look-up is five days, and one look-up reads the next hour.
_DAYS_BEFORE = 6
_DAYS_AFTER = 1


@dataclass(frozen=True)
class DailyTable:
    """Indices by UTC day. NaN marks what is not known, and every look-up outside the table gives NaN.

    Attributes:
        first_day: The day of the first row, in days since 1970.
        columns: Arrays of shape (day, part of the day), such as (n, 1) for a daily index and (n, 8) for ap.
    """

    first_day: int
    columns: dict[str, Floats]

    @classmethod
    def of(cls, midnight: Floats, **columns: Floats) -> "DailyTable":
        """Build a table from rows at these midnights, in UTC seconds. Any days between them are unknown."""
        if not len(midnight):
            raise ValueError("it holds no observed rows")
        days = np.round(midnight / DAY).astype(np.int64)
        filled = {}
        for name, values in columns.items():
            values = values.reshape(len(days), -1)
            filled[name] = np.full((np.ptp(days) + 1, values.shape[1]), np.nan)
            filled[name][days - days.min()] = values
        return cls(int(days.min()), filled)

    @property
    def end_day(self) -> int:
        """The day after the last row."""
        day_count = max(len(values) for values in self.columns.values())
        return self.first_day + day_count

    def at(self, name: str, time: Floats) -> Floats:
        """Look up the value of a column that is in force at each time, in UTC seconds."""
        values = self.columns[name]
        per_day = values.shape[1]
        index = np.floor(time / (DAY / per_day)).astype(np.int64) - self.first_day * per_day
        inside = (index >= 0) & (index < values.size)
        index = np.where(inside, index, 0)
        return np.where(inside, values.ravel()[index], np.nan)

    def days(self, first: int, end: int) -> "DailyTable":
        """Copy the rows from day `first` up to, but without, day `end`. Days outside the table are NaN."""
        rows = np.arange(first, end) - self.first_day
        inside = (rows >= 0) & (rows < self.end_day - self.first_day)
        rows = np.where(inside, rows, 0)
        columns = {name: np.where(inside[:, None], values[rows], np.nan) for name, values in self.columns.items()}
        return DailyTable(first, columns)

    def before(self, day: int) -> "DailyTable":
        """Return the table with every value from this day on unknown."""
        is_earlier = np.arange(self.first_day, self.end_day)[:, None] < day
        columns = {name: np.where(is_earlier, values, np.nan) for name, values in self.columns.items()}
        return DailyTable(self.first_day, columns)

    def around(self, start: float, end: float) -> "DailyTable":
        """Copy the days that any look-up for a time from `start` to `end`, in UTC seconds, can touch."""
        last_day = int(end // DAY) + _DAYS_AFTER
        return self.days(int(start // DAY) - _DAYS_BEFORE, last_day + 1)

    def filled_from(self, other: "DailyTable") -> "DailyTable":
        """Return a table of the days of both, with this table's values where it has them and else the other's."""
        first = min(self.first_day, other.first_day)
        end = max(self.end_day, other.end_day)
        own = self.days(first, end).columns
        spare = other.days(first, end).columns
        columns = {name: np.where(np.isnan(values), spare[name], values) for name, values in own.items()}
        return DailyTable(first, columns)

    def with_columns(self, **columns: Floats) -> "DailyTable":
        """Return the table with these columns added or replaced."""
        return DailyTable(self.first_day, self.columns | columns)

    def digest(self) -> str:
        """Compute a checksum of the days, names and values."""
        parts: list[str | Floats] = []
        for name, values in self.columns.items():
            parts += [name, values]
        return digest(self.first_day, *parts)
