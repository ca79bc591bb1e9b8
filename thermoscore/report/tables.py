"""The scorecard's tables of detail."""

from dataclasses import dataclass, replace

from thermoscore.core.numbers import level_words, number, power, scientific
from thermoscore.core.times import iso_minute, span_text
from thermoscore.report.document import Block, Cell, Table
from thermoscore.report.style import INK, LABELS, density_exponent, grade, interval, level_fill
from thermoscore.results.event import SatelliteResult
from thermoscore.results.scores import Score
from thermoscore.results.storms import Response
from thermoscore.results.summaries import BlendSummary, EnsembleSummary

# Each metric's title and digits. Those in kg/m³ share one power of ten per card.
_COLUMNS = {
    "std_oc": ("Spread", 3),
    "std_oc_pct": ("Spread (%)", 1),
    "r": ("Correlation", 3),
    "mean_oc": ("Mean O/C", 3),
    "total_oc": ("Total O/C", 3),
    "rms_oc": ("RMS ln O/C", 3),
    "std_ratio": ("Std ratio", 2),
    "aapd": ("AAPD (%)", 1),
    "nse": ("NSE", 2),
    "bias": ("Bias", 2),
    "error_std": ("Error std", 2),
    "rmse": ("RMSE", 2),
    "mae": ("MAE", 2),
    "nrmse": ("NRMSE", 3),
    "pe": ("PE", 2),
    "ratio_max": ("Peak C/O", 2),
    "ratio_avg": ("Mean C/O", 2),
    "time_delay_h": ("Delay (h)", 1),
    "idc_ratio": ("IDC C/O", 2),
    "change_max_pct": ("Peak rise (%)", 0),
    "change_mean_pct": ("Mean rise (%)", 0),
    "recovery_h": ("Recovery (h)", 1),
    "overcooling_pct": ("Overcooling (%)", 0),
    "debiased_mean_oc": ("Debiased O/C", 2),
}
_IN_DENSITY = ("bias", "error_std", "rmse", "mae")
_GRADED = ("std_oc", "r", "mean_oc", "debiased_mean_oc", "rmse", "mae", "nrmse", "pe")
_DEBIASED_TITLE = "Mean O/C over its pre-storm value: above 1, the response is too weak"
_SHIFTS = {
    "none": "no shift",
    "sh1": "quiet-time bias removed",
    "sh2": "each series minus its own quiet level",
    "sh3": "scaled to the observed quiet level",
    "sh4": "as sh1, point by point",
    "sh5": "as sh2, point by point",
    "sh6": "as sh3, point by point",
}


