"""The metrics: their formulas, and the one table from which protocols, rules and cards learn of them.

O is the observed density, C the modelled one, and x = ln(O/C). Standard deviations divide by N. Each formula of the
samples takes the `Moments` of g groups and returns an array of shape (g,), with NaN where the metric is undefined.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from thermoscore.core.times import Floats
from thermoscore.scoring.moments import ABSOLUTE_ERROR, ERROR, LOG_RATIO, MODELLED, OBSERVED, RELATIVE_ERROR, Moments
from thermoscore.scoring.uncertainty import BELOW_ONE, FISHER, LOG, LOG_OF_PERCENT, IntervalScale

Formula = Callable[[Moments], Floats]

# A peak that is an hour off counts as much as one that is 2% off.
PEAK_LOSS_PER_HOUR = 0.02
# The median along-track error after 24 h, once the model is scaled to the observations. Only `epoch` has it.
DRAG_METRIC = "debiased_along_track_km"
WORST_DRAG_METRIC = "debiased_along_track_worst_km"


def quotient(top: Floats, bottom: Floats) -> Floats:
    """Divide `top` by `bottom`, with NaN where `bottom` is 0."""
    return top / np.where(bottom != 0, bottom, np.nan)


def mean_oc(moments: Moments) -> Floats:
    """Compute the mean ratio, exp(mean x). Above 1, the model is too low (Bruinsma et al. 2018)."""
    return np.exp(moments.average(LOG_RATIO))


def total_oc(moments: Moments) -> Floats:
    """Compute ΣO / ΣC, the ratio that an orbit feels (Bruinsma et al. 2018)."""
    return quotient(moments.average(OBSERVED), moments.average(MODELLED))


def std_oc(moments: Moments) -> Floats:
    """Compute the spread as CCMC does, std x. It is undefined for one sample."""
    return np.sqrt(moments.variance(LOG_RATIO))


def std_oc_pct(moments: Moments) -> Floats:
    """Compute the spread in percent, 100 (exp(std x) - 1) (Bruinsma et al. 2018)."""
    return 100 * np.expm1(std_oc(moments))


def rms_oc(moments: Moments) -> Floats:
    """Compute sqrt(mean x²), which holds the bias and the spread together."""
    return np.sqrt(moments.mean_square(LOG_RATIO))


def correlation(moments: Moments) -> Floats:
    """Compute Pearson's correlation of the densities. It is undefined if either is constant."""
    observed = moments.variance(OBSERVED)
    modelled = moments.variance(MODELLED)
    covariance = (observed + modelled - moments.variance(ERROR)) / 2
    return np.clip(quotient(covariance, np.sqrt(observed * modelled)), -1, 1)


def bias(moments: Moments) -> Floats:
    """Compute mean(C - O) in kg/m³ (Kodikara et al. 2018)."""
    return moments.average(ERROR)


def error_std(moments: Moments) -> Floats:
    """Compute std(C - O) in kg/m³ (Kodikara et al. 2018)."""
    return np.sqrt(moments.variance(ERROR))


def std_ratio(moments: Moments) -> Floats:
    """Compute std C / std O. It is undefined if O is constant (Kodikara et al. 2018)."""
    return np.sqrt(quotient(moments.variance(MODELLED), moments.variance(OBSERVED)))


def rmse(moments: Moments) -> Floats:
    """Compute sqrt(mean (C - O)²) in kg/m³."""
    return np.sqrt(moments.mean_square(ERROR))


def mae(moments: Moments) -> Floats:
    """Compute mean |C - O| in kg/m³."""
    return moments.average(ABSOLUTE_ERROR)


def aapd(moments: Moments) -> Floats:
    """Compute 100 mean(|C - O| / O), in percent (Forootan et al. 2023)."""
    return 100 * moments.average(RELATIVE_ERROR)


def nse(moments: Moments) -> Floats:
    """Compute 1 - Σ(C - O)² / Σ(O - mean O)². It is undefined if O is constant (Forootan et al. 2023)."""
    return 1 - quotient(moments.mean_square(ERROR), moments.variance(OBSERVED))


