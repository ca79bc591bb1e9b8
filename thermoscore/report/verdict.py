"""The verdict in plain sentences, and the ranked table. The terminal shows them too."""

import math
from collections.abc import Callable

from thermoscore.catalog import configs
from thermoscore.catalog.added_models import BEST, CALIBRATED, SCALED
from thermoscore.core.times import duration_text
from thermoscore.core.wording import listed
from thermoscore.report.document import Cell, Table
from thermoscore.report.style import LABELS, grade, interval, level_words, number
from thermoscore.store.campaigns import ALL_SATELLITES, CASES_OF, COMMON_CASES, Board
from thermoscore.store.scores import Result, SatelliteResult, Score, Standing
from thermoscore.store.summaries import AssimilationSummary, EnsembleSummary

Lookup = Callable[[str, str], Score | None]

_HINTS = {
    "std_oc": "lower is better",
    "r": "higher is better",
    "mean_oc": "1 is ideal",
    "nrmse": "lower is better",
    "pe": "higher is better",
}


def value_of(lookup: Lookup, model: str, metric: str) -> float | None:
    """A score's value; None if it is absent or undefined."""
    score = lookup(model, metric)
    return score.value if score else None


def board_lookup(board: Board) -> Lookup:
    """Finds a leaderboard's scores by model and metric. An unranked model has none: its means are of other events."""
    scores = {(score.model, score.metric): score for score in board.scores}
    return lambda model, metric: scores.get((model, metric)) if model in board.ranked else None


def data_sentence(result: Result, satellite: str) -> str:
    """What the satellite's observations are."""
    record = result.observations(satellite)
    height = (
        f", near {record.mean_altitude_km:.0f} km" if record.mean_altitude_km and "global-mean" not in satellite else ""
    )
    step = f" every {duration_text(record.cadence_s)}" if record.cadence_s else ""
    return f"{configs.satellite_title(satellite)}: {record.description}; {record.samples:,} samples{step}{height}."


def ranking_sentences(standings: list[Standing], lookup: Lookup) -> list[str]:
    """Who is first, who ties with it and who is behind, one paragraph each."""
    ranked = [standing for standing in standings if standing.rank]
    if not ranked:
        return ["No model is ranked: none has enough of the samples."]
    first = ranked[0].model
    spread, r = number(value_of(lookup, first, "std_oc")), number(value_of(lookup, first, "r"))
    scores = f"a spread of {spread} and a correlation of {r}"
    if len(ranked) == 1:
        return [f"{first} is the only ranked model, with {scores}."]
    tied = [standing.model for standing in ranked if standing.versus_leader == "tie"]
    behind = [standing.model for standing in ranked if standing.versus_leader == "behind"]
    rivals = _better_in_one_metric([standing.model for standing in ranked], lookup)
    if tied:
        others = _tied_words(tied, len(ranked) - 1)
        lines = [f"{first} ranks first, but at 95% confidence it is a tie with {others}.", f"It has {scores}.{rivals}"]
    else:
        lines = [f"{first} ranks first, with {scores}.{rivals}"]
    if behind:
        subject = listed(behind) if len(behind) < 6 else f"The other {len(behind)}"
        lines.append(f"{subject} {'is' if len(behind) == 1 else 'are'} clearly behind {first}.")
    if any(standing.versus_leader == "untested" for standing in ranked):
        lines.append("There are too few data to tell whether the differences are real.")
    return lines


def _tied_words(tied: list[str], rivals: int) -> str:
    if len(tied) < 4:
        return listed(tied)
    return f"the other {len(tied)}" if len(tied) == rivals else f"{len(tied)} others"


def _better_in_one_metric(ranked: list[str], lookup: Lookup) -> str:
    """A sentence for each of the two metrics in which another model beats the first."""
    first, text = ranked[0], ""
    spreads, correlations = _values(ranked, "std_oc", lookup), _values(ranked, "r", lookup)
    if spreads:
        best = min(spreads, key=spreads.__getitem__)
        if spreads[best] < spreads.get(first, math.inf) - 1e-9:
            text += f" {best} has the smallest spread ({number(spreads[best])})."
    if correlations:
        best = max(correlations, key=correlations.__getitem__)
        if correlations[best] > correlations.get(first, -math.inf) + 1e-9:
            text += f" {best} has the highest correlation ({number(correlations[best])})."
    return text


def _values(models: list[str], metric: str, lookup: Lookup) -> dict[str, float]:
    return {model: value for model in models if (value := value_of(lookup, model, metric)) is not None}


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
    """One satellite's conclusions, a paragraph each."""
    lines = list(part.caveats)
    lines += [_ensemble_sentence(part.ensemble)] if part.ensemble else []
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
    """The models in order, with their scores graded by colour."""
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
    """What the headline table was scored on."""
    score = next(filter(None, (part.headline(standing.model, "r") for standing in part.standings)), None)
    what = "Storm onset to post-storm" if part.protocol == "phases" else "The whole event"
    return f"{what}, {score.n if score else 0:,} samples ({part.protocol} protocol, scope {part.scope})"


def table_title(table: str) -> str:
    """The title of a protocol/scope."""
    protocol, scope = table.split("/")
    return f"{LABELS.get(scope, 'Storm response')} ({protocol}, {scope})"


def board_title(board: Board) -> str:
    """A leaderboard's table, satellites and number of events."""
    ranked = {standing.model for standing in board.standings if standing.rank}
    events = next((score.n for score in board.scores if score.model in ranked), 0)
    subsets = {ALL_SATELLITES: "all satellites", COMMON_CASES: "only the cases that every model has"}
    where = subsets.get(board.satellite) or configs.satellite_title(board.satellite)
    if board.satellite.startswith(CASES_OF):
        where = f"only the {board.satellite[1:-1]}"
    return f"{table_title(board.table)}, {where}: {events} shared event{'s' * (events != 1)}"
