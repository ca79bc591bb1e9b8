"""Training the ensembles on one interval and forecasting a later one."""

from dataclasses import dataclass, field

import numpy as np

from thermoscore.catalog.added_models import BEST, FILTERED_MEMBER, PERSISTENCE
from thermoscore.core.errors import InputError
from thermoscore.core.times import DAY, HOUR, MINUTE, Floats, Mask, Span, duration_text, span_text
from thermoscore.core.track import LEAST_COVERAGE, Track
from thermoscore.methods.adaptive import adaptive_ensemble
from thermoscore.methods.persistence import persistence
from thermoscore.methods.weighting import SCHEMES, Weights, combine, fit
from thermoscore.results.summaries import EnsembleSummary
from thermoscore.scoring.samples import Comparison

NAMES = [f"ensemble-{scheme}" for scheme in SCHEMES] + [BEST]
_SAMPLES_PER_MEMBER = 10
# Rolling weights are refitted this many times in their window's length, but at steps within these bounds.
_REFITS_PER_WINDOW = 12
_SHORTEST_REFIT_STEP = 15 * MINUTE
_LONGEST_REFIT_STEP = DAY


@dataclass(frozen=True)
class TrainedWeights:
    """Every scheme's weights, and what they were trained on. This is also the schema of --save-weights.

    Attributes:
        start: The start of the training interval, in Unix seconds.
        end: Its end.
        members: The models, in the order of each scheme's weights and biases.
        levels: The members' mean densities in training, in kg/m³.
        schemes: The fit of each of SCHEMES.
    """

    event: str
    satellite: str
    start: float
    end: float
    members: list[str]
    levels: list[float]
    schemes: dict[str, Weights]

    def __post_init__(self) -> None:
        per_member = [self.levels]
        for scheme in self.schemes.values():
            per_member += [scheme.weights, scheme.biases]
        if set(self.schemes) != set(SCHEMES) or any(len(values) != len(self.members) for values in per_member):
            raise ValueError("it needs all six schemes, each with one weight and one bias per member")
        if not np.isfinite(per_member).all() or min(self.levels, default=0) <= 0:
            raise ValueError("its numbers must be finite, and its levels positive")


@dataclass
class Ensembles:
    """One satellite's ensembles and their two references, and how they were made.

    Attributes:
        summary: Their part of scores.json.
        trained: The weights before any refit.
        densities: Each one's kg/m³ by name. The ensembles' are NaN before the scored interval.
        sigmas: The standard deviation of ln(density), for those that state one.
        notes: Warnings for the user.
    """

    summary: EnsembleSummary
    trained: TrainedWeights
    densities: dict[str, Floats] = field(default_factory=dict)
    sigmas: dict[str, Floats] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class _Samples:
    """The n samples at which every member has a value. `members` is (members, n), and densities are in kg/m³."""

    track: Track
    observed: Floats
    names: list[str]
    members: Floats

    @property
    def least_for_fit(self) -> int:
        """The number of samples that a fit of these members needs."""
        return _SAMPLES_PER_MEMBER * len(self.names)

    def mean_squared_error(self, density: Floats, span: Span) -> float:
        """Compute the mean squared error within the span of a density that is given at all n samples."""
        rows = self.track.between(*span)
        return float(np.mean((density[rows] - self.observed[rows]) ** 2))


@dataclass(frozen=True)
class _Refit:
    """The rows that one set of weights forecasts, and those that it is fitted on. None keeps the weights before."""

    forecast_rows: slice
    training_rows: slice | None = None


