"""The forecast protocol: the mean density over the orbit that ends at the valid time, by lead."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from thermoscore.catalog.added_models import CORRECTED, PERSISTENCE
from thermoscore.core.times import DAY, HOUR, Floats, Ints, Mask
from thermoscore.core.track import LEAST_COVERAGE
from thermoscore.results.scores import Score
from thermoscore.results.summaries import LeadWins, SharedIssues
from thermoscore.scoring.drag import km_per_double_integral
from thermoscore.scoring.metrics import FORMULAS, LEAD_METRICS
from thermoscore.scoring.moments import Moments
from thermoscore.scoring.probabilistic import Calibration, calibration
from thermoscore.scoring.protocols import LEADS_H, PROTOCOLS
from thermoscore.scoring.samples import as_scores, defined

# A correction starts as the last orbit's O/C, and fades with an e-folding time to the O/C of all that is remembered.
MEMORY = DAY
_FADING_TIME = 12 * HOUR
_LEADS = np.array(LEADS_H) * HOUR


@dataclass(frozen=True)
class Prediction:
    """One model's forecast from one issue time, at each of the l leads; NaN where it has none or cannot be checked.

    Attributes:
        density: The mean over the orbit that ends at the lead, in kg/m³, of shape (l,).
        along_track_km: The along-track error that has built up by the lead, of shape (l,).
        uncertainty: The stated uncertainty of that mean, of shape (l, 1) or (l, members); see `calibration`.
    """

    density: Floats
    along_track_km: Floats
    uncertainty: Floats | None = None


@dataclass(frozen=True)
class Issue:
    """The n samples from a day before an issue time to its last lead.

    Attributes:
        issued: The issue time.
        time: The samples' times, of shape (n,).
        observed: The observed density in kg/m³, of shape (n,).
        cadence: The seconds that one sample stands for.
        period: The seconds of one orbit.
        km_per_integral: The satellite's drift per double integral of density; see `km_per_double_integral`.
    """

    issued: float
    time: Floats
    observed: Floats
    cadence: float
    period: float
    km_per_integral: float

    def orbit_means(self, values: Floats) -> Floats:
        """Average values at the samples over the orbit that ends at each lead: (n,) gives (l,), and (n, m) (l, m)."""
        return self._means(values, _LEADS - self.period, _LEADS)

    def predicted(self, density: Floats, uncertainty: Floats | None = None) -> Prediction:
        """Turn a model's density at the samples, and any uncertainty that it states, into its forecast by lead."""
        mean = self.orbit_means(density)
        if uncertainty is None:
            of_mean = None
        elif uncertainty.shape[1] == 1:
            # Errors are taken to be the same all round an orbit.
            of_mean = self.orbit_means(uncertainty)
        else:
            members = density[:, None] * np.exp(uncertainty)
            of_mean = np.log(self.orbit_means(members) / mean[:, None])
        return Prediction(density=mean, along_track_km=self._along_track_km(density), uncertainty=of_mean)

    def persistence(self) -> Prediction:
        """Forecast that the density stays at the last orbit's observed mean."""
        return self.predicted(np.full(len(self.time), self._last_orbit_mean(self.observed)))

    def corrected(self, density: Floats) -> Prediction:
        """Forecast with a model's density times its O/C before the issue time: the last orbit's, then the day's."""
        observed = np.where(np.isfinite(density), self.observed, np.nan)
        orbit_bias = np.log(self._last_orbit_mean(observed) / self._last_orbit_mean(density))
        is_past = np.isfinite(observed) & (self.time < self.issued)
        day_bias = np.nan
        if is_past.any():
            day_bias = np.log(observed[is_past].sum() / density[is_past].sum())
        orbit_weight = np.exp(-np.maximum(self.time - self.issued, 0) / _FADING_TIME)
        return self.predicted(density * np.exp(day_bias + orbit_weight * (orbit_bias - day_bias)))

    def _along_track_km(self, density: Floats) -> Floats:
        """Compute the along-track error at each lead T, from the double integral ∫(T − t) error dt."""
        error = density - self.observed
        elapsed = self.time - self.issued
        starts = np.zeros(len(_LEADS))
        mean_error = self._means(error, starts, _LEADS)
        mean_elapsed = self._means(np.where(np.isfinite(error), elapsed, np.nan), starts, _LEADS)
        covariance = self._means(error * elapsed, starts, _LEADS) - mean_error * mean_elapsed
        return self.km_per_integral * _LEADS * (mean_error * _LEADS / 2 - covariance)

    def _last_orbit_mean(self, values: Floats) -> float:
        """Average values over the orbit that ends at the issue time."""
        return float(self._means(values, np.array([-self.period]), np.zeros(1))[0])

    def _means(self, values: Floats, starts: Floats, ends: Floats) -> Floats:
        """Average values over each span, given in seconds from the issue time; NaN where under 80% of it has values."""
        is_known = np.isfinite(values)
        count = self._sums(is_known.astype(float), starts, ends)
        # Transposing lines the spans up with `count`, whether or not the values have columns.
        is_covered = (count.T * self.cadence >= LEAST_COVERAGE * (ends - starts) - 1e-6).T
        return self._sums(np.where(is_known, values, 0), starts, ends) / np.where(is_covered, count, np.nan)

    def _sums(self, values: Floats, starts: Floats, ends: Floats) -> Floats:
        """Sum the rows of values from each start up to, but without, its end."""
        running_sum = np.cumsum(np.concatenate([np.zeros((1, *values.shape[1:])), values]), axis=0)
        first = np.searchsorted(self.time, self.issued + starts)
        last = np.searchsorted(self.time, self.issued + ends)
        return running_sum[last] - running_sum[first]


