"""Our scores in the form of CCMC's score files."""

import json
from pathlib import Path
from typing import Any

from thermoscore.catalog import configs
from thermoscore.core.files.unpacking import read_bytes
from thermoscore.core.files.writing import check_replaceable, write_file
from thermoscore.core.times import iso
from thermoscore.results.event import EventRecord, Result, SatelliteResult
from thermoscore.results.storms import Storm


def _storm_entry(event: EventRecord, storm: Storm) -> dict[str, Any]:
    edges = [*storm.phases["pre_storm"], *storm.phases["main_recovery"], storm.span[1]]
    return {
        "TP": event.ccmc_id or event.id,
        "category": storm.category,
        "ap_max": round(storm.peak_ap),
        "f107_max": event.peak_f107 and round(event.peak_f107),
        **dict(zip(("t1", "t2", "t_peak", "t3", "t4"), map(iso, edges), strict=True)),
        "satellites": {},
    }


def _phase_entries(part: SatelliteResult, model: str) -> dict[str, Any]:
    entries = {}
    for phase in sorted(part.phases, key=lambda phase: phase.name != "total"):
        mean, debiased, spread, r = (
            part.by_key[model, "phases", phase.name, metric].value
            for metric in ("mean_oc", "debiased_mean_oc", "std_oc", "r")
        )
        # A constant factor changes neither the spread of the logarithm nor the correlation.
        values = {"mean_OC": mean, "debias_mean_OC": debiased, "stddev_OC": spread, "debias_stddev_OC": spread}
        values |= {"R": r, "debias_R": r, "mean_altitude": phase.mean_altitude_km}
        entries[phase.name] = {
            key: value and round(value, 5 if "stddev" in key else 3) for key, value in values.items()
        }
    return entries


def write_ccmc_scores(results: list[Result], folder: Path) -> list[Path]:
    """One file per model, with every storm in which it was ranked by its phases."""
    models: dict[str, dict[str, dict[str, Any]]] = {}
    for result in results:
        event = result.event
        for part in result.satellites:
            if not event.storm or part.protocol != "phases":
                continue
            for model in (standing.model for standing in part.standings if standing.rank):
                entry = models.setdefault(model, {}).setdefault(event.id, _storm_entry(event, event.storm))
                entry["satellites"][part.satellite.upper()] = _phase_entries(part, model)
    paths = {model: folder / f"{Path(model).name}_scores.json" for model in models}
    for path in paths.values():
        check_replaceable(path, _is_an_export)
    for model, storms in models.items():
        write_file(paths[model], json.dumps({"solution": model, "events": dict(enumerate(storms.values()))}))
    return list(paths.values())


def _is_an_export(path: Path) -> bool:
    """CCMC's own files have the same form, under its names for the models."""
    model = path.name.removesuffix("_scores.json")
    is_ccmcs = any(info.ccmc == model for info in configs.models().values())
    return not is_ccmcs and read_bytes(path).startswith(b'{"solution": %b, "events"' % json.dumps(model).encode())
