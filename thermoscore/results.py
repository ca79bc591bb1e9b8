"""What a run stores in scores.json and campaign.json: everything that a report needs. Times are Unix seconds."""

import json
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

import pydantic

from thermoscore.combine.assimilation import FilterSettings
from thermoscore.combine.ensemble import EnsembleSummary
from thermoscore.combine.global_field import FieldSummary
from thermoscore.drivers.store import DriverUse
from thermoscore.errors import InputError
from thermoscore.files import Origin, read_bytes, to_utf8
from thermoscore.scoring.baseline import Response
from thermoscore.scoring.diagnostics import Diagnostics, WindowSeries
from thermoscore.scoring.drag import DragError
from thermoscore.scoring.leaderboard import CaseValues, Leaderboard
from thermoscore.scoring.phases import Phase
from thermoscore.scoring.ranking import Standing
from thermoscore.scoring.samples import Score
from thermoscore.scoring.storms import Storm

FORMAT_VERSION = 1
PUBLISHED = " (published)"
# A leaderboard over every case, or over those that every model has. No satellite can have these names.
ALL_SATELLITES, COMMON_CASES = "(all)", "(common)"

T = TypeVar("T")


@dataclass(frozen=True)
class EventRecord:
    id: str
    kind: str
    title: str
    source: str | None
    start: float
    end: float
    ccmc_id: str | None
    storm: Storm | None
    peak_ap: float | None
    peak_f107: float | None


@dataclass(frozen=True)
class ObservationRecord:
    """`digest` covers the times, places and densities that were scored."""

    satellite: str
    description: str
    samples: int
    cadence_s: float
    mean_altitude_km: float | None
    dropped: dict[str, int]
    files: list[Origin]
    digest: str
    bundled: bool = False


@dataclass(frozen=True)
class ModelRecord:
    satellite: str
    model: str
    description: str
    missing: dict[str, int]
    files: list[Origin]


@dataclass(frozen=True)
class Provenance:
    software: dict[str, str]
    observations: list[ObservationRecord]
    models: list[ModelRecord]
    drivers: list[DriverUse]


@dataclass(frozen=True)
class Activity:
    """ap from `start` on, one value per `step` seconds."""

    start: float
    step: float
    ap: list[float | None]


@dataclass(frozen=True)
class AssimilationSummary:
    """`mean` and `spread` hold a series for each parameter, and `rmse` one value per lead for each model."""

    source: str
    settings: FilterSettings
    time: list[float]
    mean: dict[str, list[float | None]]
    spread: dict[str, list[float | None]]
    leads_h: list[int]
    rmse: dict[str, list[float | None]]
    improvement_pct: dict[str, list[float | None]]
    field: FieldSummary | None = None


@dataclass
class SatelliteResult:
    """`protocol` and `scope` name the headline table, to which `standings` belongs."""

    satellite: str
    protocol: str
    scope: str
    standings: list[Standing]
    scores: list[Score]
    series: list[WindowSeries]
    diagnostics: Diagnostics
    drag: list[DragError]
    phases: list[Phase] = field(default_factory=list)
    response: Response | None = None
    ensemble: EnsembleSummary | None = None
    assimilation: AssimilationSummary | None = None
    # Notes say what is absent by design; warnings, what the user may want to mend.
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @cached_property
    def by_key(self) -> dict[tuple[str, str, str, str], Score]:
        return {(score.model, score.protocol, score.scope, score.metric): score for score in self.scores}

    def headline(self, model: str, metric: str) -> Score | None:
        return self.by_key.get((model, self.protocol, self.scope, metric))


@dataclass(frozen=True)
class Result:
    format_version: int
    event: EventRecord
    satellites: list[SatelliteResult]
    # Why each other satellite of the event was not scored.
    absent: dict[str, str]
    activity: Activity
    ballistic_coefficient: float
    provenance: Provenance

    @property
    def warnings(self) -> list[str]:
        absent = [f"{satellite} is not scored: {why}." for satellite, why in self.absent.items()]
        return absent + [f"{part.satellite}: {warning}" for part in self.satellites for warning in part.warnings]

    def observations(self, satellite: str) -> ObservationRecord:
        return next(record for record in self.provenance.observations if record.satellite == satellite)


@dataclass(frozen=True)
class Failure:
    """`stale` is the checksum of the scores.json that an earlier run left for this event."""

    event: str
    message: str
    stale: str | None = None


@dataclass(frozen=True)
class Case:
    """One satellite in one event. `tables` is keyed by protocol/scope."""

    event: EventRecord
    satellite: str
    tables: dict[str, CaseValues]


@dataclass(frozen=True)
class Board:
    """`satellite` may also be ALL_SATELLITES or COMMON_CASES."""

    table: str
    satellite: str
    metrics: tuple[str, ...]
    leaderboard: Leaderboard


@dataclass(frozen=True)
class Campaign:
    """`published` holds CCMC's scores by event, satellite and phase."""

    format_version: int
    title: str
    events: list[str]
    failures: list[Failure]
    published: dict[str, dict[str, dict[str, CaseValues]]]


def to_json(record: Any) -> bytes:
    return pydantic.TypeAdapter(type(record)).dump_json(record) + b"\n"


def from_json(kind: type[T], path: Path, what: str) -> T:
    try:
        data = json.loads(to_utf8(read_bytes(path)))
        version = data.get("format_version") if isinstance(data, dict) else None
        if isinstance(version, int) and version > FORMAT_VERSION:
            raise InputError(f"{path}: format {version} needs a newer thermoscore; this one reads {FORMAT_VERSION}")
        return pydantic.TypeAdapter(kind).validate_python(data)
    except pydantic.ValidationError as error:
        first = error.errors()[0]
        raise InputError(f"{path}: not {what}: {'.'.join(map(str, first['loc']))}: {first['msg']}") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: not {what}: the JSON is damaged ({error})") from None
