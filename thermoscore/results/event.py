"""One event's result, as scores.json holds it: all that a report needs. Times are Unix seconds, densities kg/m³."""

import re
from dataclasses import dataclass, field, replace
from functools import cached_property

from thermoscore.catalog.added_models import PERSISTENCE
from thermoscore.core.times import iso_date
from thermoscore.core.track import LEAST_COVERAGE
from thermoscore.results.diagnostics import Diagnostics, DragError, WindowSeries
from thermoscore.results.provenance import ObservationRecord, Provenance
from thermoscore.results.scores import Answer, SampleTimes, Score, Standing, Verdict
from thermoscore.results.storms import Phase, Response, Storm
from thermoscore.results.summaries import AssimilationSummary, BlendSummary, EnsembleSummary, ForecastSummary, Summary

# The scope over which a protocol chooses the models that share their samples.
_WHOLE_SCOPES = {"timescale": "epoch", "phases": "total"}


@dataclass(frozen=True)
class EventRecord:
    """The event as it was scored, with the highest ap and F10.7 in it."""

    id: str
    kind: str
    title: str
    source: str | None
    start: float
    end: float
    ccmc_id: str | None
    storm: Storm | None
    peak_ap: float | None
    peak_f107: float | None


@dataclass(frozen=True)
class Activity:
    """The geomagnetic activity: ap from `start` on, one value every `step` seconds."""

    start: float
    step: float
    ap: list[float | None]


@dataclass(frozen=True)
class SatelliteResult:
    """One satellite's scores, and all that its part of a card shows.

    Attributes:
        protocol: With `scope`, it names the headline table, to which `standings` and `answers` belong.
        series: The means of each scope's windows, for the time series.
        response: The observed storm, if the baseline protocol found a quiet interval.
        notes: What is absent by design.
        warnings: What the user may want to mend.
        caveats: That the samples miss the storm's peak. The verdict begins with it, and leaves out the peak's question.
        published: CCMC's scores of its own runs, for the same storm and satellite.
        verdict: The best model for each question. Release 0.1 stored neither this nor `answers`.
        answers: The evidence for the verdict, by question.
        answers_with_observations: The same for the methods that see recent observations, which are ranked apart.
        calibration: By model, the share of the observations under its stated quantiles 0.05, 0.1, ... 0.95.
        sample_times: The times that each model has. Releases 0.1 and 0.2 did not store them.
        own_scores: A model's scores as if it had been run alone, where the other models' gaps have moved `scores`.
        storm_drag: The along-track errors from the storm's onset to its post-storm. `drag` is on the event's dates.
        is_global_mean: Whether the observations are global means at one height, and no satellite's.
    """

    satellite: str
    protocol: str
    scope: str
    standings: list[Standing]
    scores: list[Score]
    series: list[WindowSeries]
    diagnostics: Diagnostics
    drag: list[DragError]
    phases: list[Phase] = field(default_factory=list)
    response: Response | None = None
    ensemble: EnsembleSummary | None = None
    assimilation: AssimilationSummary | None = None
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    caveats: list[str] = field(default_factory=list)
    published: list[Score] = field(default_factory=list)
    verdict: Verdict | None = None
    answers: dict[str, Answer] = field(default_factory=dict)
    forecast: ForecastSummary | None = None
    blend: BlendSummary | None = None
    calibration: dict[str, list[float | None]] = field(default_factory=dict)
    sample_times: list[SampleTimes] | None = None
    own_scores: list[Score] = field(default_factory=list)
    answers_with_observations: dict[str, Answer] = field(default_factory=dict)
    storm_drag: list[DragError] = field(default_factory=list)
    is_global_mean: bool = False

    @cached_property
    def by_key(self) -> dict[tuple[str, str, str, str], Score]:
        """The scores by model, protocol, scope and metric."""
        return {(score.model, score.protocol, score.scope, score.metric): score for score in self.scores}

    def at_lead(self, protocol: str, scope: str, metric: str) -> dict[str, float]:
        """Return, by model, a metric of the forecasts that share their issue times with persistence."""
        reference = self.by_key.get((PERSISTENCE, protocol, scope, "rms_oc"))
        if not reference:
            return {}
        values = {}
        for score in self.scores:
            is_wanted = (score.protocol, score.scope, score.metric) == (protocol, scope, metric)
            if is_wanted and score.n == reference.n and score.value is not None:
                values[score.model] = score.value
        return values

    @property
    def storm_beside(self) -> list[str]:
        """The models to show for the storm of a longer event; none if the storm is the headline, or lacks samples."""
        if self.protocol == "phases" or not self.phases or self.phases[-1].coverage < LEAST_COVERAGE:
            return []
        ranked = {standing.model for standing in self.standings if standing.rank}
        models = [model for model in self.on_same_samples("phases") if model in ranked]
        return [model for model in models if self.value_in("phases", "total", model, "std_oc") is not None]

    def on_same_samples(self, protocol: str) -> list[str]:
        """List the models that can be compared in a protocol's tables, as they were scored on the same samples.

        The standings tell that for the headline alone: a model can have all of a storm, and little of its event.
        """
        comparable = [standing.model for standing in self.standings if standing.is_comparable]
        scope = _WHOLE_SCOPES.get(protocol)
        if scope is None or protocol == self.protocol:
            return comparable
        samples = {}
        for model in comparable:
            coverage = self.value_in(protocol, scope, model, "coverage")
            mean = self.by_key.get((model, protocol, scope, "mean_oc"))
            if mean and (coverage is None or coverage >= LEAST_COVERAGE):
                samples[model] = mean.n
        # Release 0.1 stored no coverage among its scores, so only the count shows who was scored alone.
        return [model for model, count in samples.items() if count == max(samples.values())]

    def with_summary(self, summary: Summary | None) -> "SatelliteResult":
        """Return a copy that holds a method's summary in the field for its kind."""
        if isinstance(summary, EnsembleSummary):
            return replace(self, ensemble=summary)
        if isinstance(summary, AssimilationSummary):
            return replace(self, assimilation=summary)
        if isinstance(summary, ForecastSummary):
            return replace(self, forecast=summary)
        if isinstance(summary, BlendSummary):
            return replace(self, blend=summary)
        return self

    def value(self, model: str, metric: str) -> float | None:
        """Return a score's value in the headline table; None if it is absent or undefined."""
        return self.value_in(self.protocol, self.scope, model, metric)

    def value_in(self, protocol: str, scope: str, model: str, metric: str) -> float | None:
        """Return a score's value in any table; None if it is absent or undefined."""
        score = self.by_key.get((model, protocol, scope, metric))
        return score.value if score else None

    def peak(self, model: str) -> tuple[float | None, float | None]:
        """Return the model's peak over the observed one, and its delay in hours; None for what is not known."""
        height = self.by_key.get((model, "baseline", "none", "ratio_max"))
        delay = self.by_key.get((model, "baseline", "none", "time_delay_h"))
        return height.value if height else None, delay.value if delay else None

    def headline(self, model: str, metric: str) -> Score | None:
        """Return the model's score in the headline table, if it has one."""
        return self.by_key.get((model, self.protocol, self.scope, metric))


