"""The three answers in plain words. The terminal shows them too."""

from collections.abc import Callable
from dataclasses import dataclass, field

from thermoscore.catalog import configs
from thermoscore.catalog.added_models import PERSISTENCE
from thermoscore.core.numbers import level_words, number, peak_words
from thermoscore.core.wording import counted, listed
from thermoscore.results.campaign import ALL_SATELLITES, Board
from thermoscore.results.event import Result, SatelliteResult
from thermoscore.results.scores import Answer
from thermoscore.scoring.protocols import BY_LEAD, FORECAST, HINDCAST, LEADS_H, PROTOCOLS
from thermoscore.verdict.gains import blend_gain, gain_sentences

QUESTIONS = {"as_is": "As it is", "calibrated": "Once calibrated", "peak": "At the peak"}
_LEAD_QUESTIONS = {f"lead_{lead}h": f"{lead} h ahead" for lead in LEADS_H}
_LOSSES = {"as_is": "RMS error", "calibrated": "spread", "peak": "peak error"}
_ONE_EVENT = "One short event does not rank models: another may reverse this. Score a suite of events to settle it."
_OTHER_TIMES = "Each lead has its own valid times: a long one can reach past a storm, and then looks easy."
_CONFIDENCE = (
    "A model is ruled out if another beats it by over 5%, at 95% confidence for all comparisons together. Gaps under "
    "5% are practically equal."
)

# Says something more of a model for a question; empty if there is nothing.
Detail = Callable[[str, str], str]


@dataclass(frozen=True)
class Finding:
    """A question, its answer in a few words, and the evidence."""

    question: str
    answer: str
    evidence: str


@dataclass(frozen=True)
class Findings:
    """The verdict. `before` must be known first, and `after` says how far it holds."""

    findings: list[Finding]
    before: list[str] = field(default_factory=list)
    after: list[str] = field(default_factory=list)
    kind: str = "findings"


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
    best, loss = answer.losses[answer.best], _LOSSES.get(question, "RMS error")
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


def _asked(answers: dict[str, Answer], by_lead: bool) -> dict[str, Answer]:
    """The three questions; or three leads, of which the last is the longest that the data reach."""
    leads = [scope for scope in PROTOCOLS[FORECAST].scopes if scope in answers]
    questions = [scope for scope in leads if scope in ("lead_3h", "lead_24h", leads[-1])] if by_lead else QUESTIONS
    return {question: answers[question] for question in questions if question in answers}


def _lead_detail(answer: Answer, hindcast: float | None) -> str:
    """The best forecast against persistence, and against itself with the observed drivers."""
    own, reference = answer.losses[answer.best], answer.losses.get(PERSISTENCE)
    if answer.best == PERSISTENCE or not reference or not own:
        return "No model beats persistence." * (answer.best == PERSISTENCE and len(answer.losses) > 1)
    rival = next((model for model in list(answer.losses)[1:] if model not in answer.equal), None)
    text = "" if rival == PERSISTENCE else f"Persistence has {number(reference)}."
    if hindcast is None:
        return text
    share = 1 - (hindcast / own) ** 2
    due = f"{share:.0%} of its squared error is the drivers'" if share >= 0.05 else "better drivers would not help"
    return f"{text} With observed drivers {answer.best} has {number(hindcast)}, so {due}.".strip()


def _findings(answers: dict[str, Answer], detail: Detail) -> list[Finding]:
    found = []
    for question, answer in answers.items():
        sentences = [_gap_sentence(question, answer), _confidence_sentence(answer), detail(question, answer.best)]
        sentences += [_scale_sentence(answer)] * (question == "as_is")
        found.append(
            Finding((_LEAD_QUESTIONS | QUESTIONS)[question], _short_answer(answer), " ".join(filter(None, sentences)))
        )
    return found


def _reach(answers: dict[str, Answer], otherwise: str) -> list[str]:
    if not any(len(answer.losses) > 1 for answer in answers.values()):
        return [] if answers else ["No model is ranked: none has enough of the samples."]
    reach = _CONFIDENCE if any(answer.contenders for answer in answers.values()) else otherwise
    return [reach if answers.keys() & QUESTIONS else f"{reach} {_OTHER_TIMES}"]


