"""Checks of a model's densities against the observations, before any is scored."""

import numpy as np

from thermoscore.catalog.schema import ModelSpec
from thermoscore.core.errors import InputError
from thermoscore.core.times import Floats
from thermoscore.formats.reading import Request
from thermoscore.formats.units import IMPLAUSIBLE_FACTOR
from thermoscore.models.base import Output
from thermoscore.models.registry import is_builtin
from thermoscore.observations.series import Series
from thermoscore.results.provenance import Origin


def check_scale(spec: ModelSpec, modelled: Floats, observed: Floats) -> None:
    """The last guard against a wrong unit or scale, for series that have no heights to be checked against."""
    step = len(modelled) // 1_000_000 + 1
    ratios = modelled[::step] / observed[::step]
    ratios = ratios[np.isfinite(ratios)]
    ratio = float(np.median(ratios)) if len(ratios) else 1.0
    if 1 / IMPLAUSIBLE_FACTOR < ratio < IMPLAUSIBLE_FACTOR:
        return
    if is_builtin(spec):
        advice = "the observations' unit and scale"
    else:
        advice = f"its unit with --set {spec.name}.density_unit=g/cm3 (or kg/m3)"
    raise InputError(f"model {spec.name} is typically {ratio:.2g} times the observed density; set {advice}")


def check_not_the_observations(spec: ModelSpec, output: Output, observed: Series) -> list[str]:
    """Refuses a model that took the observed column of a file, and warns of one that merely equals it."""
    their_columns = {_column(origin) for origin in observed.origins}
    same = [origin for origin in output.origins if _column(origin) in their_columns]
    step = len(output.density) // 100_000 + 1
    ratios = output.density[::step] / observed.density[::step]
    ratios = ratios[np.isfinite(ratios)]
    equal = len(ratios) > 0 and np.mean(np.abs(ratios - 1) < 1e-5) > 0.99
    if not same and not equal:
        return []
    if "density" in spec.columns or not (same or output.spare_densities):
        return [f"{spec.name} has the observations' own values, so its scores say nothing about a model."]
    origin = (same or output.origins)[0]
    others = output.spare_densities[:6] or ("NAME",)
    raise InputError(
        f"{origin.name}: the model {spec.name} would take '{origin.column('density')}', which is the observed density; "
        f"name the model's column with {Request(spec.name, spec).option('columns.density', *others)}"
    )


def _column(origin: Origin) -> tuple[str | None, ...]:
    return origin.name, origin.sha256, origin.column("density")
