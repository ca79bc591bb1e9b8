"""Figures across a campaign's storms."""

import numpy as np

from thermoscore.core.numbers import number
from thermoscore.core.times import HOUR, Floats
from thermoscore.report import scales
from thermoscore.report.document import Block, Cell, Gallery, Picture, Table
from thermoscore.report.scales import floats
from thermoscore.report.sheet import NARROW, WIDE, Sheet, small_plot
from thermoscore.report.style import LABELS, MUTED, legend
from thermoscore.results.campaign import Case
from thermoscore.results.event import Result, SatelliteResult

_EPOCH_HOURS = np.arange(-30.0, 73, 1.5)
_LEAST_STORMS = 3
_AP_TICKS = (5, 10, 20, 30, 50, 70, 100, 150, 200, 300, 400)
# Kalafatoglu's comparisons: each one's scope, title, ideal and digits.
_RESPONSE = {
    "ratio_max": ("sh1", "Peak C/O", 1, 2),
    "time_delay_h": ("sh1", "Delay (h)", 0, 1),
    "idc_ratio": ("sh1", "IDC C/O", 1, 2),
    "nrmse": ("sh1", "NRMSE", 0, 2),
    "recovery_error_h": ("none", "Recovery too slow (h)", 0, 1),
    "overcooling_error_pct": ("none", "Overcooling too deep (%)", 0, 0),
}


def _against_ap(
    ap: Floats, values: dict[str, Floats], y: scales.Scale, ideal: float | None, palette: dict[str, str]
) -> str:
    """A dot for each case, and each model's medians in up to three classes of storms."""
    panel = small_plot(scales.with_ticks(ap.min() / 1.1, ap.max() * 1.1, _AP_TICKS, "Peak ap (2 nT)", is_log=True), y)
    panel = panel if ideal is None else panel.level(ideal)
    edges = np.unique(np.quantile(ap, [1 / 3, 2 / 3]))
    classes = [rows for kind in range(3) if (rows := np.searchsorted(edges, ap) == kind).sum() >= _LEAST_STORMS]
    for index, (model, own) in enumerate(values.items()):
        # ap takes few values, so the models' dots are set a little apart.
        panel.dots(ap * (1 + 0.035 * (index / len(values) - 0.5)), own, palette[model], 3.2, 0.65)
        known = [rows & np.isfinite(own) for rows in classes if np.isfinite(own[rows]).any()]
        if len(known) > 1:
            x, medians = np.array([[np.median(ap[rows]), np.median(own[rows])] for rows in known]).T
            panel.line(x, medians, palette[model], 1.6)
    return panel.sheet.svg()


def strength_gallery(cases: list[Case], table: str, palette: dict[str, str]) -> Gallery | None:
    """Spread and mean ratio against the storm's peak ap."""
    shared = [case for case in cases if case.event.peak_ap and palette.keys() <= case.tables.get(table, {}).keys()]
    ap = floats([case.event.peak_ap for case in shared])
    if len(shared) < _LEAST_STORMS or not palette:
        return None
    spread, level = (
        {m: floats([case.tables[table][m][metric] for case in shared]) for m in palette}
        for metric in ("std_oc", "mean_oc")
    )
    svgs = [
        _against_ap(
            ap, spread, scales.linear(np.concatenate(list(spread.values())), LABELS["std_oc"], 0), None, palette
        ),
        _against_ap(ap, level, scales.ratio(np.concatenate(list(level.values())), "Mean O/C"), 1, palette),
    ]
    caption = "One dot for each event and satellite. Lines join the medians of the weak, middle and strong ones."
    return Gallery("Error against storm strength", caption, svgs, legend(palette))


