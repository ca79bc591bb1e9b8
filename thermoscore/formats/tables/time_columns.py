"""Settling which of a table's columns give its time, and checking that no others contradict them."""

from dataclasses import dataclass

import numpy as np

from thermoscore.core.dates import DATE_MARK, named_zone
from thermoscore.core.errors import InputError
from thermoscore.core.times import DAY, HOUR, Floats, duration_text
from thermoscore.formats.tables.columns import Roles, reason_for, rivals
from thermoscore.formats.tables.table import InputTable
from thermoscore.formats.tables.times import (
    Clock,
    any_has_time_of_day,
    find_clock,
    holds_time_of_day_alone,
    numeric_time,
    read_time,
)
from thermoscore.results.provenance import Column

# Two columns agree if they differ by no more than GPS time does from UTC, or than a dropped second field.
_SAME_TIME_S = 61.0
_SHARE_THAT_MAY_DIFFER = 0.01
_DATE_PARTS = ("year", "month", "day", "doy")
_CLOCK_PARTS = ("hour", "minute", "second")


@dataclass(frozen=True)
class Times:
    """A table's times.

    Attributes:
        utc: UTC seconds, of shape (n,).
        clock: The name of the clock that the file's stamps were on.
        choices: The columns that they were read from.
        settings_used: The keys of the settings that bear on such times.
    """

    utc: Floats
    clock: str
    choices: tuple[Column, ...]
    settings_used: frozenset[str]


def find_times(table: InputTable, roles: Roles) -> Times:
    """Read a table's times. Raise InputError if another column could be the time and disagrees."""
    request = table.request
    reason = reason_for("time", request)
    roles = _without_dated_time_of_day(table, roles)
    if not _has_readable_time(table, roles):
        dated = [column for column in range(len(table.headings)) if _is_dated(table, column)]
        if len(dated) == 1:
            if "time" in roles and _follows_gps(table, counter=roles["time"], dated=dated[0]):
                table.gps = True
            roles = roles | {"time": dated[0]}
            reason = "the only column of dates"

    utc = read_time(table, roles)
    if "time" in roles and "time" not in request.spec.columns:
        _check_rivals(table, roles, utc)
    choices = []
    for role in _roles_used(table, roles):
        column = roles[role]
        choices.append(Column(role, table.title(column), _unit_text(table, column), reason))
    clock = find_clock(table, roles)
    return Times(utc=utc, clock=clock.name, choices=tuple(choices), settings_used=_settings_used(table, roles, clock))


def _settings_used(table: InputTable, roles: Roles, clock: Clock) -> frozenset[str]:
    """Return the keys of the settings that bear on these times. A zone in the stamps themselves outranks `clock`."""
    texts = table.texts(roles["time"]) if "time" in roles else None
    if texts is None:
        return frozenset({"clock"})
    if not table.request.spec.clock or clock.is_gps or any(named_zone(text) in (None, clock.offset) for text in texts):
        return frozenset({"clock", "date_order"})
    return frozenset({"date_order"})


def _is_dated(table: InputTable, column: int) -> bool:
    """Tell whether a column holds dates in figures, or has a unit such as 'days since 2000-01-01'."""
    if " since " in (table.headings[column].unit or ""):
        return True
    texts = table.texts(column)
    return bool(texts and DATE_MARK.match(texts[0]))


def _without_dated_time_of_day(table: InputTable, roles: Roles) -> Roles:
    """Correct the roles if the column that is titled as the time of day holds dates too.

    That column then becomes the time, unless the time column is more than dates alone or the user named either.
    """
    is_users_choice = table.request.spec.columns.keys() & {"time", "time_of_day"}
    if "time_of_day" not in roles or is_users_choice or not _is_dated(table, roles["time_of_day"]):
        return roles
    corrected = dict(roles)
    dated = corrected.pop("time_of_day")
    if "time" in roles:
        texts = table.texts(roles["time"])
        if texts is None or any_has_time_of_day(texts):
            return corrected
    return corrected | {"time": dated}


def _has_readable_time(table: InputTable, roles: Roles) -> bool:
    """Tell whether the roles give a time. Numbers of an unknown origin do not, unless the user named their column."""
    if "time" not in roles:
        return "year" in roles
    if "time" in table.request.spec.columns or not table.is_numeric(roles["time"]):
        return True
    try:
        numeric_time(table, roles["time"])
    except InputError:
        return False
    return True


def _follows_gps(table: InputTable, counter: int, dated: int) -> bool:
    """Tell whether a column of dates is on the GPS clock, given a column that may count GPS seconds.

    Dates that are whole hours from that count were made from it without its leap seconds.
    """
    if "gps" not in table.headings[counter].words:
        return False
    differences = np.round(read_time(table, {"time": dated}) - table.numbers(counter))
    return not np.any(differences % HOUR)


def _roles_used(table: InputTable, roles: Roles) -> list[str]:
    """List the roles that `read_time` put the times together from."""
    date_parts = [role for role in _DATE_PARTS if role in roles]
    time_of_day = [role for role in _CLOCK_PARTS if role in roles]
    if "time_of_day" in roles:
        time_of_day = ["time_of_day"]
    if "time" not in roles:
        return [*date_parts, *time_of_day]
    if holds_time_of_day_alone(table, roles["time"]):
        return [*date_parts, "time"]

    if texts := table.texts(roles["time"]):
        is_dates_alone = not any_has_time_of_day(texts)
    else:
        is_dates_alone = not np.any(numeric_time(table, roles["time"]) % DAY)
    if is_dates_alone:
        return ["time", *time_of_day]
    return ["time"]


def _unit_text(table: InputTable, column: int) -> str:
    """Return a column's unit for its record: its own, or "text" if it holds no numbers."""
    if unit := table.headings[column].unit:
        return unit
    return "" if table.is_numeric(column) else "text"


def _check_rivals(table: InputTable, roles: Roles, utc: Floats) -> None:
    """Refuse the times if another time column, or the columns from year to hour, give different ones."""
    request = table.request
    for rival in rivals(table.headings, "time", roles, request):
        if how := _disagreement(table, {"time": rival}, utc):
            raise table.disagreement("time", (roles["time"], rival), how)

    if "year" in roles and "hour" in roles:
        parts = {role: roles[role] for role in (*_DATE_PARTS, *_CLOCK_PARTS) if role in roles}
        if how := _disagreement(table, parts, utc):
            title = table.title(roles["time"])
            raise request.error(
                f"'{title}' and the columns from year to hour could each be the time, but {how}; if '{title}' is "
                f"right, say so with {request.option('columns.time', title)}, and otherwise remove it"
            )


def _disagreement(table: InputTable, other_roles: Roles, utc: Floats) -> str | None:
    """Say how far the times in other columns are from `utc`. Return None if they agree, or are no times."""
    try:
        others = read_time(table, other_roles)
    except InputError:
        # They are an elapsed time, a time of day or the like.
        return None
    # Dates or hours alone agree with any time within them.
    differs = np.maximum(others - utc, utc - others - _resolution(others)) > _SAME_TIME_S
    if np.count_nonzero(differs) <= _SHARE_THAT_MAY_DIFFER * len(utc):
        return None
    median = float(np.median(np.abs(others - utc)[differs]))
    return f"they are {duration_text(median)} apart"


def _resolution(time: Floats) -> float:
    """Return the seconds in a day or an hour if all times are whole ones, and otherwise 0."""
    for step in (DAY, HOUR):
        if not np.any(time % step):
            return step
    return 0.0
