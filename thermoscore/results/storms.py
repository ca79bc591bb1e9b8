"""A storm, its phases, and the observed response to it. Times are Unix seconds."""

from dataclasses import dataclass, field

from thermoscore.core.times import HOUR

PHASES = ("pre_storm", "onset", "main_recovery", "post_storm", "total")


@dataclass(frozen=True)
class Storm:
    """A storm as CCMC's assessment defines it.

    Attributes:
        t0: The middle of the first 3-hour interval with ap of 80 or more.
        t_last: The middle of the last such interval, or t0 for a storm with a single peak.
        peak_ap: The highest ap of those intervals.
    """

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
        onset = self.t0 - 18 * HOUR
        recovered = self.t_last + 36 * HOUR
        end = self.t_last + 48 * HOUR
        return {
            "pre_storm": (self.t0 - 30 * HOUR, onset),
            "onset": (onset, self.t0),
            "main_recovery": (self.t0, recovered),
            "post_storm": (recovered, end),
            "total": (onset, end),
        }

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
    """The observed storm as the baseline protocol found it.

    Attributes:
        quiet_level: The mean density of the quiet orbits, in kg/m³.
        threshold: The largest change from orbit to orbit that counts as quiet, in kg/m³.
        idc: The density above the quiet level, integrated over the storm, in kg s/m³.
        change_max_pct: The peak's rise over the quiet level; None if the observations lack the peak.
        change_mean_pct: The mean rise over the quiet level.
        recovery_h: The time from the peak until its rise is down to 1/e.
        overcooling_pct: How far the lowest 12 h of the five days after the peak lie under the quiet level.
        recovery_interrupted: Whether a second peak comes within `recovery_h`, and so lengthens it.
        models_interrupted: The models whose own recovery is interrupted in that way.
    """

    onset: float
    end: float
    orbits: int
    quiet_start: float
    quiet_end: float
    quiet_orbits: int
    quiet_level: float
    threshold: float
    idc: float
    change_max_pct: float | None
    change_mean_pct: float
    recovery_h: float | None = None
    overcooling_pct: float | None = None
    recovery_interrupted: bool = False
    models_interrupted: list[str] = field(default_factory=list)
