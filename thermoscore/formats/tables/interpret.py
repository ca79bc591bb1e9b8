"""From named columns, whatever file they come from, to a Reading."""

import numpy as np
from numpy.typing import NDArray

from thermoscore.core.times import DAY, Floats
from thermoscore.core.track import cadence
from thermoscore.formats.reading import NoDensityError, Reading, Request, Sampling, WindowLength
from thermoscore.formats.tables.columns import Roles, find_mapped, find_roles, reason_for
from thermoscore.formats.tables.densities import DensityChoice, choose_density, read_density
from thermoscore.formats.tables.flags import read_flags
from thermoscore.formats.tables.forecasts import find_forecast_columns, with_forecast_columns
from thermoscore.formats.tables.positions import read_positions
from thermoscore.formats.tables.table import InputTable
from thermoscore.formats.tables.time_columns import find_times
from thermoscore.formats.units import plain_unit
from thermoscore.results.provenance import Column

GLOBAL_MEAN = "global-mean"
_LONGEST_GLOBAL_WINDOW = 366 * DAY
_SETTINGS_OF_ROLE = {
    "density": ["density_unit"],
    "altitude": ["altitude_unit"],
    "latitude": ["latitude_unit"],
    "longitude": ["longitude_unit"],
    "x": ["frame"],
    "flag": ["good_flag"],
}


def to_reading(table: InputTable) -> Reading:
    """Work out what a table's columns mean, and read its times, positions and densities.

    A column is taken only where no other could be meant.

    Raises:
        NoDensityError: The table holds no track.
        InputError: It has a fault, or leaves a doubt that the user must settle.
    """
    forecast_columns = find_forecast_columns(table)
    reading = _read_series(forecast_columns.hidden_in(table))
    if forecast_columns.indices and reading.sampling != "global-mean":
        reading = with_forecast_columns(reading, table, forecast_columns)
    return reading.using(*_settings_used(table, reading.choices))


def _settings_used(table: InputTable, choices: tuple[Column, ...]) -> list[str]:
    """List the settings that bear on the columns that were read, apart from those of the time."""
    keys = []
    for choice in choices:
        keys += [f"columns.{choice.role}", *_SETTINGS_OF_ROLE.get(choice.role, ())]
        # The unit of a distance is told from its size, so the setting can only agree.
        if choice.role in ("radius", "x") and choice.unit == plain_unit(table.request.spec.altitude_unit or ""):
            keys.append("altitude_unit")
    if table.obeys_decimal():
        keys.append("decimal")
    return keys


def _read_series(table: InputTable) -> Reading:
    """Read a table without forecast columns: as global means by height if it has those, and otherwise as a track."""
    request = table.request
    roles = find_roles(table.headings, request)
    if not _has_positions(roles):
        if request.purpose == "positions":
            raise NoDensityError(
                f"{request.label}: no positions are recognised; name their columns with "
                f"{request.option('columns.latitude', 'NAME')} and so on"
            )
        heights = _height_columns(table)
        if heights and _may_be_global_means(table, roles):
            return _read_global_means(table, roles, heights)
    return _read_track(table, roles)


def _may_be_global_means(table: InputTable, roles: Roles) -> bool:
    """Tell daily global means at fixed heights from a satellite's densities that were normalised to such a height."""
    request = table.request
    if request.name == GLOBAL_MEAN:
        return True
    # Only the settings of observations have an orbit.
    if getattr(request.spec, "orbit", None) or request.spec.normalised_km:
        return False
    time = np.unique(find_times(table, roles).utc)
    return len(time) < 2 or cadence(time) > DAY / 2


def _has_positions(roles: Roles) -> bool:
    return bool(roles.keys() & {"latitude", "longitude", "x"})


def _read_track(table: InputTable, roles: Roles) -> Reading:
    """Read one satellite's, or several satellites', samples or means."""
    request = table.request
    chosen = None if request.purpose == "positions" else choose_density(table)
    times = find_times(table, roles)
    time = times.utc
    if not len(time) and not _has_positions(roles) and request.purpose == "observed":
        raise NoDensityError(f"{request.label}: it has a header and no rows")
    sampling, average = _sampling(table, roles, chosen, time)
    if sampling == "point":
        _check_time_of_day(time, request)
    positions = read_positions(table, roles, time)
    choices = [*times.choices, *positions.choices]

    density = np.full(len(time), np.nan)
    if chosen:
        density, choice = read_density(table, chosen.column, chosen.reason)
        choices.append(choice)
    flagged = None
    if "flag" in roles:
        flagged, choice = read_flags(table, roles)
        choices.append(choice)
    satellite = None
    if "satellite" in roles:
        satellite = _satellite_labels(table, roles["satellite"])
        choices.append(Column("satellite", table.title(roles["satellite"]), "", reason_for("satellite", request)))

    if sampling in ("orbit-mean", "global-mean") and not average:
        time = time // DAY * DAY
    return Reading(
        time=time,
        latitude=positions.latitude,
        longitude=positions.longitude,
        altitude=positions.altitude,
        density=density,
        flagged=flagged,
        satellite=satellite,
        sampling=sampling,
        notes=positions.notes,
        choices=tuple(choices),
        clock=times.clock,
        average=average,
        spare_densities=chosen.spare_titles if chosen else (),
        settings_used=times.settings_used,
    )


