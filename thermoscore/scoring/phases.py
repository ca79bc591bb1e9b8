"""The phases protocol: CCMC's scores before, during and after a storm."""

from dataclasses import dataclass, field, replace

from thermoscore.core.track import LEAST_COVERAGE
from thermoscore.results.scores import Score, Standing
from thermoscore.results.storms import Phase, Storm
from thermoscore.scoring.metrics import FORMULAS, PHASE_METRICS
from thermoscore.scoring.ranking import Estimates, unranked
from thermoscore.scoring.samples import Comparison, defined
from thermoscore.scoring.uncertainty import unit_edges

_METRICS = {name: FORMULAS[name] for name in PHASE_METRICS if name in FORMULAS}


@dataclass
class PhaseScores:
    """The scores, with the standings of the phase `total`."""

    standings: list[Standing]
    scores: list[Score] = field(default_factory=list)
    phases: list[Phase] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def score_phases(comparison: Comparison, storm: Storm) -> PhaseScores:
    """Mean ratio, spread and correlation in each phase, and the mean ratio over its pre-storm value."""
    selection = comparison.select(*storm.span)
    result = PhaseScores(unranked(selection.coverage))
    for group in selection.groups:
        edges = [unit_edges(*span) for span in storm.phases.values()]
        binned = {model: selection.binned(model, *edges) for model in group}
        before: dict[str, float | None] = {}
        for index, phase in enumerate(storm.phases):
            estimates = Estimates.of({model: binned[model][index] for model in group}, _METRICS)
            scores = estimates.scores("phases", phase)
            for mean in [score for score in scores if score.metric == "mean_oc"]:
                level = before.setdefault(mean.model, mean.value)
                value = mean.value / level if mean.value and level else None
                scores.append(replace(mean, metric="debiased_mean_oc", value=value, ci_low=None, ci_high=None))
            result.scores += scores
        if group == selection.ranked:
            result.standings = estimates.standings(selection.coverage)
    for name, (start, end) in storm.phases.items():
        rows = selection.track.between(start, end)
        altitude = selection.track.altitude[rows][selection.valid[selection.groups[0][0]][rows]]
        coverage = min(len(altitude) * selection.cadence / (end - start), 1.0)
        result.phases.append(Phase(name, start, end, coverage, defined(altitude.mean()) if len(altitude) else None))
    if thin := [f"{phase.name} {phase.coverage:.0%}" for phase in result.phases if phase.coverage < LEAST_COVERAGE]:
        result.notes.append(f"Some phases are only partly covered, so their scores are not CCMC's: {', '.join(thin)}.")
    return result
