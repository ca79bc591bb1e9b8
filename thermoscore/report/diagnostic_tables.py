"""The tables that show where one satellite's models fail. Each function makes no block if it has nothing to show."""

from thermoscore.core.numbers import number
from thermoscore.core.times import DAY
from thermoscore.report.document import Block, Cell, Table
from thermoscore.report.style import PALE_ORANGE, Palette, density_unit, level_fill
from thermoscore.report.tables import error_exponent, model_cell
from thermoscore.results.diagnostics import Harmonic, Trend
from thermoscore.results.event import EventRecord, SatelliteResult
from thermoscore.scoring.drag import LEAST_DAYS_TO_DEBIAS
from thermoscore.scoring.metrics import METRICS
from thermoscore.verdict.evidence import level_text

_SLOPE_TITLES = {"kp": "Per step of Kp", "f107": "Per 10 sfu of F10.7"}
_PREDICTOR_TITLES = {"mean": "No driver", "kp": "Kp", "f107": "F10.7", "both": "Both"}
# A storm event that is shorter than a solar rotation has one episode of high Kp.
_LEAST_SPAN_FOR_KP = 27 * DAY


def along_track_errors(part: SatelliteResult, palette: Palette, ballistic_coefficient: float) -> list[Block]:
    """Tabulate each model's along-track errors in km, for a ballistic coefficient in m²/kg."""
    errors = {error.model: error for error in part.drag}
    if not errors:
        return []
    titles = ("24 h, median", "24 h, worst", "24 h, bias removed", "72 h, median", "72 h, worst")
    columns = [Cell("Model"), *(Cell(title, "km") for title in titles)]
    rows = []
    for model in palette:
        if model not in errors:
            continue
        error = errors[model]
        debiased = error.median_scaled_km if error.days >= LEAST_DAYS_TO_DEBIAS else None
        values = [error.median_km, error.worst_km, debiased, error.median_72h_km, error.worst_72h_km]
        cells = [Cell(number(value, 2)) for value in values]
        rows.append([model_cell(part, palette, model), *cells])
    caption = (
        f"Position error of a satellite on this orbit with Cd·A/m = {ballistic_coefficient:g} m²/kg, over the "
        "event's predictions. It grows in proportion to that coefficient. The drivers are the observed ones, not "
        "forecasts."
    )
    return [Table("What the error means in orbit: along-track error", columns, rows, caption)]


def trends_to_show(event: EventRecord, part: SatelliteResult) -> list[Trend]:
    """Choose the trends for a card. In a single storm, a slope against Kp would only describe that storm's course."""
    if event.kind == "storm" and event.end - event.start < _LEAST_SPAN_FOR_KP:
        return [trend for trend in part.diagnostics.trends if trend.driver != "kp"]
    return part.diagnostics.trends


def slopes(part: SatelliteResult, palette: Palette, shown: list[Trend]) -> list[Block]:
    """Tabulate the change of O/C with each driver, in percent, with its 95% interval."""
    trends = {(trend.model, trend.driver): trend for trend in shown}
    fitted_models = {trend.model for trend in trends.values()}
    fitted_drivers = {trend.driver for trend in trends.values()}
    drivers = [driver for driver in _SLOPE_TITLES if driver in fitted_drivers]
    rows = []
    for model in palette:
        if model not in fitted_models:
            continue
        row = [model_cell(part, palette, model)]
        for driver in drivers:
            trend = trends[model, driver]
            interval = f"{number(trend.ci_low, 1)} to {number(trend.ci_high, 1)}"
            row.append(Cell(number(trend.slope_pct, 1, "+"), interval))
        rows.append(row)
    if not rows:
        return []
    columns = [Cell("Model"), *(Cell(_SLOPE_TITLES[driver], "%") for driver in drivers)]
    return [Table("Slope of O/C", columns, rows)]


def seasons(part: SatelliteResult, palette: Palette) -> list[Block]:
    """Tabulate the amplitudes of each model's annual and semiannual error, in percent."""
    rows = []
    for model in palette:
        cells = [_harmonic_cell(harmonic) for harmonic in part.diagnostics.harmonics if harmonic.model == model]
        if cells:
            rows.append([model_cell(part, palette, model), *cells])
    if not rows:
        return []
    caption = "Harmonics of the daily O/C, significant at 1%."
    if not part.is_global_mean:
        caption += " On one satellite, a drift in local time can look like a season."
    columns = [Cell("Model"), Cell("Annual", "%"), Cell("Semiannual", "%")]
    return [Table("Seasonal error", columns, rows, caption)]


def _harmonic_cell(harmonic: Harmonic) -> Cell:
    amplitude = f"±{harmonic.amplitude_pct:.1f}"
    if harmonic.significant:
        return Cell(amplitude, f"lowest near day {harmonic.peak_day:.0f}", PALE_ORANGE)
    return Cell(amplitude, "not significant")


def polar_scores(part: SatelliteResult, palette: Palette) -> list[Block]:
    """Tabulate the spread, correlation and mean O/C poleward of 40°, in each hemisphere."""
    scores = {(score.model, score.region): score for score in part.diagnostics.polar}
    scored_models = {score.model for score in scores.values()}
    samples = {score.region: score.n for score in scores.values()}
    rows = []
    for model in palette:
        if model not in scored_models:
            continue
        row = [model_cell(part, palette, model)]
        for region in samples:
            score = scores[model, region]
            row.append(Cell(number(score.std_oc)))
            row.append(Cell(number(score.r)))
            row.append(Cell(number(score.mean_oc), level_text(score.mean_oc), level_fill(score.mean_oc)))
        rows.append(row)
    if not rows:
        return []
    columns = [Cell("Model")]
    for region in samples:
        columns += [Cell(METRICS[name].title, region) for name in ("std_oc", "r", "mean_oc")]
    counts = ", ".join(f"{count:,} {region}" for region, count in samples.items())
    return [Table("Polar regions", columns, rows, f"Samples poleward of 40°: {counts}.")]


def explained_by_drivers(part: SatelliteResult, palette: Palette) -> list[Block]:
    """Tabulate how well the drivers alone predict the observed series and each model's."""
    explained = part.diagnostics.explained
    if not explained:
        return []
    predictors = list(explained["observed"])
    exponent = error_exponent(part)
    columns = [Cell("Series"), *(Cell(_PREDICTOR_TITLES[key], density_unit(exponent)) for key in predictors)]
    rows = []
    for name in ("observed", *palette):
        if name in explained:
            cells = [Cell(number(explained[name][key] / 10.0**exponent, 2)) for key in predictors]
            rows.append([model_cell(part, palette, name), *cells])
    caption = (
        "Cross-validated RMSE when each series is predicted from drivers alone (after Kodikara et al. 2018). The "
        "further it falls below 'No driver', the more that driver explains. A model should lean on each as the "
        "observations do."
    )
    return [Table("Which drivers explain each series", columns, rows, caption)]