def make_ensembles(
    comparison: Comparison,
    event: str,
    satellite: str,
    training: Span | None,
    scored: Span,
    rolling: float | None = None,
    saved: TrainedWeights | None = None,
    lead_h: int = 1,
) -> Ensembles:
    """Combine one satellite's models by every scheme and by the adaptive filter, and measure the gains.

    Args:
        comparison: The observed and modelled densities.
        event: The event's id.
        satellite: The satellite's name.
        training: The interval to fit on, or None with `saved`.
        scored: The interval to forecast.
        rolling: The length in seconds of a trailing window on which the weights are refitted.
        saved: Weights to apply in place of training.
        lead_h: How many hours ahead the filter, the references and rolling weights forecast.

    Raises:
        InputError: The samples or the members are too few.
    """
    spans = [scored]
    if training:
        _check_has_samples(comparison.track, satellite, "training", training)
        spans.append(training)
    _check_has_samples(comparison.track, satellite, "scored", scored)
    names = _choose_members(comparison, spans, saved)
    is_complete = np.isfinite(np.sum([comparison.models[name] for name in names], axis=0))
    samples = _Samples(
        track=comparison.track[is_complete],
        observed=comparison.observed[is_complete],
        names=names,
        members=np.array([comparison.models[name][is_complete] for name in names]),
    )

    notes = []
    if saved is None:
        assert training is not None
        notes = [f"{name} covers too few samples to be a member." for name in comparison.models if name not in names]
        trained = _train(samples, event, satellite, training)
        description = f"fitted on {span_text(*training)} and frozen"
        if rolling:
            description = f"refitted on the trailing {duration_text(rolling)}"
    else:
        trained = saved
        description = f"saved from {saved.satellite} in {saved.event}, {span_text(saved.start, saved.end)}"
    schemes = trained.schemes
    if (trained.event, trained.satellite) != (event, satellite):
        schemes = _rescale(trained, samples.members[:, samples.track.between(*scored)])

    summary = EnsembleSummary(members=names, training=description, lead_h=lead_h, are_weights_saved=saved is not None)
    ensembles = Ensembles(summary, trained, notes=notes)
    _add_schemes(ensembles, samples, schemes, _plan_refits(samples, scored[0], rolling, lead_h))
    _add_adaptive(ensembles, samples, scored[0], lead_h)
    _measure_gains(ensembles, samples, scored)
    _add_references(ensembles, samples, scored, lead_h)
    if len(names) == 1:
        ensembles.notes.append("With one member, the ensembles can only correct its bias and scale.")
    ensembles.densities = _on_all_samples(ensembles.densities, is_complete)
    ensembles.sigmas = _on_all_samples(ensembles.sigmas, is_complete)
    return ensembles


def _check_has_samples(track: Track, satellite: str, label: str, span: Span) -> None:
    if not len(track[track.between(*span)]):
        raise InputError(f"{satellite} has no samples in the {label} interval, {span_text(*span)}")


def _choose_members(comparison: Comparison, spans: list[Span], saved: TrainedWeights | None) -> list[str]:
    """Choose the models that cover enough samples in every span, or check that the saved members do."""
    coverages = [comparison.select(*span).coverage for span in spans]
    covering = [name for name in comparison.models if all(share[name] >= LEAST_COVERAGE for share in coverages)]
    if saved:
        absent = [name for name in saved.members if name not in covering]
        if absent:
            raise InputError(
                f"the saved weights need {', '.join(absent)}, on 80% of the samples or more; give each with --model"
            )
        return saved.members
    if not covering:
        raise InputError("no member covers 80% of the samples in both the training and the scored interval")
    return covering


def _train(samples: _Samples, event: str, satellite: str, training: Span) -> TrainedWeights:
    """Fit every scheme on the training interval."""
    rows = samples.track.between(*training)
    members, observed = samples.members[:, rows], samples.observed[rows]
    if len(observed) < samples.least_for_fit:
        raise InputError(
            f"too little training data for {satellite}: {len(observed)} samples from {span_text(*training)}, "
            f"and {len(members)} members need {samples.least_for_fit}. Choose a later --split"
        )
    return TrainedWeights(
        event=event,
        satellite=satellite,
        start=training[0],
        end=training[1],
        members=samples.names,
        levels=members.mean(axis=1).tolist(),
        schemes={scheme: fit(scheme, members, observed) for scheme in SCHEMES},
    )


def _rescale(saved: TrainedWeights, members: Floats) -> dict[str, Weights]:
    """Scale saved biases to these members' level, since one in kg/m³ means nothing at another height or activity."""
    factor = members.mean(axis=1) / saved.levels
    schemes = {}
    for scheme, fitted in saved.schemes.items():
        epsilon = fitted.epsilon
        if epsilon is not None:
            epsilon *= float(factor.mean())
        schemes[scheme] = Weights(fitted.weights, (fitted.biases * factor).tolist(), epsilon)
    return schemes


