"""The stage between running the models and scoring them, in which ensembles or assimilation add theirs."""

from collections import Counter

import numpy as np

from thermoscore.combine.assimilation import CALIBRATED, PARAMETERS, SCALED, Analyses, assimilate
from thermoscore.combine.ensemble import BEST, EnsembleSummary, SavedWeights, make_ensembles
from thermoscore.combine.global_field import FieldSummary, Grid, stream_field
from thermoscore.drivers.store import hours_between
from thermoscore.errors import InputError
from thermoscore.executor import Executor
from thermoscore.files import write_file
from thermoscore.models.base import Output
from thermoscore.pipeline.loading import Loaded, LoadedSatellite
from thermoscore.pipeline.netcdf_output import grid_writer
from thermoscore.pipeline.options import AssimilationOptions, EnsembleOptions
from thermoscore.results import AssimilationSummary, from_json, to_json
from thermoscore.scoring.samples import compact
from thermoscore.times import HOUR, span_text

PLAIN = "nrlmsise00"
_LEADS_H = (1, 2, 3, 6, 9, 12, 15, 18, 21)
_ENSEMBLE_TITLES = {
    "ensemble-ew": "Equal weights",
    "ensemble-pw": "Performance weights",
    "ensemble-pwb": "Performance weights, bias removed",
    "ensemble-rea": "Reliability ensemble averaging",
    "ensemble-iw": "Independence weights",
    "ensemble-nnls": "Non-negative least squares",
    BEST: "Log-space weights and bias, updated hourly from earlier observations",
}


def add_ensembles(loaded: Loaded, method: EnsembleOptions) -> dict[str, EnsembleSummary]:
    event, summaries = loaded.event, {}
    saved = from_json(SavedWeights, method.weights, "a file of --save-weights") if method.weights else None
    training = (event.training.start, event.training.end) if event.training and not saved else None
    if method.save_weights and len(loaded.satellites) > 1:
        raise InputError("--save-weights stores one satellite's weights; choose it with --satellite")
    for satellite in loaded.satellites:
        if saved and saved.start < event.end and event.start < saved.end:
            overlap = f"The weights were trained on {saved.satellite} from {span_text(saved.start, saved.end)}"
            if saved.satellite == satellite.name:
                raise InputError(
                    f"{method.weights}: {overlap}, so these scores would be in sample; start later with --split"
                )
            satellite.warnings.append(f"{overlap}, which overlaps this event: the scores are not forecasts.")
        made = make_ensembles(
            satellite.comparison, event.id, satellite.name, training, (event.start, event.end), method.rolling, saved
        )
        scored = satellite.comparison.track.between(event.start, event.end)
        for name, density in made.densities.items():
            missing = +Counter({"where a member has no value": int(np.isnan(density[scored]).sum())})
            satellite.add(name, Output(density, _ENSEMBLE_TITLES[name], missing))
        satellite.warnings += made.notes
        summaries[satellite.name] = made.summary
        if method.save_weights:
            write_file(method.save_weights, to_json(made.trained))
    return summaries


def add_assimilation(loaded: Loaded, method: AssimilationOptions, executor: Executor) -> dict[str, AssimilationSummary]:
    if any(satellite.observed.points for satellite in loaded.satellites):
        raise InputError("assimilation works on samples along a track, not on daily means")
    source, *others = loaded.satellites
    given, table = source.comparison, loaded.space_weather
    analyses = assimilate(given.track, given.observed, given.models[PLAIN], table, loaded.span, method.settings)
    field = _write_grid(loaded, analyses, method, executor) if method.grid else None
    during = analyses.time >= loaded.event.start
    summaries = {}
    for satellite in others:
        leads, rmse = _add_forecasts(satellite, loaded, analyses, method.settings.lead_h, source.name)
        if idle := int(np.count_nonzero(analyses.assimilated[during] == 0)):
            satellite.warnings.append(
                f"In {idle:,} of {during.sum():,} hours {source.name} had no samples, and the last calibration was "
                "kept."
            )
        satellite.warnings += [f"{source.name}: {warning}" for warning in source.warnings]
        summaries[satellite.name] = AssimilationSummary(
            source.name,
            method.settings,
            analyses.time[during].tolist(),
            dict(zip(PARAMETERS, map(compact, analyses.mean[during].T), strict=True)),
            dict(zip(PARAMETERS, map(compact, analyses.spread[during].T), strict=True)),
            leads,
            {name: compact(values) for name, values in rmse.items()},
            {name: compact(100 * (1 - rmse[name] / np.maximum(rmse[PLAIN], 1e-300))) for name in (CALIBRATED, SCALED)},
            field,
        )
    return summaries


def _add_forecasts(
    satellite: LoadedSatellite, loaded: Loaded, analyses: Analyses, lead_h: int, source: str
) -> tuple[list[int], dict[str, np.ndarray]]:
    """Adds the two forecasts as models, and returns their RMSE against lead on the samples that are scored."""
    track, plain, table = satellite.comparison.track, satellite.models[PLAIN], loaded.space_weather
    satellite.add(
        CALIBRATED,
        Output(analyses.forecast(track, table, lead_h), f"NRLMSISE-00 calibrated on {source}, {lead_h} h forecast"),
    )
    satellite.add(
        SCALED,
        Output(
            analyses.scaled(track.time, plain, lead_h),
            f"NRLMSISE-00 times {source}'s latest mean ratio, {lead_h} h forecast",
        ),
    )
    selection = satellite.comparison.select(loaded.event.start, loaded.event.end)
    valid = selection.valid[PLAIN]
    track, observed, plain = selection.track[valid], selection.observed[valid], selection.models[PLAIN][valid]
    leads = sorted({*_LEADS_H, lead_h})
    forecasts = (
        (analyses.forecast(track, table, lead), analyses.scaled(track.time, plain, lead), plain) for lead in leads
    )
    rmse = np.array([np.sqrt(np.mean((np.array(densities) - observed) ** 2, axis=1)) for densities in forecasts])
    return leads, dict(zip((CALIBRATED, SCALED, PLAIN), rmse.T, strict=True))


def _write_grid(loaded: Loaded, analyses: Analyses, method: AssimilationOptions, executor: Executor) -> FieldSummary:
    assert method.grid is not None
    grid = Grid.spanning(loaded.event.start, loaded.event.end, method.steps)
    table = loaded.drivers.table(
        "space-weather", hours_between(grid.time[0], grid.time[-1] + HOUR), ", which the grid needs"
    )
    title = f"NRLMSISE-00 calibrated on {loaded.satellites[0].name}, {method.settings.lead_h} h forecasts"
    with grid_writer(method.grid, grid, title) as write:
        return stream_field(
            grid, analyses, table.around(grid.time[0], grid.time[-1]), method.settings.lead_h, executor, write
        )
