"""The columns that only a model's table has: the issue time, a standard deviation, and members."""

import re
from copy import copy
from dataclasses import dataclass, replace

import numpy as np

from thermoscore.core.times import Floats
from thermoscore.formats.reading import Reading, Request
from thermoscore.formats.tables.columns import find_mapped
from thermoscore.formats.tables.densities import read_density
from thermoscore.formats.tables.headings import DENSITY_WORDS, ColumnHeading
from thermoscore.formats.tables.table import InputTable
from thermoscore.formats.tables.times import read_time
from thermoscore.formats.units import density_unit, is_logarithm, to_density
from thermoscore.results.provenance import Column

ISSUE_TITLE = re.compile(
    r"(forecast_)?(issue|issued|init|initial|initiali[sz]ation|reference|ref)(_?(time|at|date))?(_utc)?"
)
_MEMBER_WORD = r"(member|mem|ens|ensemble|reali[sz]ation)"
_MEMBER_COLUMN = re.compile(rf"(\w+_)?{_MEMBER_WORD}_?\d+|(density|rho)_?m?\d\d?")
_STD_WORDS = {"std", "stdev", "stddev", "sd", "sigma", "uncertainty", "standard", "deviation"}
_FORM_WORDS = {"log", "ln", "log10", "rel", "relative", "pct", "percent", "dev", "1", "of"}
# The other readers take a column of this title for nothing.
_HIDDEN = ColumnHeading("uncertainty")
_OF_MEMBERS = "density of the members"


@dataclass(frozen=True)
class ForecastColumns:
    """Which columns hold what. Members come as a column each, or as rows with a `member` label."""

    issued: int | None = None
    std: int | None = None
    member: int | None = None
    members: tuple[int, ...] = ()

    def hidden_in(self, table: InputTable) -> InputTable:
        """The table without these columns, except that the first member stands in if nothing else is the density."""
        hidden = {self.issued, self.std, self.member, *self.members}
        rest = copy(table)
        rest.headings = [_HIDDEN if index in hidden else heading for index, heading in enumerate(table.headings)]
        if self.members and not any(heading.is_density for heading in rest.headings):
            rest.headings[self.members[0]] = ColumnHeading(_OF_MEMBERS, table.headings[self.members[0]].unit)
        return rest if hidden != {None} else table


def is_std(heading: ColumnHeading) -> bool:
    """Whether the title is that of the density's standard deviation."""
    return bool(heading.words & _STD_WORDS) and heading.words <= _STD_WORDS | _FORM_WORDS | DENSITY_WORDS


def find_forecast_columns(table: InputTable) -> ForecastColumns:
    """None are looked for in observations."""
    request, headings = table.request, table.headings
    if request.purpose != "modelled":
        return ForecastColumns()

    def column(role: str, found: list[int]) -> int | None:
        named = find_mapped(headings, role, request)
        if named is None and len(found) > 1:
            raise table.disagreement(role, (found[0], found[1]), "only one can be")
        return next(iter(found), None) if named is None else named

    density = find_mapped(headings, "density", request)
    members = [index for index, heading in enumerate(headings) if _MEMBER_COLUMN.fullmatch(heading.name)]
    is_one_model = density in members or any(headings[index].answers_to(request.name) for index in members)
    # With several models in one table, a column called sigma may be any one's.
    is_alone = sum(heading.is_density for index, heading in enumerate(headings) if index not in members) < 2
    return ForecastColumns(
        column("issue_time", [index for index, heading in enumerate(headings) if ISSUE_TITLE.fullmatch(heading.name)]),
        column("density_std", [index for index, heading in enumerate(headings) if is_std(heading) and is_alone]),
        column("member", [index for index, heading in enumerate(headings) if re.fullmatch(_MEMBER_WORD, heading.name)]),
        tuple(members) if len(members) > 2 and not is_one_model else (),
    )


def log_std(values: Floats, heading: ColumnHeading, density: Floats, unit: str | None, request: Request) -> Floats:
    """A column of standard deviations as those of ln(density). `unit` is the density column's."""
    unit = heading.unit or (None if heading.words & _FORM_WORDS - {"dev", "1", "of"} else unit)
    marks = heading.words | set(density_unit(unit, request).split()[:1] if unit else ())
    if "log10" in marks:
        sigma = values * np.log(10)
    elif heading.unit == "%" or "%" in heading.text or marks & {"pct", "percent"}:
        sigma = values / 100
    elif marks & {"log", "ln", "rel", "relative"} or is_logarithm(unit, request):
        sigma = values
    else:
        with np.errstate(all="ignore"):
            sigma = to_density(values, unit, request) / density
    known = sigma[np.isfinite(sigma)]
    if len(known) and not 1e-5 < (middle := float(np.median(known))) < 3:
        raise request.error(
            f"'{heading.text}' makes the density uncertain by {100 * middle:.3g}%, so its unit is misread. Title it "
            "density_std with the density's unit, log_density_std, or density_std (%)"
        )
    return np.where(sigma > 0, sigma, np.nan)


def with_forecast_columns(reading: Reading, table: InputTable, columns: ForecastColumns) -> Reading:
    """The reading with its issue times and uncertainty. Members without a mean give their geometric mean."""
    used = {"issue_time": columns.issued, "density_std": columns.std, "member": columns.member}
    choices = [Column(role, table.title(index), "", "its title") for role, index in used.items() if index is not None]
    density = next(choice for choice in reading.choices if choice.role == "density")
    if columns.issued is not None:
        reading = replace(reading, issued=read_time(table, {"time": columns.issued}))
    if columns.members:
        members = np.column_stack([read_density(table, index, "")[0] for index in columns.members])
        reading = _with_members(reading, members, keeps_density=density.title != _OF_MEMBERS)
        titles = f"{table.title(columns.members[0])} to {table.title(columns.members[-1])}"
        choices.append(Column("members", titles, "", "their titles"))
    elif columns.member is not None:
        reading = _side_by_side(reading, table, table.texts(columns.member) or table.numbers(columns.member).tolist())
    elif columns.std is not None:
        sigma = log_std(
            table.numbers(columns.std), table.headings[columns.std], reading.density, density.unit, table.request
        )
        reading = replace(reading, uncertainty=sigma[:, None])
    return replace(reading, choices=(*reading.choices, *choices))


def _with_members(reading: Reading, members: Floats, keeps_density: bool) -> Reading:
    with np.errstate(all="ignore"):
        logs = np.log(np.where(members > 0, members, np.nan))
        density = reading.density if keeps_density else np.exp(logs.mean(axis=1))
        return replace(reading, density=density, uncertainty=logs - np.log(density)[:, None])


def _side_by_side(reading: Reading, table: InputTable, labels: list[str] | list[float]) -> Reading:
    """From a row for each member to one for all."""
    names, member = np.unique(labels, return_inverse=True)
    if len(names) < 2:
        return reading
    issued = reading.time if reading.issued is None else reading.issued
    has_several = isinstance(reading.satellite, np.ndarray)
    satellite = np.unique(np.asarray(reading.satellite), return_inverse=True)[1] if has_several else 0 * member
    _, first, row = np.unique(
        np.column_stack([satellite, issued, reading.time]), axis=0, return_index=True, return_inverse=True
    )
    if len(np.unique(row.ravel() * len(names) + member)) < len(member):
        raise table.request.error("a member has two rows for one time; are forecasts mixed without their issue_time?")
    members = np.full((len(first), len(names)), np.nan)
    members[row.ravel(), member] = reading.density
    return _with_members(reading.rows(first), members, keeps_density=False)
