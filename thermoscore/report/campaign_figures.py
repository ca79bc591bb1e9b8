"""Figures across a campaign's storms. Each public function makes no block if there are too few storms."""

from dataclasses import replace

import numpy as np

from thermoscore.core.numbers import number
from thermoscore.core.times import HOUR, Floats
from thermoscore.report import scales
from thermoscore.report.document import Block, Cell, Gallery, Picture, Table
from thermoscore.report.scales import Scale, floats
from thermoscore.report.sheet import LEFT_MARGIN, NARROW, WIDE, Sheet, small_plot
from thermoscore.report.style import MUTED, Palette, legend
from thermoscore.results.campaign import Case
from thermoscore.results.event import Result, SatelliteResult
from thermoscore.scoring.metrics import METRICS
from thermoscore.verdict.series_names import series_noun

# The hours from a storm's t0 at which the storms are compared, one orbit apart.
_EPOCH_HOURS = np.arange(-30.0, 73, 1.5)
_LEAST_STORMS = 3
# With more models, their bands would hide each other.
_MOST_BANDS = 5
_AP_TICKS = (5, 10, 20, 30, 50, 70, 100, 150, 200, 300, 400)
# Kalafatoglu's comparisons, each with its scope in the baseline protocol. Two titles say here what the sign means.
_RESPONSE_METRICS = (
    ("sh1", METRICS["ratio_max"]),
    ("sh1", METRICS["time_delay_h"]),
    ("sh1", METRICS["idc_ratio"]),
    ("sh1", replace(METRICS["nrmse"], digits=2)),
    ("none", replace(METRICS["recovery_error_h"], title="Recovery too slow (h)")),
    ("none", replace(METRICS["overcooling_error_pct"], title="Overcooling too deep (%)")),
)


def strength_blocks(cases: list[Case], table: str, palette: Palette) -> list[Block]:
    """Plot the spread and the mean O/C in `table` against the storm's peak ap, for the cases that have all models."""
    shared = [case for case in cases if case.event.peak_ap and palette.keys() <= case.tables.get(table, {}).keys()]
    if len(shared) < _LEAST_STORMS or not palette:
        return []
    ap = floats([case.event.peak_ap for case in shared])
    spreads = _case_values(shared, table, list(palette), "std_oc")
    ratios = _case_values(shared, table, list(palette), "mean_oc")
    spread_axis = scales.linear(spreads.ravel(), METRICS["std_oc"].title, including=0)
    ratio_axis = scales.ratio(ratios.ravel(), METRICS["mean_oc"].title)
    svgs = [
        _plot_against_ap(ap, spreads, spread_axis, palette, ideal=None),
        _plot_against_ap(ap, ratios, ratio_axis, palette, ideal=1),
    ]
    noun = series_noun(shared)
    caption = f"One dot for each event and {noun}. Lines join the medians of the weak, middle and strong ones."
    return [Gallery("Error against storm strength", caption, svgs, legend(palette))]


def _case_values(cases: list[Case], table: str, models: list[str], metric: str) -> Floats:
    """Collect one metric in an array of shape (models, cases)."""
    rows = []
    for model in models:
        rows.append(floats([case.tables[table][model][metric] for case in cases]))
    return np.array(rows)


def _plot_against_ap(ap: Floats, values: Floats, y: Scale, palette: Palette, ideal: float | None) -> str:
    """Draw a dot for each case, and join each model's medians in up to three classes of storm strength.

    `ap` has shape (cases,), and `values` shape (models, cases) in the order of `palette`. A line marks `ideal`.
    """
    x = scales.with_ticks(ap.min() / 1.1, ap.max() * 1.1, _AP_TICKS, "Peak ap (2 nT)", is_log=True)
    panel = small_plot(x, y)
    if ideal is not None:
        panel.level(ideal)
    tercile = np.searchsorted(np.unique(np.quantile(ap, [1 / 3, 2 / 3])), ap)
    for index, (colour, scores) in enumerate(zip(palette.values(), values, strict=True)):
        # ap takes few values, so the models' dots are set a little apart.
        offset = 0.035 * (index / len(values) - 0.5)
        panel.dots(ap * (1 + offset), scores, colour, size=3.2, opacity=0.65)
        median_ap = []
        median_score = []
        for strength in range(3):
            in_class = tercile == strength
            known = in_class & np.isfinite(scores)
            if in_class.sum() >= _LEAST_STORMS and known.any():
                median_ap.append(np.median(ap[known]))
                median_score.append(np.median(scores[known]))
        if len(median_ap) > 1:
            panel.line(np.array(median_ap), np.array(median_score), colour, width=1.6)
    return panel.sheet.svg()


