"""The scorecard's tables of scores by protocol. Each metric's title, digits and grading come from METRICS."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from thermoscore.core.numbers import ABSENT, number, scientific
from thermoscore.core.times import iso_minute, span_text
from thermoscore.report.document import Block, Cell, Table
from thermoscore.report.headline import HEADLINE_METRICS
from thermoscore.report.style import INK, SCOPE_TITLES, Palette, density_exponent, density_unit, grade
from thermoscore.results.event import SatelliteResult
from thermoscore.results.scores import Score
from thermoscore.results.storms import Response
from thermoscore.scoring.metrics import FORMULAS, METRICS, Metric

# The columns of each table.
_BY_TIME_SCALE = ("std_oc", "std_oc_pct", "r", "mean_oc", "total_oc", "rmse")
_STORM_RESPONSE = ("mae", "nrmse", "pe", "ratio_max", "ratio_avg", "time_delay_h", "idc_ratio")
# These are fields of the observed `Response` too.
_RISE_AND_RECOVERY = ("change_max_pct", "change_mean_pct", "recovery_h")

# The scopes of the baseline protocol: the ways in which a model is shifted to the observed quiet level.
_SHIFTS = {
    "none": "no shift",
    "sh1": "quiet-time bias removed",
    "sh2": "each series minus its own quiet level",
    "sh3": "scaled to the observed quiet level",
    "sh4": "as sh1, point by point",
    "sh5": "as sh2, point by point",
    "sh6": "as sh3, point by point",
}


def model_cell(part: SatelliteResult, palette: Palette, model: str) -> Cell:
    """Make the cell that names a model, with its colour, and with a remark if it is not ranked."""
    is_unranked = any(standing.model == model and not standing.rank for standing in part.standings)
    remark = "scored apart" if is_unranked else ""
    return Cell(model, remark, swatch=palette.get(model))


def error_exponent(part: SatelliteResult) -> int:
    """Choose the one power of ten in which a satellite's tables show kg/m³: that of the smallest RMSE."""
    errors = [score.value for score in part.scores if score.metric == "rmse" and score.scope == "epoch" and score.value]
    return density_exponent(min(errors, default=0))


