"""The third stage: each model's density on each satellite's observations."""

from collections import Counter
from dataclasses import dataclass, field, replace

import numpy as np

from thermoscore.archive import ccmc
from thermoscore.archive.client import Archive
from thermoscore.catalog.schema import Event, ModelSpec
from thermoscore.core.errors import DataUnavailableError, InputError, ThermoscoreError
from thermoscore.core.workers.executor import Executor
from thermoscore.drivers.table import DailyTable
from thermoscore.methods.base import Addition, Method
from thermoscore.models import registry
from thermoscore.models.base import Context, Model, OtherSatelliteError, Output
from thermoscore.observations.observed import Observed
from thermoscore.pipeline.model_checks import check_not_the_observations, check_scale, height_warnings
from thermoscore.pipeline.observe import Conditions, Observations
from thermoscore.pipeline.options import Options
from thermoscore.scoring.samples import Comparison


@dataclass(frozen=True)
class Modelled:
    """One satellite's observations, with each model's output on them.

    Attributes:
        observed: The observations.
        outputs: Each model's output by name, with a density for every observation.
        warnings: Whole sentences about the observations and the models.
        addition: What the method made for this satellite. Its models and warnings are among the others too.
        models: The models behind the outputs, except those that the method added.
    """

    observed: Observed
    outputs: dict[str, Output] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    addition: Addition = field(default_factory=Addition)
    models: dict[str, Model] = field(default_factory=dict)

    @property
    def name(self) -> str:
        """The satellite's name."""
        return self.observed.satellite

    @property
    def comparison(self) -> Comparison:
        """The densities alone, as scoring takes them."""
        series = self.observed.series
        densities = {name: output.density for name, output in self.outputs.items()}
        return Comparison(series.track, series.density, densities, self.observed.cadence)

    def with_warnings(self, *warnings: str) -> "Modelled":
        """Return a copy with more warnings."""
        return replace(self, warnings=(*self.warnings, *warnings))

    def with_model(self, model: str, output: Output) -> "Modelled":
        """Return a copy with one more model's output, whose notes become warnings."""
        return replace(self, outputs=self.outputs | {model: output}).with_warnings(*output.notes)


@dataclass(frozen=True)
class Evaluation:
    """One event's satellites, with every model's density on them.

    Attributes:
        conditions: The event, its span and its drivers.
        scored: The satellites that are scored.
        sources: The satellites that only feed the method.
        absent: Why each other satellite of the event is absent, by its name.
        unscored: Why each other model of the event could not be run, by its name.
    """

    conditions: Conditions
    scored: list[Modelled]
    sources: list[Modelled]
    absent: dict[str, str]
    unscored: dict[str, str] = field(default_factory=dict)


def evaluate(observations: Observations, options: Options, executor: Executor) -> Evaluation:
    """Run every model along every satellite that it is for. A satellite on which none has a value becomes absent.

    Raises:
        DataUnavailableError: No satellite is left to score, or the method lacks a source or a model that it needs.
    """
    event = observations.conditions.event
    satellites, unscored = _run_models(observations, options, executor)
    source_names = options.method.sources(event)

    empty = {name: _why_empty(satellite) for name, satellite in satellites.items() if not _has_values(satellite)}
    absent = observations.absent | empty
    scored = [satellite for name, satellite in satellites.items() if name not in empty and name not in source_names]
    if not scored or any(name in empty for name in source_names):
        reasons = "".join(f"\n  {name}: {why}." for name, why in absent.items())
        raise DataUnavailableError(f"nothing to score in {event.id}{reasons}")
    sources = [satellites[name] for name in source_names if name in satellites]
    return Evaluation(observations.conditions, scored=scored, sources=sources, absent=absent, unscored=unscored)