@dataclass(frozen=True)
class Result:
    """One event's scores.json."""

    event: EventRecord
    satellites: list[SatelliteResult]
    # Why each other satellite of the event was not scored.
    absent: dict[str, str]
    activity: Activity
    ballistic_coefficient: float
    provenance: Provenance
    # Release 0.1 did not store it; see `made_by`.
    method: str | None = None
    # From this time on, a model was run with drivers that are not yet final.
    provisional_from: float | None = None
    # The drivers' failed downloads, forecast rows and missing days, and what was used in their place.
    stand_ins: list[str] = field(default_factory=list)
    # Why each other model of the event could not be run.
    unscored: dict[str, str] = field(default_factory=dict)
    # Over all satellites, if there are several.
    answers: dict[str, Answer] = field(default_factory=dict)
    answers_with_observations: dict[str, Answer] = field(default_factory=dict)

    @property
    def provisional_sentence(self) -> str | None:
        """Why the scores are provisional, if they are."""
        if self.provisional_from is None:
            return None
        return (
            f"The scores are provisional: from {iso_date(self.provisional_from)} on, the 81-day mean of F10.7 is the "
            "publisher's, which leans on a forecast for 40 days."
        )

    @property
    def made_by(self) -> str:
        """The command whose method made this result."""
        if self.method:
            return self.method
        if any(part.ensemble for part in self.satellites):
            return "ensemble"
        if any(part.assimilation for part in self.satellites):
            return "assimilate"
        return "run"

    @property
    def warnings(self) -> list[str]:
        """Every warning as a sentence that names its satellite."""
        return [lead + text for lead, text in self.warnings_with_leads]

    @property
    def warnings_with_leads(self) -> list[tuple[str, str]]:
        """Every warning in two parts: the words that name its satellite, if it has one, and the rest."""
        warnings = [("", text) for text in self._general_warnings]
        warnings += [(f"{satellite} is not scored: ", f"{why}.") for satellite, why in self.absent.items()]
        for part in self.satellites:
            warnings += [(f"{part.satellite}: ", text) for text in part.caveats + part.warnings]
        return warnings

    @property
    def cautions(self) -> list[str]:
        """What concerns all satellites, the models that could not be run included."""
        return self._general_warnings + [f"{model} is not scored: {why}." for model, why in self.unscored.items()]

    @property
    def _general_warnings(self) -> list[str]:
        """The warnings about the drivers, which concern no one satellite."""
        sentences = [self.provisional_sentence, self.release_sentence, *self.stand_ins]
        return [sentence for sentence in sentences if sentence]

    @property
    def release_sentence(self) -> str | None:
        """A warning if our JB2008 stands beside CCMC's, which was run with other indices."""
        for part in self.satellites:
            models = {standing.model for standing in part.standings} | {score.model for score in part.published}
            if "jb2008" in models and any(re.match(r"jb2008-(01|ccmc)", model.lower()) for model in models):
                return (
                    f"jb2008 was run with release {self.provenance.set_release or 'unknown'} of SET's indices, and "
                    "CCMC's JB2008 with an earlier one. SET's revisions move the mean O/C by up to 39% (seen from 2019 "
                    "to 2023), so do not read that difference as the model's."
                )
        return None

    def observations(self, satellite: str) -> ObservationRecord:
        """Return the provenance of a scored satellite's observations."""
        return next(record for record in self.provenance.observations if record.satellite == satellite)
