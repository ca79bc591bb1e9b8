"""From named columns, whatever file they come from, to a Reading."""

import numpy as np
from numpy.typing import NDArray

from thermoscore.core.times import DAY, Floats
from thermoscore.formats.reading import NoDensityError, Reading, Sampling, WindowLength
from thermoscore.formats.tables.columns import Roles, find_mapped, find_roles, why
from thermoscore.formats.tables.densities import choose_density, read_density
from thermoscore.formats.tables.flags import read_flags
from thermoscore.formats.tables.forecasts import ForecastColumns, find_forecast_columns, with_forecast_columns
from thermoscore.formats.tables.positions import read_positions
from thermoscore.formats.tables.table import InputTable
from thermoscore.formats.tables.times import find_times
from thermoscore.results.provenance import Column

GLOBAL_MEAN = "global-mean"


def to_reading(table: InputTable) -> Reading:
    """The table's times, positions and densities. A column is taken only where no other could be meant."""
    further = find_forecast_columns(table)
    reading = _track_reading(further.hidden_in(table))
    is_plain = further == ForecastColumns() or reading.sampling == "global-mean"
    return reading if is_plain else with_forecast_columns(reading, table, further)


def _track_reading(table: InputTable) -> Reading:
    request = table.request
    roles = find_roles(table.headings, request)
    placed = bool(roles.keys() & {"latitude", "longitude", "x"})
    if not placed and request.purpose == "positions":
        raise NoDensityError(
            f"{request.label}: no positions are recognised; name their columns with "
            f"{request.option('columns.latitude', 'NAME')} and so on"
        )
    if not placed and (heights := _height_columns(table)):
        return _global_means(table, roles, heights)
    column, reason, spare = (None, "", ()) if request.purpose == "positions" else choose_density(table)
    times = find_times(table, roles)
    time = times.utc
    if not len(time) and not placed and request.purpose == "observed":
        raise NoDensityError(f"{request.label}: it has a header and no rows")
    sampling, average = _sampling(table, column, time, placed)
    if sampling == "point" and len(time) > 2 and not np.any(time % DAY):
        raise request.error(
            "its times are dates alone; name the column with the time of day with "
            f"{request.option('columns.time_of_day', 'NAME')}"
        )
    positions = read_positions(table, roles, time)
    choices, density, flagged = [*times.choices, *positions.choices], np.full(len(time), np.nan), None
    if column is not None:
        density, choice = read_density(table, column, reason)
        choices.append(choice)
    if "flag" in roles:
        flagged, choice = read_flags(table, roles)
        choices.append(choice)
    if "satellite" in roles:
        choices.append(Column("satellite", table.title(roles["satellite"]), "", why("satellite", request)))
    return Reading(
        time if sampling in ("point", "mean") else time // DAY * DAY,
        positions.latitude,
        positions.longitude,
        positions.altitude,
        density,
        flagged,
        _labels(table, roles["satellite"]) if "satellite" in roles else None,
        sampling,
        average,
        positions.notes,
        tuple(choices),
        times.clock,
        spare,
    )


def _sampling(
    table: InputTable, column: int | None, time: Floats, placed: bool
) -> tuple[Sampling, WindowLength | None]:
    """One value a day without a position is that day's mean, unless the user says otherwise."""
    request = table.request
    chosen = request.spec.average
    if column is None or chosen == "none":
        return "point", None
    daily = not placed and not np.any(time % (DAY / 2)) and len(np.unique(time % DAY)) == 1
    average = chosen or table.headings[column].average
    is_days_mean = average in (None, DAY) or (average == "orbit" and not chosen)
    if daily and is_days_mean and not getattr(request.spec, "window", None):
        return "global-mean" if request.name == GLOBAL_MEAN else "orbit-mean", None
    average = average or (DAY if daily else None)
    return ("mean", average) if average else ("point", None)


def _labels(table: InputTable, column: int) -> str | NDArray[np.str_] | None:
    names = table.texts(column)
    if names is None:
        values, index = np.unique(np.nan_to_num(table.numbers(column)), return_inverse=True)
        names = np.array([f"{value:.0f}" for value in values], dtype=str)[index].tolist()
    if len(set(names)) > 1:
        return np.array(names)
    return (names[0] or None) if names else None


def _height_columns(table: InputTable) -> dict[float, int]:
    """Columns such as density_250km, by height. A mapped word such as 'msis' picks another family."""
    if (word := table.request.spec.columns.get("density")) is None:
        family = [index for index, heading in enumerate(table.headings) if heading.is_density]
    else:
        family = [index for index, heading in enumerate(table.headings) if word.lower() in heading.words]
        family = family or [find_mapped(table.headings, "density", table.request) or 0]
    # A bare number is a height where global means were asked for, or where each density has one.
    bare = [table.headings[index].height_km(unit_needed=False) for index in family]
    unit_needed = table.request.name != GLOBAL_MEAN and not (len(bare) > 1 and all(bare))
    heights = [(height, index) for index in family if (height := table.headings[index].height_km(unit_needed))]
    if len(dict(heights)) < len(heights):
        option = table.request.option("columns.density", "WORD")
        raise table.request.error(
            f"several densities are given at one height; pick a word of their titles with {option}"
        )
    return dict(heights)


def _global_means(table: InputTable, roles: Roles, heights: dict[float, int]) -> Reading:
    times = find_times(table, roles)
    days, choices, flagged = times.utc // DAY * DAY, list(times.choices), None
    columns = [read_density(table, column, f"the mean at {height:g} km") for height, column in heights.items()]
    choices += [choice for _, choice in columns]
    if "flag" in roles:
        bad, choice = read_flags(table, roles)
        flagged = np.tile(bad, len(heights))
        choices.append(choice)
    absent = np.full(len(days) * len(heights), np.nan)
    return Reading(
        np.tile(days, len(heights)),
        absent,
        absent,
        np.repeat(list(heights), len(days)),
        np.concatenate([density for density, _ in columns]),
        flagged,
        sampling="global-mean",
        choices=tuple(choices),
        clock=times.clock,
    )
