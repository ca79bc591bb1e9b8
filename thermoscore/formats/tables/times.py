"""A table's times, from whichever columns give them."""

import re
from dataclasses import dataclass

import numpy as np

from thermoscore.core.dates import DATE_MARK, DateError, has_time_of_day, parse_dates, zone_offset
from thermoscore.core.errors import InputError
from thermoscore.core.times import (
    DAY,
    EARLIEST,
    HOUR,
    LATEST,
    MINUTE,
    UNIX_EPOCH_MJD,
    Floats,
    calendar_seconds,
    duration_text,
    gps_to_utc,
)
from thermoscore.formats.cf_time import STEP_S, cf_time
from thermoscore.formats.tables.columns import Roles, rivals, why
from thermoscore.formats.tables.headings import ColumnHeading
from thermoscore.formats.tables.table import InputTable
from thermoscore.results.provenance import Column

_EXCEL_UNIX_DAYS, _MATLAB_UNIX_DAYS = 25569, 719529
# Two columns agree if they differ by no more than GPS time does from UTC, or than a dropped second field.
_SAME_TIME_S = 61.0
_PARTS = ("year", "month", "day", "doy", "hour", "minute", "second")


@dataclass(frozen=True)
class Times:
    """UTC seconds, the clock that the file's stamps were on, and their columns."""

    utc: Floats
    clock: str
    choices: tuple[Column, ...]


def _numeric_time(table: InputTable, column: int) -> Floats:
    heading, values = table.headings[column], table.numbers(column)
    if (time := cf_time(values, heading.unit or "")) is not None:
        return time
    marks = heading.words | {(heading.unit or "").lower()}
    middle = float(np.nanmedian(values)) if np.isfinite(values).any() else 1e9
    # Unlabelled day counts are safe to tell apart by size: the other reading is 41 years from any event.
    counts_days = np.any(values % 1) or "date" in marks or table.request.name == "global-mean"
    days = np.all((values > 3e4) & (values < 7e4)) and counts_days and not marks & {"s", "sec", "seconds"}
    if 7.14e5 < middle < 7.68e5 and ("datenum" in marks or table.request.file_name.lower().endswith(".mat")):
        return np.round((values - _MATLAB_UNIX_DAYS) * DAY, 2)
    if "excel" in marks or (days and middle < 5e4 and "mjd" not in marks):
        return np.round((values - _EXCEL_UNIX_DAYS) * DAY)
    if days or "mjd" in marks or {"modified", "julian"} <= marks:
        return (values - UNIX_EPOCH_MJD) * DAY
    if 2.43e6 < middle < 2.49e6 and marks & {"jd", "julian"}:
        return (values - UNIX_EPOCH_MJD - 2400000.5) * DAY

    if 1.957e7 < middle < 2.1e7 or 1.957e11 < middle < 2.1e11 or 1.957e13 < middle < 2.1e13:
        return _text_time(table, [f"{value:.0f}" for value in values], 0.0)
    # Seconds of GPS time or since 2000 have the size of Unix seconds, so only a neutral name is trusted.
    if not any(re.search(r"gps|j2000|since|tai", mark) for mark in marks):
        for per_second in (1, 1e3, 1e6, 1e9):
            if 3e8 < middle / per_second < LATEST:
                return values / per_second
    raise table.request.error(
        f"the numbers in '{heading.text}' (about {middle:.9g}) are times of an unknown origin; write dates, or title "
        "the column 'mjd', 'time (excel)' or 'time (seconds since 2000-01-01)'"
    )


def _text_time(table: InputTable, texts: list[str], zone: float) -> Floats:
    try:
        return parse_dates(texts, table.request.spec.date_order, zone)
    except DateError as error:
        advice = f"; say which with {table.request.option('date_order', 'dmy', 'mdy')}" if error.ambiguous else ""
        raise table.error(error.row, f"{error}{advice}") from None


