"""The forecast protocol: the mean density over the orbit that ends at the valid time, by lead."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from thermoscore.catalog.added_models import CORRECTED, PERSISTENCE
from thermoscore.core.times import DAY, HOUR, Floats
from thermoscore.core.track import LEAST_COVERAGE
from thermoscore.results.scores import Score
from thermoscore.scoring.drag import km_per_double_integral
from thermoscore.scoring.probabilistic import Calibration, calibration
from thermoscore.scoring.protocols import LEADS_H
from thermoscore.scoring.samples import defined

# A correction rests on the last day's O/C, and on the last orbit's for as long as this e-folding time.
MEMORY, _FADING = DAY, 12 * HOUR
_LEADS = np.array(LEADS_H) * HOUR


@dataclass(frozen=True)
class Prediction:
    """One model's forecast at each lead; NaN where it has none or cannot be checked."""

    density: Floats
    along_track_km: Floats
    uncertainty: Floats | None = None


@dataclass(frozen=True)
class Issue:
    """The samples from a day before an issue time to its last lead."""

    issued: float
    time: Floats
    observed: Floats
    cadence: float
    period: float
    km_per_integral: float

    def _sums(self, values: Floats, starts: Floats, ends: Floats) -> Floats:
        """Over each span of times from the issue time. Values may have several columns."""
        sums = np.cumsum(np.concatenate([np.zeros((1, *values.shape[1:])), values]), axis=0)
        first, last = np.searchsorted(self.time, self.issued + np.array([starts, ends]))
        return sums[last] - sums[first]

    def _means(self, values: Floats, starts: Floats, ends: Floats) -> Floats:
        """NaN where under 80% of the span has values."""
        known = np.isfinite(values)
        count = self._sums(known.astype(float), starts, ends)
        enough = (count.T * self.cadence >= LEAST_COVERAGE * (ends - starts) - 1e-6).T
        return self._sums(np.where(known, values, 0), starts, ends) / np.where(enough, count, np.nan)

    def orbit_means(self, values: Floats) -> Floats:
        """Over the orbit that ends at each lead."""
        return self._means(values, _LEADS - self.period, _LEADS)

    def _last_orbit(self, values: Floats) -> float:
        return float(self._means(values, np.array([-self.period]), np.zeros(1))[0])

    def predicted(self, density: Floats, uncertainty: Floats | None = None) -> Prediction:
        """The forecast that a model's density at the samples amounts to."""
        error, elapsed = density - self.observed, self.time - self.issued
        # ∫(T − t) error dt, from the means of the error and of t times it.
        level, moment = (self._means(values, 0 * _LEADS, _LEADS) for values in (error, error * elapsed))
        centre = self._means(np.where(np.isfinite(error), elapsed, np.nan), 0 * _LEADS, _LEADS)
        drift = self.km_per_integral * _LEADS * (level * _LEADS / 2 - (moment - level * centre))
        mean = self.orbit_means(density)
        if uncertainty is not None and uncertainty.shape[1] == 1:
            # Errors are taken to be the same all round an orbit.
            uncertainty = self.orbit_means(uncertainty)
        elif uncertainty is not None:
            uncertainty = np.log(self.orbit_means(density[:, None] * np.exp(uncertainty)) / mean[:, None])
        return Prediction(mean, drift, uncertainty)

    def persistence(self) -> Prediction:
        """The last orbit's observed mean, for ever."""
        return self.predicted(np.full(len(self.time), self._last_orbit(self.observed)))

    def corrected(self, density: Floats) -> Prediction:
        """The model times its recent O/C, from observations before the issue time."""
        observed = np.where(np.isfinite(density), self.observed, np.nan)
        past = np.isfinite(observed) & (self.time < self.issued)
        orbit = np.log(self._last_orbit(observed) / self._last_orbit(density))
        day = np.log(observed[past].sum() / density[past].sum()) if past.any() else np.nan
        weight = np.exp(-np.maximum(self.time - self.issued, 0) / _FADING)
        return self.predicted(density * np.exp(day + weight * (orbit - day)))


