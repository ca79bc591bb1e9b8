"""Telling where the observations in a driver file end, and its publisher's forecast begins."""

import re

from thermoscore.core.times import DAY, calendar_seconds

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_SET_RELEASE = r"data release \S+ +\((?P<day>\d\d?)-(?P<month>[a-z]{3})-(?P<year>\d{4})"
_CLS_CREATION = r"created by CLS on +[a-z]{3} +(?P<month>[a-z]{3}) +(?P<day>\d\d?) .*(?P<year>\d{4})"
_TITLE_CHARACTERS = 4000
# A row of SOLFSMY has so many fields before its source code.
_SOLFSMY_NUMBERS = 11


def solfsmy_forecast_day(text: str) -> int | None:
    """Find the first day, counted from 1970, of which SOLFSMY.TXT can hold no observation. None if it does not tell.

    That is the day after its release, or the first of its last rows whose source code is 0000. Between observed rows,
    that code marks values that SET has interpolated.
    """
    days = []
    if released := _day_after_stated_date(_SET_RELEASE, text):
        days.append(released)
    for line in reversed(text.splitlines()):
        fields = line.split()
        if not fields or fields[0].startswith("#"):
            continue
        if len(fields) <= _SOLFSMY_NUMBERS or fields[_SOLFSMY_NUMBERS].strip("0"):
            break
        days.append(int(calendar_seconds(int(fields[0]), 1, int(fields[1])) // DAY))
    return min(days, default=None)


def cls_forecast_day(text: str) -> int | None:
    """Find the day after that on which CLS made its file, counted from 1970. None if the file does not tell."""
    return _day_after_stated_date(_CLS_CREATION, text)


def _day_after_stated_date(pattern: str, text: str) -> int | None:
    date = re.search(pattern, text[:_TITLE_CHARACTERS], re.IGNORECASE)
    if not date or date["month"].lower() not in _MONTHS:
        return None
    month = _MONTHS.index(date["month"].lower()) + 1
    return int(calendar_seconds(int(date["year"]), month, int(date["day"])) // DAY) + 1
