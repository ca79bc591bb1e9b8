"""The questions that a verdict answers. Each has one loss, so no model's place depends on which others take part."""

from dataclasses import dataclass, replace

from thermoscore.scoring.protocols import FORECAST, LEADS_H, PROTOCOLS

# A loss is practically equal to a smaller one if it is within this share of it, or within the question's margin.
PRACTICALLY_EQUAL = 0.05


@dataclass(frozen=True)
class Question:
    """One row of the table of questions.

    Attributes:
        key: Its key among the `answers` of scores.json and campaign.json.
        title: Its name on a card and in the terminal.
        metric: The metric that is its loss. The model with the smallest is the answer.
        loss_name: The loss in words, with its article, as in "jb2008 has a spread of 0.2".
        margin: A smaller gap between two losses never matters. Like the losses, it is in units of ln(O/C).

    Example:
        >>> question = Question("calibrated", "Once calibrated", metric="std_oc", loss_name="a spread", margin=0.002)
        >>> question.is_practically_equal(0.209, best=0.2), question.is_practically_equal(0.211, best=0.2)
        (True, False)
    """

    key: str
    title: str
    metric: str
    loss_name: str
    margin: float

    def is_practically_equal(self, loss: float, best: float) -> bool:
        """Tell whether a loss exceeds the best by under 5%, or by under the margin."""
        return loss - best < max(PRACTICALLY_EQUAL * best, self.margin)


AS_IT_IS = Question("as_is", "As it is", metric="rms_oc", loss_name="an RMS error", margin=0.002)
ONCE_CALIBRATED = Question("calibrated", "Once calibrated", metric="std_oc", loss_name="a spread", margin=0.002)
AT_THE_PEAK = Question("peak", "At the peak", metric="peak_error", loss_name="a peak error", margin=0.05)
MAIN_QUESTIONS = (AS_IT_IS, ONCE_CALIBRATED, AT_THE_PEAK)

# A forecast is asked the first question again at each lead. The key is then the scope of that lead's scores.
LEAD_QUESTIONS = tuple(
    replace(AS_IT_IS, key=scope, title=f"{lead} h ahead")
    for scope, lead in zip(PROTOCOLS[FORECAST].scopes, LEADS_H, strict=True)
)
QUESTIONS = {question.key: question for question in MAIN_QUESTIONS + LEAD_QUESTIONS}
