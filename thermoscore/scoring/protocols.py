"""The scopes and metrics that each protocol writes to scores.csv."""

from typing import NamedTuple

from thermoscore.results.storms import PHASES
from thermoscore.scoring.metrics import BASELINE_METRICS, LEAD_METRICS, PHASE_METRICS, TIMESCALE_METRICS


class ProtocolScores(NamedTuple):
    """The scopes and metrics of one protocol. Every scope has every metric, as far as the data allow."""

    scopes: tuple[str, ...]
    metrics: tuple[str, ...]


LEADS_H = (1, 3, 6, 12, 24, 48, 72)
# A forecast has the drivers that were known at its issue time, and a hindcast those that were observed.
FORECAST = "forecast"
HINDCAST = "hindcast"
BY_LEAD = (FORECAST, HINDCAST)
_LEAD_SCOPES = tuple(f"lead_{lead}h" for lead in LEADS_H)

PROTOCOLS = {
    FORECAST: ProtocolScores(_LEAD_SCOPES, LEAD_METRICS),
    HINDCAST: ProtocolScores(_LEAD_SCOPES, LEAD_METRICS),
    "timescale": ProtocolScores(("epoch", "orbit", "day", "27-day", "year"), TIMESCALE_METRICS),
    "phases": ProtocolScores(PHASES, PHASE_METRICS),
    "baseline": ProtocolScores(("none", "sh1", "sh2", "sh3", "sh4", "sh5", "sh6"), BASELINE_METRICS),
}


def has_coverage(protocol: str, scope: str) -> bool:
    """Tell whether a scope has the metric `coverage`, which counts single samples."""
    return protocol == "phases" or (protocol, scope) == ("timescale", "epoch")
