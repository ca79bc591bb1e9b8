"""The questions that a verdict answers. Each has one loss, so no model's place depends on which others take part."""

from dataclasses import dataclass

from thermoscore.scoring.metrics import DRAG_METRIC
from thermoscore.scoring.protocols import FORECAST, LEADS_H, PROTOCOLS


@dataclass(frozen=True)
class Question:
    """One row of the table of questions.

    Attributes:
        key: Its key among the `answers` of scores.json and campaign.json.
        title: Its name on a card and in the terminal.
        metric: The metric that is its loss. The model with the smallest is the answer.
        loss_name: The loss in words, as in "Its spread is 0.2".

    Example:
        >>> Question("calibrated", "Once calibrated", metric="std_oc", loss_name="spread") == ONCE_CALIBRATED
        True
    """

    key: str
    title: str
    metric: str
    loss_name: str


AS_IT_IS = Question("as_is", "As it is", metric="rms_oc", loss_name="RMS error")
ONCE_CALIBRATED = Question("calibrated", "Once calibrated", metric="std_oc", loss_name="spread")
FOR_AN_ORBIT = Question(
    "orbit", "For an orbit", metric=DRAG_METRIC, loss_name="median along-track error after 24 h, with its bias removed,"
)
AT_THE_PEAK = Question("peak", "At the peak", metric="peak_error", loss_name="peak error")
MAIN_QUESTIONS = (AS_IT_IS, ONCE_CALIBRATED, FOR_AN_ORBIT, AT_THE_PEAK)

# A forecast has one question for each lead. The key is the scope of that lead's scores.
LEAD_QUESTIONS = tuple(
    Question(scope, f"{lead} h ahead", metric="along_track_km", loss_name="along-track error")
    for scope, lead in zip(PROTOCOLS[FORECAST].scopes, LEADS_H, strict=True)
)
QUESTIONS = {question.key: question for question in MAIN_QUESTIONS + LEAD_QUESTIONS}
