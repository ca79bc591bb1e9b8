"""The part of scores.json that says where each model fails."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class WindowSeries:
    """The mean densities in kg/m³ of one scope's windows, and their O/C by model, for pictures."""

    scope: str
    time: list[float]
    observed: list[float | None]
    modelled: dict[str, list[float | None]]
    ratio: dict[str, list[float | None]]


@dataclass(frozen=True)
class Harmonic:
    """A seasonal cycle in one model's O/C."""

    model: str
    cycle: str
    amplitude_pct: float
    # The first day of the year on which the model is lowest against the observations.
    peak_day: float
    significant: bool


@dataclass(frozen=True)
class Trend:
    """The change of O/C in percent per step of Kp or per 10 sfu, and O/C in bins of that driver."""

    model: str
    driver: str
    slope_pct: float
    ci_low: float
    ci_high: float
    centres: list[float]
    ratio: list[float | None]


@dataclass(frozen=True)
class RatioMap:
    """Mean O/C in cells, row by row."""

    rows: list[float]
    columns: list[float]
    counts: list[int]
    ratio: dict[str, list[float | None]]


@dataclass(frozen=True)
class PolarScore:
    """One model's scores poleward of 40° in one hemisphere."""

    model: str
    region: str
    n: int
    mean_oc: float | None
    std_oc: float | None
    r: float | None
    std_ratio: float | None = None
    bias: float | None = None


@dataclass(frozen=True)
class PassMap:
    """Geometric means in cells of latitude and time: rows from the south, ascending passes and then descending."""

    latitudes: list[float]
    times: list[float]
    # Each kind of pass's mean local time near the equator, if that is steady.
    local_times: list[float | None]
    observed: list[float | None]
    ratio: dict[str, list[float | None]]


@dataclass
class Diagnostics:
    """Where the models fail, by season, activity and place. A part is empty where the data cannot show it."""

    # The scope whose means the trends, the activity grid and the cross-validation use.
    scope: str | None = None
    harmonics: list[Harmonic] = field(default_factory=list)
    trends: list[Trend] = field(default_factory=list)
    activity: RatioMap | None = None
    local_time: RatioMap | None = None
    polar: list[PolarScore] = field(default_factory=list)
    # For each series, the cross-validated RMSE in kg/m³ of a linear fit to each set of drivers.
    explained: dict[str, dict[str, float]] = field(default_factory=dict)
    passes: PassMap | None = None
    # Evenly thinned samples of the headline table, without their ratios.
    samples: WindowSeries | None = None


@dataclass(frozen=True)
class DragError:
    """Absolute along-track errors in km after 24 h, from hourly starts on so many days (in release 0.1, daily ones)."""

    model: str
    days: int
    median_km: float
    worst_km: float
    # After scaling the model by its ratio over the whole event, as a fitted drag coefficient would.
    median_scaled_km: float
    median_72h_km: float | None = None
    worst_72h_km: float | None = None
    # The largest error after that scaling. Releases 0.1 and 0.2 did not store it.
    worst_scaled_km: float | None = None