def _plan_refits(samples: _Samples, start: float, window: float | None, lead_h: int) -> list[_Refit]:
    """Divide the samples from `start` on among refits on a trailing window. Without a window, there is no refit."""
    time = samples.track.time
    first_row = int(np.searchsorted(time, start))
    if window is None:
        return [_Refit(forecast_rows=slice(first_row, len(time)))]

    step = float(np.clip(window / _REFITS_PER_WINDOW, _SHORTEST_REFIT_STEP, _LONGEST_REFIT_STEP))
    step_numbers, offsets = np.unique((time[first_row:] - start) // step, return_index=True)
    issue_times = start + step_numbers * step
    edges = [*(first_row + offsets), len(time)]
    usable_from = time + (lead_h - 1) * HOUR
    refits = []
    for index, issued in enumerate(issue_times):
        forecast_rows = slice(edges[index], edges[index + 1])
        first, end = np.searchsorted(usable_from, [issued - window, issued])
        if end - first >= samples.least_for_fit:
            refits.append(_Refit(forecast_rows, training_rows=slice(first, end)))
        else:
            refits.append(_Refit(forecast_rows))
    return refits


def _add_schemes(ensembles: Ensembles, samples: _Samples, schemes: dict[str, Weights], refits: list[_Refit]) -> None:
    """Add each scheme's forecast and mean weights, starting from the weights in `schemes`."""
    for scheme, fitted in schemes.items():
        name = f"ensemble-{scheme}"
        density = np.full(len(samples.track), np.nan)
        weight_sums = np.zeros(len(samples.names))
        raised = 0
        for refit in refits:
            if refit.training_rows is not None:
                fitted = fit(scheme, samples.members[:, refit.training_rows], samples.observed[refit.training_rows])
            combination = combine(fitted, samples.members[:, refit.forecast_rows])
            density[refit.forecast_rows] = combination.density
            weight_sums += combination.weight_sums
            raised += combination.raised

        ensembles.densities[name] = density
        forecast_samples = int(np.isfinite(density).sum())
        ensembles.summary.weights[name] = (weight_sums / max(forecast_samples, 1)).tolist()
        if raised:
            ensembles.notes.append(
                f"{name} fell under a tenth of its lowest member at {raised:,} samples and was raised to that."
            )

    skipped = sum(refit.training_rows is None for refit in refits)
    if len(refits) > 1 and skipped:
        ensembles.notes.append(
            f"{skipped:,} of {len(refits):,} rolling windows held too few samples, "
            "so the weights from before were kept."
        )


def _add_adaptive(ensembles: Ensembles, samples: _Samples, start: float, lead_h: int) -> None:
    """Add ensemble-best."""
    forecast = adaptive_ensemble(samples.track, samples.members, samples.observed, start, lead_h)
    ensembles.densities[BEST] = forecast.density
    ensembles.sigmas[BEST] = forecast.sigma
    ensembles.summary.weights[BEST] = forecast.weights.tolist()


def _measure_gains(ensembles: Ensembles, samples: _Samples, scored: Span) -> None:
    """Name the best member, and record how far each ensemble's mean squared error is below its."""
    errors = [samples.mean_squared_error(member, scored) for member in samples.members]
    best = int(np.argmin(errors))
    ensembles.summary.best_member = samples.names[best]
    for name, density in ensembles.densities.items():
        error = samples.mean_squared_error(density, scored)
        ensembles.summary.improvement_pct[name] = _gain_pct(error, errors[best])


def _add_references(ensembles: Ensembles, samples: _Samples, scored: Span, lead_h: int) -> None:
    """Add persistence and the member that turns out best alone in the filter, with ensemble-best's gain over each."""
    start = scored[0]
    alone = [
        adaptive_ensemble(samples.track, member[np.newaxis], samples.observed, start, lead_h)
        for member in samples.members
    ]
    best = int(np.argmin([samples.mean_squared_error(forecast.density, scored) for forecast in alone]))
    filtered = alone[best]
    persisted = persistence(samples.track, samples.observed, start, lead_h)
    # Until there is an observation to persist, persistence must not cost the others their samples.
    is_unknown = np.isnan(persisted) | np.isnan(filtered.density)
    ensembles.densities[PERSISTENCE] = np.where(is_unknown, filtered.density, persisted)
    ensembles.densities[FILTERED_MEMBER] = filtered.density
    ensembles.sigmas[FILTERED_MEMBER] = filtered.sigma
    ensembles.summary.filtered_member = samples.names[best]

    error = samples.mean_squared_error(ensembles.densities[BEST], scored)
    for name in (PERSISTENCE, FILTERED_MEMBER):
        reference_error = samples.mean_squared_error(ensembles.densities[name], scored)
        ensembles.summary.over_references_pct[name] = _gain_pct(error, reference_error)


def _gain_pct(error: float, reference_error: float) -> float | None:
    """Compute how far an error is below a reference's, in percent. It is None if the reference is perfect."""
    if reference_error > 0:
        return 100 * (1 - error / reference_error)
    return None


def _on_all_samples(series: dict[str, Floats], is_complete: Mask) -> dict[str, Floats]:
    """Spread values on the complete samples over all samples, with NaN at the others."""
    spread = {}
    for name, values in series.items():
        spread[name] = np.full(len(is_complete), np.nan)
        spread[name][is_complete] = values
    return spread
