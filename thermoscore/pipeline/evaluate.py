"""The third stage: each model's density on each satellite's observations."""

from collections import Counter
from dataclasses import dataclass, field, replace

import numpy as np

from thermoscore.archive import ccmc
from thermoscore.archive.client import Archive
from thermoscore.catalog.schema import ModelSpec
from thermoscore.core.errors import DataUnavailableError, InputError, ThermoscoreError
from thermoscore.core.workers.executor import Executor
from thermoscore.methods.base import Addition
from thermoscore.models import registry
from thermoscore.models.base import Context, Model, OtherSatelliteError, Output
from thermoscore.observations.observed import Observed
from thermoscore.pipeline.clock_check import clock_warnings
from thermoscore.pipeline.model_checks import check_not_the_observations, check_scale
from thermoscore.pipeline.observe import Conditions, Observations
from thermoscore.pipeline.options import Options
from thermoscore.scoring.samples import Comparison


@dataclass(frozen=True)
class Modelled:
    """One satellite's observations, with each model's output on them."""

    observed: Observed
    outputs: dict[str, Output] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    # What the method made for this satellite. Its models and warnings are among the others too.
    addition: Addition = field(default_factory=Addition)
    # The models behind the outputs, except those that the method added.
    models: dict[str, Model] = field(default_factory=dict)

    @property
    def name(self) -> str:
        """The satellite's name."""
        return self.observed.satellite

    @property
    def comparison(self) -> Comparison:
        """The densities alone, as scoring takes them."""
        series, models = self.observed.series, {name: output.density for name, output in self.outputs.items()}
        return Comparison(series.track, series.density, models, self.observed.cadence)

    def with_warnings(self, *warnings: str) -> "Modelled":
        """A copy with more warnings."""
        return replace(self, warnings=(*self.warnings, *warnings))

    def with_model(self, model: str, output: Output) -> "Modelled":
        """A copy with one more model, whose notes become warnings."""
        warnings = [_about(model, note) for note in output.notes]
        return replace(self, outputs=self.outputs | {model: output}).with_warnings(*warnings)


@dataclass(frozen=True)
class Evaluation:
    """The satellites that are scored, those that only feed the method, and why each other one is absent."""

    setting: Conditions
    scored: list[Modelled]
    sources: list[Modelled]
    absent: dict[str, str]
    # Why each other model of the event could not be run.
    unscored: dict[str, str] = field(default_factory=dict)


def evaluate(observations: Observations, options: Options, executor: Executor) -> Evaluation:
    """Runs every model. A satellite on which none has a value becomes absent; raises if none is left."""
    setting, method = observations.setting, options.method
    event = setting.event
    satellites = {observed.satellite: _without_models(observed, setting) for observed in observations.satellites}
    sources = method.sources(event)
    # Tracks that `fetch` brought join the default list; they never start a download.
    fetched = _cached_published(observations) if method.takes_published_tracks and not options.models else []
    unscored: dict[str, DataUnavailableError] = {}
    context = Context(
        "", setting.drivers, executor, None, method.wants_forecasts, event.kind == "period" and not options.exact
    )

    def is_for(spec: ModelSpec, name: str) -> bool:
        return spec.satellite in (None, name) and (name not in sources or method.runs_on_sources(spec.name))

    built: dict[str, Model] = {}
    # A blend comes after the models that it may need.
    for spec in sorted(event.models + fetched, key=registry.is_blend):
        wanted = [satellite for name, satellite in satellites.items() if is_for(spec, name)]
        if not wanted:
            raise InputError(f"model {spec.name} is for {spec.satellite}, which is not scored in {event.id}")
        archive = Archive(options.offline, cache_only=spec in fetched)
        model = registry.build(spec, event.ccmc_id, archive, options.functions.get(spec.name), built)
        built[spec.name] = model
        try:
            done = _with_model(spec, model, wanted, context)
            satellites |= {satellite.name: satellite for satellite in done}
        except DataUnavailableError as error:
            unscored[spec.name] = error
            if not method.can_spare_a_model or len(unscored) == len(event.models + fetched):
                raise next(iter(unscored.values())) from None
    empty = {name: _why_empty(satellite) for name, satellite in satellites.items() if not _has_values(satellite)}
    absent = observations.absent | empty
    scored = [satellite for name, satellite in satellites.items() if name not in empty and name not in sources]
    if not scored or any(name in empty for name in sources):
        reasons = "".join(f"\n  {name}: {why}." for name, why in absent.items())
        raise DataUnavailableError(f"nothing to score in {event.id}{reasons}")
    feeding = [satellites[name] for name in sources if name in satellites]
    return Evaluation(setting, scored, feeding, absent, {name: str(error) for name, error in unscored.items()})


