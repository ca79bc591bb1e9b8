"""Dates and times as people and spreadsheets spell them."""

import re
import unicodedata
import warnings
from collections.abc import Iterable
from datetime import date, timedelta

import numpy as np

from thermoscore.core.times import DAY, HOUR, MINUTE, Floats, full_year

_MONTH_NAMES = "january february march april may june july august september october november december"
_WEEKDAY = re.compile(r"\b(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?")
_CLOCK = re.compile(
    r"(?<![\d:])(?P<hour>\d{1,2}):(?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d+)?))?"
    r"\s*(?P<half>[ap]\.?m\b\.?)?\s*(?P<zone>[a-z]{0,4}\s*[+-]\d\d?(?::?\d\d)?|[a-z]{1,4})?(?![\w:])"
)
_PLAIN_ISO = re.compile(r"\d{4}-\d\d-\d\d([T ][\d:.]+(Z|\+00:00)?)?")
_LONGEST_PLAIN_ISO = 32
# How a cell that holds a date in figures begins.
DATE_MARK = re.compile(r"\s*\"?(\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{4})(?!\d)")
# Such as 20050514T0600 and 20050514060000.
_COMPACT = re.compile(r"^(?P<date>\d{8})[t _]?(?P<hour>\d\d)(?P<minute>\d\d)(?P<second>\d\d(?:\.\d+)?)?(?=$|[z +-])")
# Such as 14/05/2005 and 5.14.05, in which either of the first two numbers may be the day.
_YEAR_LAST = re.compile(r"(?P<first>\d\d?)(?P<mark>[/.-]) ?(?P<second>\d\d?)(?P=mark) ?(?P<year>\d{4}|(?<!-)\d\d)")
_ZONE = re.compile(r"(?P<name>[a-z]*)\s*(?:(?P<sign>[+-])(?P<hours>\d\d?)(?::?(?P<minutes>\d\d))?)?")
# Only abbreviations with one meaning: CST, IST and BST have several.
_ZONE_HOURS = {
    "": 0, "z": 0, "ut": 0, "utc": 0, "gmt": 0, "cet": 1, "cest": 2, "eet": 2, "eest": 3, "jst": 9,
    "est": -5, "edt": -4, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7,
}  # fmt: skip
_LARGEST_OFFSET_HOURS = 14


class DateError(ValueError):
    """A text that cannot be read as a date.

    Attributes:
        row: The text's index among those given.
        ambiguous: Whether it could be read if the order of day and month were known.
    """

    def __init__(self, row: int, message: str, ambiguous: bool = False) -> None:
        super().__init__(message)
        self.row = row
        self.ambiguous = ambiguous


def zone_offset(zone: str) -> float | None:
    """Return the seconds east of UTC for Z, CET, +02:00, UTC+2 and the like, or None for anything else."""
    match = _ZONE.fullmatch(zone.strip().lower())
    if not match or match["name"] not in _ZONE_HOURS:
        return None
    hours = int(match["hours"] or 0)
    if hours > _LARGEST_OFFSET_HOURS:
        return None
    offset = hours * HOUR + int(match["minutes"] or 0) * MINUTE
    if match["sign"] == "-":
        offset = -offset
    return _ZONE_HOURS[match["name"]] * HOUR + offset


def named_zone(text: str) -> float | None:
    """Return the seconds east of UTC of the zone that a time's text names, or None if it names none."""
    match = _CLOCK.search(_normalised(text))
    if not match or not match["zone"]:
        return None
    return zone_offset(match["zone"])


def has_time_of_day(text: str) -> bool:
    """Tell whether a date's text also gives a time of day."""
    return ":" in text or bool(re.search(r"\d[Tt]\d|\d{8}[ _]?\d{4}", text))


def parse_dates(texts: Iterable[str], order: str | None = None, zone: float = 0.0) -> Floats:
    """Parse dates, with or without a time of day, into UTC seconds, rounded to the millisecond.

    Args:
        texts: Dates in any usual spelling, which may differ from row to row.
        order: "dmy" or "mdy", for dates that end with the year. By default it is inferred from all the dates.
        zone: The seconds east of UTC of the times that name no zone.

    Raises:
        DateError: A text is no date, or the order of day and month cannot be inferred.

    Example:
        >>> parse_dates(["2 Jan 1970", "1970-01-01T02:30+02:00"]).tolist()
        [86400.0, 1800.0]
    """
    series = list(texts)
    if not zone:
        plain = _parse_plain_iso(series)
        if plain is not None:
            return np.round(plain, 3)

    time = np.empty(len(series))
    rows_by_day: dict[str, list[int]] = {}
    for row, text in enumerate(series):
        day, time[row] = _split_clock(row, text, zone)
        rows_by_day.setdefault(day, []).append(row)
    if not order:
        order = _infer_order(rows_by_day)
    for day, rows in rows_by_day.items():
        try:
            time[rows] += (_parse_day(day, order) - date(1970, 1, 1)).days * DAY
        except (ValueError, OverflowError):
            raise DateError(rows[0], f"'{series[rows[0]]}' is not a date") from None
    return np.round(time, 3)


