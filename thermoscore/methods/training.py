"""Training the ensembles on one interval and forecasting a later one."""

from dataclasses import dataclass

import numpy as np

from thermoscore.catalog.added_models import BEST, FILTERED_MEMBER, PERSISTENCE
from thermoscore.core.errors import InputError
from thermoscore.core.times import DAY, HOUR, MINUTE, Floats, Mask, duration_text, span_text
from thermoscore.core.track import LEAST_COVERAGE, Track
from thermoscore.methods.adaptive import adaptive_ensemble
from thermoscore.methods.persistence import persistence
from thermoscore.methods.weighting import SCHEMES, Weights, combine, fit
from thermoscore.results.summaries import EnsembleSummary
from thermoscore.scoring.samples import Comparison

NAMES = [f"ensemble-{scheme}" for scheme in SCHEMES] + [BEST]
_SAMPLES_PER_MEMBER = 10


@dataclass(frozen=True)
class TrainedWeights:
    """What training found. `levels` are the members' mean densities in it, in kg/m³."""

    event: str
    satellite: str
    start: float
    end: float
    members: list[str]
    levels: list[float]
    schemes: dict[str, Weights]


@dataclass
class Ensembles:
    """Each ensemble's density in kg/m³, NaN before the scored interval, and how they were made."""

    densities: dict[str, Floats]
    summary: EnsembleSummary
    trained: TrainedWeights
    notes: list[str]
    # The standard deviation of ln(density), of those that state one.
    sigmas: dict[str, Floats]


