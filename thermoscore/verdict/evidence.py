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
# From this ratio on, the end of an interval is written as a factor.
_LARGEST_RATIO_IN_PERCENT = 10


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
        return f"{model} is typically off by a factor of {_factor_text(math.exp(rms_oc))}."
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
        ('−3% to +30%', '+200% to ×21')
    """
    ends = []
    for ratio in (gap.low, gap.high):
        if ratio < _LARGEST_RATIO_IN_PERCENT:
            # No loss is under 0. Near a gap of 0, a decimal shows on which side the end lies.
            percent = 100 * (max(ratio, 0) - 1)
            ends.append(f"{number(percent, 1 if abs(percent) < 1 else 0, '+')}%")
        else:
            ends.append(f"×{number(ratio, 0)}")
    return " to ".join(ends)


def aside_words(answer: Answer) -> str:
    """Qualify the name of the closest model: say that it is the only one, or which others are within 5% of it."""
    if len(answer.losses) == 1:
        return "the only one"
    if not answer.equal:
        return ""
    verb = "is" if len(answer.equal) == 1 else "are"
    return f"{_names(answer.equal)} {verb} within {CLOSE_SHARE:.0%} here"


def gap_sentences(question: Question, answer: Answer) -> str:
    """Give the best loss, and compare it with the runner-up's and with the first that is not within 5%."""
    rivals = [model for model in answer.losses if model != answer.best]
    beyond = [model for model in rivals if model not in answer.equal]
    sentences = [f"Its {question.loss_name} is {loss_text(question.metric, answer.losses[answer.best])}."]
    for rival in dict.fromkeys(rivals[:1] + beyond[:1]):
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
        text += f" (typical gap {interval_text(answer.gaps[rival])})"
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
    """Say over which models the lead should carry to other events: those whose gap's interval lies above 0."""
    beaten = [model for model, gap in answer.gaps.items() if gap.low > 1]
    if not beaten:
        return ""
    if len(beaten) == len(answer.gaps):
        return "Its lead should hold in these years and heights."
    return f"Its lead over {_names(beaten)} should hold in these years and heights."


def scale_sentence(answer: Answer) -> str:
    """Say who would be closest as it is, if the observations' scale were off."""
    if not answer.if_scaled:
        return ""
    doubt = f"{SCALE_DOUBT:.0%}"
    cases = [f"{doubt} {word} than observed, {model} would be closer" for word, model in answer.if_scaled.items()]
    return f"If the true density were {'; if '.join(cases)}."
