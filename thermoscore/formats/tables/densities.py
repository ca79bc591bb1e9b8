"""Choosing a table's density column: for observations, or for one model among several."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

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
_LEAST_DENSITY = 1e-19
_MOST_DENSITY = 1e-8
_MOST_TITLES_LISTED = 20


@dataclass(frozen=True)
class DensityChoice:
    """The index of the density column, the reason for it, and the titles of the other columns that could be one."""

    column: int
    reason: str
    spare_titles: tuple[str, ...]


def choose_density(table: InputTable) -> DensityChoice:
    """Choose a table's density column by the titles and values of all its columns."""
    by_value = _densities_by_value(table)
    column, reason = find_density(table.headings, table.request, by_value)
    titled = [index for index, heading in enumerate(table.headings) if heading.is_density]
    spare = sorted({*titled, *by_value} - {column})
    return DensityChoice(column=column, reason=reason, spare_titles=tuple(map(table.title, spare)))


def _densities_by_value(table: InputTable) -> list[int]:
    """List the columns that are not titled as densities, but hold numbers of their size and have no other unit."""
    found = []
    for index, heading in enumerate(table.headings):
        has_other_unit = heading.unit and not density_factor(heading.unit)
        if heading.is_density or has_other_unit or heading.words & _ERROR_WORDS or not table.is_numeric(index):
            continue
        values = table.numbers(index)
        values = values[np.isfinite(values) & (values != 0)]
        if len(values) and _LEAST_DENSITY < np.median(values) < _MOST_DENSITY:
            found.append(index)
    return found


def find_density(headings: Sequence[ColumnHeading], request: Request, by_value: Sequence[int] = ()) -> tuple[int, str]:
    """Find the density column by its title, and return its index and the reason.

    `by_value` lists the columns whose values, though not their titles, suit a density. Only a model may take those.

    Raises:
        NoDensityError: No column is titled as a density.
        InputError: Several could be meant, or a model's only one is titled as observed.
    """
    mapped = find_mapped(headings, "density", request)
    if mapped is not None:
        return mapped, "you named it"
    titled = [index for index, heading in enumerate(headings) if heading.is_density]
    if not titled:
        titled = [index for index, heading in enumerate(headings) if heading.is_normalised and heading.height_km()]
    # An archive's orbit mean stands beside the samples that it was made from.
    if samples := [index for index in titled if headings[index].average != "orbit"]:
        titled = samples
    if request.purpose == "modelled":
        best, reason = _best_for_a_model(headings, titled, by_value, request.name)
    else:
        best, reason = _best_for_observations(headings, titled)
    if len(best) == 1:
        return best[0], reason

    candidates = sorted({*titled, *by_value})
    titles = ", ".join(f"'{headings[index].text}'" for index in candidates)
    option = request.option("columns.density", "NAME")
    if len(candidates) > 1:
        raise request.error(f"it has several densities ({titles}); name one with {option}")
    if titled:
        raise request.error(
            f"its only density, {titles}, is titled as observed; if it is the model's, name one with {option}"
        )
    titles = ", ".join(heading.text for heading in headings[:_MOST_TITLES_LISTED])
    raise NoDensityError(
        f"{request.label}: no mass density among its columns ({titles}); if one is, name it with {option}"
    )


def _best_for_observations(headings: Sequence[ColumnHeading], titled: list[int]) -> tuple[list[int], str]:
    """Narrow the titled densities to those that best suit observations, and give the reason."""
    if len(titled) == 1:
        return titled, "the only density"
    if observed := [index for index in titled if headings[index].words & _OBSERVED_WORDS]:
        return observed, "titled as observed"
    plain = [index for index in titled if headings[index].name in _PLAIN_DENSITY]
    return plain, "the one plain title"


def _best_for_a_model(
    headings: Sequence[ColumnHeading], titled: list[int], by_value: Sequence[int], model: str
) -> tuple[list[int], str]:
    """Narrow the possible densities to those that best suit the model of this name, and give the reason."""
    as_title = ColumnHeading(model)
    candidates = sorted({*titled, *by_value})
    if named := [index for index in candidates if _model_in(headings[index]) == _model_in(as_title)]:
        return named, "the model's name"

    candidates = [index for index in candidates if not headings[index].words & _OBSERVED_WORDS]
    if len(titled) == 1 and titled[0] in candidates:
        return titled, "the only density"
    model_words = as_title.words - DENSITY_WORDS
    if partly_named := [index for index in candidates if headings[index].words & model_words]:
        return partly_named, "a word of the model's name"
    if modelled := [index for index in candidates if headings[index].words & _MODELLED_WORDS]:
        return modelled, "titled as modelled"
    if len(titled) < 2:
        return candidates, "the only column with such values"
    return [], ""


def _model_in(heading: ColumnHeading) -> str:
    """Reduce a title to the model that it names, which is the same for JB08, jb2008 and density_JB2008."""
    words = [word for word in heading.name.split("_") if word not in DENSITY_WORDS]
    name = "".join(words) if words else heading.name
    return re.sub(r"[\W_]", "", configs.model_name(name))


def read_density(table: InputTable, column: int, reason: str) -> tuple[Floats, Column]:
    """Read a column in kg/m³. Also return the record of its title and unit, and the `reason` for taking it."""
    heading = table.headings[column]
    unit = _unit_with_logarithm(heading)
    if not heading.unit and not table.request.spec.density_unit:
        reason += "; no unit is stated"
    choice = Column("density", table.title(column), density_unit(unit, table.request), reason)
    return to_density(table.numbers(column), unit, table.request), choice


def _unit_with_logarithm(heading: ColumnHeading) -> str | None:
    """Return a column's unit, with ln or log10 in front if only its name says so, as in log10_density (g/cm3)."""
    logarithms = tuple(word for word in ("ln", "log10") if word in heading.words)
    unit = heading.unit or "kg/m3"
    if logarithms and not unit.startswith(logarithms):
        return f"{logarithms[0]} {unit}"
    return heading.unit
