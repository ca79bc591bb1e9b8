"""The timescale protocol (Bruinsma et al. 2018): scores of every sample, and of orbit, day, 27-day and year means."""

from dataclasses import dataclass, field

from thermoscore.core.times import Floats
from thermoscore.results.scores import Score, Standing
from thermoscore.scoring.ranking import Estimates, unranked
from thermoscore.scoring.samples import Selection
from thermoscore.scoring.uncertainty import unit_edges
from thermoscore.scoring.windows import SCOPES, Windows, calendar_edges, edges_within

_SAMPLES_OF_FULL_WINDOW = 6


@dataclass
class TimescaleScores:
    """The outcome of the timescale protocol.

    Attributes:
        standings: The models' ranks at the scope `epoch`.
        windows: The windows whose means were scored, by scope and then by model.
        notes: Which scopes are absent, and why.
    """

    standings: list[Standing]
    scores: list[Score] = field(default_factory=list)
    windows: dict[str, dict[str, Windows]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


def score_timescale(
    selection: Selection, start: float, end: float, orbits: Floats | None, are_means: bool = False
) -> TimescaleScores:
    """Compute every metric at each scope that fits in the span.

    `orbits` holds the orbits' edges, if known, and `are_means` says that the observations are no single samples.
    """
    edges, notes = _edges_by_scope(start, end, orbits)
    result = TimescaleScores(standings=unranked(selection.coverage), notes=notes)
    for group in selection.groups:
        units = {}
        windows: dict[str, dict[str, Windows]] = {scope: {} for scope in edges}
        for model in group:
            units[model], *by_scope = selection.binned(model, unit_edges(start, end), *edges.values())
            for scope, moments in zip(edges, by_scope, strict=True):
                windows[scope][model] = Windows(edges[scope], moments, _stands_for(selection.cadence, scope, are_means))

        epoch = Estimates.of(units)
        result.scores += epoch.scores("timescale", "epoch")
        if group == selection.ranked:
            result.standings = epoch.standings(selection.coverage)

        for scope, by_model in windows.items():
            result.windows.setdefault(scope, {}).update(by_model)
            if by_model[group[0]].used.any():
                means = {model: by_model[model].means() for model in group}
                result.scores += Estimates.of(means).scores("timescale", scope)
            elif group == selection.ranked:
                reason = "no such window is 80% covered"
                if _stands_for(selection.cadence, scope, are_means) < selection.cadence:
                    reason = "no such window has the five single samples that its mean needs. For means, set average"
                result.notes.append(f"The {scope} scope is absent: {reason}.")
    return result


def _stands_for(cadence: float, scope: str, are_means: bool) -> float:
    """Return the seconds of a window that one value covers. An instant says little of a day, however rare they are."""
    # Sparse values have orbits only if they lack positions and come once an orbit, as orbit means do.
    if are_means or scope == "orbit":
        return cadence
    return min(cadence, SCOPES[scope] / _SAMPLES_OF_FULL_WINDOW)


def _edges_by_scope(start: float, end: float, orbits: Floats | None) -> tuple[dict[str, Floats], list[str]]:
    """Return the windows' edges for each scope that can be scored, and notes on the others."""
    notes = []
    too_long = [scope for scope, length in SCOPES.items() if length > end - start]
    if too_long:
        notes.append(f"Scopes longer than the event are absent: {', '.join(too_long)}.")
    edges = {}
    for scope in SCOPES:
        if scope in too_long:
            continue
        if scope != "orbit":
            edges[scope] = calendar_edges(scope, start, end)
        elif orbits is not None:
            edges[scope] = edges_within(orbits, start, end)
        else:
            notes.append("The orbit scope is absent: the samples are too few, too far apart or unplaced.")
    return edges, notes