def issue_at(
    issued: float, time: Floats, observed: Floats, altitude: Floats, cadence: float, period: float, drag: float
) -> Issue:
    """`drag` is the ballistic coefficient Cd·A/m in m²/kg."""
    return Issue(issued, time, observed, cadence, period, float(km_per_double_integral(float(altitude.mean()), drag)))


@dataclass(frozen=True)
class Forecasts:
    """One protocol's forecasts. `observed` is (issue, lead), and each model has a prediction for some issues."""

    protocol: str
    issued: Floats
    observed: Floats
    predictions: dict[str, dict[int, Prediction]]

    def table(self, model: str, field: str = "density") -> Floats:
        """A field of the model's predictions as (issue, lead)."""
        values = np.full(self.observed.shape, np.nan)
        for row, prediction in self.predictions[model].items():
            values[row] = getattr(prediction, field)
        return values

    def _samples(self) -> Iterator[tuple[int, str, np.ndarray]]:
        """Each lead and model, with the issues on which it is scored. Those with 80% of them share theirs."""
        possible = np.isfinite(self.observed + self.table(PERSISTENCE))
        has = {model: possible & np.isfinite(self.table(model)) for model in self.predictions}
        for lead in range(len(LEADS_H)):
            full = [
                model
                for model, known in has.items()
                if known[:, lead].sum() >= LEAST_COVERAGE * possible[:, lead].sum()
            ]
            shared = np.all([has[model][:, lead] for model in full], axis=0)
            for model, known in has.items():
                rows = np.flatnonzero(shared if model in full else known[:, lead])
                if len(rows):
                    yield lead, model, rows

    def scores(self) -> tuple[list[Score], dict[str, Calibration]]:
        """Every model's scores by lead, and the calibration over all leads of those that state their uncertainty."""
        tables = {model: (self.table(model), self.table(model, "along_track_km")) for model in self.predictions}
        scores: list[Score] = []
        stated: dict[str, list[tuple[Floats, Floats]]] = {}
        for lead, model, rows in self._samples():
            scope, observed = f"lead_{LEADS_H[lead]}h", self.observed[rows, lead]
            density, drift = (values[rows, lead] for values in tables[model])
            error, reference = np.log(observed / density), np.log(observed / tables[PERSISTENCE][0][rows, lead])
            drift = drift[np.isfinite(drift)]
            values = {
                "rms_oc": np.sqrt(np.mean(error**2)),
                "std_oc": error.std() if len(rows) > 1 else np.nan,
                "mean_oc": np.exp(error.mean()),
                "rmse": np.sqrt(np.mean((density - observed) ** 2)),
                "skill": 1 - np.mean(error**2) / np.mean(reference**2) if reference.any() else np.nan,
                "along_track_km": np.sqrt(np.mean(drift**2)) if len(drift) else np.nan,
            }
            scores += [
                Score(model, self.protocol, scope, name, defined(value), len(rows)) for name, value in values.items()
            ]
            spreads = [spread[lead] for row in rows if (spread := self.predictions[model][row].uncertainty) is not None]
            if len(spreads) == len(rows) and (found := calibration(error, np.array(spreads))):
                scores += found.scores(model, self.protocol, scope)
                stated.setdefault(model, []).append((error, np.array(spreads)))
        pooled = {model: calibration(*map(np.concatenate, zip(*parts, strict=True))) for model, parts in stated.items()}
        return scores, {model: found for model, found in pooled.items() if found}


def add_model(
    forecasts: Forecasts, row: int, issue: Issue, model: str, density: Floats, uncertainty: Floats | None
) -> None:
    """Enters a model's forecast from one issue time, as it is and corrected."""
    forecasts.predictions.setdefault(model, {})[row] = issue.predicted(density, uncertainty)
    forecasts.predictions.setdefault(model + CORRECTED, {})[row] = issue.corrected(density)
