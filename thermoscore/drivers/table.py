"""A table with one row per UTC day."""

from dataclasses import dataclass

import numpy as np

from thermoscore.core.files.hashing import digest
from thermoscore.core.times import DAY, Floats


@dataclass(frozen=True)
class DailyTable:
    """Each column has a row per day from `first_day` (days since 1970) and one value per part of the day.

    NaN marks what is not known; so does every look-up outside the table.
    """

    first_day: int
    columns: dict[str, Floats]

    @classmethod
    def of(cls, midnight: Floats, **columns: Floats) -> "DailyTable":
        """A table from rows at these midnights. The days between them are unknown."""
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
        return self.first_day + len(next(iter(self.columns.values())))

    def at(self, name: str, time: Floats) -> Floats:
        """The value in force at each time."""
        values = self.columns[name]
        index = np.floor(time / (DAY / values.shape[1])).astype(np.int64) - self.first_day * values.shape[1]
        inside = (index >= 0) & (index < values.size)
        return np.where(inside, values.ravel()[np.where(inside, index, 0)], np.nan)

    def days(self, first: int, end: int) -> "DailyTable":
        """The rows from day `first` up to day `end`, padded with NaN."""
        rows = np.arange(first, end) - self.first_day
        inside = (rows >= 0) & (rows < self.end_day - self.first_day)
        rows = np.where(inside, rows, 0)
        return DailyTable(first, {k: np.where(inside[:, None], v[rows], np.nan) for k, v in self.columns.items()})

    def around(self, start: float, end: float) -> "DailyTable":
        """The days that any look-up for a time in this span can touch."""
        return self.days(int(start // DAY) - 6, int(end // DAY) + 2)

    def over(self, other: "DailyTable") -> "DailyTable":
        """This table, with its unknown values taken from `other`."""
        span = min(self.first_day, other.first_day), max(self.end_day, other.end_day)
        top, bottom = self.days(*span).columns, other.days(*span).columns
        return DailyTable(span[0], {k: np.where(np.isnan(v), bottom[k], v) for k, v in top.items()})

    def digest(self) -> str:
        """A checksum of the days and values."""
        return digest(self.first_day, *(part for item in self.columns.items() for part in item))
