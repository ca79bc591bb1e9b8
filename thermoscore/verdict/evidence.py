"""One answer in words: who leads, by how much, and how surely. A function returns "" if it has nothing to say."""

from thermoscore.catalog.added_models import PERSISTENCE
from thermoscore.core.numbers import number
from thermoscore.core.wording import counted, listed
from thermoscore.results.scores import Answer
from thermoscore.verdict.answers import SCALE_DOUBT
from thermoscore.verdict.questions import Question

_MOST_NAMES = 4
# A rival's excess loss is given in percent only if it lies in this range, and the best loss is not next to 0.
_LEAST_EXCESS = 0.005
_LARGEST_EXCESS = 2
_NEGLIGIBLE_LOSS = 1e-3
# If the drivers cause under this share of a forecast's squared error, better ones would not help.
_LEAST_SHARE_OF_DRIVERS = 0.05


def joined(*sentences: str) -> str:
    """Join sentences with spaces, leaving out the empty ones."""
    return " ".join(sentence for sentence in sentences if sentence)


def _names(models: list[str]) -> str:
    """List a few models in full, and many like 'a, b, c and 4 more'."""
    if len(models) <= _MOST_NAMES:
        return listed(models)
    named = models[: _MOST_NAMES - 1]
    return listed([*named, f"{len(models) - len(named)} more"])


def _clearly_worse(answer: Answer) -> list[str]:
    """List the models that are not practically equal to the best, in order of their loss."""
    return [model for model in answer.losses if model != answer.best and model not in answer.equal]


def short_answer(answer: Answer) -> str:
    """Name the best model in a few words, with those that are practically equal."""
    leaders = [answer.best, *answer.equal]
    if len(answer.losses) == 1:
        return f"{answer.best}, the only one"
    if answer.contenders and len(answer.contenders) > len(leaders):
        return f"Not settled; {answer.best} leads"
    if len(leaders) == 1:
        return answer.best
    if len(leaders) > 2 and len(leaders) == len(answer.losses):
        return "All practically equal"
    return f"{_names(leaders)}, practically equal"


def gap_sentences(question: Question, answer: Answer) -> str:
    """Compare the best model's loss with that of the first that is clearly worse, or else with the runner-up's."""
    best_loss = answer.losses[answer.best]
    of_best = f"{answer.best} has {question.loss_name} of {number(best_loss)}."
    rivals = _clearly_worse(answer) + answer.equal
    if not rivals:
        return of_best
    rival = rivals[0]

    of_rival = f"{rival} has {number(answer.losses[rival])}"
    if best_loss > _NEGLIGIBLE_LOSS:
        excess = answer.losses[rival] / best_loss - 1
        if _LEAST_EXCESS <= excess < _LARGEST_EXCESS:
            of_rival += f", {excess:.0%} more"
    if answer.rounds:
        preposition = "on" if answer.unit == "satellite" else "in"
        rounds = counted(answer.rounds, answer.unit)
        of_rival += f", and is the worse of the two {preposition} {answer.wins[rival]:,} of {rounds}"
    return f"{of_best} {of_rival}."


def confidence_sentences(answer: Answer) -> str:
    """Say which models the confidence set leaves open, and which it rules out."""
    if not answer.contenders:
        return ""
    sentences = []
    still_open = [model for model in _clearly_worse(answer) if model in answer.contenders]
    if still_open:
        sentences.append(f"{_names(still_open)} cannot be ruled out.")
        # The short answer then says "Not settled", and names only the best.
        if answer.equal:
            sentences.append(f"Practically equal: {_names(answer.equal)}.")
    beaten = [model for model in answer.losses if model not in answer.contenders]
    if beaten:
        sentences.append(f"Ruled out: {_names(beaten)}.")
    return joined(*sentences)


def scale_sentence(answer: Answer) -> str:
    """Say who would be closest as it is, if the observations' scale were off."""
    doubt = f"{SCALE_DOUBT:.0%}"
    if answer.if_scaled:
        cases = [f"{doubt} {word} than observed, {model} would be closer" for word, model in answer.if_scaled.items()]
        return f"If the true density were {'; if '.join(cases)}."
    if len(answer.losses) > 1:
        return f"No other model is clearly closer if the observations' scale is {doubt} off."
    return ""


def forecast_sentences(answer: Answer, hindcast_loss: float | None) -> str:
    """Compare the best forecast at one lead with persistence, and with the same model's hindcast if that is known."""
    if answer.best == PERSISTENCE:
        return "No model beats persistence." if len(answer.losses) > 1 else ""
    best_loss = answer.losses[answer.best]
    persistence_loss = answer.losses.get(PERSISTENCE)
    if not best_loss or not persistence_loss:
        return ""

    sentences = []
    is_named_as_rival = _clearly_worse(answer)[:1] == [PERSISTENCE]
    if not is_named_as_rival:
        sentences.append(f"Persistence has {number(persistence_loss)}.")
    if hindcast_loss is not None:
        share = 1 - (hindcast_loss / best_loss) ** 2
        if share >= _LEAST_SHARE_OF_DRIVERS:
            conclusion = f"{share:.0%} of its squared error is the drivers'"
        else:
            conclusion = "better drivers would not help"
        sentences.append(f"With observed drivers {answer.best} has {number(hindcast_loss)}, so {conclusion}.")
    return joined(*sentences)