def _around_onset(results: list[Result], models: list[str]) -> Floats:
    """ln(O/C) of the orbit means as (case, model, hour from t0); NaN where there is no orbit."""
    found = []
    for result in results:
        for part in result.satellites:
            series = next((series for series in part.series if series.scope == "orbit"), None)
            if result.event.storm and series and set(models) <= series.ratio.keys():
                hours = (floats(series.time) - result.event.storm.t0) / HOUR
                found.append(
                    [np.interp(_EPOCH_HOURS, hours, np.log(floats(series.ratio[m])), np.nan, np.nan) for m in models]
                )
    return np.array(found)


def epoch_picture(results: list[Result], palette: dict[str, str]) -> Picture | None:
    """The superposed-epoch plot: O/C around each storm's t0, over all storms."""
    logs = _around_onset(results, list(palette))
    if len(logs) < _LEAST_STORMS or not palette:
        return None
    enough = np.isfinite(logs).all(axis=1).sum(axis=0) >= max(len(logs) / 2, _LEAST_STORMS)
    if enough.sum() < 2:
        return None
    hours = _EPOCH_HOURS[enough]
    low, middle, high = np.exp(np.nanpercentile(logs[:, :, enough], [25, 50, 75], axis=0))
    x = scales.with_ticks(hours[0], hours[-1], np.arange(-24, 73, 12), "Hours from t0, the first ap of 80 or more")

    def drawn(width: int) -> str:
        sheet = Sheet(width, 200)
        panel = sheet.panel((44, 6, width - 56, 162), x, scales.ratio(np.append(low, high), most=7)).grid().level(1)
        panel.line(np.zeros(2), np.array([panel.y.low, panel.y.high]), MUTED, 0.7, dashed=True)
        for index, colour in enumerate(palette.values()):
            if len(palette) < 6:
                panel.band(hours, low[index], high[index], colour, 0.12)
            panel.line(hours, middle[index], colour, 1.7)
        panel.note("model too low", at_top=True)
        panel.note("model too high", at_top=False)
        return sheet.svg()

    caption = f"The median over {len(logs)} cases of the orbit means' O/C, where at least half of them have data."
    caption += " Bands hold the middle half." * (len(palette) < 6)
    return Picture("O/C around the storm's onset", caption, drawn(WIDE), drawn(NARROW), legend(palette))


def _response(part: SatelliteResult, model: str, metric: str) -> float | None:
    score = part.by_key.get((model, "baseline", _RESPONSE[metric][0], metric))
    return score.value if score else None


def response_blocks(results: list[Result], palette: dict[str, str]) -> list[Block]:
    """Kalafatoglu's comparisons across storms: their medians, and each storm's value."""
    cases = [
        (result.event.peak_ap, part)
        for result in results
        for part in result.satellites
        if result.event.peak_ap
        and part.response
        and "peak" in part.answers
        and palette.keys() <= part.answers["peak"].losses.keys()
    ]
    if len(cases) < 2 or not palette:
        return []
    ap, svgs = floats([strength for strength, _ in cases]), []
    columns, rows = [Cell("Model")], [[Cell(model, swatch=colour)] for model, colour in palette.items()]
    for metric, (_, title, ideal, digits) in _RESPONSE.items():
        values = np.array([floats([_response(part, model, metric) for _, part in cases]) for model in palette])
        shared = np.isfinite(values).all(axis=0)
        if not shared.any():
            continue
        columns.append(Cell(title, f"{shared.sum()} cases"))
        for row, own in zip(rows, values, strict=True):
            row.append(Cell(number(float(np.median(own[shared])), digits)))
        svgs.append(
            _against_ap(
                ap, dict(zip(palette, values, strict=True)), scales.linear(values.ravel(), title, ideal), ideal, palette
            )
        )
    caption = (
        "After Kalafatoglu Eyiguler et al. (2019), on the storms that have a quiet interval, with each model's "
        "quiet-time bias removed. C/O is model over observed, and IDC the density above the quiet level, integrated "
        "over the storm. Recovery and overcooling are the model's minus the observed."
    )
    gallery = Gallery("Storm by storm", "One dot for each storm and satellite.", svgs, legend(palette))
    return [Table("Medians over the storms", columns, rows, caption), gallery]
