"""Choosing a table's density column: for observations, or for one model among several."""

import re
from collections.abc import Sequence

import numpy as np

from thermoscore.catalog import configs
from thermoscore.core.times import Floats
from thermoscore.formats.reading import NoDensityError, Request
from thermoscore.formats.tables.columns import find_mapped
from thermoscore.formats.tables.headings import DENSITY_WORDS, ColumnHeading
from thermoscore.formats.tables.table import InputTable
from thermoscore.formats.units import density_factor, density_unit, to_density
from thermoscore.results.provenance import Column

_PLAIN_DENSITY = {"density", "rho", "dens", "den", "neutral_density", "mass_density", "rho_n", "total_mass_density"}
_OBSERVED_WORDS = {"observed", "obs", "truth", "measured", "observation", "observations"}
_MODELLED_WORDS = {"model", "modelled", "modeled", "predicted", "prediction", "pred", "simulated", "forecast"}
_ERROR_WORDS = {"error", "err", "uncertainty", "sigma", "std", "residual", "diff", "bias"}
# In kg/m³ or g/cm³, from 130 km up.
_USUAL_VALUES = 1e-19, 1e-8


def find_density(headings: Sequence[ColumnHeading], request: Request, by_value: Sequence[int] = ()) -> tuple[int, str]:
    """The density column and the reason. `by_value` are columns whose values, not their titles, suit a density."""
    if (mapped := find_mapped(headings, "density", request)) is not None:
        return mapped, "you named it"
    titled = [index for index, heading in enumerate(headings) if heading.is_density]
    # An archive's orbit mean stands beside the samples that it was made from.
    titled = [index for index in titled if headings[index].average != "orbit"] or titled
    if request.purpose == "modelled":
        chosen, reason = _for_a_model(headings, titled, by_value, request.name)
    else:
        chosen, reason = _for_observations(headings, titled)
    if len(chosen) == 1:
        return chosen[0], reason
    candidates = sorted({*titled, *by_value})
    titles = ", ".join(f"'{headings[index].text}'" for index in candidates)
    advice = f"name one with {request.option('columns.density', 'NAME')}"
    if len(candidates) > 1:
        raise request.error(f"it has several densities ({titles}); {advice}")
    if titled:
        raise request.error(f"its only density, {titles}, is titled as observed; if it is the model's, {advice}")
    titles = ", ".join(heading.text for heading in headings[:20])
    raise NoDensityError(
        f"{request.label}: no mass density among its columns ({titles}); "
        f"if one is, name it with {request.option('columns.density', 'NAME')}"
    )


def _for_observations(headings: Sequence[ColumnHeading], titled: list[int]) -> tuple[list[int], str]:
    if len(titled) == 1:
        return titled, "the only density"
    if observed := [index for index in titled if headings[index].words & _OBSERVED_WORDS]:
        return observed, "titled as observed"
    return [index for index in titled if headings[index].name in _PLAIN_DENSITY], "the one plain title"


def _for_a_model(
    headings: Sequence[ColumnHeading], titled: list[int], by_value: Sequence[int], model: str
) -> tuple[list[int], str]:
    candidates = {index: headings[index] for index in sorted({*titled, *by_value})}
    if named := [
        index for index, heading in candidates.items() if _bare_name(heading) == _bare_name(ColumnHeading(model))
    ]:
        return named, "the model's name"
    candidates = {index: heading for index, heading in candidates.items() if not heading.words & _OBSERVED_WORDS}
    if len(titled) == 1 and titled[0] in candidates:
        return titled, "the only density"
    if named := [index for index, h in candidates.items() if (h.words - DENSITY_WORDS) & ColumnHeading(model).words]:
        return named, "a word of the model's name"
    if modelled := [index for index, heading in candidates.items() if heading.words & _MODELLED_WORDS]:
        return modelled, "titled as modelled"
    return (list(candidates), "the only column with such values") if len(titled) < 2 else ([], "")


def _bare_name(heading: ColumnHeading) -> str:
    """The same for JB08, jb2008 and density_JB2008."""
    words = [word for word in heading.name.split("_") if word not in DENSITY_WORDS] or [heading.name]
    return re.sub(r"[\W_]", "", configs.model_name("".join(words)))


def densities_by_value(table: InputTable) -> list[int]:
    """The columns that are not titled as densities, but hold numbers of their size and have no other unit."""
    found = []
    for index, heading in enumerate(table.headings):
        other_unit = heading.unit and not density_factor(heading.unit)
        if heading.is_density or other_unit or heading.words & _ERROR_WORDS or not table.is_numeric(index):
            continue
        values = table.numbers(index)
        values = values[np.isfinite(values) & (values != 0)]
        if len(values) and _USUAL_VALUES[0] < np.median(values) < _USUAL_VALUES[1]:
            found.append(index)
    return found


def choose_density(table: InputTable) -> tuple[int, str, tuple[str, ...]]:
    """The density column, the reason, and the titles of the other columns that could be one."""
    by_value = densities_by_value(table)
    column, reason = find_density(table.headings, table.request, by_value)
    titled = [index for index, heading in enumerate(table.headings) if heading.is_density]
    return column, reason, tuple(table.title(index) for index in sorted({*titled, *by_value} - {column}))


def read_density(table: InputTable, column: int, reason: str) -> tuple[Floats, Column]:
    """The column in kg/m³."""
    heading = table.headings[column]
    unit = heading.unit
    if (logarithm := heading.words & {"log10", "ln"}) and not (unit or "").startswith(tuple(logarithm)):
        unit = f"{min(logarithm)} {unit or 'kg/m3'}"
    if not heading.unit and not table.request.spec.density_unit:
        reason += "; no unit is stated"
    choice = Column("density", table.title(column), density_unit(unit, table.request), reason)
    return to_density(table.numbers(column), unit, table.request), choice