def onset_blocks(results: list[Result], palette: Palette) -> list[Block]:
    """Draw the superposed-epoch plot: the median and quartiles over all storms of O/C around t0."""
    log_ratios = _log_ratios_around_onset(results, list(palette))
    cases = len(log_ratios)
    if cases < _LEAST_STORMS or not palette:
        return []
    cases_by_hour = np.isfinite(log_ratios).all(axis=1).sum(axis=0)
    has_enough = cases_by_hour >= max(cases / 2, _LEAST_STORMS)
    if has_enough.sum() < 2:
        return []
    hours = _EPOCH_HOURS[has_enough]
    lower, median, upper = np.exp(np.nanpercentile(log_ratios[:, :, has_enough], [25, 50, 75], axis=0))
    x = scales.with_ticks(hours[0], hours[-1], np.arange(-24, 73, 12), "Hours from t0, the first ap of 80 or more")
    y = scales.ratio(np.append(lower, upper), most=7)
    has_bands = len(palette) <= _MOST_BANDS

    def draw(width: int) -> str:
        sheet = Sheet(width, 200)
        panel = sheet.panel(x, y, left=LEFT_MARGIN, top=6, width=width - 56, height=162)
        panel.grid()
        panel.level(1)
        panel.line(np.zeros(2), np.array([y.low, y.high]), MUTED, width=0.7, dashed=True)
        for index, colour in enumerate(palette.values()):
            if has_bands:
                panel.band(hours, lower[index], upper[index], colour, opacity=0.12)
            panel.line(hours, median[index], colour, width=1.7)
        panel.note("model too low", at_top=True)
        panel.note("model too high", at_top=False)
        return sheet.svg()

    caption = f"The median over {cases} cases of the orbit means' O/C, where at least half of them have data."
    if has_bands:
        caption += " Bands hold the middle half."
    return [Picture("O/C around the storm's onset", caption, draw(WIDE), draw(NARROW), legend(palette))]


def _log_ratios_around_onset(results: list[Result], models: list[str]) -> Floats:
    """Interpolate ln(O/C) of the orbit means to _EPOCH_HOURS, with shape (cases, models, hours) and NaN in gaps."""
    cases = []
    for result in results:
        if not result.event.storm:
            continue
        for part in result.satellites:
            by_scope = {series.scope: series for series in part.series}
            orbits = by_scope.get("orbit")
            if not orbits or not set(models) <= orbits.ratio.keys():
                continue
            hours = (floats(orbits.time) - result.event.storm.t0) / HOUR
            logs = [np.log(floats(orbits.ratio[model])) for model in models]
            cases.append([np.interp(_EPOCH_HOURS, hours, values, left=np.nan, right=np.nan) for values in logs])
    return np.array(cases)


def response_blocks(results: list[Result], palette: Palette) -> list[Block]:
    """Show Kalafatoglu's comparisons across the storms: a table of their medians, and plots of each storm's value."""
    parts = []
    peak_ap = []
    for result in results:
        for part in result.satellites:
            if result.event.peak_ap and _has_response(part, palette):
                parts.append(part)
                peak_ap.append(result.event.peak_ap)
    if len(parts) < 2 or not palette:
        return []

    columns = [Cell("Model")]
    rows = [[Cell(model, swatch=colour)] for model, colour in palette.items()]
    svgs = []
    for scope, metric in _RESPONSE_METRICS:
        values = np.array([_baseline_values(parts, model, scope, metric.name) for model in palette])
        if metric.name == "recovery_error_h":
            values[:, [_has_interrupted_recovery(part, palette) for part in parts]] = np.nan
        shared = np.isfinite(values).all(axis=0)
        if not shared.any():
            continue
        columns.append(Cell(metric.title, f"{shared.sum()} cases"))
        for row, scores in zip(rows, values, strict=True):
            row.append(Cell(number(float(np.median(scores[shared])), metric.digits)))
        y = scales.linear(values.ravel(), metric.title, including=metric.ideal)
        svgs.append(_plot_against_ap(floats(peak_ap), values, y, palette, metric.ideal))
    caption = (
        "After Kalafatoglu Eyiguler et al. (2019), on the storms that have a quiet interval, with each model's "
        "quiet-time bias removed. C/O is model over observed, and IDC the density above the quiet level, integrated "
        "over the storm. Recovery and overcooling are the model's minus the observed. Recoveries that a second peak "
        "interrupts are left out."
    )
    return [
        Table("Medians over the storms", columns, rows, caption),
        Gallery("Storm by storm", "One dot for each storm and satellite.", svgs, legend(palette)),
    ]


def _has_response(part: SatelliteResult, palette: Palette) -> bool:
    """Check that the storm has a quiet interval, and that every model's peak was judged."""
    if not part.response or "peak" not in part.answers:
        return False
    return palette.keys() <= part.answers["peak"].losses.keys()


def _has_interrupted_recovery(part: SatelliteResult, palette: Palette) -> bool:
    """Check whether a second peak interrupts the observed recovery, or that of any of the models."""
    response = part.response
    if not response:
        return False
    return response.recovery_interrupted or not palette.keys().isdisjoint(response.models_interrupted)


def _baseline_values(parts: list[SatelliteResult], model: str, scope: str, metric: str) -> Floats:
    """Collect one of a model's baseline scores in each case, with NaN where it has none."""
    scores = [part.by_key.get((model, "baseline", scope, metric)) for part in parts]
    return floats([score.value if score else None for score in scores])
