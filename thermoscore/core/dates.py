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
# How a cell that holds a date in figures begins.
DATE_MARK = re.compile(r"\s*\"?(\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{4})(?!\d)")
_COMPACT = re.compile(r"^(\d{8})[t _]?(\d\d)(\d\d)(\d\d(?:\.\d+)?)?(?=$|[z +-])")
# Only abbreviations with one meaning: CST, IST and BST have several.
_ZONE_HOURS = {"": 0, "z": 0, "ut": 0, "utc": 0, "gmt": 0, "cet": 1, "cest": 2, "eet": 2, "eest": 3, "jst": 9}
_ZONE_HOURS |= {"est": -5, "edt": -4, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7}


class DateError(ValueError):
    """The text in row `row` cannot be read, or has two readings."""

    def __init__(self, row: int, message: str, ambiguous: bool = False) -> None:
        super().__init__(message)
        self.row = row
        self.ambiguous = ambiguous


def zone_offset(zone: str) -> float | None:
    """Seconds east of UTC for Z, CET, +02:00, UTC+2 and the like; None for anything else."""
    match = re.fullmatch(r"([a-z]*)\s*(?:([+-])(\d\d?)(?::?(\d\d))?)?", zone.strip().lower())
    if not match or match[1] not in _ZONE_HOURS or int(match[3] or 0) > 14:
        return None
    offset = int(match[3] or 0) * HOUR + int(match[4] or 0) * MINUTE
    return _ZONE_HOURS[match[1]] * HOUR + (-offset if match[2] == "-" else offset)


def has_time_of_day(text: str) -> bool:
    """Whether the text is more than a bare date."""
    return ":" in text or bool(re.search(r"\d[Tt]\d|\d{8}[ _]?\d{4}", text))


def _plain_iso(texts: list[str]) -> Floats | None:
    """The quick way, for a column of nothing but YYYY-MM-DD[Thh:mm:ss.fff][Z]."""
    if not texts or not _PLAIN_ISO.fullmatch(texts[0]) or max(map(len, texts)) > 32:
        return None
    try:
        stamps = np.strings.rstrip(np.array(texts, dtype="S32"), b"Z")
        if texts[0].endswith("+00:00"):
            stamps = np.strings.replace(stamps, b"+00:00", b"")
        # NumPy would also take 'now', a bare year and an offset, the last with a mere warning.
        has_offset = (np.strings.rfind(stamps, b"-") != 7) | (np.strings.find(stamps, b"+") >= 0)
        if has_offset.any() or np.strings.str_len(stamps).min() < 10:
            return None
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            return stamps.astype("datetime64[us]").astype(np.int64) / 1e6
    except (ValueError, Warning):
        return None


def parse_dates(texts: Iterable[str], order: str | None = None, zone: float = 0.0) -> Floats:
    """UTC seconds. `order` is dmy or mdy; `zone` is the offset of the times that state none."""
    series = list(texts)
    if not zone and (plain := _plain_iso(series)) is not None:
        return np.round(plain, 3)
    time = np.empty(len(series))
    days: dict[str, list[int]] = {}
    for row, text in enumerate(series):
        day, time[row] = _split_clock(row, text, zone)
        days.setdefault(day, []).append(row)
    order = order or _infer_order(days)
    for day, rows in days.items():
        try:
            time[rows] += (_read_day(day, order) - date(1970, 1, 1)).days * DAY
        except (ValueError, OverflowError):
            raise DateError(rows[0], f"'{series[rows[0]]}' is not a date") from None
    return np.round(time, 3)


def _split_clock(row: int, original: str, zone: float) -> tuple[str, float]:
    """The date's text, and the UTC seconds past that date's midnight."""
    text = unicodedata.normalize("NFKC", original).lower().strip().lstrip("'")
    text = re.sub("[\u2010-\u2015\u2212]", "-", text)
    text = _COMPACT.sub(lambda m: f"{m[1]} {m[2]}:{m[3]}:{m[4] or '00'}", text)
    match = _CLOCK.search(text)
    if not match:
        return re.sub(r"\s*(utc|ut|gmt|z)$", "", text), -zone
    hour, minute = int(match["hour"]), int(match["minute"])
    second = float((match["second"] or "0").replace(",", "."))
    clock = (hour % 12 + 12 * (match["half"][0] == "p") if match["half"] else hour) * HOUR
    clock += minute * MINUTE + second
    if minute > 59 or second >= 61 or clock > DAY or (match["half"] and hour > 12):
        raise DateError(row, f"'{original}' has an impossible time of day")
    offset = zone_offset(match["zone"]) if match["zone"] else zone
    if offset is None:
        raise DateError(row, f"the time zone of '{original}' is not known; write an offset such as +02:00")
    day = re.sub(r"(?<=\d)t$|\bat\s*$", "", text[: match.start()]) + " " + text[match.end() :]
    return day.strip(" ,_-"), clock - offset


def _year_last(day: str) -> re.Match[str] | None:
    return re.fullmatch(r"(\d\d?)([/.-]) ?(\d\d?)\2 ?(\d{4}|(?<!-)\d\d)", day)


def _infer_order(days: dict[str, list[int]]) -> str:
    matches = [match for day in days if (match := _year_last(day))]
    # No country that writes dots puts the month first.
    if any(int(match[1]) > 12 for match in matches) or all(match[2] == "." for match in matches):
        return "dmy"
    if any(int(match[3]) > 12 for match in matches):
        return "mdy"
    for match in matches:
        if int(match[1]) != int(match[3]):
            raise DateError(days[match[0]][0], f"'{match[0]}' may be day/month or month/day", ambiguous=True)
    return "dmy"


def _read_day(day: str, order: str) -> date:
    if match := re.fullmatch(r"(\d{4})[-/. ](\d\d?)[-/. ](\d\d?)", day) or re.fullmatch(r"(\d{4})(\d\d)(\d\d)", day):
        return date(int(match[1]), int(match[2]), int(match[3]))
    if match := re.fullmatch(r"(\d{4})[-/. ](\d{3})", day):
        result = date(int(match[1]), 1, 1) + timedelta(int(match[2]) - 1)
        if result.year != int(match[1]):
            raise ValueError(day)
        return result
    if match := _year_last(day):
        first, second = int(match[1]), int(match[3])
        return date(_year(match[4]), *((second, first) if order == "dmy" else (first, second)))
    day = re.sub(r"(?<=\d)(st|nd|rd|th)\b|\bof\b", "", _WEEKDAY.sub("", day))
    (word,), (first_number, second_number) = re.findall(r"[a-z]+", day), re.findall(r"\d+", day)
    (month,) = (n for n, name in enumerate(_MONTH_NAMES.split(), 1) if len(word) > 2 and name.startswith(word))
    year, day_of_month = (first_number, second_number) if len(first_number) == 4 else (second_number, first_number)
    return date(_year(year), month, int(day_of_month))


def _year(digits: str) -> int:
    return int(digits) if len(digits) == 4 else int(full_year(int(digits)))
