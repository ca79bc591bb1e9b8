"""The timescale protocol (Bruinsma et al. 2018): scores of every sample, and of orbit, day, 27-day and year means."""

from dataclasses import dataclass, field

from thermoscore.core.times import Floats
from thermoscore.results.scores import Score, Standing
from thermoscore.scoring.ranking import Estimates, unranked
from thermoscore.scoring.samples import Selection
from thermoscore.scoring.uncertainty import unit_edges
from thermoscore.scoring.windows import SCOPES, Windows, calendar_edges, edges_within


@dataclass
class TimescaleScores:
    """The scores, with the standings of the scope `epoch`."""

    standings: list[Standing]
    scores: list[Score] = field(default_factory=list)
    # By scope, then by model.
    windows: dict[str, dict[str, Windows]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


def score_timescale(selection: Selection, start: float, end: float, orbits: Floats | None) -> TimescaleScores:
    """Every metric at each scope that fits in the span. `orbits` holds the orbits' edges, if known."""
    result = TimescaleScores(unranked(selection.coverage))
    if too_long := [scope for scope, length in SCOPES.items() if length > end - start]:
        result.notes.append(f"Scopes longer than the event are absent: {', '.join(too_long)}.")
    edges = {scope: calendar_edges(scope, start, end) for scope in SCOPES if scope not in (*too_long, "orbit")}
    if "orbit" not in too_long and orbits is None:
        result.notes.append("The orbit scope is absent: the samples are too few, too far apart or unplaced.")
    elif "orbit" not in too_long and orbits is not None:
        edges = {"orbit": edges_within(orbits, start, end)} | edges
    for group in selection.groups:
        binned = {model: selection.binned(model, unit_edges(start, end), *edges.values()) for model in group}
        epoch = Estimates.of({model: moments[0] for model, moments in binned.items()})
        result.scores += epoch.scores("timescale", "epoch")
        if group == selection.ranked:
            result.standings = epoch.standings(selection.coverage)
        for index, (scope, scope_edges) in enumerate(edges.items(), 1):
            windows = {model: Windows(scope_edges, binned[model][index], selection.cadence) for model in group}
            result.windows.setdefault(scope, {}).update(windows)
            if windows[group[0]].used.any():
                result.scores += Estimates.of({m: w.means() for m, w in windows.items()}).scores("timescale", scope)
            elif group == selection.ranked:
                result.notes.append(f"The {scope} scope is absent: no such window is 80% covered.")
    return result
