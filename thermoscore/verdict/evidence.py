"""One answer in words: which model is closest, by how much, and how often.

A function returns "" if it has nothing to say.
"""

import math

from thermoscore.core.numbers import level_words, number
from thermoscore.core.wording import counted, listed
from thermoscore.results.scores import Answer, Gap
from thermoscore.scoring.metrics import METRICS
from thermoscore.verdict.answers import CLOSE_SHARE, SCALE_DOUBT, TINY_LOSS
from thermoscore.verdict.leads import km_text
from thermoscore.verdict.questions import Question

_MOST_NAMES = 3
# From this factor on, which rounds to two, an error is said as a factor and not in percent.
GROSS_FACTOR = 1.95
# Beyond this, a ratio of two losses says only that the best is next to 0.
_LARGEST_RATIO = 1000
# From this ratio on, an interval is written in factors.
_LARGEST_RATIO_IN_PERCENT = 4


def joined(*sentences: str) -> str:
    """Join sentences with spaces, leaving out the empty ones."""
    return " ".join(sentence for sentence in sentences if sentence)


def _names(models: list[str]) -> str:
    """List a few models in full, and many like 'a, b and 4 more'."""
    if len(models) <= _MOST_NAMES:
        return listed(models)
    named = models[: _MOST_NAMES - 1]
    return listed([*named, f"{len(models) - len(named)} more"])


def is_gross(mean_oc: float) -> bool:
    """Tell whether a ratio of observed to modelled density is off by a factor of two or more."""
    return max(mean_oc, 1 / mean_oc) >= GROSS_FACTOR


def _factor_text(factor: float) -> str:
    return number(factor, 1 if factor < 10 else 0)


def level_text(mean_oc: float | None) -> str:
    """Say how far a model is too high or too low, from its O/C: in percent, or from a factor of two on as a factor.

    Example:
        >>> level_text(1.25), level_text(6.0), level_text(0.5)
        ('20% too low', '6.0 times too low', '2.0 times too high')
    """
    if not mean_oc or not is_gross(mean_oc):
        return level_words(mean_oc)
    if mean_oc > 1:
        return f"{_factor_text(mean_oc)} times too low"
    return f"{_factor_text(1 / mean_oc)} times too high"


def gross_error_sentence(model: str, mean_oc: float | None, rms_oc: float | None) -> str:
    """Say plainly that a model is off by a factor of two or more, in its mean or else in its RMS error."""
    if mean_oc and is_gross(mean_oc):
        return f"{model} is {level_text(mean_oc)}."
    if rms_oc and rms_oc >= math.log(GROSS_FACTOR):
        return f"The RMS error of {model} amounts to a factor of {_factor_text(math.exp(rms_oc))}."
    return ""


def loss_text(metric: str, loss: float) -> str:
    """Write a loss with three decimals, or a distance in km with three digits.

    Example:
        >>> loss_text("std_oc", 0.2), loss_text("along_track_km", 2.534), loss_text("along_track_km", 0.0183)
        ('0.200', '2.53 km', '0.0183 km')
    """
    if METRICS[metric].is_distance:
        return km_text(loss)
    return number(loss)


def interval_text(gap: Gap) -> str:
    """Write the interval of a gap to the leader.

    Example:
        >>> interval_text(Gap(1.12, low=0.97, high=1.3)), interval_text(Gap(8, low=3, high=21))
        ('−3% to +30%', '3.0 to 21 times')
    """
    # No loss is under 0.
    ratios = [max(gap.low, 0), gap.high]
    if gap.high >= _LARGEST_RATIO_IN_PERCENT:
        return f"{_range_text(*(_factor_text(round(ratio, 1)) for ratio in ratios))} times"
    ends = []
    for ratio in ratios:
        # Near a gap of 0, a decimal shows on which side the end lies.
        percent = 100 * (ratio - 1)
        ends.append(f"{number(percent, 1 if abs(percent) < 1 else 0, '+')}%")
    return _range_text(*ends)


def _range_text(low: str, high: str) -> str:
    return f"about {high}" if low == high else f"{low} to {high}"


def aside_words(answer: Answer) -> str:
    """Qualify the name of the closest model: say if it is the only one, or who is close, or far better at worst."""
    if len(answer.losses) == 1:
        return "the only one"
    remarks = []
    if answer.equal:
        verb = "is" if len(answer.equal) == 1 else "are"
        remarks.append(f"{_names(answer.equal)} {verb} within {CLOSE_SHARE:.0%} here")
    if safer := _far_better_at_worst(answer):
        remarks.append(f"but {safer} is far better on the worst day")
    return "; ".join(remarks)