def _parse_plain_iso(texts: list[str]) -> Floats | None:
    """Parse a column of nothing but YYYY-MM-DD[Thh:mm:ss.fff][Z] at once. Return None for any other."""
    if not texts or not _PLAIN_ISO.fullmatch(texts[0]) or max(map(len, texts)) > _LONGEST_PLAIN_ISO:
        return None
    try:
        stamps = np.strings.rstrip(np.array(texts, dtype=f"S{_LONGEST_PLAIN_ISO}"), b"Z")
        if texts[0].endswith("+00:00"):
            stamps = np.strings.replace(stamps, b"+00:00", b"")
        # NumPy would also take 'now', a bare year and an offset, the last with a mere warning.
        has_offset = (np.strings.rfind(stamps, b"-") != len("YYYY-MM")) | (np.strings.find(stamps, b"+") >= 0)
        if has_offset.any() or np.strings.str_len(stamps).min() < len("YYYY-MM-DD"):
            return None
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            return stamps.astype("datetime64[us]").astype(np.int64) / 1e6
    except (ValueError, Warning):
        return None


def _normalised(text: str) -> str:
    """Put a date's text in lower case, with plain hyphens, and with colons in a compact time of day."""
    text = unicodedata.normalize("NFKC", text).lower().strip().lstrip("'")
    text = re.sub("[\u2010-\u2015\u2212]", "-", text)
    if match := _COMPACT.match(text):
        second = match["second"] or "00"
        text = f"{match['date']} {match['hour']}:{match['minute']}:{second}{text[match.end() :]}"
    return text


def _split_clock(row: int, original: str, zone: float) -> tuple[str, float]:
    """Split a text into that of its date, and the seconds from that date's midnight in UTC."""
    text = _normalised(original)
    match = _CLOCK.search(text)
    if not match:
        return re.sub(r"\s*(utc|ut|gmt|z)$", "", text), -zone

    clock = _seconds_of_day(match)
    if clock is None:
        raise DateError(row, f"'{original}' has an impossible time of day")
    offset = zone_offset(match["zone"]) if match["zone"] else zone
    if offset is None:
        raise DateError(row, f"the time zone of '{original}' is not known; write an offset such as +02:00")
    before_clock = re.sub(r"(?<=\d)t$|\bat\s*$", "", text[: match.start()])
    day = f"{before_clock} {text[match.end() :]}"
    return day.strip(" ,_-"), clock - offset


def _seconds_of_day(clock: re.Match[str]) -> float | None:
    """Convert a match of _CLOCK to seconds, or to None if it is impossible. 24:00 and a leap second are possible."""
    hour = int(clock["hour"])
    minute = int(clock["minute"])
    second = float((clock["second"] or "0").replace(",", "."))
    if clock["half"]:
        if hour > 12:
            return None
        hour %= 12
        if clock["half"].startswith("p"):
            hour += 12
    seconds = hour * HOUR + (minute * MINUTE + second)
    if minute > 59 or second >= 61 or seconds > DAY:
        return None
    return seconds


def _infer_order(rows_by_day: dict[str, list[int]]) -> str:
    """Tell from the dates that end with the year whether they are "dmy" or "mdy". Raise DateError if both fit."""
    matches = [match for match in map(_YEAR_LAST.fullmatch, rows_by_day) if match]
    if any(int(match["first"]) > 12 for match in matches):
        return "dmy"
    # No country that writes dots puts the month first.
    if all(match["mark"] == "." for match in matches):
        return "dmy"
    if any(int(match["second"]) > 12 for match in matches):
        return "mdy"
    for match in matches:
        if int(match["first"]) != int(match["second"]):
            day = match[0]
            raise DateError(rows_by_day[day][0], f"'{day}' may be day/month or month/day", ambiguous=True)
    return "dmy"


def _parse_day(day: str, order: str) -> date:
    """Parse a normalised date without a time of day. Raise ValueError if it is none."""
    if match := re.fullmatch(r"(\d{4})[-/. ](\d\d?)[-/. ](\d\d?)", day):
        return date(int(match[1]), int(match[2]), int(match[3]))
    if match := re.fullmatch(r"(\d{4})(\d\d)(\d\d)", day):
        return date(int(match[1]), int(match[2]), int(match[3]))
    if match := re.fullmatch(r"(\d{4})[-/. ](\d{3})", day):
        year, day_of_year = int(match[1]), int(match[2])
        result = date(year, 1, 1) + timedelta(days=day_of_year - 1)
        if result.year != year:
            raise ValueError(day)
        return result
    if match := _YEAR_LAST.fullmatch(day):
        first, second = int(match["first"]), int(match["second"])
        if order == "dmy":
            return date(_year(match["year"]), month=second, day=first)
        return date(_year(match["year"]), month=first, day=second)
    return _parse_day_with_month_name(day)


def _parse_day_with_month_name(day: str) -> date:
    """Parse a date such as 'sat, 14th of may 2005' or '2005-may-14'. Raise ValueError if it is none."""
    day = _WEEKDAY.sub("", day)
    day = re.sub(r"(?<=\d)(st|nd|rd|th)\b|\bof\b", "", day)
    words = re.findall(r"[a-z]+", day)
    numbers = re.findall(r"\d+", day)
    if len(words) != 1 or len(numbers) != 2:
        raise ValueError(day)
    if len(numbers[0]) == 4:
        year, day_of_month = numbers
    else:
        day_of_month, year = numbers
    return date(_year(year), _month(words[0]), int(day_of_month))


def _month(word: str) -> int:
    """Return the number of a month, given three or more of its first letters."""
    for number, name in enumerate(_MONTH_NAMES.split(), 1):
        if len(word) >= 3 and name.startswith(word):
            return number
    raise ValueError(word)


def _year(digits: str) -> int:
    """Return the year that four digits, or its last two, stand for."""
    if len(digits) == 4:
        return int(digits)
    return int(full_year(int(digits)))
