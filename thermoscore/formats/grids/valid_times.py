"""The times for which a grid's values hold, among the other times that a file may state."""

import re

import numpy as np

from thermoscore.core.errors import suggestion
from thermoscore.core.times import DAY, HOUR, MINUTE, Floats, calendar_seconds, duration_text
from thermoscore.formats.cf_time import calendar_time
from thermoscore.formats.grids.dataset import Dataset, Variable
from thermoscore.formats.reading import Request

# The names of times at which a forecast or a run began, or a file was made.
_REFERENCE = re.compile(r"forecast_reference_time|ref(erence)?[_ ]?time|(^|[_ ])(init|issue|start|base|creat|run)")
_LEAD_UNITS = {"day": DAY, "hour": HOUR, "minute": MINUTE, "second": 1.0, "d": DAY, "h": HOUR, "s": 1.0}
# The unit of CDO's absolute time axis.
_DATE_AS_NUMBER = "day as %Y%m%d.%f"
# Times that a file cannot hold to this precision are refused.
_COARSEST_S = 5 * MINUTE


def find_time(dataset: Dataset, dimension: str | None, request: Request) -> Variable | None:
    """Find the variable of valid times along `dimension`, which is None for a file of one snapshot.

    Return None if there is none. Raise an InputError if there are several that disagree.
    """
    candidates = _dates_along(dataset, dimension)
    if chosen := request.spec.columns.get("time"):
        if chosen not in candidates:
            raise request.error(f"no variable '{chosen}' can be its time.{suggestion(chosen, candidates)}")
        return candidates[chosen]
    if "valid_time" in candidates:
        return candidates["valid_time"]

    found = [variable for variable in candidates.values() if not _is_reference(variable)]
    marked = [variable for variable in found if _is_marked_as_time(variable, dimension)]
    if marked:
        found = marked
    if not found:
        return None
    for other in found[1:]:
        if not np.allclose(to_seconds(other, request), to_seconds(found[0], request), rtol=0, atol=1):
            option = request.option("columns.time", *(variable.name for variable in found))
            raise request.error(f"it has several times that disagree; name one with {option}")
    return found[0]


def _dates_along(dataset: Dataset, dimension: str | None) -> dict[str, Variable]:
    """Return the variables that hold one date for each snapshot, by name."""
    count = dataset.sizes[dimension] if dimension else 1
    dates = {}
    for name, variable in dataset.variables.items():
        if len(variable.dimensions) > 2 or not _is_date(variable) or np.prod(variable.shape) != count:
            continue
        if count == 1 or dimension in variable.dimensions:
            dates[name] = variable
    return dates


def forecast_times(dataset: Dataset, request: Request) -> Floats | None:
    """Add a forecast's lead times to its reference time, in UTC seconds. Return None unless the file states both."""
    starts = []
    leads = []
    for variable in dataset.variables.values():
        if len(variable.dimensions) <= 1 and _is_date(variable) and _is_reference(variable):
            starts.append(variable)
        if variable.text("standard_name") == "forecast_period" or variable.name in ("step", "lead_time"):
            leads.append(variable)
    if len(starts) != 1 or len(leads) != 1:
        return None

    start_times = to_seconds(starts[0], request)
    lead_values = leads[0].floats().ravel()
    unit = leads[0].unit.lower()
    if unit not in _LEAD_UNITS:
        unit = unit.removesuffix("s")
    can_be_added = len(start_times) == 1 or len(lead_values) == 1 or starts[0].dimensions == leads[0].dimensions
    if unit not in _LEAD_UNITS or not can_be_added:
        return None
    return start_times + lead_values * _LEAD_UNITS[unit]


def to_seconds(variable: Variable, request: Request, bounds_of: Variable | None = None) -> Floats:
    """Read a time variable as a flat array of UTC seconds.

    If it holds the bounds of another time variable, give that as `bounds_of`, to supply a missing unit or calendar.
    """
    unit = variable.unit
    calendar = variable.text("calendar")
    if bounds_of and not _is_date(variable):
        unit = bounds_of.unit
        calendar = bounds_of.text("calendar")
    elif bounds_of and not calendar:
        calendar = bounds_of.text("calendar")

    values = variable.floats().ravel()
    if unit == _DATE_AS_NUMBER:
        midnights = calendar_seconds(values // 10000, values // 100 % 100, values // 1 % 100)
        return midnights + values % 1 * DAY
    times = calendar_time(values, unit, calendar, request.label)
    if times is None:
        raise request.error(f"the unit of '{variable.name}', '{unit}', is not like 'seconds since 1970-01-01'")

    if variable.dtype == np.float32 and len(values):
        next_times = calendar_time(values + np.spacing(np.float32(values)), unit, calendar, request.label)
        precision = 0.0 if next_times is None else float(np.abs(next_times - times).max())
        if precision > _COARSEST_S:
            raise request.error(
                f"'{variable.name}' is stored in 32 bits, which in this unit holds times only to "
                f"{duration_text(round(precision))}; save it in 64 bits"
            )
    return times


def interval_middles(dataset: Dataset, time: Variable, request: Request) -> Floats | None:
    """Compute the middle of each interval of averaging, in UTC seconds. Return None if the file has no bounds."""
    names = (time.text("bounds"), f"{time.name}_bnds", f"{time.name}_bounds")
    present = [name for name in names if dataset.has(name)]
    if not present:
        return None
    bounds = dataset[present[0]]
    if np.prod(bounds.shape) != 2 * np.prod(time.shape):
        return None
    pair_axes = tuple(axis for axis, dimension in enumerate(bounds.dimensions) if dimension not in time.dimensions)
    edges = to_seconds(bounds, request, bounds_of=time).reshape(bounds.shape)
    return np.ravel(edges.mean(axis=pair_axes))


def _is_date(variable: Variable) -> bool:
    """Tell whether a variable's unit is one of dates, as opposed to durations."""
    return " since " in variable.unit.lower() or variable.unit == _DATE_AS_NUMBER


def _is_marked_as_time(variable: Variable, dimension: str | None) -> bool:
    return variable.text("standard_name") == "time" or variable.name.lower() in ("time", dimension)


def _is_reference(variable: Variable) -> bool:
    """Tell whether a variable holds a time other than the valid one, such as a forecast's start."""
    if standard_name := variable.text("standard_name"):
        return standard_name == "forecast_reference_time"
    return bool(_REFERENCE.search(variable.name.lower()))