def _without_models(observed: Observed, setting: Conditions) -> Modelled:
    clock = clock_warnings(observed.series, observed.satellite, setting.space_weather)
    return Modelled(observed, warnings=(*observed.series.notes, *clock))


def _about(model: str, note: str) -> str:
    """A note that is a sentence's second half gets the model as its subject."""
    is_predicate = note[0].islower() and ": " not in note[:80]
    return f"{model} {note}" if is_predicate else f"{model}: {note}"


def _cached_published(observations: Observations) -> list[ModelSpec]:
    """CCMC's current tracks that the cache has for this event, and that the event does not list."""
    event, satellites = observations.setting.event, [observed.satellite for observed in observations.satellites]
    listed = {spec.name for spec in event.models}
    return [
        ModelSpec(name=name)
        for name in registry.published_names(current_only=True)
        if name not in listed and any(ccmc.is_cached(event.ccmc_id, satellite, name) for satellite in satellites)
    ]


def _with_model(spec: ModelSpec, model: Model, satellites: list[Modelled], context: Context) -> list[Modelled]:
    """Each satellite with the model's output, or with a warning if it has none. Raises if it suits none of them."""
    done = []
    refusals: list[ThermoscoreError] = []
    for satellite in satellites:
        observed, own = satellite.observed, replace(context, satellite=satellite.name, observed=satellite.observed)
        try:
            output = _as_observed(_output(model, observed, own), observed)
        except (OtherSatelliteError, registry.NoTrackError) as error:
            refusals.append(error)
            done.append(satellite.with_warnings(f"{spec.name} is not scored: {error}."))
            continue
        if output.by_time_alone and len(satellites) > 1:
            raise InputError(
                f"{spec.where} has no positions; say whose track it is with --set {spec.name}.satellite=NAME"
            )
        check_scale(spec, output.density, observed.series.density)
        warnings = check_not_the_observations(spec, output, observed.series)
        satellite = replace(satellite, models=satellite.models | {spec.name: model})
        done.append(satellite.with_model(spec.name, output).with_warnings(*warnings))
    if len(refusals) == len(satellites):
        raise refusals[0]
    return done


def _output(model: Model, observed: Observed, context: Context) -> Output:
    """The model's density on the observations' track, or at the points of their means."""
    if model.needs_positions and not observed.model_track.is_placed:
        name = observed.satellite
        raise OtherSatelliteError(
            f"{name} has no positions at which to run {model.name}; give its orbit as a track, SP3 or TLEs with --set "
            f"{name}.orbit=PATH, name its columns with --set {name}.columns.latitude=NAME and so on, or score only "
            "models' columns with --model NAME=PATH"
        )
    return model.evaluate(observed.model_track, context)


def _as_observed(output: Output, observed: Observed) -> Output:
    """The output averaged as the observations are."""
    if not observed.points or output.are_means:
        return output
    missing = Counter({f"{reason} (points of the means)": count for reason, count in output.missing.items()})
    return replace(output, density=observed.points.means(output.density), missing=missing, uncertainty=None)


def _has_values(satellite: Modelled) -> bool:
    return any(np.isfinite(output.density).any() for output in satellite.outputs.values())


def _why_empty(satellite: Modelled) -> str:
    reasons = [
        f"{model}: {count:,} samples {why}"
        for model, output in satellite.outputs.items()
        for why, count in output.missing.items()
    ]
    first = f"no model has a value on its track ({'; '.join(reasons) or 'none is for it'})."
    return " ".join([first, *satellite.warnings]).rstrip(".")
