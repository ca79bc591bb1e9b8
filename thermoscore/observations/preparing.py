"""Doing to a satellite's checked series what its settings ask for, before the models are run."""

from dataclasses import replace

from thermoscore.catalog.schema import ObservationSpec
from thermoscore.core.track import cadence
from thermoscore.observations.averaging import made_means
from thermoscore.observations.cleaning import low_value_warnings
from thermoscore.observations.observed import Observed
from thermoscore.observations.preprocess import STEP_S, preprocessed
from thermoscore.observations.series import at_height


def prepared(observed: Observed, spec: ObservationSpec) -> Observed:
    """Average or preprocess single samples if that is set, and move normalised densities to their height."""
    series = observed.series
    if spec.make_means == "none":
        series.settings_used |= {"make_means"}
    elif spec.make_means and not observed.are_means:
        observed = made_means(observed, spec)
    if spec.preprocess and not observed.are_means and cadence(series.track.time) < STEP_S:
        observed = preprocessed(observed)
    observed.series.notes += low_value_warnings(observed.series)
    return _at_normalised_height(observed)


def _at_normalised_height(observed: Observed) -> Observed:
    """Move the places at which the models are run to the fixed height that the densities are for, if they have one."""
    series = observed.series
    height = series.normalised_km
    if height is None:
        return observed
    series.track = series.density_track()
    points = observed.points
    if points:
        points = replace(points, track=at_height(points.track, height))
    description = f"{observed.description}; normalised to {height:g} km, where the models are run"
    return replace(observed, points=points, description=description)
