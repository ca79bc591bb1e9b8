"""CCMC's score files: reading theirs, and writing ours in the same form."""

import json
from pathlib import Path
from typing import Any

from pydantic import BaseModel, Field

from thermoscore.catalog import configs
from thermoscore.catalog.schema import Time
from thermoscore.errors import InputError
from thermoscore.files import find_files, write_file
from thermoscore.results import PUBLISHED, Result, SatelliteResult, from_json
from thermoscore.scoring.leaderboard import CaseValues
from thermoscore.times import iso


class _PhaseScores(BaseModel):
    mean_oc: float | None = Field(None, alias="mean_OC")
    std_oc: float | None = Field(None, alias="stddev_OC")
    r: float | None = Field(None, alias="R")


class _Storm(BaseModel):
    t_peak: Time
    t3: Time
    satellites: dict[str, dict[str, _PhaseScores]]


class ScoreFile(BaseModel):
    solution: str
    events: dict[str, _Storm]


def read_published(patterns: tuple[str, ...]) -> list[ScoreFile]:
    paths = find_files(*patterns)
    paths = [path for path in paths if path.suffix.lower() == ".json"] or paths
    return [from_json(ScoreFile, path, "one of CCMC's score files") for path in paths]


def published_for(result: Result, files: list[ScoreFile]) -> dict[str, dict[str, CaseValues]]:
    """By satellite and phase, where CCMC scored the same storm over the same phases."""
    found: dict[str, dict[str, CaseValues]] = {}
    if not result.event.storm:
        return found
    phases, scored = result.event.storm.phases, {part.satellite for part in result.satellites}
    for file in files:
        for storm in (storm for storm in file.events.values() if (storm.t_peak, storm.t3) == phases["main_recovery"]):
            for name, by_phase in storm.satellites.items():
                for phase, scores in by_phase.items() if (satellite := configs.satellite_name(name)) in scored else ():
                    mean, spread, r = scores.mean_oc, scores.std_oc, scores.r
                    # NaN and fill values fail these comparisons.
                    if mean and spread and r is not None and mean > 0 and spread > 0 and abs(r) <= 1:
                        found.setdefault(satellite, {}).setdefault(phase, {})[file.solution + PUBLISHED] = (
                            scores.model_dump()
                        )
    return found


def _exported_phases(part: SatelliteResult, model: str) -> dict[str, Any]:
    exported = {}
    for phase in sorted(part.phases, key=lambda phase: phase.name != "total"):
        mean, debiased, spread, r = (
            part.by_key[model, "phases", phase.name, metric].value
            for metric in ("mean_oc", "debiased_mean_oc", "std_oc", "r")
        )
        # A constant factor changes neither the spread of the logarithm nor the correlation.
        values = {"mean_OC": mean, "debias_mean_OC": debiased, "stddev_OC": spread, "debias_stddev_OC": spread}
        values |= {"R": r, "debias_R": r, "mean_altitude": phase.mean_altitude_km}
        exported[phase.name] = {
            key: value and round(value, 5 if "stddev" in key else 3) for key, value in values.items()
        }
    return exported


def export(results: list[Result], folder: Path) -> list[Path]:
    """One file per model, with every storm in which it was ranked."""
    models: dict[str, dict[str, dict[str, Any]]] = {}
    for result in results:
        event, storm = result.event, result.event.storm
        for part in (part for part in result.satellites if storm and part.protocol == "phases"):
            assert storm is not None
            edges = [*storm.phases["pre_storm"], *storm.phases["main_recovery"], storm.span[1]]
            head = {"TP": event.ccmc_id or event.id, "category": storm.category, "ap_max": round(storm.peak_ap)}
            head |= {"f107_max": event.peak_f107 and round(event.peak_f107)}
            head |= dict(zip(("t1", "t2", "t_peak", "t3", "t4"), map(iso, edges), strict=True))
            for standing in (standing for standing in part.standings if standing.rank):
                entry = models.setdefault(standing.model, {}).setdefault(event.id, head | {"satellites": {}})
                entry["satellites"][part.satellite.upper()] = _exported_phases(part, standing.model)
    if not models:
        raise InputError("there is nothing to export: CCMC's form holds the phases protocol, which only storms have")
    paths = {model: folder / f"{Path(model).name}_scores.json" for model in models}
    for model, events in models.items():
        write_file(paths[model], json.dumps({"solution": model, "events": dict(enumerate(events.values()))}))
    return list(paths.values())
