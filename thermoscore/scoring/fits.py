"""The least-squares fits of the diagnostics: seasonal cycles, slopes, and how much of a series its drivers explain."""

from dataclasses import dataclass

import numpy as np
from scipy.special import fdtrc

from thermoscore.core.times import DAY, YEAR, Floats, year_start
from thermoscore.results.diagnostics import Harmonic
from thermoscore.scoring.uncertainty import correlation_length, t_quantile

_CYCLES_PER_YEAR = {"annual": 1, "semiannual": 2}
# Seasonal cycles are fitted only to this many days, in this many twelfths of the year, over this span.
_LEAST_DAYS = 100
_LEAST_MONTHS = 11
_LEAST_SPAN = 0.9 * YEAR
# A significant cycle has a smaller p-value, and at least this amplitude in ln(O/C).
_SEASONAL_P = 0.01
_LEAST_SEASONAL_AMPLITUDE = 0.01
_MOST_FOLDS = 100
_LEAST_FOLD_SIZE = 5


@dataclass(frozen=True)
class _LinearFit:
    """A fit's k coefficients, their covariance of shape (k, k), and the residuals' degrees of freedom."""

    coefficients: Floats
    covariance: Floats
    freedom: float


def _least_squares(design: Floats, values: Floats, driver: Floats | None = None) -> _LinearFit:
    """Fit n values with a design of shape (n, k), allowing for the autocorrelation of the residuals.

    `driver` is the design's column whose slope is wanted, if there is one.
    """
    inverse = np.linalg.pinv(np.einsum("ni,nj->ij", design, design))
    coefficients = inverse @ np.einsum("ni,n->i", design, values)
    residual = values - np.einsum("ni,i->n", design, coefficients)
    length = correlation_length(residual)
    if driver is not None:
        # A slope suffers only from the persistence that the residuals share with its driver.
        length = max(correlation_length(driver * residual), min(length, correlation_length(driver)))
    freedom = max(len(values) / length - design.shape[1], 1.0)
    covariance = inverse * float((residual**2).sum()) / freedom
    return _LinearFit(coefficients=coefficients, covariance=covariance, freedom=freedom)


def fit_slope(driver: Floats, values: Floats) -> tuple[float, float]:
    """Fit a line to values in order of time, and return its slope and the half width of the slope's 95% interval."""
    fit = _least_squares(np.column_stack([driver, np.ones(len(driver))]), values, driver)
    return fit.coefficients[0], t_quantile(fit.freedom) * np.sqrt(fit.covariance[0, 0])


def harmonics(model: str, time: Floats, error: Floats) -> list[Harmonic]:
    """Fit the annual and semiannual cycles to daily values of ln(O/C), if they reach into every part of the year."""
    angle = 2 * np.pi * (time - year_start(time)) / YEAR
    months = np.unique(angle // (np.pi / 6))
    if len(time) < _LEAST_DAYS or len(months) < _LEAST_MONTHS or np.ptp(time) < _LEAST_SPAN:
        return []
    waves = []
    for cycles in _CYCLES_PER_YEAR.values():
        waves += [np.cos(cycles * angle), np.sin(cycles * angle)]
    fit = _least_squares(np.column_stack([*waves, np.ones(len(time))]), error)

    found = []
    for index, (name, cycles) in enumerate(_CYCLES_PER_YEAR.items()):
        pair = slice(2 * index, 2 * index + 2)
        cosine, sine = fit.coefficients[pair]
        amplitude = float(np.hypot(cosine, sine))
        peak_angle = np.arctan2(sine, cosine) % (2 * np.pi)
        # The F-test that both coefficients are 0.
        statistic = fit.coefficients[pair] @ np.linalg.pinv(fit.covariance[pair, pair]) @ fit.coefficients[pair] / 2
        p_value = fdtrc(2, fit.freedom, statistic)
        found.append(
            Harmonic(
                model=model,
                cycle=name,
                amplitude_pct=100 * float(np.expm1(amplitude)),
                peak_day=float(peak_angle / (2 * np.pi * cycles) * YEAR / DAY + 1),
                significant=bool(amplitude >= _LEAST_SEASONAL_AMPLITUDE and p_value < _SEASONAL_P),
            )
        )
    return found


def cross_validated_rmse(drivers: list[Floats], density: Floats) -> float:
    """Compute the mean RMSE in kg/m³ of a linear fit of density to the drivers, on values that it has not seen.

    Each of up to 100 unshuffled folds is held out in turn (Kodikara et al. 2018).
    """
    design = np.column_stack([np.ones(len(density)), *(values - values.mean() for values in drivers)])
    folds = np.array_split(density, min(_MOST_FOLDS, len(density) // _LEAST_FOLD_SIZE))
    sizes = np.array([len(fold) for fold in folds])
    firsts = np.cumsum(sizes) - sizes
    # The normal equations without one fold are those of all folds minus its own.
    matrices = np.add.reduceat(design[:, :, None] * design[:, None, :], firsts)
    right_sides = np.add.reduceat(design * density[:, None], firsts)
    inverses = np.linalg.pinv(matrices.sum(axis=0) - matrices)
    coefficients = np.einsum("fij,fj->fi", inverses, right_sides.sum(axis=0) - right_sides)
    errors = (design * np.repeat(coefficients, sizes, axis=0)).sum(axis=1) - density
    return float(np.sqrt(np.add.reduceat(errors**2, firsts) / sizes).mean())
