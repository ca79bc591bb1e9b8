"""The verdict in plain sentences, and the ranked table. The terminal shows them too."""

from collections.abc import Callable

from thermoscore.catalog import configs
from thermoscore.combine.assimilation import CALIBRATED, SCALED
from thermoscore.combine.ensemble import BEST, EnsembleSummary
from thermoscore.report.document import Cell, Table
from thermoscore.report.style import LABELS, grade, interval, level_words, listed, number
from thermoscore.results import ALL_SATELLITES, COMMON_CASES, AssimilationSummary, Board, Result, SatelliteResult
from thermoscore.scoring.ranking import Standing
from thermoscore.scoring.samples import Score
from thermoscore.times import duration_text

Lookup = Callable[[str, str], Score | None]

_HINTS = {
    "std_oc": "lower is better",
    "r": "higher is better",
    "mean_oc": "1 is ideal",
    "nrmse": "lower is better",
    "pe": "higher is better",
}


def value_of(lookup: Lookup, model: str, metric: str) -> float | None:
    score = lookup(model, metric)
    return score.value if score else None


def board_lookup(board: Board) -> Lookup:
    scores = {(score.model, score.metric): score for score in board.leaderboard.scores}
    return lambda model, metric: scores.get((model, metric))


def data_sentence(result: Result, satellite: str) -> str:
    record = result.observations(satellite)
    height = (
        f", near {record.mean_altitude_km:.0f} km" if record.mean_altitude_km and "global-mean" not in satellite else ""
    )
    step = f" every {duration_text(record.cadence_s)}" if record.cadence_s else ""
    return f"{configs.satellite_title(satellite)}: {record.description}; {record.samples:,} samples{step}{height}."


def ranking_sentences(standings: list[Standing], lookup: Lookup) -> list[str]:
    ranked = [standing for standing in standings if standing.rank]
    if not ranked:
        return ["No model is ranked: none has enough of the samples."]
    first = ranked[0].model
    spread, r = (number(value_of(lookup, first, metric)) for metric in ("std_oc", "r"))
    if len(ranked) == 1:
        return [f"{first} is the only ranked model, with a spread of {spread} and a correlation of {r}."]
    by_verdict = {kind: [s.model for s in ranked if s.versus_leader == kind] for kind in ("tie", "behind", "untested")}
    scores = f"a spread of {spread} and a correlation of {r}"
    if tied := by_verdict["tie"]:
        others = (
            listed(tied)
            if len(tied) < 4
            else f"the other {len(tied)}"
            if len(tied) == len(ranked) - 1
            else f"{len(tied)} others"
        )
        lines = [f"{first} ranks first, but at 95% confidence it is a tie with {others}.", f"It has {scores}."]
    else:
        lines = [f"{first} ranks first, with {scores}."]
    for metric, sign, words in (("std_oc", 1, "the smallest spread"), ("r", -1, "the highest correlation")):
        values = {s.model: sign * value for s in ranked if (value := value_of(lookup, s.model, metric)) is not None}
        if (
            values
            and (best := min(values, key=values.__getitem__)) != first
            and values[best] < values.get(first, 9) - 1e-9
        ):
            lines[-1] += f" {best} has {words} ({number(sign * values[best])})."
    if behind := by_verdict["behind"]:
        lines.append(
            f"{listed(behind) if len(behind) < 6 else f'The other {len(behind)}'} "
            f"{'is' if len(behind) == 1 else 'are'} clearly behind {first}."
        )
    if by_verdict["untested"]:
        lines.append("There are too few data to tell whether the differences are real.")
    return lines


def _change(percent: float | None) -> str:
    return "not comparable with" if percent is None else f"{abs(percent):.0f}% {'below' if percent >= 0 else 'above'}"


def _ensemble_sentence(summary: EnsembleSummary) -> str:
    gains = {name: gain for name, gain in summary.improvement_pct.items() if name != BEST and gain is not None}
    text = (
        f"The squared error of {BEST}, which updates hourly, is {_change(summary.improvement_pct[BEST])} that of the "
        f"best member, {summary.best_member}."
    )
    if gains:
        best, losers = max(gains, key=gains.__getitem__), sum(gain < 0 for gain in gains.values())
        text += f" The best of the six published schemes, {best}, is {_change(gains[best])} it"
        text += f"; {losers} of them {'loses' if losers == 1 else 'lose'} to that member." if losers else "."
    return text


