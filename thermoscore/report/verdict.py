"""The three answers in plain words. The terminal shows them too."""

from collections.abc import Callable

from thermoscore.catalog import configs
from thermoscore.catalog.added_models import BEST, CALIBRATED, SCALED
from thermoscore.core.wording import counted, listed
from thermoscore.report.document import Finding, Findings
from thermoscore.report.headline import board_lookup, peak_of, value_of
from thermoscore.report.style import level_words, number, peak_words
from thermoscore.store.campaigns import Board
from thermoscore.store.scores import Answer, Result, SatelliteResult
from thermoscore.store.summaries import AssimilationSummary, EnsembleSummary

QUESTIONS = {"as_is": "As it is", "calibrated": "Once calibrated", "peak": "At the peak"}
_LOSSES = {"as_is": "RMS error", "calibrated": "spread", "peak": "peak error"}
_ONE_EVENT = "One short event does not rank models: another may reverse this. Score a suite of events to settle it."
_CONFIDENCE = (
    "A model is ruled out if another beats it by over 5%, at 95% confidence for all comparisons together. Gaps under "
    "5% are practically equal."
)

# Says something more of a model for a question; empty if there is nothing.
Detail = Callable[[str, str], str]


def _names(models: list[str]) -> str:
    return listed(models) if len(models) < 5 else f"{', '.join(models[:3])} and {len(models) - 3} more"


def _short_answer(answer: Answer) -> str:
    if len(answer.losses) == 1:
        return f"{answer.best}, the only one"
    if len(answer.contenders or ()) > 1 + len(answer.equal):
        return f"Not settled; {answer.best} leads"
    if len(answer.equal) == len(answer.losses) - 1 > 1:
        return "All practically equal"
    return f"{_names([answer.best, *answer.equal])}, practically equal" if answer.equal else answer.best


def _gap_sentence(question: str, answer: Answer) -> str:
    """The best model's loss against that of the first which is not practically equal."""
    best, loss = answer.losses[answer.best], _LOSSES[question]
    text = f"{answer.best} has {'an' if loss[0] == 'R' else 'a'} {loss} of {number(best)}."
    others = list(answer.losses)[1:]
    if not others:
        return text
    rival = next((model for model in others if model not in answer.equal), others[0])
    excess = answer.losses[rival] / best - 1 if best > 1e-3 else 9
    larger = f", {excess:.0%} more" if 0.005 <= excess < 2 else ""
    text += f" {rival} has {number(answer.losses[rival])}{larger}"
    if answer.rounds:
        word = "on" if answer.unit == "satellite" else "in"
        text += f", and is the worse of the two {word} {answer.wins[rival]:,} of {counted(answer.rounds, answer.unit)}"
    return f"{text}."


def _confidence_sentence(answer: Answer) -> str:
    if not answer.contenders:
        return ""
    open_still = [model for model in answer.contenders if model not in (answer.best, *answer.equal)]
    beaten = [model for model in answer.losses if model not in answer.contenders]
    sentences = [f"{_names(open_still)} cannot be ruled out."] if open_still else []
    sentences += [f"Practically equal: {_names(answer.equal)}."] if open_still and answer.equal else []
    return " ".join(sentences + ([f"Ruled out: {_names(beaten)}."] if beaten else []))


def _scale_sentence(answer: Answer) -> str:
    if not answer.if_scaled:
        return (
            "No other model is clearly closer if the observations' scale is 20% off." if len(answer.losses) > 1 else ""
        )
    cases = [f"20% {word} than observed, {model} would be closer" for word, model in answer.if_scaled.items()]
    return f"If the true density were {'; if '.join(cases)}."


def _findings(answers: dict[str, Answer], detail: Detail) -> list[Finding]:
    found = []
    for question, answer in ((question, answers[question]) for question in QUESTIONS if question in answers):
        sentences = [_gap_sentence(question, answer), _confidence_sentence(answer), detail(question, answer.best)]
        sentences += [_scale_sentence(answer)] * (question == "as_is")
        found.append(Finding(QUESTIONS[question], _short_answer(answer), " ".join(filter(None, sentences))))
    return found


def _reach(answers: dict[str, Answer], otherwise: str) -> list[str]:
    if not any(len(answer.losses) > 1 for answer in answers.values()):
        return [] if answers else ["No model is ranked: none has enough of the samples."]
    return [_CONFIDENCE if any(answer.contenders for answer in answers.values()) else otherwise]


def _satellite_detail(part: SatelliteResult, question: str, model: str) -> str:
    if question == "peak":
        return f"The peak of {model} is {listed(peak_words(*peak_of(part, model)))}."
    level = level_words(value_of(part.headline, model, "mean_oc"))
    height = peak_of(part, model)[0] if "peak" in part.answers else None
    # A good mean must not hide a missed storm.
    at_peak = f", and {level_words(1 / height)} at the peak" if height else ""
    if question == "calibrated" and part.answers["as_is"].best == model:
        return ""
    return f"{'Uncalibrated, ' * (question == 'calibrated')}{model} is {level} on average{at_peak}."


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


def _seasons(part: SatelliteResult) -> list[str]:
    lines = []
    for cycle in ("annual", "semiannual"):
        harmonics = (h for h in part.diagnostics.harmonics if h.significant and h.cycle == cycle)
        found = [f"{harmonic.model} (±{harmonic.amplitude_pct:.0f}%)" for harmonic in harmonics]
        lines += [f"A significant {cycle} error shows in {listed(found)}."] if found else []
    return lines


def of_satellite(part: SatelliteResult, with_reach: bool = True) -> Findings:
    """One satellite's verdict. `with_reach` adds how far it holds."""
    before = list(part.caveats)
    before += [_ensemble_sentence(part.ensemble)] if part.ensemble else []
    before += [_assimilation_sentence(part.assimilation)] if part.assimilation else []
    findings = _findings(part.answers, lambda question, model: _satellite_detail(part, question, model))
    reach = _reach(part.answers, _ONE_EVENT) if with_reach or not findings else []
    return Findings(findings, before, _seasons(part) + reach)


def of_event(result: Result) -> Findings:
    """The verdict of the only satellite, or else the one over all of them."""
    if len(result.satellites) == 1:
        return of_satellite(result.satellites[0])

    def dissent(question: str, model: str) -> str:
        answers = {part.satellite: part.answers[question] for part in result.satellites if question in part.answers}
        others = [
            f"On {configs.satellite_title(name)}, {answer.best} is better."
            for name, answer in answers.items()
            if model not in (answer.best, *answer.equal)
        ]
        return " ".join(others)

    caveats = [
        f"{configs.satellite_title(part.satellite)}: {line}" for part in result.satellites for line in part.caveats
    ]
    after = [f"These are means over the {len(result.satellites)} series below.", *_reach(result.answers, _ONE_EVENT)]
    return Findings(_findings(result.answers, dissent), caveats, [" ".join(after)])


def of_campaign(answers: dict[str, Answer], headline: Board) -> Findings:
    """The verdict over the events."""

    def level(question: str, model: str) -> str:
        mean = value_of(board_lookup(headline), model, "mean_oc") if question == "as_is" else None
        return f"{model} is {level_words(mean)} on average." if mean else ""

    return Findings(_findings(answers, level), after=_reach(answers, "Fewer than four events do not rank models."))