def issue_at(
    issued: float,
    time: Floats,
    observed: Floats,
    altitude: Floats,
    cadence: float,
    period: float,
    ballistic_coefficient: float,
) -> Issue:
    """Gather the samples around one issue time. `altitude` is in km, and the coefficient is Cd·A/m in m²/kg."""
    return Issue(
        issued=issued,
        time=time,
        observed=observed,
        cadence=cadence,
        period=period,
        km_per_integral=float(km_per_double_integral(float(altitude.mean()), ballistic_coefficient)),
    )


@dataclass(frozen=True)
class Forecasts:
    """The forecasts from i issue times at l leads.

    Attributes:
        protocol: `forecast` or `hindcast`.
        issued: The issue times, of shape (i,).
        observed: The observed orbit means in kg/m³, of shape (i, l).
        predictions: By model, and then by the position of the issue time. A model need not have all of them.
    """

    protocol: str
    issued: Floats
    observed: Floats
    predictions: dict[str, dict[int, Prediction]]

    def table(self, model: str, field: str = "density") -> Floats:
        """Collect one field of a model's predictions in an array of shape (i, l), with NaN where it has none."""
        values = np.full(self.observed.shape, np.nan)
        for row, prediction in self.predictions[model].items():
            values[row] = getattr(prediction, field)
        return values

    def scores(self) -> tuple[list[Score], dict[str, Calibration]]:
        """Score every model at each lead, and calibrate over all leads those that state their uncertainty."""
        density = {model: self.table(model) for model in self.predictions}
        along_track_km = {model: self.table(model, "along_track_km") for model in self.predictions}
        scores: list[Score] = []
        errors: dict[str, list[Floats]] = {}
        uncertainties: dict[str, list[Floats]] = {}
        for lead, scope in enumerate(PROTOCOLS[self.protocol].scopes):
            at_lead = {model: values[:, lead] for model, values in density.items()}
            for model, rows in _issues_to_score(self.observed[:, lead], at_lead).items():
                observed = self.observed[rows, lead]
                forecast = at_lead[model][rows]
                values = _metrics(observed, forecast, at_lead[PERSISTENCE][rows], along_track_km[model][rows, lead])
                scores += as_scores(model, self.protocol, scope, values, len(rows))

                uncertainty = self._stated_uncertainty(model, rows, lead)
                if uncertainty is None:
                    continue
                error = np.log(observed / forecast)
                if of_lead := calibration(error, uncertainty):
                    scores += of_lead.scores(model, self.protocol, scope)
                    errors.setdefault(model, []).append(error)
                    uncertainties.setdefault(model, []).append(uncertainty)

        calibrations = {}
        for model in errors:
            if of_all_leads := calibration(np.concatenate(errors[model]), np.concatenate(uncertainties[model])):
                calibrations[model] = of_all_leads
        return scores, calibrations

    def shared_issues(self) -> list[SharedIssues]:
        """Score the along-track error up to each lead, on the issue times that it shares with all the shorter ones.

        On their own issue times, a short and a long lead see different parts of a storm, and cannot be compared.
        """
        errors = {model: self.table(model, "along_track_km") for model in self.predictions}
        found = []
        for count in range(1, len(LEADS_H) + 1):
            # A sum is NaN if any of the leads is.
            at_all_leads = {model: values[:, :count].sum(axis=1) for model, values in errors.items()}
            rows_by_model = _issues_to_score(self.observed[:, count - 1], at_all_leads)
            rows = rows_by_model.get(PERSISTENCE)
            if rows is None:
                continue
            by_model = {}
            for model, values in errors.items():
                # A forecast that ends early keeps the leads that it reaches.
                by_lead = [defined(_rms(at_lead)) for at_lead in values[rows, :count].T]
                if any(error is not None for error in by_lead):
                    by_model[model] = by_lead
            shared = SharedIssues(
                protocol=self.protocol,
                leads_h=list(LEADS_H[:count]),
                issues=len(rows),
                first_issue=float(self.issued[rows[0]]),
                last_issue=float(self.issued[rows[-1]]),
                along_track_km=by_model,
            )
            found.append(shared)
        return found

    def wins(self) -> dict[str, LeadWins]:
        """Count, by scope, how often each compared model has a smaller along-track error than each other one."""
        density = {model: self.table(model) for model in self.predictions}
        along_track_km = {model: np.abs(self.table(model, "along_track_km")) for model in self.predictions}
        found = {}
        for lead, scope in enumerate(PROTOCOLS[self.protocol].scopes):
            at_lead = {model: values[:, lead] for model, values in density.items()}
            rows_by_model = _issues_to_score(self.observed[:, lead], at_lead)
            rows = rows_by_model.get(PERSISTENCE)
            if rows is None:
                continue
            errors = {}
            for model, own_rows in rows_by_model.items():
                if np.array_equal(own_rows, rows) and np.isfinite(along_track_km[model][rows, lead]).any():
                    errors[model] = along_track_km[model][rows, lead]
            if errors:
                found[scope] = _lead_wins(errors)
        return found

    def scored_issue_times(self) -> Iterator[tuple[str, str, Floats]]:
        """Yield each model and scope, with the issue times on which `scores` rests there."""
        density = {model: self.table(model) for model in self.predictions}
        for lead, scope in enumerate(PROTOCOLS[self.protocol].scopes):
            at_lead = {model: values[:, lead] for model, values in density.items()}
            for model, rows in _issues_to_score(self.observed[:, lead], at_lead).items():
                yield model, scope, self.issued[rows]

    def _stated_uncertainty(self, model: str, rows: Ints, lead: int) -> Floats | None:
        """Collect a model's uncertainty at one lead, a row for each issue time; None unless all of them state one."""
        stated = []
        for row in rows:
            uncertainty = self.predictions[model][row].uncertainty
            if uncertainty is None:
                return None
            stated.append(uncertainty[lead])
        return np.array(stated)


