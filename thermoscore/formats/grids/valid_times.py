"""The times for which a grid's values hold, among the other times that a file may state."""

import re

import numpy as np

from thermoscore.core.errors import suggestion
from thermoscore.core.times import DAY, HOUR, MINUTE, Floats, calendar_seconds, duration_text
from thermoscore.formats.cf_time import calendar_time
from thermoscore.formats.grids.dataset import Dataset, Variable
from thermoscore.formats.reading import Request

_REFERENCE = re.compile(r"forecast_reference_time|ref(erence)?[_ ]?time|(^|[_ ])(init|issue|start|base|creat|run)")
_LEAD_UNITS = {"day": DAY, "hour": HOUR, "minute": MINUTE, "second": 1.0, "d": DAY, "h": HOUR, "s": 1.0}
# CDO's absolute time axis.
_DATE_AS_NUMBER = "day as %Y%m%d.%f"
_COARSEST_S = 5 * MINUTE


def find_time(dataset: Dataset, dimension: str | None, request: Request) -> Variable | None:
    """The variable of valid times along `dimension`, or the single one of a snapshot. Doubt is refused."""
    size = dataset.sizes[dimension] if dimension else 1
    stated = {
        name: variable
        for name, variable in dataset.variables.items()
        if len(variable.dimensions) <= 2 and _is_date(variable) and np.prod(variable.shape) == size
        and (size == 1 or dimension in variable.dimensions)
    }  # fmt: skip
    if chosen := request.spec.columns.get("time"):
        if chosen not in stated:
            raise request.error(f"no variable '{chosen}' can be its time.{suggestion(chosen, stated)}")
        return stated[chosen]
    valid = [variable for variable in stated.values() if not _is_reference(variable)]
    if "valid_time" in stated:
        return stated["valid_time"]
    marked = [v for v in valid if v.text("standard_name") == "time" or v.name.lower() in ("time", dimension)]
    found = marked or valid
    if any(not np.allclose(decoded(v, request), decoded(found[0], request), rtol=0, atol=1) for v in found[1:]):
        names = [variable.name for variable in found]
        raise request.error(
            f"it has several times that disagree; name one with {request.option('columns.time', *names)}"
        )
    return found[0] if found else None


def forecast_times(dataset: Dataset, request: Request) -> Floats | None:
    """Valid times as a reference time plus leads, if the file states both."""
    variables = dataset.variables.values()
    starts = [v for v in variables if len(v.dimensions) <= 1 and _is_date(v) and _is_reference(v)]
    leads = [v for v in variables if v.text("standard_name") == "forecast_period" or v.name in ("step", "lead_time")]
    if len(starts) != 1 or len(leads) != 1:
        return None
    unit = leads[0].unit.lower()
    step = _LEAD_UNITS.get(unit) or _LEAD_UNITS.get(unit.removesuffix("s"))
    start, lead = decoded(starts[0], request), leads[0].floats().ravel()
    fits = 1 in (len(start), len(lead)) or starts[0].dimensions == leads[0].dimensions
    return start + lead * step if step and fits else None


def decoded(variable: Variable, request: Request, like: Variable | None = None) -> Floats:
    """A time variable's values in UTC seconds, flat. Bounds take the unit and calendar that they lack from `like`."""
    source = like if like and not _is_date(variable) else variable
    values = variable.floats().ravel()
    if source.unit == _DATE_AS_NUMBER:
        return calendar_seconds(values // 10000, values // 100 % 100, values // 1 % 100) + values % 1 * DAY
    calendar = source.text("calendar") or (like.text("calendar") if like else "")
    times = calendar_time(values, source.unit, calendar, request.label)
    if times is None:
        raise request.error(f"the unit of '{variable.name}', '{source.unit}', is not like 'seconds since 1970-01-01'")
    if variable.dtype == np.float32 and len(values):
        rounded = calendar_time(values + np.spacing(np.float32(values)), source.unit, calendar, request.label)
        if rounded is not None and (error := float(np.abs(rounded - times).max())) > _COARSEST_S:
            raise request.error(
                f"'{variable.name}' is stored in 32 bits, which in this unit holds times only to "
                f"{duration_text(round(error))}; save it in 64 bits"
            )
    return times


def interval_middles(dataset: Dataset, time: Variable, request: Request) -> Floats | None:
    """The middle of each interval over which values were averaged; None if the file has no bounds."""
    name = dataset.first_of(time.text("bounds"), f"{time.name}_bnds", f"{time.name}_bounds")
    if not name or np.prod(dataset[name].shape) != 2 * np.prod(time.shape):
        return None
    bounds = dataset[name]
    pair = tuple(n for n, dimension in enumerate(bounds.dimensions) if dimension not in time.dimensions)
    return np.ravel(decoded(bounds, request, time).reshape(bounds.shape).mean(axis=pair))


def _is_date(variable: Variable) -> bool:
    return " since " in variable.unit.lower() or variable.unit == _DATE_AS_NUMBER


def _is_reference(variable: Variable) -> bool:
    if standard_name := variable.text("standard_name"):
        return standard_name == "forecast_reference_time"
    return bool(_REFERENCE.search(variable.name.lower()))