def rms_from_mean_and_spread(mean_ratio: Floats | float, spread: Floats | float) -> Floats:
    """Compute `rms_oc` from `mean_oc` and `std_oc`, for scores whose samples are not at hand."""
    return np.hypot(np.log(mean_ratio), spread)


def peak_error(ratio_max: float, delay_h: float) -> float:
    """Combine the errors of a peak's height (C/O) and of its time (hours) into one, in units of ln(C/O)."""
    return float(np.hypot(np.log(ratio_max), PEAK_LOSS_PER_HOUR * delay_h))


@dataclass(frozen=True)
class Metric:
    """One row of the table of metrics.

    A row with a formula needs nothing else. The timescale protocol computes it at every scope, windows.csv and
    `thermoscore.score` gain it, rules may name it, and the card shows it among the further metrics.

    Attributes:
        name: Its name in scores.csv and in rules.
        title: Its name on a card.
        formula: Computes it from the samples' moments. It is None for a metric that a protocol computes from more.
        digits: The decimals in a card's tables of detail.
        ideal: The value of a perfect model. Without one, the gate cannot judge the metric.
        scale: The scale on which its 95% interval is symmetric. Without one, it gets no interval.
        is_ratio: Whether half and double the ideal are equally bad.
        is_geometric: Whether it is averaged as a logarithm although it is no ratio, as it spans orders of magnitude.
        is_distance: Whether it is in km along the track, and so grows in proportion to the ballistic coefficient.
        is_density: Whether it is in kg/m³, so that a card shows it in the card's power of ten.
        is_graded: Whether a card's tables of detail colour it. A graded ratio must be O/C, and not C/O.
        hint: A few words under its title in a headline table.
        short_title: Its name in a narrow column, if `title` is too long for one.

    Example:
        >>> def mean_abs_share(moments):
        ...     return mae(moments) / moments.average(OBSERVED)
        >>> row = Metric("mean_abs_share", "Relative MAE", mean_abs_share, digits=2, ideal=0, scale=LOG)
        >>> samples = Moments.of_samples(observed=np.array([1e-12, 3e-12]), modelled=np.array([2e-12, 3e-12]))
        >>> row.formula(samples.merged()).round(2).tolist()
        [0.25]
    """

    name: str
    title: str
    formula: Formula | None = None
    digits: int = 3
    ideal: float | None = None
    scale: IntervalScale | None = None
    is_ratio: bool = False
    is_geometric: bool = False
    is_distance: bool = False
    is_density: bool = False
    is_graded: bool = False
    hint: str = ""
    short_title: str = ""