def _assimilation_sentence(summary: AssimilationSummary) -> str:
    lead = summary.leads_h.index(summary.settings.lead_h)
    calibrated, scaled = (_change(summary.improvement_pct[name][lead]) for name in (CALIBRATED, SCALED))
    return (
        f"Calibrated on {configs.satellite_title(summary.source)}, the {summary.settings.lead_h} h forecast's RMSE is "
        f"{calibrated} that of nrlmsise00. Merely scaling by the latest mean ratio leaves it {scaled}."
    )


def verdict(part: SatelliteResult) -> list[str]:
    lines = [_ensemble_sentence(part.ensemble)] if part.ensemble else []
    lines += [_assimilation_sentence(part.assimilation)] if part.assimilation else []
    lines += ranking_sentences(part.standings, part.headline)
    levels = {s.model: mean for s in part.standings if s.rank and (mean := value_of(part.headline, s.model, "mean_oc"))}
    if levels:
        ends = dict.fromkeys([next(iter(levels)), max(levels, key=lambda model: abs(1 / levels[model] - 1))])
        lines.append(
            f"On average {listed(f'{model} is {level_words(levels[model])}' for model in ends)}".replace(
                "within 1%", "within 1% of the observations"
            )
            + "."
        )
    for cycle in ("annual", "semiannual"):
        found = [
            f"{h.model} (±{h.amplitude_pct:.0f}%)"
            for h in part.diagnostics.harmonics
            if h.significant and h.cycle == cycle
        ]
        lines += [f"A significant {cycle} error shows in {listed(found)}."] if found else []
    return lines


def ranked_table(
    title: str,
    standings: list[Standing],
    lookup: Lookup,
    palette: dict[str, str],
    metrics: tuple[str, ...] = ("std_oc", "r", "mean_oc"),
    caption: str = "",
) -> Table:
    rows = []
    for standing in standings:
        remarks = ["tie with first"] * (standing.versus_leader == "tie") + ["not ranked"] * (not standing.rank)
        remarks += [f"covers {min(standing.coverage, 0.99):.0%}"] * (standing.coverage < 0.9995)
        row = [
            Cell(str(standing.rank or "–")),
            Cell(standing.model, ", ".join(remarks), swatch=palette[standing.model]),
        ]
        for metric in metrics:
            value, detail = value_of(lookup, standing.model, metric), interval(lookup(standing.model, metric))
            fill = (
                grade(metric, value, (value_of(lookup, s.model, metric) for s in standings if s.rank))
                if standing.rank
                else None
            )
            row.append(Cell(number(value), level_words(value) if metric == "mean_oc" else detail, fill))
        rows.append(row)
    return Table(
        title, [Cell("#"), Cell("Model"), *(Cell(LABELS[m], _HINTS[m]) for m in metrics)], rows, caption, labels=2
    )


def headline_title(part: SatelliteResult) -> str:
    score = next(filter(None, (part.headline(standing.model, "r") for standing in part.standings)), None)
    what = "Storm onset to post-storm" if part.protocol == "phases" else "The whole event"
    return f"{what}, {score.n if score else 0:,} samples ({part.protocol} protocol, scope {part.scope})"


def table_title(table: str) -> str:
    protocol, scope = table.split("/")
    return f"{LABELS.get(scope, 'Storm response')} ({protocol}, {scope})"


def board_title(board: Board) -> str:
    ranked = {standing.model for standing in board.leaderboard.standings if standing.rank}
    events = next((score.n for score in board.leaderboard.scores if score.model in ranked), 0)
    subsets = {ALL_SATELLITES: "all satellites", COMMON_CASES: "only the cases that every model has"}
    where = subsets.get(board.satellite) or configs.satellite_title(board.satellite)
    return f"{table_title(board.table)}, {where}: {events} shared event{'s' * (events != 1)}"
