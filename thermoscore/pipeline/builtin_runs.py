"""Running an event's built-in models in as few passes as can be."""

from collections import Counter, defaultdict
from dataclasses import replace

import numpy as np

from thermoscore.core.errors import DataUnavailableError
from thermoscore.core.times import Ints
from thermoscore.core.track import Track
from thermoscore.models.base import Context, Output
from thermoscore.models.builtin import BuiltinModel, evaluate_together
from thermoscore.observations.observed import Observed


def run_builtins(wanted: list[tuple[Observed, list[BuiltinModel]]], context: Context) -> dict[str, dict[str, Output]]:
    """Outputs by model and satellite. What cannot be run is left out, to give its error when it is run alone."""
    placed = [(observed, models) for observed, models in wanted if observed.model_track.is_placed]
    outputs: dict[str, dict[str, Output]] = defaultdict(dict)
    # Global means at several heights share one track, since MSIS 2 reuses most of its work at a point.
    groups: dict[object, tuple[list[Observed], list[BuiltinModel]]] = {}
    for observed, models in placed:
        is_global = observed.series.sampling == "global-mean"
        key = tuple(model.name for model in models) if is_global else observed.satellite
        groups.setdefault(key, ([], models))[0].append(observed)
    for group, models in groups.values():
        for observed, by_model in zip(group, _run_group(group, models, context), strict=True):
            for name, output in by_model.items():
                outputs[name][observed.satellite] = output
    return outputs


def _run_group(group: list[Observed], models: list[BuiltinModel], context: Context) -> list[dict[str, Output]]:
    if len(group) == 1:
        return [_run_possible(models, group[0].model_track, replace(context, satellite=group[0].satellite))]
    track = Track(*np.hstack([observed.model_track.columns for observed in group]))
    order = np.argsort(track.time, kind="stable")
    outputs = _run_possible(models, track[order], replace(context, satellite="the global means", may_interpolate=False))
    place = np.empty_like(order)
    place[order] = np.arange(len(order))
    places = np.split(place, np.cumsum([len(observed.model_track) for observed in group])[:-1])
    return [{name: _part(output, rows) for name, output in outputs.items()} for rows in places]


def _run_possible(models: list[BuiltinModel], track: Track, context: Context) -> dict[str, Output]:
    possible = [model for model in models if _has_drivers(model, track, context)]
    return evaluate_together(possible, track, context) if possible else {}


def _has_drivers(model: BuiltinModel, track: Track, context: Context) -> bool:
    try:
        model.driver_tables(track, context)
    except DataUnavailableError:
        return False
    return True


def _part(output: Output, rows: Ints) -> Output:
    density = output.density[rows]
    missing = Counter(dict.fromkeys(output.missing, int(np.isnan(density).sum())))
    return replace(output, density=density, missing=+missing)