def _satellite_detail(part: SatelliteResult, question: str, model: str) -> str:
    if question not in QUESTIONS:
        ahead, behind = (part.by_key.get((model, protocol, question, "rms_oc")) for protocol in BY_LEAD)
        comparable = behind.value if ahead and behind and ahead.n == behind.n else None
        count = f" From {counted(ahead.n, 'forecast')}." if ahead else ""
        return (_lead_detail(part.answers[question], comparable) + count).strip()
    if question == "peak":
        return f"The peak of {model} is {listed(peak_words(*part.peak(model)))}."
    level = level_words(part.value(model, "mean_oc"))
    height = part.peak(model)[0] if "peak" in part.answers else None
    # A good mean must not hide a missed storm.
    at_peak = f", and {level_words(1 / height)} at the peak" if height else ""
    if question == "calibrated" and part.answers["as_is"].best == model:
        return ""
    return f"{'Uncalibrated, ' * (question == 'calibrated')}{model} is {level} on average{at_peak}."


def _seasons(part: SatelliteResult) -> list[str]:
    lines = []
    for cycle in ("annual", "semiannual"):
        harmonics = (h for h in part.diagnostics.harmonics if h.significant and h.cycle == cycle)
        found = [f"{harmonic.model} (±{harmonic.amplitude_pct:.0f}%)" for harmonic in harmonics]
        lines += [f"A significant {cycle} error shows in {listed(found)}."] if found else []
    return lines


def of_satellite(part: SatelliteResult, with_reach: bool = True, by_lead: bool = False) -> Findings:
    """One satellite's verdict. `with_reach` adds how far it holds."""
    before = part.caveats + gain_sentences(part)
    findings = _findings(
        _asked(part.answers, by_lead), lambda question, model: _satellite_detail(part, question, model)
    )
    reach = _reach(_asked(part.answers, by_lead), _ONE_EVENT) if with_reach or not findings else []
    return Findings(findings, before, _seasons(part) * (not by_lead) + reach)


def of_event(result: Result, by_lead: bool = False) -> Findings:
    """The verdict of the only satellite, or else the one over all of them."""
    if len(result.satellites) == 1:
        return of_satellite(result.satellites[0], by_lead=by_lead)

    def dissent(question: str, model: str) -> str:
        own = {part.satellite: part.answers[question] for part in result.satellites if question in part.answers}
        others = [
            f"On {configs.satellite_title(name)}, {answer.best} is better."
            for name, answer in own.items()
            if model not in (answer.best, *answer.equal)
        ]
        return " ".join(others)

    answers = _asked(result.answers, by_lead)
    caveats = [
        f"{configs.satellite_title(part.satellite)}: {line}" for part in result.satellites for line in part.caveats
    ]
    after = [f"These are means over the {len(result.satellites)} series below.", *_reach(answers, _ONE_EVENT)]
    return Findings(_findings(answers, dissent), caveats, [" ".join(after)])


def of_campaign(answers: dict[str, Answer], boards: list[Board], by_lead: bool = False) -> Findings:
    """The verdict over the events. The first board is the headline."""
    found, asked = (
        {board.table: board for board in boards if board.satellite == ALL_SATELLITES},
        _asked(answers, by_lead),
    )

    def detail(question: str, model: str) -> str:
        if by_lead:
            behind = found[f"{HINDCAST}/{question}"].answers.get("as_is") if f"{HINDCAST}/{question}" in found else None
            is_alike = behind and behind.rounds == answers[question].rounds
            return _lead_detail(answers[question], behind.losses.get(model) if behind and is_alike else None)
        mean = boards[0].value(model, "mean_oc") if question == "as_is" else None
        return f"{model} is {level_words(mean)} on average." if mean else ""

    spreads = answers["calibrated"].losses if "calibrated" in answers and not by_lead else {}
    before = [f"Each event was left out of its own fit. {text}"] if (text := blend_gain(spreads)) else []
    return Findings(_findings(asked, detail), before, _reach(asked, "Fewer than four events do not rank models."))