def _clock(table: InputTable, headings: list[ColumnHeading]) -> tuple[bool, float]:
    """Whether the stamps are GPS time, and the offset of those that name no zone."""
    request = table.request
    if stated := request.spec.clock:
        offset = 0.0 if stated.lower() == "gps" else zone_offset(stated)
        if offset is None:
            raise request.error(f"clock '{stated}' is not known; use {request.option('clock', 'utc', 'gps', '+02:00')}")
        return stated.lower() == "gps", offset
    for heading in headings:
        text = f"{heading.text} {heading.stated_unit or ''}".lower()
        if "gps" in text:
            return True, 0.0
        marks = re.findall(r"(?:utc|gmt) ?[+-][\d:]+|[a-z]{3,}", text)
        if offset := next(filter(None, map(zone_offset, marks)), None):
            return False, offset
        if {"local", "bst", "cst", "ist"} & set(marks):
            raise request.error(
                f"'{heading.text}' is not in UTC; give its offset with {request.option('clock', '+02:00')}"
            )
    return table.gps, 0.0


def _time_from_parts(table: InputTable, roles: dict[str, int]) -> Floats:
    def part(role: str, low: float, high: float) -> Floats:
        values = table.numbers(roles[role])
        if len(bad := np.flatnonzero(~((values >= low) & (values < high)))):
            raise table.error(int(bad[0]), f"{values[bad[0]]:g} is not a {role}")
        return values

    year = part("year", 1957, 2100)
    if "month" in roles and "day" in roles:
        return calendar_seconds(year, part("month", 1, 13), part("day", 1, 32))
    if "doy" not in roles and "day" in roles:
        return calendar_seconds(year, 1, part("day", 1, 367))
    if "doy" not in roles:
        raise table.request.error("it has a year, but neither month and day nor a day of the year (doy)")
    return calendar_seconds(year, 1, part("doy", 1, 367))


def _time_of_day(table: InputTable, roles: dict[str, int]) -> Floats | float:
    if "time_of_day" not in roles:
        sizes = {"hour": HOUR, "minute": MINUTE, "second": 1.0}
        return sum((table.numbers(roles[role]) * size for role, size in sizes.items() if role in roles), 0.0)
    column = roles["time_of_day"]
    if (texts := table.texts(column)) is not None:
        return _text_time(table, ["1970-01-01 " + text for text in texts], 0.0)
    heading = table.headings[column]
    unit = re.match(r"h|mi|s", heading.unit or "")
    if not unit and not heading.words & {"sod", "second", "seconds"}:
        raise table.request.error(
            f"'{heading.text}' has no unit; title it '{heading.text} (s)' or '{heading.text} (h)'"
        )
    return table.numbers(column) * STEP_S[unit[0] if unit else "s"]


def read_time(table: InputTable, roles: dict[str, int]) -> Floats:
    """UTC seconds, from whichever of the roles together give the time."""
    gps, zone = _clock(table, [table.headings[roles[role]] for role in ("time", "time_of_day") if role in roles])
    texts = table.texts(roles["time"]) if "time" in roles else None
    only_clock = texts is not None and len(texts) and re.match(r"\d\d?:", texts[0])
    if "year" in roles and ("time" not in roles or only_clock):
        roles = roles | ({"time_of_day": roles["time"]} if only_clock else {})
        time = _time_from_parts(table, roles) + _time_of_day(table, roles) - zone
    elif "time" not in roles:
        raise table.request.error(
            f"no time column is recognised; name it with {table.request.option('columns.time', 'NAME')}"
        )
    elif texts is None:
        time = _numeric_time(table, roles["time"]) - zone
        time += 0.0 if np.any((time + zone) % DAY) else _time_of_day(table, roles)
    else:
        time = _text_time(table, texts, zone)
        time += 0.0 if any(map(has_time_of_day, texts[:1000])) else _time_of_day(table, roles)
    if len(bad := np.flatnonzero(~((time >= EARLIEST) & (time < LATEST)))):
        raise table.error(int(bad[0]), "the time is missing, or not between 1957 and 2100")
    return np.round(gps_to_utc(time) if gps else time, 3)


