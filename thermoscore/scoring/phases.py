"""The phases protocol: CCMC's scores before, during and after a storm."""

from dataclasses import dataclass, field

import numpy as np

from thermoscore.core.track import LEAST_COVERAGE
from thermoscore.results.scores import Score, Standing
from thermoscore.results.storms import Phase, Storm
from thermoscore.scoring.metrics import FORMULAS, PHASE_METRICS
from thermoscore.scoring.ranking import Estimates, unranked
from thermoscore.scoring.samples import Comparison, Selection, as_scores, defined
from thermoscore.scoring.uncertainty import unit_edges

_FORMULAS = {name: FORMULAS[name] for name in PHASE_METRICS if name in FORMULAS}


@dataclass
class PhaseScores:
    """The outcome of the phases protocol.

    Attributes:
        standings: The models' ranks in the phase `total`.
        phases: Each phase's span, and how much of it the scored samples fill.
        notes: Which phases are too thinly covered for their scores to be CCMC's.
    """

    standings: list[Standing]
    scores: list[Score] = field(default_factory=list)
    phases: list[Phase] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def score_phases(comparison: Comparison, storm: Storm) -> PhaseScores:
    """Score each phase: mean ratio, spread, correlation, RMS error, and the mean ratio over its pre-storm value."""
    selection = comparison.select(*storm.span)
    result = PhaseScores(standings=unranked(selection.coverage))
    for group in selection.groups:
        by_phase = _estimates_by_phase(selection, group, storm)
        for name, estimates in by_phase.items():
            result.scores += estimates.scores("phases", name)
            result.scores += _debiased_scores(name, estimates, by_phase["pre_storm"])
        if group == selection.ranked:
            result.standings = by_phase["total"].standings(selection.coverage)

    result.phases = [_describe_phase(selection, name, start, end) for name, (start, end) in storm.phases.items()]
    thin = [f"{phase.name} {phase.coverage:.0%}" for phase in result.phases if phase.coverage < LEAST_COVERAGE]
    if thin:
        result.notes.append(f"Some phases are only partly covered, so their scores are not CCMC's: {', '.join(thin)}.")
    return result


def _estimates_by_phase(selection: Selection, models: list[str], storm: Storm) -> dict[str, Estimates]:
    """Prepare each phase's metrics, for models that are scored on the same samples."""
    edges = [unit_edges(start, end) for start, end in storm.phases.values()]
    binned = {model: selection.binned(model, *edges) for model in models}
    by_phase = {}
    for index, name in enumerate(storm.phases):
        by_phase[name] = Estimates.of({model: binned[model][index] for model in models}, _FORMULAS)
    return by_phase


def _debiased_scores(phase: str, estimates: Estimates, pre_storm: Estimates) -> list[Score]:
    """Divide each model's mean O/C in a phase by its mean O/C before the storm."""
    scores = []
    for model in estimates.statistics:
        during = defined(estimates.value(model, "mean_oc"))
        before = defined(pre_storm.value(model, "mean_oc"))
        debiased = during / before if during and before else np.nan
        scores += as_scores(model, "phases", phase, {"debiased_mean_oc": debiased}, estimates.n)
    return scores


def _describe_phase(selection: Selection, name: str, start: float, end: float) -> Phase:
    """Find the coverage and mean altitude of a phase, from the ranked models' samples or else the first model's."""
    rows = selection.track.between(start, end)
    first_model = selection.groups[0][0]
    altitude = selection.track.altitude[rows][selection.valid[first_model][rows]]
    coverage = min(len(altitude) * selection.cadence / (end - start), 1.0)
    mean_altitude = defined(altitude.mean()) if len(altitude) else None
    return Phase(name=name, start=start, end=end, coverage=coverage, mean_altitude_km=mean_altitude)
