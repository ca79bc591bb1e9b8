"""The plot of each model's gap to a campaign's leader, with its interval."""

import numpy as np

from thermoscore.report import scales
from thermoscore.report.document import Block, Gallery
from thermoscore.report.scales import Scale
from thermoscore.report.sheet import NARROW, Sheet, shortened
from thermoscore.report.style import INK, Palette
from thermoscore.results.scores import Answer
from thermoscore.verdict.questions import MAIN_QUESTIONS

# The axis ends here, in percent, so that one poor model does not squeeze the others.
_LARGEST_GAP_PCT = 200
# In points.
_ROW_HEIGHT = 13
_LETTER_WIDTH = 5.3
_LONGEST_NAME = 22
_CAPTION = (
    "The dot is how much more error a model has than the leader on average, and the bar is the interval of that "
    "average. Where the test is on each event's ratio of errors, the dot can differ a little from the ratio of the "
    "tables' means. A bar that crosses 0 leaves the order open. Bars are cut off near 200%."
)


def gap_blocks(answers: dict[str, Answer], palette: Palette, title: str) -> list[Block]:
    """Draw a panel for each main question whose gaps were tested; no block if there is none."""
    svgs = []
    for question in MAIN_QUESTIONS:
        answer = answers.get(question.key)
        if answer and answer.gaps:
            svgs.append(_panel(question.title, answer, palette))
    if not svgs:
        return []
    return [Gallery(title, _CAPTION, svgs, in_pairs=True)]


def _panel(title: str, answer: Answer, palette: Palette) -> str:
    """Draw a row for each model, with the leader on top."""
    gaps_pct = {model: 100 * (np.array([gap.low, gap.ratio, gap.high]) - 1) for model, gap in answer.gaps.items()}
    ends = np.clip(np.concatenate(list(gaps_pct.values())), -100, _LARGEST_GAP_PCT)
    x = scales.linear(np.append(ends, [-1, 1]), "Gap to the leader (%)", most=5)
    # Rows count downwards from 0.
    rows = {model: -float(place) for place, model in enumerate(answer.losses)}
    names = [(row, shortened(model, _LONGEST_NAME)) for model, row in rows.items()]
    y = Scale(0.5 - len(rows), 0.5, names)

    left = 12 + _LETTER_WIDTH * max(len(name) for _, name in names)
    height = _ROW_HEIGHT * len(rows)
    sheet = Sheet(NARROW, height + 50)
    sheet.title(f"{title}, {answer.rounds} events")
    panel = sheet.panel(x, y, left=left, top=18, width=NARROW - left - 12, height=height)
    panel.line(np.zeros(2), np.array([y.low, y.high]), INK, width=0.7)
    panel.dots(np.zeros(1), np.zeros(1), palette[answer.best], size=6)
    for model, (low, typical, high) in gaps_pct.items():
        panel.line(np.array([low, high]), np.full(2, rows[model]), palette[model], width=2)
        panel.dots(np.array([typical]), np.array([rows[model]]), palette[model], size=6)
    return sheet.svg()