def find_times(table: InputTable, roles: Roles) -> Times:
    """The table's times, refused if another column could be the time and disagrees."""
    request, reason = table.request, why("time", table.request)
    if (
        "time_of_day" in roles
        and not request.spec.columns.keys() & {"time", "time_of_day"}
        and _is_dated(table, roles["time_of_day"])
    ):
        # What looked like a time of day beside a date is the whole time.
        roles = {role: column for role, column in roles.items() if role != "time_of_day"} | _fuller(table, roles)
    if not _has_readable_time(table, roles) and len(dated := _dated_columns(table)) == 1:
        table.gps |= "time" in roles and _follows_gps(table, roles["time"], dated[0])
        roles, reason = roles | {"time": dated[0]}, "the only column of dates"
    utc = read_time(table, roles)
    if "time" in roles and "time" not in request.spec.columns:
        _check_rivals(table, roles, utc)
    columns = _time_columns(table, roles)
    gps, zone = _clock(table, [table.headings[roles[role]] for role in ("time", "time_of_day") if role in roles])
    clock = "GPS" if gps else f"UTC{zone / HOUR:+g} h" if zone else "UTC"
    choices = [Column(role, table.title(roles[role]), _unit_words(table, roles[role]), reason) for role in columns]
    return Times(utc, clock, tuple(choices))


def _has_readable_time(table: InputTable, roles: Roles) -> bool:
    if "time" not in roles:
        return "year" in roles
    if "time" in table.request.spec.columns or not table.is_numeric(roles["time"]):
        return True
    try:
        _numeric_time(table, roles["time"])
    except InputError:
        return False
    return True


def _follows_gps(table: InputTable, counter: int, dated: int) -> bool:
    """Dates that are whole hours from a count of GPS seconds were made from it without its leap seconds."""
    if "gps" not in table.headings[counter].words:
        return False
    return not np.any(np.round(read_time(table, {"time": dated}) - table.numbers(counter)) % HOUR)


def _is_dated(table: InputTable, column: int) -> bool:
    texts = table.texts(column)
    return " since " in (table.headings[column].unit or "") or bool(texts and DATE_MARK.match(texts[0]))


def _dated_columns(table: InputTable) -> list[int]:
    return [column for column in range(len(table.headings)) if _is_dated(table, column)]


def _fuller(table: InputTable, roles: Roles) -> Roles:
    """The role of time, for the time column unless that has dates alone."""
    texts = table.texts(roles["time"]) if "time" in roles else []
    is_whole = texts is None or any(map(has_time_of_day, texts[:1000]))
    return {"time": roles["time" if is_whole else "time_of_day"]}


def _time_columns(table: InputTable, roles: Roles) -> list[str]:
    """The roles that the times were put together from."""
    of_day = ["time_of_day"] if "time_of_day" in roles else [role for role in _PARTS[4:] if role in roles]
    texts = table.texts(roles["time"]) if "time" in roles else None
    if "time" not in roles or (texts and re.match(r"\d\d?:", texts[0])):
        return [role for role in _PARTS[:4] if role in roles] + (["time"] if "time" in roles else of_day)
    is_whole = any(map(has_time_of_day, texts[:1000])) if texts else np.any(_numeric_time(table, roles["time"]) % DAY)
    return ["time"] if is_whole else ["time", *of_day]


def _unit_words(table: InputTable, column: int) -> str:
    return table.headings[column].unit or ("" if table.is_numeric(column) else "text")


def _check_rivals(table: InputTable, roles: Roles, utc: Floats) -> None:
    others = [{"time": column} for column in rivals(table.headings, "time", roles, table.request)]
    if {"year", "hour"} <= roles.keys():
        others.append({role: roles[role] for role in _PARTS if role in roles})
    for other in others:
        try:
            times = read_time(table, other)
        except InputError:
            # It is an elapsed time, a time of day or the like.
            continue
        # Dates or hours alone agree with any time within them.
        step = next((step for step in (DAY, HOUR) if not np.any(times % step)), 0.0)
        apart = np.maximum(times - utc, utc - times - step)
        if np.count_nonzero(apart > _SAME_TIME_S) > 0.01 * len(utc):
            how = f"they are {duration_text(float(np.median(np.abs(times - utc)[apart > _SAME_TIME_S])))} apart"
            if "time" in other:
                raise table.disagreement("time", (roles["time"], other["time"]), how)
            title = table.title(roles["time"])
            raise table.request.error(
                f"'{title}' and the columns from year to hour could each be the time, but {how}; if '{title}' is "
                f"right, say so with {table.request.option('columns.time', title)}, and otherwise remove it"
            )
