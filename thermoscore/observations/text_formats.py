"""The text layouts of the density archives and of other tools."""

import contextlib
import json
import re
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from thermoscore.catalog.schema import FileSpec
from thermoscore.observations.aligned import aligned_fields, as_numbers
from thermoscore.observations.columns import Heading, find_density
from thermoscore.observations.delimited import BLANKS, TextTable, head_lines, split_line
from thermoscore.observations.reading import Reading, Request
from thermoscore.observations.table import Table, read_time, to_reading
from thermoscore.observations.units import to_density, to_km
from thermoscore.times import Floats, Mask, calendar_seconds, full_year, gps_to_utc
from thermoscore.track import EARTH_RADIUS_KM, geodetic

_MEHTA_V1_TITLES = (
    "GPS time (s), altitude (km), latitude, longitude, local time, speed, wall temperature, gas temperature, "
    "yaw, pitch, area 1, drag 1, density sutton, area 2, drag 2, density mehta"
)


def _first_row(lines: list[str], start: int = 0) -> int:
    return next((n for n in range(start, len(lines)) if re.match(r"\s*\d", lines[n])), len(lines))


def _fixed_table(text: bytes, request: Request, titles: str, start: int = 0, least: int | None = None) -> TextTable:
    """Blank-separated rows whose first columns have these titles; `least` of them must be there."""
    lines = head_lines(text)
    first = _first_row(lines, start)
    names = titles.split(", ")
    width = len(lines[first].split()) if first < len(lines) else len(names)
    if width < (least or len(names)):
        raise request.error(f"the row has {width} of {least or len(names)} fields", first + 1)
    names = names[:width] + [f"field {index + 1}" for index in range(len(names), width)]
    return TextTable(text, first, BLANKS, [Heading(name) for name in names], request)


def _with_clock(time: Floats, gps: bool | np.ndarray, request: Request) -> Floats:
    stated = (request.spec.clock or "").lower()
    if stated not in ("", "gps", "utc"):
        raise request.error(f"this format's clock is GPS or UTC, not '{stated}'")
    return np.where(stated == "gps" if stated else gps, gps_to_utc(time), time).round(3)


def _tudelft_reading(
    time: Floats, gps: Mask, numbers: Callable[[int], Floats], width: int, request: Request
) -> Reading:
    # GOCE's wind files end in four flags, of which the third only marks descending passes.
    flags = {12: [10], 18: [14, 15, 17]}.get(width, [])
    return Reading(
        _with_clock(time, gps, request),
        numbers(5),
        numbers(4),
        to_km(numbers(3), "m", request),
        to_density(numbers(8), None, request),
        np.any([numbers(column) != 0 for column in flags], axis=0) if flags else None,
    )


def read_tudelft(text: bytes, request: Request) -> Reading:
    first_row = re.search(rb"(?m)^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d\.\d{3} ", text)
    fields = aligned_fields(text, first_row.start()) if first_row else None
    # The archive's own files line up. The general reader is three times slower, but names the line of a fault.
    with contextlib.suppress(ValueError):
        if fields and len(fields) >= 9 and np.all((gps := fields[2] == b"GPS") | (fields[2] == b"UTC")):
            stamps = np.strings.add(np.strings.add(fields[0], b"T"), fields[1]).astype("datetime64[ms]")
            return _tudelft_reading(
                stamps.astype(float) / 1000, gps, lambda n: as_numbers(fields[n]), len(fields), request
            )
    titles = "date, time of day, clock, altitude, longitude, latitude, local time, argument, density"
    # The third field names each row's clock, so the user's setting is applied once, further on.
    table = _fixed_table(text, replace(request, spec=FileSpec()), titles)
    clocks = np.strings.upper(np.array(table.cells(2), dtype=str))
    if len(unknown := np.flatnonzero((clocks != "GPS") & (clocks != "UTC"))):
        raise table.error(int(unknown[0]), f"the clock '{clocks[unknown[0]]}' is neither GPS nor UTC")
    time = read_time(table, {"time": 0, "time_of_day": 1})
    return _tudelft_reading(time, clocks == "GPS", table.numbers, len(table.headings), request)


def read_ccmc(text: bytes, request: Request) -> Reading:
    titles = "time, altitude (km), latitude, longitude, density (g/cm3), satellite"
    return to_reading(_fixed_table(text, request, titles))


def read_gitm_track(text: bytes, request: Request) -> Reading:
    start = next(n for n, line in enumerate(head_lines(text)) if line.strip().upper().startswith("#START"))
    titles = "year, month, day, hour, minute, second, millisecond, longitude, latitude, altitude (km), density"
    table = _fixed_table(text, request, titles, start, least=10)
    reading = to_reading(table)
    reading.time[:] += table.numbers(6) / 1000
    return reading


def read_vires(text: bytes, request: Request) -> Reading:
    lines = head_lines(text)
    first = _first_row(lines)
    dataset = None
    if first:
        try:
            info = json.loads("".join(line[1:] for line in lines[:first]))
            headings = [Heading(column["name"], column.get("units")) for column in info["parameters"]]
            dataset = info.get("x_dataset")
        except (ValueError, KeyError, TypeError):
            raise request.error("its HAPI header is damaged") from None
    else:
        titles = "Timestamp, Latitude_GD, Longitude_GD, Height_GD (m), local_solar_time, density, a, validity_flag, b"
        headings = [Heading(title) for title in titles.split(", ")[: lines[0].count(",") + 1]]
    reading = to_reading(TextTable(text, first, ",", headings, request))
    return replace(reading, satellite=dataset)