@dataclass(frozen=True)
class Tables:
    """One satellite's tables. A method returns no block if there is nothing to show."""

    part: SatelliteResult
    palette: dict[str, str]

    @property
    def exponent(self) -> int:
        """The power of ten of every density on the card."""
        errors = [
            score.value
            for score in self.part.scores
            if score.metric == "rmse" and score.scope == "epoch" and score.value
        ]
        return density_exponent(min(errors, default=0))

    @property
    def unit(self) -> str:
        """That power of ten as a unit."""
        return f"{power(self.exponent)} kg/m³"

    def name(self, model: str) -> Cell:
        """The model's cell, with its colour."""
        apart = any(standing.model == model and not standing.rank for standing in self.part.standings)
        return Cell(model, "scored apart" * apart, swatch=self.palette.get(model))

    def _cell(self, model: str, protocol: str, scope: str, metric: str) -> Cell:
        scores = {name: self.part.by_key.get((name, protocol, scope, metric)) for name in self.palette}
        score = scores[model]
        if not score or score.value is None:
            return Cell(number(None))
        ranked = [standing.model for standing in self.part.standings if standing.rank]
        rivals = (rival.value for name in ranked if (rival := scores[name]))
        fill = grade(metric, score.value, rivals) if metric in _GRADED and model in ranked else None
        if metric in _IN_DENSITY:
            return Cell(number(score.value / 10.0**self.exponent, 2), fill=fill)
        # Within one storm the intervals are too wide to tell anything; scores.csv has them.
        detail = interval(score) if metric != "std_oc_pct" and not self.part.phases and protocol == "timescale" else ""
        return Cell(number(score.value, _COLUMNS[metric][1]), detail, fill)

    def _scopes(self, protocol: str) -> dict[str, Score]:
        scopes: dict[str, Score] = {}
        for score in self.part.scores:
            if score.protocol == protocol:
                scopes.setdefault(score.scope, score)
        return scopes

    def _of_scope(self, title: str, protocol: str, scope: str, metrics: str, caption: str = "") -> Table:
        columns = [Cell(_COLUMNS[metric][0], self.unit * (metric in _IN_DENSITY)) for metric in metrics.split()]
        rows = [
            [self.name(model), *(self._cell(model, protocol, scope, metric) for metric in metrics.split())]
            for model in self.palette
        ]
        return Table(title, [Cell("Model"), *columns], rows, caption)

    def timescale(self) -> list[Block]:
        """The main metrics at each scope, and the others on single samples."""
        scopes, rows = self._scopes("timescale"), []
        tables = [
            self._of_scope("", "timescale", scope, "std_oc std_oc_pct r mean_oc total_oc rmse") for scope in scopes
        ]
        for (scope, score), table in zip(scopes.items(), tables, strict=True):
            rows += [[Cell(f"{LABELS[scope]} ({score.n:,})" * (row is table.rows[0])), *row] for row in table.rows]
        caption = (
            "Protocol timescale (Bruinsma et al. 2018). Beyond single samples, the metrics compare the means of "
            "windows that are at least 80% covered." + " Small figures are 95% intervals." * (not self.part.phases)
        )
        more = self._of_scope(
            "Further metrics of every sample", "timescale", "epoch", "bias error_std std_ratio mae aapd nse"
        )
        return [Table("By time scale", [Cell("Scope (n)"), *tables[0].columns], rows, caption, labels=2), more]

    def _by_scope(self, title: str, protocol: str, scopes: dict[str, Cell], metric: str, caption: str = "") -> Table:
        rows = [[self.name(m), *(self._cell(m, protocol, scope, metric) for scope in scopes)] for m in self.palette]
        return Table(title, [Cell("Model"), *scopes.values()], rows, caption)

    def phases(self) -> list[Block]:
        """Each metric by storm phase."""
        if not self.part.phases:
            return []
        scopes = {scope: Cell(LABELS[scope]) for scope in self._scopes("phases")}
        spans = "; ".join(
            f"{LABELS[phase.name].lower()} from {iso_minute(phase.start)}" for phase in self.part.phases[:-1]
        )
        caption = (
            f"Protocol phases (CCMC's storm assessment): {spans}, to {iso_minute(self.part.phases[-1].end)} UTC. The "
            "whole storm leaves out the pre-storm phase."
        )
        return [
            self._by_scope("Spread by storm phase", "phases", scopes, "std_oc", caption),
            self._by_scope("Correlation", "phases", scopes, "r"),
            self._by_scope("Mean O/C: above 1, the model is too low", "phases", scopes, "mean_oc"),
            self._by_scope(_DEBIASED_TITLE, "phases", scopes, "debiased_mean_oc"),
        ]

    def baseline(self) -> list[Block]:
        """The storm's rise and recovery, and its error after each shift."""
        scopes, response = self._scopes("baseline"), self.part.response
        if not scopes:
            return []
        scope = "sh1" if "sh1" in scopes else "none"
        caption = (
            "Protocol baseline (Kalafatoglu Eyiguler et al. 2019), on orbit means. PE is the prediction efficiency; 1 "
            "is ideal. C/O is model over observed. A positive delay means a late peak."
        )
        metrics = "mae nrmse pe ratio_max ratio_avg time_delay_h idc_ratio"
        blocks: list[Block] = [
            self._of_scope(f"Storm response, scope {scope}: {_SHIFTS[scope]}", "baseline", scope, metrics, caption)
        ]
        if response:
            shifts = {scope: Cell(scope, _SHIFTS[scope]) for scope in scopes}
            blocks += [
                self._rise_and_fall(response),
                self._by_scope("NRMSE after each shift", "baseline", shifts, "nrmse"),
            ]
        return blocks

    def _rise_and_fall(self, response: Response) -> Table:
        caption = (
            f"Each series is measured against its own quiet level. The observed one is "
            f"{scientific(response.quiet_level)} kg/m³, from {response.quiet_orbits} orbits of "
            f"{span_text(response.quiet_start, response.quiet_end)}, "
            f"with a threshold of {scientific(response.threshold)}. The storm takes {response.orbits} orbits, "
            f"{span_text(response.onset, response.end)}; its integrated change (IDC) is {scientific(response.idc)} kg "
            "s/m³. Recovery is the time from the peak until its excess is down to 1/e. Overcooling is how far the "
            "lowest 12 h after the peak lie under the quiet level."
        )
        metrics = "change_max_pct change_mean_pct recovery_h overcooling_pct"
        table = self._of_scope("Rise and recovery", "baseline", "none", metrics, caption)
        observed = [Cell(number(getattr(response, metric), _COLUMNS[metric][1])) for metric in metrics.split()]
        return replace(table, rows=[[Cell("observed", swatch=INK), *observed], *table.rows])

    def drag(self, ballistic_coefficient: float) -> list[Block]:
        """The along-track errors."""
        errors = {error.model: error for error in self.part.drag}
        if not errors:
            return []
        titles = ("24 h, median", "24 h, worst", "24 h, bias removed", "72 h, median", "72 h, worst")
        values = {
            m: (e.median_km, e.worst_km, e.median_scaled_km, e.median_72h_km, e.worst_72h_km) for m, e in errors.items()
        }
        rows = [[self.name(m), *(Cell(number(value, 2)) for value in values[m])] for m in self.palette if m in values]
        caption = (
            f"Position error of a satellite on this orbit with Cd·A/m = {ballistic_coefficient:g} m²/kg, over the "
            "event's predictions. It grows in proportion to that coefficient. The drivers are the observed ones, not "
            "forecasts."
        )
        columns = [Cell("Model"), *(Cell(title, "km") for title in titles)]
        return [Table("What the error means in orbit: along-track error", columns, rows, caption)]

    def slopes(self) -> list[Block]:
        """The change of O/C with each driver."""
        trends = {(trend.model, trend.driver): trend for trend in self.part.diagnostics.trends}
        drivers = {
            d: title
            for d, title in (("kp", "Per step of Kp"), ("f107", "Per 10 sfu of F10.7"))
            if any(key[1] == d for key in trends)
        }
        rows = []
        for model in (model for model in self.palette if any(key[0] == model for key in trends)):
            found = [trends[model, driver] for driver in drivers]
            rows.append(
                [
                    self.name(model),
                    *(
                        Cell(number(t.slope_pct, 1, "+"), f"{number(t.ci_low, 1)} to {number(t.ci_high, 1)}")
                        for t in found
                    ),
                ]
            )
        return (
            [Table("Slope of O/C", [Cell("Model"), *(Cell(title, "%") for title in drivers.values())], rows)]
            if rows
            else []
        )

    def seasons(self) -> list[Block]:
        """The annual and semiannual errors."""
        rows = []
        for model in self.palette:
            found = [harmonic for harmonic in self.part.diagnostics.harmonics if harmonic.model == model]
            cells = [
                Cell(
                    f"±{h.amplitude_pct:.1f}",
                    f"lowest near day {h.peak_day:.0f}" if h.significant else "not significant",
                    level_fill(0.9) if h.significant else None,
                )
                for h in found
            ]
            rows += [[self.name(model), *cells]] if cells else []
        caption = (
            "Harmonics of the daily O/C, significant at 1%. On one satellite, a drift in local time can look like a "
            "season."
        )
        return (
            [Table("Seasonal error", [Cell("Model"), Cell("Annual", "%"), Cell("Semiannual", "%")], rows, caption)]
            if rows
            else []
        )

    def poles(self) -> list[Block]:
        """The scores poleward of 40°."""
        scores = {(score.model, score.region): score for score in self.part.diagnostics.polar}
        regions = {score.region: score.n for score in scores.values()}
        columns = [Cell(LABELS[metric], region) for region in regions for metric in ("std_oc", "r", "mean_oc")]
        rows = []
        for model in (model for model in self.palette if any(key[0] == model for key in scores)):
            rows.append([self.name(model)])
            for score in (scores[model, region] for region in regions):
                rows[-1] += [
                    Cell(number(score.std_oc)),
                    Cell(number(score.r)),
                    Cell(number(score.mean_oc), level_words(score.mean_oc), level_fill(score.mean_oc)),
                ]
        caption = (
            "Samples poleward of 40°: " + ", ".join(f"{count:,} {region}" for region, count in regions.items()) + "."
        )
        return [Table("Polar regions", [Cell("Model"), *columns], rows, caption)] if rows else []

    def explained(self) -> list[Block]:
        """How well the drivers alone predict each series."""
        explained = self.part.diagnostics.explained
        if not explained:
            return []
        titles = {
            key: {"mean": "No driver", "kp": "Kp", "f107": "F10.7", "both": "Both"}[key]
            for key in explained["observed"]
        }
        rows = [
            [self.name(name), *(Cell(number(explained[name][key] / 10.0**self.exponent, 2)) for key in titles)]
            for name in ("observed", *self.palette)
            if name in explained
        ]
        caption = (
            "Cross-validated RMSE when each series is predicted from drivers alone (after Kodikara et al. 2018). The "
            "further it falls below 'No driver', the more that driver explains. A model should lean on each as the "
            "observations do."
        )
        return [
            Table(
                "Which drivers explain each series",
                [Cell("Series"), *(Cell(title, self.unit) for title in titles.values())],
                rows,
                caption,
            )
        ]

    def ensemble(self, summary: EnsembleSummary) -> list[Block]:
        """Each ensemble's gain and weights."""
        rows = []
        for name, weights in summary.weights.items():
            gain = summary.improvement_pct[name]
            outcome = Cell(
                number(gain, 0, "+"),
                "" if gain is None else "wins" if gain >= 0 else "loses",
                None if gain is None else "#c6dbef" if gain >= 0 else "#fee8cf",
            )
            rows.append([self.name(name), outcome, *(Cell(number(weight, 2)) for weight in weights)])
        columns = [
            Cell("Ensemble"),
            Cell("Squared error cut", f"% of {summary.best_member}'s"),
            *(Cell(member, "weight") for member in summary.members),
        ]
        caption = (
            f"The six schemes of Elvidge et al. (2023) are {summary.training}. ensemble-best always updates hourly "
            "from earlier observations, so its gain over a raw member is mostly theirs. Weights that vary are "
            "shown as their mean."
        )
        return [Table("Ensembles and their weights", columns, rows, caption)]


def blend_table(summary: BlendSummary, palette: dict[str, str]) -> Table:
    """The weights of ensemble-blend."""
    terms = {
        "orbit_mean": "Orbit mean",
        "within_orbit": "Within the orbit",
        "rise_3h": "Rise over 3 h",
        "rise_12h": "Rise over 12 h",
    }
    rows = [
        [Cell(member, swatch=palette.get(member)), *(Cell(number(own[term], 2)) for term in terms)]
        for member, own in summary.weights.items()
    ]
    caption = (
        "Each member's ln(density) is split into its orbit mean and the rest. A rise is the orbit mean over its own "
        f"average in the hours before. ensemble-blend-of-one is {summary.single_member} with the same four terms."
    )
    return Table("The blend's weights", [Cell("Member"), *map(Cell, terms.values())], rows, caption)
