"""The columns that only a model's table has: the issue time, a standard deviation, and members."""

import re
from collections.abc import Callable
from copy import copy
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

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
_LEAST_MEMBER_COLUMNS = 3
_STD_WORDS = {"std", "stdev", "stddev", "sd", "sigma", "uncertainty", "standard", "deviation"}
# These words say that a standard deviation is not in the density's unit.
_PERCENT_WORDS = {"pct", "percent"}
_RELATIVE_WORDS = {"log", "ln", "rel", "relative"}
_FORM_WORDS = {"log10", *_PERCENT_WORDS, *_RELATIVE_WORDS}
# As in 'std dev of density' and '1 sigma'.
_FILLER_WORDS = {"dev", "1", "of"}
# A median standard deviation of ln(density) outside these is in another unit.
_LEAST_SIGMA = 1e-5
_MOST_SIGMA = 3
# No role goes to a column of this title.
_HIDDEN = ColumnHeading("uncertainty")
# The title under which the first member stands in for a missing density column.
_STAND_IN_TITLE = "density of the members"


@dataclass(frozen=True)
class ForecastColumns:
    """The indices of the columns that only a model's table has.

    Attributes:
        issued: The time at which each row's forecast was issued.
        std: The standard deviation of the density.
        member: The member's label, in a table with a row for each member of an ensemble.
        members: The members' densities, in a table with a column for each.
    """

    issued: int | None = None
    std: int | None = None
    member: int | None = None
    members: tuple[int, ...] = ()

    @property
    def indices(self) -> set[int]:
        """All these columns."""
        return {index for index in (self.issued, self.std, self.member, *self.members) if index is not None}

    def hidden_in(self, table: InputTable) -> InputTable:
        """Return the table with these columns retitled, so that the rest can be read as a plain track.

        If no other column is a density, the first member stands in for one.
        """
        if not self.indices:
            return table
        rest = copy(table)
        rest.headings = list(table.headings)
        for index in self.indices:
            rest.headings[index] = _HIDDEN
        if self.members and not any(heading.is_density for heading in rest.headings):
            first = self.members[0]
            rest.headings[first] = ColumnHeading(_STAND_IN_TITLE, table.headings[first].unit)
        return rest


def is_std(heading: ColumnHeading) -> bool:
    """Tell whether a title is that of the density's standard deviation."""
    allowed = _STD_WORDS | _FORM_WORDS | _FILLER_WORDS | DENSITY_WORDS
    return bool(heading.words & _STD_WORDS) and heading.words <= allowed


def find_forecast_columns(table: InputTable) -> ForecastColumns:
    """Find the columns of issue times, standard deviations and members. Only a model's table has any."""
    request = table.request
    if request.purpose != "modelled":
        return ForecastColumns()

    members = _columns_where(table, lambda heading: _MEMBER_COLUMN.fullmatch(heading.name))
    # The user may ask for one member as a model of its own.
    is_mapped_to_member = find_mapped(table.headings, "density", request) in members
    is_named_as_member = any(table.headings[index].answers_to(request.name) for index in members)
    is_ensemble = len(members) >= _LEAST_MEMBER_COLUMNS and not is_mapped_to_member and not is_named_as_member

    # With several models in one table, a column called sigma may be any one's.
    densities = set(_columns_where(table, lambda heading: heading.is_density)) - set(members)
    stds = _columns_where(table, is_std) if len(densities) < 2 else []
    issue_times = _columns_where(table, lambda heading: ISSUE_TITLE.fullmatch(heading.name))
    labels = _columns_where(table, lambda heading: re.fullmatch(_MEMBER_WORD, heading.name))
    return ForecastColumns(
        issued=_only_column(table, "issue_time", issue_times),
        std=_only_column(table, "density_std", stds),
        member=_only_column(table, "member", labels),
        members=tuple(members) if is_ensemble else (),
    )


def _columns_where(table: InputTable, test: Callable[[ColumnHeading], object]) -> list[int]:
    return [index for index, heading in enumerate(table.headings) if test(heading)]


def _only_column(table: InputTable, role: str, titled: list[int]) -> int | None:
    """Return the column that the user named for a role, else the only one titled for it, else None."""
    mapped = find_mapped(table.headings, role, table.request)
    if mapped is not None:
        return mapped
    if len(titled) > 1:
        raise table.disagreement(role, (titled[0], titled[1]), "only one can be")
    return titled[0] if titled else None