@dataclass(frozen=True)
class ProtocolTables:
    """One satellite's tables of scores, with a row for each model of `palette`.

    Each public method makes one protocol's tables, and none if the satellite has no scores of that protocol.
    """

    part: SatelliteResult
    palette: Palette

    def timescale(self) -> list[Block]:
        """Tabulate the main metrics at each time scale, and all other metrics of single samples."""
        rows = []
        for scope, count in self._counts("timescale").items():
            label = f"{SCOPE_TITLES[scope]} ({count:,})"
            for row in self._rows("timescale", scope, _BY_TIME_SCALE):
                rows.append([Cell(label), *row])
                # Only a scope's first row names it.
                label = ""
        caption = (
            "Protocol timescale (Bruinsma et al. 2018). Beyond single samples, the metrics compare the means of "
            "windows that are at least 80% covered."
        )
        if self._shows_intervals:
            caption += " Small figures are 95% intervals."
        columns = [Cell("Scope (n)"), *self._columns(_BY_TIME_SCALE)]
        further = [name for name in FORMULAS if name not in _BY_TIME_SCALE + HEADLINE_METRICS]
        return [
            Table("By time scale", columns, rows, caption, labels=2),
            self._by_metric("Further metrics of every sample", "timescale", "epoch", further),
        ]

    def phases(self) -> list[Block]:
        """Tabulate the spread, the correlation and the mean ratios by storm phase."""
        phases = self.part.phases
        if not phases:
            return []
        headings = {scope: Cell(SCOPE_TITLES[scope]) for scope in self._counts("phases")}
        # The last one is the whole storm.
        starts = "; ".join(
            f"{SCOPE_TITLES[phase.name].lower()} from {iso_minute(phase.start)}" for phase in phases[:-1]
        )
        caption = (
            f"Protocol phases (CCMC's storm assessment): {starts}, to {iso_minute(phases[-1].end)} UTC. The "
            "whole storm leaves out the pre-storm phase."
        )
        debiased_title = "Mean O/C over its pre-storm value: above 1, the response is too weak"
        return [
            self._by_scope("Spread by storm phase", "phases", headings, "std_oc", caption),
            self._by_scope("Correlation", "phases", headings, "r"),
            self._by_scope("Mean O/C: above 1, the model is too low", "phases", headings, "mean_oc"),
            self._by_scope(debiased_title, "phases", headings, "debiased_mean_oc"),
        ]

    def baseline(self) -> list[Block]:
        """Tabulate the response to the storm, its rise and recovery, and the error after each shift."""
        shifts = list(self._counts("baseline"))
        if not shifts:
            return []
        main_shift = "sh1" if "sh1" in shifts else "none"
        title = f"Storm response, scope {main_shift}: {_SHIFTS[main_shift]}"
        caption = (
            "Protocol baseline (Kalafatoglu Eyiguler et al. 2019), on orbit means. PE is the prediction efficiency; 1 "
            "is ideal. C/O is model over observed. A positive delay means a late peak."
        )
        blocks: list[Block] = [self._by_metric(title, "baseline", main_shift, _STORM_RESPONSE, caption)]
        if self.part.response:
            headings = {shift: Cell(shift, _SHIFTS[shift]) for shift in shifts}
            blocks.append(self._rise_and_recovery(self.part.response))
            blocks.append(self._by_scope("NRMSE after each shift", "baseline", headings, "nrmse"))
        return blocks

    def _rise_and_recovery(self, response: Response) -> Table:
        """Tabulate each model's rise and recovery, under a first row for the observed ones."""
        caption = (
            f"Each series is measured against its own quiet level. The observed one is "
            f"{scientific(response.quiet_level)} kg/m³, from {response.quiet_orbits} orbits of "
            f"{span_text(response.quiet_start, response.quiet_end)}, "
            f"with a threshold of {scientific(response.threshold)}. The storm takes {response.orbits} orbits, "
            f"{span_text(response.onset, response.end)}; its integrated change (IDC) is {scientific(response.idc)} kg "
            "s/m³. Recovery is the time from the peak until its excess is down to 1/e."
        )
        metrics = list(_RISE_AND_RECOVERY)
        if response.overcooling_pct is not None:
            metrics.append("overcooling_pct")
            caption += (
                " Overcooling is how far the lowest 12 h in the five days after the peak lie under the quiet level."
            )
        table = self._by_metric("Rise and recovery", "baseline", "none", metrics, caption)
        observed = [Cell("observed", swatch=INK)]
        for name in metrics:
            observed.append(Cell(number(getattr(response, name), METRICS[name].digits)))

        rows = [observed, *table.rows]
        interruptions = [
            response.recovery_interrupted,
            *(model in response.models_interrupted for model in self.palette),
        ]
        recovery = 1 + metrics.index("recovery_h")
        for row, is_interrupted in zip(rows, interruptions, strict=True):
            if is_interrupted:
                row[recovery] = replace(row[recovery], detail="second peak interrupts")
        return replace(table, rows=rows)

    def _counts(self, protocol: str) -> dict[str, int]:
        """Return the scopes that have scores of a protocol, each with the n of its first score."""
        counts: dict[str, int] = {}
        for score in self.part.scores:
            if score.protocol == protocol:
                counts.setdefault(score.scope, score.n)
        return counts

    def _by_metric(self, title: str, protocol: str, scope: str, metrics: Sequence[str], caption: str = "") -> Table:
        """Make a table of one scope, with a column for each metric."""
        return Table(title, self._columns(metrics), self._rows(protocol, scope, metrics), caption)

    def _by_scope(self, title: str, protocol: str, headings: dict[str, Cell], metric: str, caption: str = "") -> Table:
        """Make a table of one metric, with a column for each scope in `headings`."""
        rows = []
        for model in self.palette:
            cells = [self._score_cell(model, protocol, scope, METRICS[metric]) for scope in headings]
            rows.append([model_cell(self.part, self.palette, model), *cells])
        return Table(title, [Cell("Model"), *headings.values()], rows, caption)

    def _columns(self, metrics: Sequence[str]) -> list[Cell]:
        columns = [Cell("Model")]
        for name in metrics:
            metric = METRICS[name]
            title = metric.short_title if metric.short_title else metric.title
            unit = density_unit(error_exponent(self.part)) if metric.is_density else ""
            columns.append(Cell(title, unit))
        return columns

    def _rows(self, protocol: str, scope: str, metrics: Sequence[str]) -> list[list[Cell]]:
        rows = []
        for model in self.palette:
            cells = [self._score_cell(model, protocol, scope, METRICS[name]) for name in metrics]
            rows.append([model_cell(self.part, self.palette, model), *cells])
        return rows

    def _score_cell(self, model: str, protocol: str, scope: str, metric: Metric) -> Cell:
        score = self.part.by_key.get((model, protocol, scope, metric.name))
        if not score or score.value is None:
            return Cell(ABSENT)
        fill = self._fill(score, metric)
        if metric.is_density:
            return Cell(number(score.value / 10.0 ** error_exponent(self.part), metric.digits), fill=fill)
        return Cell(number(score.value, metric.digits), self._interval(score), fill)

    def _fill(self, score: Score, metric: Metric) -> str | None:
        """Grade a ranked model's score against those of all ranked models."""
        ranked = [standing.model for standing in self.part.standings if standing.rank]
        if not metric.is_graded or score.model not in ranked:
            return None
        rivals = [self.part.by_key.get((model, score.protocol, score.scope, score.metric)) for model in ranked]
        return grade(metric, score.value, [rival.value for rival in rivals if rival])

    @property
    def _shows_intervals(self) -> bool:
        """Whether the event is more than one storm, within which the intervals are too wide to tell anything."""
        return not self.part.phases or bool(self.part.storm_beside)

    def _interval(self, score: Score) -> str:
        """Write a score's 95% interval, or nothing where the tables leave it out. scores.csv has them all."""
        if not self._shows_intervals or score.protocol != "timescale":
            return ""
        # The spread in percent stands beside the spread, whose interval says the same.
        if score.ci_low is None or score.metric == "std_oc_pct":
            return ""
        return f"{number(score.ci_low, 2)} to {number(score.ci_high, 2)}"
