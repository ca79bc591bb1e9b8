"""Sorting a campaign's cases by solar flux, height and storm strength, and where that reverses an answer."""

from bisect import bisect_right
from collections.abc import Callable
from dataclasses import dataclass

from thermoscore.core.wording import listed
from thermoscore.results.campaign import Case
from thermoscore.results.scores import Answer
from thermoscore.verdict.leaderboard import answer_over_events, common_cases
from thermoscore.verdict.questions import Question

# A single event that goes the other way is already in an answer's count.
_LEAST_EVENTS = 2


@dataclass(frozen=True)
class Condition:
    """A way of sorting cases into classes.

    Attributes:
        title: The table's title.
        heading: The title of its first column.
        noun: What a sentence calls the value.
        unit: Its unit in a sentence, after a space.
        value_of: Returns a case's value, or None if it is not known.
        edges: The rising values at which each class after the first begins.
    """

    title: str
    heading: str
    noun: str
    unit: str
    value_of: Callable[[Case], float | None]
    edges: tuple[int, ...]

    def label(self, index: int, unit: str = "") -> str:
        """Name a class by its range. `unit` follows the last number."""
        if index == 0:
            return f"under {self.edges[0]}{unit}"
        if index == len(self.edges):
            return f"{self.edges[-1]}{unit} or more"
        return f"{self.edges[index - 1]} to {self.edges[index] - 1}{unit}"


CONDITIONS = (
    Condition(
        title="By solar flux",
        heading="Peak F10.7 (sfu)",
        noun="a peak F10.7",
        unit=" sfu",
        value_of=lambda case: case.event.peak_f107,
        edges=(100, 150, 200),
    ),
    Condition(
        title="By height",
        heading="Mean height (km)",
        noun="a height",
        unit=" km",
        value_of=lambda case: case.altitude_km,
        edges=(350, 450, 550),
    ),
    # These values of ap are Kp 6, 7 and 8.
    Condition(
        title="By storm strength",
        heading="Peak ap",
        noun="a peak ap",
        unit="",
        value_of=lambda case: case.event.peak_ap,
        edges=(80, 132, 207),
    ),
)


def classes_of(condition: Condition, cases: list[Case]) -> dict[int, list[Case]]:
    """Sort the cases whose value is known by the index of their class."""
    classes: dict[int, list[Case]] = {}
    for case in cases:
        value = condition.value_of(case)
        if value is not None:
            classes.setdefault(bisect_right(condition.edges, round(value)), []).append(case)
    return classes


def reversal_sentence(question: Question, answer: Answer, cases: list[Case], table: str) -> str:
    """Name the classes in which a rival is over 5% closer than the best model, and closer in most events."""
    classes_by_rival: dict[str, list[str]] = {}
    for condition in CONDITIONS:
        for index, members in sorted(classes_of(condition, cases).items()):
            values = [(case.event.id, case.tables.get(table, {})) for case in members]
            shared = common_cases(values, list(answer.losses))
            if len({event for event, _ in shared}) < _LEAST_EVENTS:
                continue
            own = answer_over_events(question, shared)
            if answer.best in (own.best, *own.equal) or 2 * own.wins[answer.best] <= own.rounds:
                continue
            where = f"{condition.noun} of {condition.label(index, condition.unit)}"
            count = f"{own.wins[answer.best]} of {own.rounds} events"
            classes_by_rival.setdefault(own.best, []).append(f"at {where} ({count})")
    if not classes_by_rival:
        return ""
    clauses = [f"{rival} is closer {listed(classes)}" for rival, classes in classes_by_rival.items()]
    return f"But {'; and '.join(clauses)}."
