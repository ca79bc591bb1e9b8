"""Checks of a model's densities against the observations, before any is scored."""

import numpy as np

from thermoscore.catalog.schema import ModelSpec
from thermoscore.core.errors import InputError
from thermoscore.core.times import Floats
from thermoscore.drivers.table import DailyTable
from thermoscore.formats.reading import Request
from thermoscore.formats.units import IMPLAUSIBLE_FACTOR
from thermoscore.models.base import Model, Output
from thermoscore.models.registry import is_builtin
from thermoscore.models.track_files import TrackFiles
from thermoscore.observations.observed import Observed
from thermoscore.observations.series import Series
from thermoscore.pipeline.pattern_checks import normalised_advice, seem_normalised
from thermoscore.results.provenance import Origin

# About this many samples are enough for a median, and for telling whether two series are the same.
_SAMPLES_FOR_SCALE = 1_000_000
_SAMPLES_FOR_EQUALITY = 100_000
# Two series are the same if over this share of their values agree within this relative difference.
_EQUAL_SHARE = 0.99
_EQUAL_WITHIN = 1e-5
_MOST_COLUMNS_NAMED = 6


def check_scale(spec: ModelSpec, modelled: Floats, observed: Floats) -> None:
    """Refuse a model that is orders of magnitude from the observations.

    This is the last guard against a wrong unit or scale, for series that have no heights to be checked against.
    """
    ratios = _sample_ratios(modelled, observed, _SAMPLES_FOR_SCALE)
    if not len(ratios):
        return
    ratio = float(np.median(ratios))
    if 1 / IMPLAUSIBLE_FACTOR < ratio < IMPLAUSIBLE_FACTOR:
        return
    if is_builtin(spec):
        advice = "the observations' unit and scale"
    else:
        advice = f"its unit with --set {spec.name}.density_unit=g/cm3 (or kg/m3)"
    raise InputError(f"model {spec.name} is typically {ratio:.2g} times the observed density; set {advice}")


def check_not_the_observations(spec: ModelSpec, output: Output, observed: Series) -> list[str]:
    """Refuse a model that took the observed column of a file, and return a warning for one that merely equals it."""
    shared_origins = [
        origin for origin in output.origins if any(_is_same_column(origin, other) for other in observed.origins)
    ]
    if not shared_origins and not _are_equal(output.density, observed.density):
        return []

    is_users_choice = "density" in spec.columns
    may_be_wrong_column = bool(shared_origins or output.spare_densities)
    if is_users_choice or not may_be_wrong_column:
        return [f"{spec.name} has the observations' own values, so its scores say nothing about a model."]

    origin = shared_origins[0] if shared_origins else output.origins[0]
    candidates = output.spare_densities[:_MOST_COLUMNS_NAMED]
    if not candidates:
        candidates = ("NAME",)
    raise InputError(
        f"{origin.name}: the model {spec.name} would take '{origin.column('density')}', which is the observed density; "
        f"name the model's column with {Request(spec.name, spec).option('columns.density', *candidates)}"
    )


def height_warnings(model: Model, output: Output, observed: Observed, table: DailyTable) -> list[str]:
    """Warn of a model's file whose densities seem normalised to a fixed height, while the observations are not."""
    if not isinstance(model, TrackFiles) or model.spec.normalised_km or not observed.series.track.is_placed:
        return []
    is_known = np.isfinite(output.density)
    track, density = observed.series.track[is_known], output.density[is_known]
    if not seem_normalised(track, density, table):
        return []
    return [f"{model.name}: {normalised_advice(model.name)}."]


def _sample_ratios(modelled: Floats, observed: Floats, most: int) -> Floats:
    """Compute modelled over observed density at up to `most` evenly spread samples, and keep the finite ones."""
    step = len(modelled) // most + 1
    ratios = modelled[::step] / observed[::step]
    return ratios[np.isfinite(ratios)]


def _are_equal(modelled: Floats, observed: Floats) -> bool:
    """Tell whether a model's densities are the observed ones, but for rounding."""
    ratios = _sample_ratios(modelled, observed, _SAMPLES_FOR_EQUALITY)
    if not len(ratios):
        return False
    return bool(np.mean(np.abs(ratios - 1) < _EQUAL_WITHIN) > _EQUAL_SHARE)


def _is_same_column(one: Origin, other: Origin) -> bool:
    """Tell whether two densities were read from the same column of the same file."""
    is_same_file = one.name == other.name and one.sha256 == other.sha256
    return is_same_file and one.column("density") == other.column("density")
