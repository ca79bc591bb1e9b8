"""The part of scores.json that the methods add."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class EnsembleSummary:
    """`weights` are means over the scored samples, in the order of `members`."""

    members: list[str]
    training: str
    weights: dict[str, list[float]] = field(default_factory=dict)
    best_member: str | None = None
    # How far each ensemble's mean squared error is below the best member's, in percent.
    improvement_pct: dict[str, float | None] = field(default_factory=dict)


@dataclass(frozen=True)
class FilterSettings:
    """The seconds of data in each analysis, the ensemble's size, the forecast's lead and the seed."""

    window: float
    members: int
    lead_h: int
    seed: int


@dataclass(frozen=True)
class Component:
    """`pattern` is in kg/m³, and `series` has a standard deviation of 1."""

    variance_share: float
    pattern: list[float | None]
    series: list[float | None]


@dataclass(frozen=True)
class FieldSummary:
    """Maps, row by row from the south, of the calibrated over the plain density minus 1, in percent."""

    latitude: list[float]
    longitude: list[float]
    heights_km: list[float]
    mean_pct: list[list[float | None]]
    spread_pct: list[list[float | None]]
    component_height_km: float
    component_time: list[float]
    components: list[Component]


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
