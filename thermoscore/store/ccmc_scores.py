"""Our scores in the form of CCMC's score files."""

import json
from pathlib import Path
from typing import Any

from thermoscore.catalog import configs
from thermoscore.core.files.unpacking import read_bytes
from thermoscore.core.files.writing import check_replaceable, write_file
from thermoscore.core.times import iso
from thermoscore.results.event import EventRecord, Result, SatelliteResult
from thermoscore.results.storms import Phase, Storm


def write_ccmc_scores(results: list[Result], folder: Path) -> list[Path]:
    """Write one file for each model, with every storm in which it was ranked by its phases. Return the paths."""
    storms_by_model: dict[str, dict[str, dict[str, Any]]] = {}
    for result in results:
        event = result.event
        for part in result.satellites:
            if not event.storm or part.protocol != "phases":
                continue
            # CCMC lists the whole storm first.
            phases = sorted(part.phases, key=lambda phase: phase.name != "total")
            for model in [standing.model for standing in part.standings if standing.rank]:
                storms = storms_by_model.setdefault(model, {})
                entry = storms.setdefault(event.id, _storm_entry(event, event.storm))
                scores = {phase.name: _phase_entry(part, model, phase) for phase in phases}
                entry["satellites"][part.satellite.upper()] = scores

    paths = {model: folder / f"{Path(model).name}_scores.json" for model in storms_by_model}
    for path in paths.values():
        check_replaceable(path, _is_an_export)
    for model, storms in storms_by_model.items():
        write_file(paths[model], json.dumps({"solution": model, "events": dict(enumerate(storms.values()))}))
    return list(paths.values())


def _storm_entry(event: EventRecord, storm: Storm) -> dict[str, Any]:
    phases = storm.phases
    return {
        "TP": event.ccmc_id or event.id,
        "category": storm.category,
        "ap_max": round(storm.peak_ap),
        "f107_max": None if event.peak_f107 is None else round(event.peak_f107),
        "t1": iso(phases["pre_storm"][0]),
        "t2": iso(phases["onset"][0]),
        "t_peak": iso(phases["main_recovery"][0]),
        "t3": iso(phases["post_storm"][0]),
        "t4": iso(phases["post_storm"][1]),
        "satellites": {},
    }


def _phase_entry(part: SatelliteResult, model: str, phase: Phase) -> dict[str, float | None]:
    def value(metric: str, digits: int) -> float | None:
        return _rounded(part.by_key[model, "phases", phase.name, metric].value, digits)

    # A constant factor changes neither the spread of the logarithm nor the correlation.
    return {
        "mean_OC": value("mean_oc", 3),
        "debias_mean_OC": value("debiased_mean_oc", 3),
        "stddev_OC": value("std_oc", 5),
        "debias_stddev_OC": value("std_oc", 5),
        "R": value("r", 3),
        "debias_R": value("r", 3),
        "mean_altitude": _rounded(phase.mean_altitude_km, 3),
    }


def _rounded(value: float | None, digits: int) -> float | None:
    return None if value is None else round(value, digits)


def _is_an_export(path: Path) -> bool:
    """Tell whether we wrote the file. CCMC's own have the same form, under its names for the models."""
    model = path.name.removesuffix("_scores.json")
    if any(info.ccmc == model for info in configs.models().values()):
        return False
    return read_bytes(path).startswith(b'{"solution": %b, "events"' % json.dumps(model).encode())
