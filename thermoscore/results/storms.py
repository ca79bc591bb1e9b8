"""A storm, its phases, and the observed response to it. Times are Unix seconds."""

from dataclasses import dataclass
from itertools import pairwise

from thermoscore.core.times import HOUR

PHASES = ("pre_storm", "onset", "main_recovery", "post_storm", "total")


@dataclass(frozen=True)
class Storm:
    """`t_last` is the middle of the last interval with ap of 80 or more, or t0 for a single peak."""

    t0: float
    t_last: float
    peak_ap: float

    @property
    def category(self) -> str:
        """CCMC's class of the storm."""
        return "multiple_peak" if self.t_last > self.t0 else "single_peak"

    @property
    def phases(self) -> dict[str, tuple[float, float]]:
        """The start and end of each phase. `total` leaves out the pre-storm phase."""
        edges = [self.t0 - 30 * HOUR, self.t0 - 18 * HOUR, self.t0, self.t_last + 36 * HOUR, self.t_last + 48 * HOUR]
        return dict(zip(PHASES, [*pairwise(edges), (edges[1], edges[4])], strict=True))

    @property
    def span(self) -> tuple[float, float]:
        """From the first phase's start to the last one's end."""
        return self.phases["pre_storm"][0], self.phases["post_storm"][1]


@dataclass(frozen=True)
class Phase:
    """One of a storm's phases, and the share of it that the scored samples fill."""

    name: str
    start: float
    end: float
    coverage: float
    mean_altitude_km: float | None


@dataclass(frozen=True)
class Response:
    """The observed storm as the baseline protocol found it. `idc` is in kg s/m³."""

    onset: float
    end: float
    orbits: int
    quiet_start: float
    quiet_end: float
    quiet_orbits: int
    quiet_level: float
    threshold: float
    idc: float
    change_max_pct: float
    change_mean_pct: float
    recovery_h: float | None = None
    overcooling_pct: float | None = None
