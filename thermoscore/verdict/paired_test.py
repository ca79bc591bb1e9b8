"""How far a campaign's answer carries: a t-test of each pair of models, with the events taken as independent."""

from dataclasses import replace
from itertools import combinations

import numpy as np
from scipy.special import stdtrit

from thermoscore.core.times import Floats
from thermoscore.results.scores import Answer, Gap
from thermoscore.verdict.answers import TINY_LOSS, Rounds, is_close, log_of_loss
from thermoscore.verdict.questions import AT_THE_PEAK, LEAD_QUESTIONS, Question

# With fewer events, there is no test.
LEAST_EVENTS = 4
# Under the stated 5%, because on real storms the t-test errs slightly more often than it says.
_RISK = 0.04


def with_test(answer: Answer, question: Question, losses: Rounds) -> Answer:
    """Add each model's gap to the best with its interval, and the models that the test leaves in.

    A model is dropped if its mean loss is over 5% above another's, and the interval of their gap lies above 0. The
    intervals have Bonferroni's correction for the number of pairs. One model, or under four events, give no test.

    Args:
        answer: The models in order of their mean loss.
        question: The question that it answers.
        losses: Each model's loss in each independent event.
    """
    pairs = list(combinations(answer.losses, 2))
    events = len(losses[answer.best])
    if not pairs or events < LEAST_EVENTS:
        return answer
    quantile = float(stdtrit(events - 1, 1 - _RISK / len(pairs) / 2))
    gaps = {}
    dropped = set()
    for better, worse in pairs:
        gap = _gap(question, losses[worse], losses[better], quantile)
        if better == answer.best:
            gaps[worse] = gap
        if gap.low > 1 and not is_close(answer.losses[worse], answer.losses[better]):
            dropped.add(worse)
    return replace(answer, gaps=gaps, contenders=[model for model in answer.losses if model not in dropped])


def _gap(question: Question, worse: Floats, better: Floats, quantile: float) -> Gap:
    """Estimate the ratio of two models' losses, with an interval of `quantile` standard errors to each side."""
    if question == AT_THE_PEAK or question in LEAD_QUESTIONS:
        # A peak can be hit by luck, and a loss near 0 would rule the logarithms. A lead's figure is a plain mean.
        ratios = 1 + _mean_and_interval(worse - better, quantile) / max(better.mean(), TINY_LOSS)
    else:
        # Errors grow with the storm, so their ratios are steadier than their differences.
        ratios = np.exp(_mean_and_interval(log_of_loss(worse) - log_of_loss(better), quantile))
    # Rounding keeps the gap between twins from looking real.
    ratio, low, high = ratios.round(9).tolist()
    return Gap(ratio=ratio, low=low, high=high)


def _mean_and_interval(differences: Floats, quantile: float) -> Floats:
    """Return the mean, and the low and the high end of its interval."""
    half_width = quantile * differences.std(ddof=1) / np.sqrt(len(differences))
    return differences.mean() + np.array([0, -half_width, half_width])
