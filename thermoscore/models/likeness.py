"""Checking that a model's file and the observations stand for the same thing: samples or means, at one height."""

import numpy as np

from thermoscore.catalog.schema import ModelSpec
from thermoscore.core.errors import InputError
from thermoscore.core.times import DAY
from thermoscore.core.track import cadence
from thermoscore.observations.observed import Observed
from thermoscore.observations.series import Series
from thermoscore.observations.variation import (
    LONGEST_DENSE_STEP,
    average_advice,
    duration_setting,
    flatness,
    needs_average_error,
    sign_of_means,
    sign_of_unplaced_means,
    varies_as_samples,
)

# A series is as sparse as the observations if its step is over this share of theirs.
_AS_SPARSE = 0.9
SAME_HEIGHT_KM = 0.5


def are_same_means(series: Series, spec: ModelSpec, observed: Observed) -> bool:
    """Tell whether a model's values are already the observations' kind of means. Refuse values of an unlike kind."""
    if not len(series.density):
        return False
    if series.sampling != "point":
        return _match_stated_means(series, spec, observed)

    # A column with the observations' own stamps and no positions can only be meant as they are.
    on_their_stamps = not series.track.is_placed and cadence(series.track.time) > _AS_SPARSE * observed.cadence
    satellite = observed.satellite
    if observed.sign_of_means:
        if not on_their_stamps or varies_as_samples(series):
            raise needs_average_error(satellite, observed.sign_of_means, satellite, observed.cadence)
        return False
    if not spec.average and not (observed.are_means and on_their_stamps):
        _refuse_likely_means(series, spec, observed)
    if not observed.are_means:
        return False

    may_be_means = spec.average != "none" and not (observed.is_averaged_here and not flatness(series))
    if observed.series.sampling == "mean" and on_their_stamps and may_be_means:
        return True
    if not observed.points:
        raise InputError(
            f"{spec.where}: its single samples must be averaged as {satellite}'s are, which needs the orbit; "
            f"give it with --set {satellite}.orbit=PATH, which may be this same file"
        )
    return False


def _refuse_likely_means(series: Series, spec: ModelSpec, observed: Observed) -> None:
    """Refuse a model's values that would be scored as single samples, if they may well be means."""
    step = cadence(series.track.time)
    is_sparser = step > max(LONGEST_DENSE_STEP, observed.cadence / _AS_SPARSE)
    if series.track.is_placed:
        sign = sign_of_means(series) if is_sparser else None
    elif is_sparser:
        sign = sign_of_unplaced_means(series)
    else:
        sign = _unexplained_flatness(series, spec, observed)
    if sign:
        raise InputError(f"{spec.where}: {sign}, so they may be means; {average_advice(spec.name, step)}")


def _match_stated_means(series: Series, spec: ModelSpec, observed: Observed) -> bool:
    """Do as `are_same_means` for a model whose values are said to be means."""
    observations = observed.series
    satellite = observed.satellite
    if (series.sampling, series.average) == (observations.sampling, observations.average):
        return series.average is not None
    if series.sampling == observations.sampling == "global-mean" and series.average is None:
        # Daily values are averaged over the observations' windows, as any model's are.
        return False

    window = series.average if isinstance(series.average, str) else duration_setting(series.average or DAY)
    if observed.are_means or series.sampling == "global-mean":
        remedy = (
            f"if both are over the same window, state it with --set {spec.name}.average=... and "
            f"--set {satellite}.average=..."
        )
    elif observed.sign_of_means:
        remedy = f"if the observations are such means too, say so with --set {satellite}.average={window}"
    else:
        remedy = (
            f"to average the observations and the other models alike, add --set {satellite}.make_means={window}. The "
            f"setting {satellite}.window says if a mean is stamped at its start (leading) or at its end (trailing)"
        )
    raise InputError(f"{spec.where}: means of this kind cannot be scored against {satellite}; {remedy}")


def _unexplained_flatness(series: Series, spec: ModelSpec, observed: Observed) -> str | None:
    """Say that a model's single samples do not vary round the orbit, unless the user or the observations explain it."""
    if (
        series.sampling != "point"
        or spec.average
        or observed.series.sampling == "global-mean"
        or flatness(observed.series)
    ):
        return None
    return flatness(series)


def variation_warnings(series: Series, spec: ModelSpec, observed: Observed) -> list[str]:
    """Warn of a model that is taken for the observations' orbit means, but varies as single samples do."""
    if observed.series.average != "orbit" or spec.average or not varies_as_samples(series):
        return []
    return [
        f"{spec.name} is taken to hold orbit means, but it varies round the orbit as single samples do. If they are "
        f"such, add --set {spec.name}.average=none."
    ]


def flatness_warnings(series: Series, spec: ModelSpec, observed: Observed | None) -> list[str]:
    """Warn of a model that has its own positions but does not vary round the orbit, as a simple one need not."""
    if not observed or not (sign := _unexplained_flatness(series, spec, observed)):
        return []
    return [f"{spec.name}: {sign}. They are scored as single samples; {average_advice(spec.name, step=0)}."]


def height_conflict(series: Series, model: str, observed: Observed) -> str | None:
    """Say why a model's densities are for another height than the observations, if one of the two is normalised."""
    if not len(series.density) or series.sampling == "global-mean":
        return None
    observations = observed.series
    if series.normalised_km and not _is_at(observations, series.normalised_km):
        return (
            f"its densities are normalised to {series.normalised_km:g} km, and the observations are not; give "
            f"densities at the satellite's height, or if these are such, add --set {model}.normalised_km=none"
        )
    height = observations.normalised_km
    if height and not _is_at(series, height):
        return (
            f"the observations are normalised to {height:g} km, and nothing says that its densities are; if they are, "
            f"add --set {model}.normalised_km={height:g}"
        )
    return None


def _is_at(series: Series, height_km: float) -> bool:
    return bool(np.all(np.abs(series.density_track().altitude - height_km) < SAME_HEIGHT_KM))