def _check_time_of_day(time: Floats, request: Request) -> None:
    """Refuse single samples that are all at midnight, since their time of day was not found."""
    if len(time) > 2 and not np.any(time % DAY):
        raise request.error(
            "its times are dates alone; name the column with the time of day with "
            f"{request.option('columns.time_of_day', 'NAME')}"
        )


def _sampling(
    table: InputTable, roles: Roles, density: DensityChoice | None, time: Floats
) -> tuple[Sampling, WindowLength | None]:
    """Decide what each row stands for, and return `Reading.sampling` and `Reading.average`.

    Rows without positions, all at midnight or all at noon, are UTC days' means unless the user says otherwise.
    """
    request = table.request
    set_by_user = request.spec.average
    if density is not None and request.name == GLOBAL_MEAN and not _has_positions(roles):
        return "global-mean", _global_mean_window(table, [density.column])
    if density is None or set_by_user == "none":
        return "point", None
    average = set_by_user or table.headings[density.column].average

    is_daily = not _has_positions(roles) and not np.any(time % (DAY / 2)) and len(np.unique(time % DAY)) == 1
    if is_daily:
        # In a daily table, the title 'orbit mean' means the day's mean along the orbit.
        spans_a_day = average in (None, DAY) or (average == "orbit" and not set_by_user)
        if spans_a_day and not _has_window(request):
            return "orbit-mean", None
    if average:
        return "mean", average
    if is_daily:
        return "mean", DAY
    return "point", None


def _has_window(request: Request) -> bool:
    """Tell whether the user said where a mean's window lies, which only the settings of observations can."""
    return getattr(request.spec, "window", None) is not None


def _global_mean_window(table: InputTable, columns: list[int]) -> float | None:
    """Return the seconds over which each global mean was taken, or None for the UTC day of its stamp."""
    request = table.request
    titled = {table.headings[column].average for column in columns} - {"orbit"}
    if len(titled) > 1 and not request.spec.average:
        raise request.error(f"its titles give different windows; state one with {request.option('average', '1d')}")
    average = request.spec.average or next(iter(titled), None)
    if average is None or (average == DAY and not _has_window(request)):
        if (request.spec.clock or "utc").lower() != "utc":
            raise request.error("its values are means over UTC days, which a clock cannot move; remove that setting")
        return None
    if isinstance(average, str) or average % DAY or average > _LONGEST_GLOBAL_WINDOW:
        raise request.error(
            f"global means are over whole days, up to {_LONGEST_GLOBAL_WINDOW / DAY:g}; state their number with "
            f"{request.option('average', '1d', '3d')}"
        )
    return average


def _satellite_labels(table: InputTable, column: int) -> str | NDArray[np.str_] | None:
    """Read the satellite column as `Reading.satellite`: a label for each row, or just one if they are all the same."""
    labels = table.texts(column)
    if labels is None:
        numbers, index = np.unique(np.nan_to_num(table.numbers(column)), return_inverse=True)
        labels = np.array([f"{number:.0f}" for number in numbers], dtype=str)[index].tolist()
    if len(set(labels)) > 1:
        return np.array(labels)
    if labels and labels[0]:
        return labels[0]
    return None


def _density_family(table: InputTable) -> list[int]:
    """List all density columns or, if the user named a word such as 'msis', the columns that have it."""
    word = table.request.spec.columns.get("density")
    if word is None:
        return [index for index, heading in enumerate(table.headings) if heading.is_density]
    if family := [index for index, heading in enumerate(table.headings) if word.lower() in heading.words]:
        return family
    mapped = find_mapped(table.headings, "density", table.request)
    return [] if mapped is None else [mapped]


def _height_columns(table: InputTable) -> dict[float, int]:
    """Find the columns of densities at fixed heights, such as density_250km, by their height in km."""
    family = _density_family(table)
    # A bare number is a height where global means were asked for, or where each of several densities has one.
    each_has_number = len(family) > 1 and all(table.headings[index].height_km(unit_needed=False) for index in family)
    unit_needed = table.request.name != GLOBAL_MEAN and not each_has_number
    columns = {}
    for index in family:
        height = table.headings[index].height_km(unit_needed)
        if height in columns:
            option = table.request.option("columns.density", "WORD")
            raise table.request.error(
                f"several densities are given at one height; pick a word of their titles with {option}"
            )
        if height:
            columns[height] = index
    return columns


def _read_global_means(table: InputTable, roles: Roles, heights: dict[float, int]) -> Reading:
    """Read daily global means from a column for each height in km, into a row for each height and day."""
    times = find_times(table, roles)
    average = _global_mean_window(table, list(heights.values()))
    days = times.utc if average else times.utc // DAY * DAY
    choices = list(times.choices)
    densities = []
    for height, column in heights.items():
        density, choice = read_density(table, column, f"the mean at {height:g} km")
        densities.append(density)
        choices.append(choice)
    flagged = None
    if "flag" in roles:
        bad_days, choice = read_flags(table, roles)
        flagged = np.tile(bad_days, len(heights))
        choices.append(choice)

    absent = np.full(len(days) * len(heights), np.nan)
    return Reading(
        time=np.tile(days, len(heights)),
        latitude=absent,
        longitude=absent,
        altitude=np.repeat(list(heights), len(days)),
        density=np.concatenate(densities),
        flagged=flagged,
        sampling="global-mean",
        average=average,
        choices=tuple(choices),
        clock=times.clock,
        settings_used=times.settings_used,
    )