def _chosen_density(table: Table, request: Request, observed: str) -> Floats:
    """For files with several authors' densities: `observed` is the file's own."""
    own = [index for index, heading in enumerate(table.headings) if heading.is_density and observed in heading.words]
    unasked = request.purpose != "modelled" and "density" not in request.spec.columns
    column = own[0] if unasked and own else find_density(table.headings, request)
    return to_density(table.numbers(column), table.headings[column].unit, request)


def _titled(table: Table, pattern: str) -> Floats:
    for index, heading in enumerate(table.headings):
        if re.search(pattern, heading.text, re.IGNORECASE):
            return table.numbers(index)
    raise table.request.error(f"its header has no column like '{pattern}'")


def _daily_file(table: Table, midnight: Floats, author: str) -> Reading:
    request = table.request
    return Reading(
        _with_clock(midnight + _titled(table, "^second of the day|^gps time"), True, request),
        _titled(table, "geodetic latitude|^latitude"),
        _titled(table, "(satellite|geodetic) longitude|^longitude"),
        to_km(_titled(table, "^satellite height|altitude"), "km", request),
        _chosen_density(table, request, author),
    )


def read_sutton(text: bytes, request: Request) -> Reading:
    lines = head_lines(text)
    header = next(n for n, line in enumerate(lines) if "two-digit year" in line.lower())
    titles = [
        re.sub(r"^Neutral Density \(", "density sutton (", title) for title in split_line(lines[header], ";") if title
    ]
    titles = [re.sub(r"^NRLMSIS.*Satellite Height", "density msis", title) for title in titles]
    table = TextTable(text, header + 1, BLANKS, [Heading(title) for title in titles], request)
    midnight = calendar_seconds(full_year(_titled(table, "two-digit year")), 1, _titled(table, "^day of the year"))
    return _daily_file(table, midnight, "sutton")


def read_mehta(text: bytes, request: Request) -> Reading:
    date = re.search(r"_(\d\d)_(\d{3})(?!\d)", request.file_name)
    if not date:
        raise request.error("a Mehta file's date is only in its name, which must look like CHAMP_Density_04_022_v1.txt")
    lines = head_lines(text)
    first = _first_row(lines)
    if first:
        # The header is split by commas or tabs even where the rows are split by blanks.
        titles = [title.strip() for title in re.split(r"[,\t]|(?<=\))\s", lines[0]) if title.strip()]
        titles = [
            re.sub("(?i)density_eric", "density sutton", re.sub("(?i)density_new", "density mehta", t)) for t in titles
        ]
        separator = "," if first < len(lines) and "," in lines[first] else BLANKS
        table = TextTable(text, first, separator, [Heading(title) for title in titles], request)
    else:
        table = _fixed_table(text, request, _MEHTA_V1_TITLES)
    return _daily_file(table, calendar_seconds(full_year(int(date[1])), 1, int(date[2])), "mehta")


def kamodo_reading(table: Table, system: str, grid: str) -> Reading:
    request = table.request
    density = find_density(table.headings, request)
    time, first, second, third = (_titled(table, f"^{name}$") for name in ("(utc|sat)_time", "c1", "c2", "c3"))
    notes = []
    if (system, grid) == ("GDZ", "sph"):
        latitude, longitude, altitude = second, first, third
    elif (system, grid) == ("GEO", "car"):
        latitude, longitude, altitude = geodetic(*(axis * EARTH_RADIUS_KM for axis in (first, second, third)))
    else:
        latitude = longitude = altitude = np.full(len(time), np.nan)
        notes = [f"Kamodo's {system} {grid} coordinates are not converted."]
    values = to_density(table.numbers(density), table.headings[density].unit, request)
    return Reading(_with_clock(time, False, request), latitude, longitude, altitude, values, notes=notes)


def read_kamodo(text: bytes, request: Request) -> Reading:
    lines = head_lines(text)
    separator = "\t" if "\t" in lines[0] else ","
    header = [[cell.strip() for cell in line[1:].rstrip(separator).split(separator)] for line in lines[2:5]]
    if len(header) < 3 or len(header[0]) < 3 or len(header[1]) != len(header[2]):
        raise request.error("its five header lines are not whole")
    headings = [Heading(name, unit) for name, unit in zip(header[1], header[2], strict=True)]
    return kamodo_reading(TextTable(text, 5, separator, headings, request), header[0][1], header[0][2])


def read_ccmc_printout(text: bytes, request: Request) -> Reading:
    lines = head_lines(text)
    first = _first_row(lines)
    header = [line.lstrip("# ") for line in lines[:first] if line.strip("# ")]
    if len(header) < 3 or len(header[-2].split()) < 7:
        raise request.error("its header does not end with the columns' names and units")
    names, units = header[-2].split(), re.findall(r"\[[^\]]*\]|\S+", header[-1])
    notes = []
    if len(units) == len(names) - 6:
        units = [""] * 6 + units
    elif len(units) != len(names):
        units, notes = [""] * len(names), ["Its header has fewer units than columns, so they were not used."]
    titles = ["year", "month", "day", "hour", "minute", "second", *names[6:]]
    table = TextTable(text, first, BLANKS, [Heading(*pair) for pair in zip(titles, units, strict=True)], request)
    reading = to_reading(table)
    if fill := re.search(r"Missing data:\s*([-+.\deE]+)", "\n".join(header)):
        column = table.numbers(find_density(table.headings, request))
        reading.density[np.isclose(column, float(fill[1]), rtol=1e-4, atol=0)] = np.nan
    reading.notes.extend(notes)
    return reading