def _refits(
    time: Floats, start: float, window: float | None, least: int, lead_h: int = 1
) -> list[tuple[slice | None, slice]]:
    """Pairs of rows to train on and rows to forecast. None keeps the weights from before."""
    first = int(np.searchsorted(time, start))
    if window is None:
        return [(None, slice(first, len(time)))]
    step = float(np.clip(window / 12, 15 * MINUTE, DAY))
    issues, firsts = np.unique((time[first:] - start) // step, return_index=True)
    refits: list[tuple[slice | None, slice]] = []
    for issue, begin, end in zip(
        start + issues * step, first + firsts, [*(first + firsts[1:]), len(time)], strict=True
    ):
        low, high = np.searchsorted(time + (lead_h - 1) * HOUR, [issue - window, issue])
        refits.append((slice(low, high) if high - low >= least else None, slice(begin, end)))
    return refits


def _choose_members(
    comparison: Comparison, spans: list[tuple[float, float]], saved: TrainedWeights | None
) -> list[str]:
    coverages = [comparison.select(*span).coverage for span in spans]
    members = [name for name in comparison.models if all(share[name] >= LEAST_COVERAGE for share in coverages)]
    if absent := [name for name in (saved.members if saved else []) if name not in members]:
        raise InputError(
            f"the saved weights need {', '.join(absent)}, on 80% of the samples or more; give each with --model"
        )
    if not members:
        raise InputError("no member covers 80% of the samples in both the training and the scored interval")
    return saved.members if saved else members


def _train(
    event: str, satellite: str, span: tuple[float, float], names: list[str], members: Floats, observed: Floats
) -> TrainedWeights:
    schemes = {scheme: fit(scheme, members, observed) for scheme in SCHEMES}
    return TrainedWeights(event, satellite, *span, names, members.mean(axis=1).tolist(), schemes)


def _rescaled(saved: TrainedWeights, members: Floats) -> dict[str, Weights]:
    """A bias in kg/m³ means nothing at another height or solar activity, so it is carried over as a share."""
    factor = members.mean(axis=1) / saved.levels
    return {
        scheme: Weights(w.weights, (w.biases * factor).tolist(), w.epsilon and w.epsilon * float(factor.mean()))
        for scheme, w in saved.schemes.items()
    }


def make_ensembles(
    comparison: Comparison,
    event: str,
    satellite: str,
    training: tuple[float, float] | None,
    scored: tuple[float, float],
    rolling: float | None = None,
    saved: TrainedWeights | None = None,
    lead_h: int = 1,
) -> Ensembles:
    """Give either a training interval or saved weights."""
    for label, span in (("training", training), ("scored", scored)):
        if span and not len(comparison.track[comparison.track.between(*span)]):
            raise InputError(f"{satellite} has no samples in the {label} interval, {span_text(*span)}")
    names = _choose_members(comparison, [span for span in (training, scored) if span], saved)
    complete = np.isfinite(np.sum([comparison.models[name] for name in names], axis=0))
    track, observed = comparison.track[complete], comparison.observed[complete]
    members = np.array([comparison.models[name][complete] for name in names])
    notes = [
        f"{name} covers too few samples to be a member."
        for name in comparison.models
        if name not in names and not saved
    ]
    least = _SAMPLES_PER_MEMBER * len(names)
    if saved is None:
        assert training is not None
        rows = track.between(*training)
        if rows.stop - rows.start < least:
            raise InputError(
                f"too little training data for {satellite}: {rows.stop - rows.start} samples from "
                f"{span_text(*training)}, and {len(names)} members need {least}. Choose a later --split"
            )
        trained = _train(event, satellite, training, names, members[:, rows], observed[rows])
        schemes = dict(trained.schemes)
        how = (
            f"refitted on the trailing {duration_text(rolling)}"
            if rolling
            else f"fitted on {span_text(*training)} and frozen"
        )
    else:
        trained, schemes = saved, dict(saved.schemes)
        if (saved.event, saved.satellite) != (event, satellite):
            schemes = _rescaled(saved, members[:, track.between(*scored)])
        how = f"saved from {saved.satellite} in {saved.event}, {span_text(saved.start, saved.end)}"
    summary = EnsembleSummary(names, how, lead_h=lead_h)
    densities = _forecast(
        track, members, observed, schemes, _refits(track.time, scored[0], rolling, least, lead_h), summary, notes
    )
    best = adaptive_ensemble(track, members, observed, scored[0], lead_h)
    densities[BEST], summary.weights[BEST] = best.density, best.weights.tolist()
    _measure_gain(summary, densities, members, observed, track.between(*scored))
    references, sigma = _references(track, members, observed, scored, best.density, summary)
    densities, sigmas = densities | references, {BEST: best.sigma, FILTERED_MEMBER: sigma}
    if len(names) == 1:
        notes.append("With one member, the ensembles can only correct its bias and scale.")
    return Ensembles(_on_all(densities, complete), summary, trained, notes, _on_all(sigmas, complete))


def _on_all(series: dict[str, Floats], complete: Mask) -> dict[str, Floats]:
    whole = {name: np.full(len(complete), np.nan) for name in series}
    for name, values in series.items():
        whole[name][complete] = values
    return whole


def _references(
    track: Track, members: Floats, observed: Floats, scored: tuple[float, float], best: Floats, summary: EnsembleSummary
) -> tuple[dict[str, Floats], Floats]:
    """Persistence, and the member that turns out best alone in the same filter, with its sigma."""
    rows = track.between(*scored)
    each = [adaptive_ensemble(track, own[None], observed, scored[0], summary.lead_h) for own in members]
    member = int(np.argmin([np.mean((one.density[rows] - observed[rows]) ** 2) for one in each]))
    alone = each[member]
    earlier = persistence(track, observed, scored[0], summary.lead_h)
    # Until there is an observation to persist, it must not cost the others their samples.
    references = {
        PERSISTENCE: np.where(np.isnan(earlier + alone.density), alone.density, earlier),
        FILTERED_MEMBER: alone.density,
    }
    summary.filtered_member = summary.members[member]
    for name, density in references.items():
        own, theirs = (float(np.mean((values[rows] - observed[rows]) ** 2)) for values in (best, density))
        summary.over_references_pct[name] = 100 * (1 - own / theirs) if theirs > 0 else None
    return references, alone.sigma


def _forecast(
    track: Track,
    members: Floats,
    observed: Floats,
    schemes: dict[str, Weights],
    refits: list[tuple[slice | None, slice]],
    summary: EnsembleSummary,
    notes: list[str],
) -> dict[str, Floats]:
    densities = {}
    for scheme, fitted in schemes.items():
        name, density = f"ensemble-{scheme}", np.full(len(track), np.nan)
        weight_sums, raised = np.zeros(len(members)), 0
        for past, rows in refits:
            fitted = fit(scheme, members[:, past], observed[past]) if past else fitted
            density[rows], sums, count = combine(fitted, members[:, rows])
            weight_sums, raised = weight_sums + sums, raised + count
        densities[name] = density
        summary.weights[name] = (weight_sums / max(int(np.isfinite(density).sum()), 1)).tolist()
        if raised:
            notes.append(
                f"{name} fell under a tenth of its lowest member at {raised:,} samples and was raised to that."
            )
    if len(refits) > 1 and (kept := sum(past is None for past, _ in refits)):
        notes.append(
            f"{kept:,} of {len(refits):,} rolling windows held too few samples, so the weights from before were kept."
        )
    return densities


def _measure_gain(
    summary: EnsembleSummary, densities: dict[str, Floats], members: Floats, observed: Floats, rows: slice
) -> None:
    errors = np.mean((members[:, rows] - observed[rows]) ** 2, axis=1)
    summary.best_member = summary.members[int(np.argmin(errors))]
    for name, density in densities.items():
        error = np.mean((density[rows] - observed[rows]) ** 2)
        summary.improvement_pct[name] = float(100 * (1 - error / errors.min())) if errors.min() > 0 else None
