"""The part of scores.json that the methods add."""

from dataclasses import dataclass, field

from thermoscore.core.times import HOUR


@dataclass
class EnsembleSummary:
    """The ensembles and their gains. `weights` are means over the scored samples, in the order of `members`."""

    members: list[str]
    training: str
    weights: dict[str, list[float]] = field(default_factory=dict)
    best_member: str | None = None
    # How far each ensemble's mean squared error is below the best member's, in percent.
    improvement_pct: dict[str, float | None] = field(default_factory=dict)
    # How far ensemble-best's is below that of each reference, at this lead; the one member is `filtered_member`.
    over_references_pct: dict[str, float | None] = field(default_factory=dict)
    filtered_member: str | None = None
    lead_h: int = 1
    # Whether the six schemes have their weights from a file, and so saw none of this event's observations.
    are_weights_saved: bool = False


@dataclass(frozen=True)
class BlendSummary:
    """The weights that were fitted on the other events, by member and term, and the member that was fitted alone."""

    events: int
    weights: dict[str, dict[str, float]]
    single_member: str


@dataclass(frozen=True)
class SharedIssues:
    """The along-track errors from the issue times that all the leads up to one share.

    Attributes:
        protocol: `forecast` or `hindcast`.
        leads_h: Those leads, of which the last is the longest.
        issues: The number of issue times.
        first_issue: The first of them, in Unix seconds.
        last_issue: The last of them.
        along_track_km: By model, its RMS along-track error at each of the leads; None where it lacks any of the times.
    """

    protocol: str
    leads_h: list[int]
    issues: int
    first_issue: float
    last_issue: float
    along_track_km: dict[str, list[float | None]]


@dataclass(frozen=True)
class LeadWins:
    """How often each forecast is closer than each other one, at one lead.

    Attributes:
        issues: The number of issue times at which all of them have an along-track error.
        wins: By model and then by rival, the number of those at which the model has the smaller error.
    """

    issues: int
    wins: dict[str, dict[str, int]]


@dataclass(frozen=True)
class ForecastSummary:
    """What the forecasts along one satellite rest on.

    Attributes:
        issues: The number of issue times.
        period_s: The orbit's period in seconds.
        shared: One entry for each protocol and longest lead. Release 0.2 did not store it.
        wins: By the scope of each lead. Release 0.2 did not store it.
        with_dtc: The models that were given SET's DTC, whose past values hold hindsight. Release 0.2 did not store it.
    """

    issues: int
    period_s: float
    shared: list[SharedIssues] | None = None
    wins: dict[str, LeadWins] = field(default_factory=dict)
    with_dtc: list[str] | None = None


@dataclass(frozen=True)
class FilterSettings:
    """How the Kalman filter is run.

    Attributes:
        window: The seconds of data in each analysis.
        members: The size of the filter's ensemble.
        lead_h: How far ahead the scored forecast is.
        seed: The seed of the random numbers.
        prior: The spread of the flux offsets: "narrow" for 3 sfu, or "paper" for the paper's 10%.
    """

    window: float = 3 * HOUR
    members: int = 90
    lead_h: int = 1
    seed: int = 0
    prior: str = "narrow"


@dataclass(frozen=True)
class Component:
    """A principal component of a global field. `pattern` is in kg/m³, and `series` has a standard deviation of 1."""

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
    """What the filter found and gained.

    Attributes:
        source: The satellite that was assimilated, before any `further_sources`.
        mean: By parameter, its estimate at each `time`.
        spread: By parameter, its standard deviation at each `time`.
        rmse: By model, its RMSE in kg/m³ at each of `leads_h`.
        improvement_pct: By model, how far that RMSE is below the plain model's.
    """

    source: str
    settings: FilterSettings
    time: list[float]
    mean: dict[str, list[float | None]]
    spread: dict[str, list[float | None]]
    leads_h: list[int]
    rmse: dict[str, list[float | None]]
    improvement_pct: dict[str, list[float | None]]
    field: FieldSummary | None = None
    further_sources: tuple[str, ...] = ()


Summary = EnsembleSummary | BlendSummary | ForecastSummary | AssimilationSummary