def _far_better_at_worst(answer: Answer) -> str | None:
    """Name the model with the least worst error, if the best model's is at least twice that."""
    if not answer.worst:
        return None
    safest = min(answer.worst, key=lambda model: answer.worst[model])
    if answer.worst[answer.best] < GROSS_FACTOR * answer.worst[safest] + TINY_LOSS:
        return None
    return safest


def worst_sentence(answer: Answer) -> str:
    """Give the best model's worst prediction, as a median hides a missed storm, and that of a far safer model."""
    if not answer.worst:
        return ""
    text = f"At worst, {answer.best} is {km_text(answer.worst[answer.best])} off"
    if answer.rounds > 1 and answer.unit != "prediction":
        text = f"On a typical {answer.unit}'s worst day, {answer.best} is {km_text(answer.worst[answer.best])} off"
    if safer := _far_better_at_worst(answer):
        text += f", and {safer} only {km_text(answer.worst[safer])}"
    return f"{text}."


def gap_sentences(question: Question, answer: Answer) -> str:
    """Give the best loss, and compare it with those of the rivals that matter.

    They are the runner-up, and the first of each kind: not within 5%, left in by the test, and better in most rounds.
    """
    rivals = [model for model in answer.losses if model != answer.best]
    beyond = [model for model in rivals if model not in answer.equal]
    left_in = [model for model in beyond if model in (answer.contenders or ())]
    mostly_better = [model for model in beyond if 2 * answer.wins.get(model, answer.rounds) < answer.rounds]
    sentences = [f"Its {question.loss_name} is {loss_text(question.metric, answer.losses[answer.best])}."]
    for rival in dict.fromkeys(rivals[:1] + beyond[:1] + left_in[:1] + mostly_better[:1]):
        sentences.append(_rival_sentence(question, answer, rival))
    return joined(*sentences)


def _rival_sentence(question: Question, answer: Answer, rival: str) -> str:
    """Say by how much and how often a rival is worse than the best model."""
    loss = answer.losses[rival]
    best_loss = answer.losses[answer.best]
    if loss - best_loss < TINY_LOSS:
        return f"{rival} has the same."
    clauses = [f"{rival} has {loss_text(question.metric, loss)}"]
    if loss < _LARGEST_RATIO * best_loss:
        clauses.append(_excess_words(loss / best_loss))
    if answer.rounds > 1:
        clauses.append(_wins_words(answer, rival))
    text = ", ".join(clauses)
    if rival in answer.gaps:
        text += f" (interval of the average gap: {interval_text(answer.gaps[rival])})"
    return f"{text}."


def _excess_words(ratio: float) -> str:
    """Say how much larger a loss is than the best, from their ratio."""
    if ratio >= GROSS_FACTOR:
        return f"{_factor_text(ratio)} times as much"
    if ratio < 1.01:
        return "under 1% more"
    return f"{ratio - 1:.0%} more"


def _wins_words(answer: Answer, rival: str) -> str:
    preposition = {"satellite": "on", "data set": "on", "height": "at"}.get(answer.unit, "in")
    wins = answer.wins[rival]
    count = f"{wins:,} of {counted(answer.rounds, answer.unit)}"
    if 2 * wins > answer.rounds:
        return f"and is worse {preposition} {count}"
    return f"but is worse {preposition} only {count}"


def lead_sentence(answer: Answer) -> str:
    """Say over which models the lead should carry, as their gap's interval lies above 0, and over which not."""
    beaten = [model for model, gap in answer.gaps.items() if gap.low > 1]
    undecided = [model for model in answer.gaps if model not in beaten]
    sentences = []
    if beaten:
        over = f" over {_names(beaten)}" if undecided else ""
        sentences.append(f"Its lead{over} should hold on average over such a mix of events.")
    if undecided:
        sentences.append(f"The test does not show a lead over {_names(undecided)}.")
    return joined(*sentences)


def left_out_sentence(answer: Answer, ranked: list[str], reason: str) -> str:
    """Name those of the ranked models that take no part in an answer. `reason` follows the words 'for lack of'."""
    absent = [model for model in ranked if model not in answer.losses]
    if not absent:
        return ""
    return f"{listed(absent)} {'is' if len(absent) == 1 else 'are'} left out, for lack of {reason}."


def scale_sentence(answer: Answer) -> str:
    """Say who would be closest as it is, if the observations' scale were off."""
    if not answer.if_scaled:
        return ""
    doubt = f"{SCALE_DOUBT:.0%}"
    cases = [f"{doubt} {word} than observed, {model} would be closer" for word, model in answer.if_scaled.items()]
    return f"If the true density were {'; if '.join(cases)}."