def _run_models(
    observations: Observations, options: Options, executor: Executor
) -> tuple[dict[str, Modelled], dict[str, str]]:
    """Build and run each model. Return the satellites by name, and why each model that was spared could not be run."""
    conditions = observations.conditions
    event = conditions.event
    method = options.method
    # Tracks that `fetch` brought join the default list; they never start a download.
    fetched = []
    if method.takes_published_tracks and not options.models:
        fetched = _cached_published(observations)
    # A blend comes after the models that it may need.
    specs = sorted(event.models + fetched, key=registry.is_blend)

    satellites = {}
    contexts = {}
    for observed in observations.satellites:
        satellites[observed.satellite] = Modelled(observed, warnings=tuple(observed.series.notes))
        contexts[observed.satellite] = Context(
            satellite=observed.satellite,
            drivers=conditions.drivers,
            executor=executor,
            observed=observed,
            wants_forecasts=method.wants_forecasts,
            may_interpolate=event.kind == "period" and not options.exact,
        )

    built: dict[str, Model] = {}
    errors: dict[str, DataUnavailableError] = {}
    for spec in specs:
        wanted = [satellite for name, satellite in satellites.items() if _is_wanted_on(name, spec, method, event)]
        if not wanted:
            raise InputError(f"model {spec.name} is for {spec.satellite}, which is not scored in {event.id}")
        archive = Archive(options.offline, cache_only=spec in fetched)
        model = registry.build(spec, event.ccmc_id, archive, function=options.functions.get(spec.name), others=built)
        built[spec.name] = model
        try:
            satellites.update(_run_model(spec, model, wanted, contexts, conditions.space_weather))
        except DataUnavailableError as error:
            errors[spec.name] = error
            if not method.can_spare_a_model or len(errors) == len(specs):
                first_error, *_ = errors.values()
                raise first_error from None
    return satellites, {name: str(error) for name, error in errors.items()}


def _cached_published(observations: Observations) -> list[ModelSpec]:
    """List CCMC's current tracks that the cache has for this event, and that the event does not list."""
    event = observations.conditions.event
    listed = {spec.name for spec in event.models}
    specs = []
    for name in registry.published_names(current_only=True):
        if name in listed:
            continue
        if any(ccmc.is_cached(event.ccmc_id, observed.satellite, name) for observed in observations.satellites):
            specs.append(ModelSpec(name=name))
    return specs


def _is_wanted_on(satellite: str, spec: ModelSpec, method: Method, event: Event) -> bool:
    """Tell whether a model is to be run along a satellite."""
    if spec.satellite not in (None, satellite):
        return False
    return satellite not in method.sources(event) or method.runs_on_sources(spec.name)


def _run_model(
    spec: ModelSpec, model: Model, satellites: list[Modelled], contexts: dict[str, Context], space_weather: DailyTable
) -> dict[str, Modelled]:
    """Add to each satellite the model's output, or a warning if it has none. Raise if it suits none of them."""
    updated = {}
    refusals: list[ThermoscoreError] = []
    for satellite in satellites:
        observed = satellite.observed
        try:
            output = _output_on(observed, model, contexts[satellite.name])
        except (OtherSatelliteError, registry.NoTrackError) as error:
            refusals.append(error)
            updated[satellite.name] = satellite.with_warnings(f"{spec.name} is not scored: {error}.")
            continue
        if output.by_time_alone and len(satellites) > 1:
            raise InputError(
                f"{spec.where} has no positions; say whose track it is with --set {spec.name}.satellite=NAME"
            )
        check_scale(spec, output.density, observed.series.density)
        warnings = check_not_the_observations(spec, output, observed.series)
        warnings += height_warnings(model, output, observed, space_weather)
        satellite = replace(satellite, models=satellite.models | {spec.name: model})
        updated[satellite.name] = satellite.with_model(spec.name, output).with_warnings(*warnings)
    if len(refusals) == len(satellites):
        raise refusals[0]
    return updated


def _output_on(observed: Observed, model: Model, context: Context) -> Output:
    """Compute the model's density for each observation. For means, it is run at their points and averaged alike."""
    if model.needs_positions and not observed.model_track.is_placed:
        name = observed.satellite
        raise OtherSatelliteError(
            f"{name} has no positions at which to run {model.name}; give its orbit as a track, SP3 or TLEs with --set "
            f"{name}.orbit=PATH, name its columns with --set {name}.columns.latitude=NAME and so on, or score only "
            "models' columns with --model NAME=PATH"
        )
    output = model.evaluate(observed.model_track, context)
    if not observed.points or output.are_means:
        return output
    missing = Counter({f"{reason} (points of the means)": count for reason, count in output.missing.items()})
    return replace(output, density=observed.points.means(output.density), missing=missing, uncertainty=None)


def _has_values(satellite: Modelled) -> bool:
    return any(np.isfinite(output.density).any() for output in satellite.outputs.values())


def _why_empty(satellite: Modelled) -> str:
    """Explain why no model has a value on a satellite. The text has no full stop at its end."""
    reasons = []
    for model, output in satellite.outputs.items():
        reasons += [f"{model}: {count:,} samples {reason}" for reason, count in output.missing.items()]
    if not reasons:
        reasons = ["none is for it"]
    sentences = [f"no model has a value on its track ({'; '.join(reasons)}).", *satellite.warnings]
    return " ".join(sentences).rstrip(".")