def _issues_to_score(observed: Floats, forecasts: dict[str, Floats]) -> dict[str, Ints]:
    """Choose the positions of the issue times on which each model is scored at one lead.

    Models that have 80% of the forecasts are compared on the times common to all of them. Any other is scored on its
    own times, and left out if it has none.
    """
    can_be_scored = np.isfinite(observed) & np.isfinite(forecasts[PERSISTENCE])
    has_forecast: dict[str, Mask] = {model: can_be_scored & np.isfinite(values) for model, values in forecasts.items()}
    compared = [model for model, has in has_forecast.items() if has.sum() >= LEAST_COVERAGE * can_be_scored.sum()]
    common = np.all([has_forecast[model] for model in compared], axis=0)
    chosen = {}
    for model, own in has_forecast.items():
        rows = np.flatnonzero(common if model in compared else own)
        if len(rows):
            chosen[model] = rows
    return chosen


def _lead_wins(errors: dict[str, Floats]) -> LeadWins:
    """Count each model's wins over each rival, at the issue times at which all have an error."""
    known = np.isfinite(list(errors.values())).all(axis=0)
    wins = {}
    for model, own in errors.items():
        rivals = [rival for rival in errors if rival != model]
        wins[model] = {rival: int(np.count_nonzero(own[known] < errors[rival][known])) for rival in rivals}
    return LeadWins(issues=int(known.sum()), wins=wins)


def _metrics(observed: Floats, forecast: Floats, persistence: Floats, along_track_km: Floats) -> dict[str, float]:
    """Compute one model's metrics at one lead, from a value for each issue time. Undefined ones are NaN."""
    moments = Moments.of_samples(observed, forecast).merged()
    metrics = {name: FORMULAS[name](moments).item() for name in LEAD_METRICS if name in FORMULAS}
    error = np.log(observed / forecast)
    persistence_error = np.log(observed / persistence)
    metrics["skill"] = np.nan
    if persistence_error.any():
        metrics["skill"] = 1 - np.mean(error**2) / np.mean(persistence_error**2)
    metrics["along_track_km"] = _rms(along_track_km[np.isfinite(along_track_km)])
    return metrics


def _rms(values: Floats) -> float:
    """Compute the root mean square; NaN if there are no values."""
    if not len(values):
        return np.nan
    return float(np.sqrt(np.mean(values**2)))


def add_model(
    forecasts: Forecasts, row: int, issue: Issue, model: str, density: Floats, uncertainty: Floats | None
) -> None:
    """Enter a model's forecast from the issue time at position `row`, both as it is and corrected."""
    forecasts.predictions.setdefault(model, {})[row] = issue.predicted(density, uncertainty)
    forecasts.predictions.setdefault(model + CORRECTED, {})[row] = issue.corrected(density)