def log_std(values: Floats, heading: ColumnHeading, density: Floats, unit: str | None, request: Request) -> Floats:
    """Convert a column of standard deviations to those of ln(density), with NaN where they are not positive.

    Args:
        values: The column's numbers, of shape (n,).
        heading: Its title, which may say that they are logarithms, fractions or percentages.
        density: kg/m³, of shape (n,).
        unit: The density column's unit, which the values have if their title does not say otherwise.
        request: The file's name and the user's settings.
    """
    if heading.unit:
        unit = heading.unit
    elif heading.words & _FORM_WORDS:
        unit = None
    words = set(heading.words)
    if unit:
        # A unit's first word may be ln or log10.
        words.update(density_unit(unit, request).split()[:1])

    if "log10" in words:
        sigma = values * np.log(10)
    elif heading.unit == "%" or "%" in heading.text or words & _PERCENT_WORDS:
        sigma = values / 100
    elif words & _RELATIVE_WORDS or is_logarithm(unit, request):
        sigma = values
    else:
        with np.errstate(all="ignore"):
            sigma = to_density(values, unit, request) / density
    _check_sigma(sigma, heading, request)
    return np.where(sigma > 0, sigma, np.nan)


def _check_sigma(sigma: Floats, heading: ColumnHeading, request: Request) -> None:
    """Refuse standard deviations of ln(density) whose size shows that their unit was misread."""
    known = sigma[np.isfinite(sigma)]
    if not len(known):
        return
    median = float(np.median(known))
    if not _LEAST_SIGMA < median < _MOST_SIGMA:
        raise request.error(
            f"'{heading.text}' makes the density uncertain by {100 * median:.3g}%, so its unit is misread. Title it "
            "density_std with the density's unit, log_density_std, or density_std (%)"
        )


def with_forecast_columns(reading: Reading, table: InputTable, columns: ForecastColumns) -> Reading:
    """Add the issue times and the uncertainty to a reading of the table's other columns.

    Members that come without a density column give their geometric mean as the density.
    """
    density_choice = next(choice for choice in reading.choices if choice.role == "density")
    choices = list(reading.choices)
    for role, index in (("issue_time", columns.issued), ("density_std", columns.std), ("member", columns.member)):
        if index is not None:
            choices.append(Column(role, table.title(index), "", "its title"))

    if columns.issued is not None:
        reading = replace(reading, issued=read_time(table, {"time": columns.issued}))
    if columns.members:
        members = np.column_stack([read_density(table, index, "")[0] for index in columns.members])
        reading = _with_members(reading, members, keeps_density=density_choice.title != _STAND_IN_TITLE)
        titles = f"{table.title(columns.members[0])} to {table.title(columns.members[-1])}"
        choices.append(Column("members", titles, "", "their titles"))
    elif columns.member is not None:
        reading = _merge_member_rows(reading, table, columns.member)
    elif columns.std is not None:
        heading = table.headings[columns.std]
        sigma = log_std(table.numbers(columns.std), heading, reading.density, density_choice.unit, table.request)
        reading = replace(reading, uncertainty=sigma[:, None])
    return replace(reading, choices=tuple(choices))


def _with_members(reading: Reading, members: Floats, keeps_density: bool) -> Reading:
    """Add members, in kg/m³ of shape (n, members). Unless the density is kept, their geometric mean replaces it."""
    with np.errstate(all="ignore"):
        logs = np.log(np.where(members > 0, members, np.nan))
        density = reading.density if keeps_density else np.exp(logs.mean(axis=1))
        return replace(reading, density=density, uncertainty=logs - np.log(density)[:, None])


def _merge_member_rows(reading: Reading, table: InputTable, label_column: int) -> Reading:
    """Merge the members' rows for each satellite, issue time and time into one row that holds all members."""
    labels: ArrayLike | None = table.texts(label_column)
    if labels is None:
        labels = table.numbers(label_column)
    names, member = np.unique(labels, return_inverse=True)
    if len(names) < 2:
        return reading

    satellite = np.zeros_like(member)
    if isinstance(reading.satellite, np.ndarray):
        _, satellite = np.unique(reading.satellite, return_inverse=True)
    issued = reading.time if reading.issued is None else reading.issued
    keys = np.column_stack([satellite, issued, reading.time])
    _, first_rows, merged_row = np.unique(keys, axis=0, return_index=True, return_inverse=True)
    merged_row = merged_row.ravel()

    cells = merged_row * len(names) + member
    if len(np.unique(cells)) < len(cells):
        raise table.request.error("a member has two rows for one time; are forecasts mixed without their issue_time?")
    members = np.full((len(first_rows), len(names)), np.nan)
    members[merged_row, member] = reading.density
    return _with_members(reading.rows(first_rows), members, keeps_density=False)