# The rows with a formula are in the order of windows.csv's columns, so a new one goes after them.
_TABLE = (
    Metric("mean_oc", "Mean O/C", mean_oc, ideal=1, scale=LOG, is_ratio=True, is_graded=True, hint="1 is ideal"),
    Metric("total_oc", "Total O/C", total_oc, ideal=1, is_ratio=True),
    Metric("std_oc", "Spread", std_oc, ideal=0, scale=LOG, is_graded=True, hint="once calibrated"),
    Metric("std_oc_pct", "Spread (%)", std_oc_pct, digits=1, ideal=0, scale=LOG_OF_PERCENT),
    Metric("rms_oc", "RMS error", rms_oc, ideal=0, hint="as it is"),
    Metric("r", "Correlation", correlation, ideal=1, scale=FISHER, is_graded=True, hint="1 is ideal"),
    Metric("bias", "Bias", bias, digits=2, ideal=0, is_density=True),
    Metric("error_std", "Error std", error_std, digits=2, ideal=0, is_density=True),
    Metric("std_ratio", "Std ratio", std_ratio, digits=2, ideal=1, is_ratio=True),
    Metric("rmse", "RMSE", rmse, digits=2, ideal=0, scale=LOG, is_density=True, is_graded=True),
    Metric("mae", "MAE", mae, digits=2, ideal=0, scale=LOG, is_density=True, is_graded=True),
    Metric("aapd", "AAPD (%)", aapd, digits=1, ideal=0),
    Metric("nse", "NSE", nse, digits=2, ideal=1),
    # From scoring/samples.py.
    Metric("coverage", "Coverage", ideal=1),
    # From scoring/phases.py.
    Metric("debiased_mean_oc", "Debiased O/C", digits=2, ideal=1, is_ratio=True, is_graded=True),
    # From scoring/baseline.py.
    Metric("ratio_max", "Peak C/O", digits=2, ideal=1),
    Metric("ratio_avg", "Mean C/O", digits=2, ideal=1),
    Metric("time_delay_h", "Delay (h)", digits=1, ideal=0),
    Metric("idc", "IDC (kg s/m³)"),
    Metric("idc_ratio", "IDC C/O", digits=2, ideal=1),
    Metric("change_max_pct", "Peak rise (%)", digits=0),
    Metric("change_mean_pct", "Mean rise (%)", digits=0),
    Metric("nrmse", "NRMSE", ideal=0, scale=LOG, is_graded=True, hint="lower is better"),
    Metric(
        "pe",
        "Prediction efficiency",
        digits=2,
        ideal=1,
        scale=BELOW_ONE,
        is_graded=True,
        hint="higher is better",
        short_title="PE",
    ),
    Metric("peak_error", "Peak error", ideal=0, hint="lower is better"),
    Metric("recovery_h", "Recovery (h)", digits=1),
    Metric("recovery_error_h", "Recovery error (h)", digits=1, ideal=0),
    Metric("overcooling_pct", "Overcooling (%)", digits=0),
    Metric("overcooling_error_pct", "Overcooling error (%)", digits=0, ideal=0),
    # From scoring/drag.py.
    Metric(
        DRAG_METRIC,
        "Along-track (km)",
        ideal=0,
        scale=LOG,
        is_geometric=True,
        is_distance=True,
        hint="24 h, bias removed",
    ),
    Metric(WORST_DRAG_METRIC, "Worst along-track (km)", ideal=0, is_geometric=True, is_distance=True),
    # From scoring/forecast.py.
    Metric("skill", "Skill against persistence", digits=2, ideal=1),
    Metric("along_track_km", "Along-track error (km)", ideal=0, is_distance=True),
    # From scoring/probabilistic.py.
    Metric("crps", "CRPS", ideal=0, hint="lower is better"),
    Metric("coverage_90", "Inside 90% interval", digits=2, ideal=0.9, hint="0.90 is ideal"),
    Metric("coverage_90_expected", "Expected inside", digits=2),
    Metric("spread_skill", "Spread / skill", digits=2, ideal=1, is_ratio=True, hint="1 is ideal"),
)
METRICS = {metric.name: metric for metric in _TABLE}
FORMULAS = {metric.name: metric.formula for metric in _TABLE if metric.formula}

# What each protocol writes. Only a model that states its uncertainty has the first set.
UNCERTAINTY_METRICS = ("crps", "coverage_90", "spread_skill", "coverage_90_expected")
TIMESCALE_METRICS = (*FORMULAS, DRAG_METRIC, WORST_DRAG_METRIC, *UNCERTAINTY_METRICS)
PHASE_METRICS = ("mean_oc", "std_oc", "r", "rms_oc", "debiased_mean_oc", *UNCERTAINTY_METRICS)
LEAD_METRICS = ("rms_oc", "std_oc", "mean_oc", "rmse", "skill", "along_track_km", *UNCERTAINTY_METRICS)
BASELINE_METRICS = (
    "ratio_max",
    "ratio_avg",
    "time_delay_h",
    "idc",
    "idc_ratio",
    "change_max_pct",
    "change_mean_pct",
    "mae",
    "nrmse",
    "pe",
    "peak_error",
    "recovery_h",
    "recovery_error_h",
    "overcooling_pct",
    "overcooling_error_pct",
)
