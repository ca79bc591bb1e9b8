"""The schema of campaign.json, and the rows of leaderboard.csv."""

from dataclasses import dataclass, field

from thermoscore.results.event import EventRecord
from thermoscore.results.scores import Answer, Score, Standing

# Ends the name of a model whose scores are CCMC's.
PUBLISHED = " (published)"
# A leaderboard over every case, or over those that every model has. No satellite can have these names.
ALL_SATELLITES, COMMON_CASES = "(all)", "(common)"
# The table whose loss answers the question of the peak.
PEAK_TABLE = "baseline/none"
# That of the orbit. An event can lack it and have the other scores of timescale/epoch, so it is a table of its own.
ORBIT_TABLE = "timescale/epoch/along-track"

# By model, then metric.
CaseValues = dict[str, dict[str, float]]


def protocol_and_scope(table: str) -> tuple[str, str]:
    """Return the protocol and the scope with which a table's name begins."""
    protocol, scope, *_ = table.split("/")
    return protocol, scope


@dataclass(frozen=True)
class Failure:
    """An event whose last run failed.

    Attributes:
        event: The event's id.
        message: The error, as the user saw it.
        stale: The checksum of the scores.json that an earlier run left for this event, if there is one.
        no_observations: Whether it failed for want of observations.
    """

    event: str
    message: str
    stale: str | None = None
    no_observations: bool = False

    @property
    def lacked_observations(self) -> bool:
        """Whether the event never had data, so that its failure says nothing about any model."""
        return self.stale is None and self.no_observations


@dataclass(frozen=True)
class EventGroup:
    """One campaign that was run into a folder: a suite, or a list of events.

    Attributes:
        events: The ids of its events.
        suite: A suite's catalog id, or its path from the output folder. Releases 0.1 and 0.2 did not store it.
        title: A suite's title.
    """

    events: list[str]
    suite: str | None = None
    title: str | None = None

    def runs_again(self, earlier: "EventGroup", in_run: list[str]) -> bool:
        """Tell whether this is the earlier campaign run again: the same suite, or a list that overlaps it.

        `in_run` holds the ids of all events of this campaign's run.
        """
        if not self.suite:
            return not set(self.events).isdisjoint(earlier.events)
        if earlier.suite:
            return self.suite == earlier.suite
        # Releases 0.1 and 0.2 stored one title for a whole run, even for one of several suites.
        if earlier.title and set(earlier.events) <= set(in_run):
            return True
        return self.title == earlier.title and not set(self.events).isdisjoint(earlier.events)


@dataclass(frozen=True)
class Campaign:
    """A folder's campaign.json.

    Attributes:
        events: The ids of the current results, which the folder's tables hold.
        failures: The events whose last run failed.
        published: CCMC's scores, by event, satellite and phase.
        answers: The verdict over the events, by question.
        groups: The campaigns that were run into the folder, each as it was last run.
        dropped: The events that their campaign no longer has.
        checksums: By event, the checksum of the scores.json from which the tables were made.
        answers_with_observations: The verdict on the methods that see recent observations, which are ranked apart.
    """

    title: str
    events: list[str]
    failures: list[Failure]
    published: dict[str, dict[str, dict[str, CaseValues]]]
    answers: dict[str, Answer] = field(default_factory=dict)
    groups: list[EventGroup] = field(default_factory=list)
    dropped: list[str] = field(default_factory=list)
    checksums: dict[str, str] = field(default_factory=dict)
    answers_with_observations: dict[str, Answer] = field(default_factory=dict)


@dataclass(frozen=True)
class Case:
    """One satellite in one event.

    Attributes:
        tables: Its values, by protocol/scope.
        headline: The table on which its own card judges it.
        altitude_km: The mean height of its samples, if that is known.
        seeing_observations: The methods that see recent observations.
        is_global_mean: Whether it is the global mean at one height, and no satellite.
    """

    event: EventRecord
    satellite: str
    tables: dict[str, CaseValues]
    headline: str
    altitude_km: float | None
    seeing_observations: frozenset[str]
    is_global_mean: bool = False


@dataclass(frozen=True)
class Board:
    """One leaderboard: the models' means over events, with n counting events.

    Attributes:
        table: Its protocol/scope.
        satellite: The satellite whose cases it holds, or in brackets the name of another set of cases.
        metrics: Its columns. The first orders the models.
        answers: By question, the answer among the models that see no recent observations.
        answers_with_observations: That among the methods that do.
        wins: By question, model and rival, the number of events in which the model has the smaller loss.
        cases_of: The model whose own cases it holds, if it is such a leaderboard.
    """

    table: str
    satellite: str
    metrics: tuple[str, ...]
    scores: list[Score]
    standings: list[Standing]
    answers: dict[str, Answer] = field(default_factory=dict)
    answers_with_observations: dict[str, Answer] = field(default_factory=dict)
    wins: dict[str, dict[str, dict[str, int]]] = field(default_factory=dict)
    cases_of: str | None = None

    @property
    def is_of_one_satellite(self) -> bool:
        """Whether `satellite` names a satellite, and not a set of cases."""
        return self.satellite not in (ALL_SATELLITES, COMMON_CASES) and not self.cases_of

    def value(self, model: str, metric: str) -> float | None:
        """Return a ranked model's mean over the events; None if it has none, or is not ranked."""
        if model not in self.ranked:
            return None
        for score in self.scores:
            if (score.model, score.metric) == (model, metric):
                return score.value
        return None

    @property
    def all_answers(self) -> list[tuple[str, Answer]]:
        """The answers among the models and among the methods that see observations, each with its question's key."""
        return [*self.answers.items(), *self.answers_with_observations.items()]

    @property
    def events(self) -> int:
        """The number of events that the ranked models share."""
        ranked = self.ranked
        return max(
            (score.n for score in self.scores if score.model in ranked and score.metric in self.metrics), default=0
        )

    @property
    def ranked(self) -> list[str]:
        """The models whose means are over the same cases. Any other's are over its own, and cannot be compared."""
        return [standing.model for standing in self.standings if standing.rank]
