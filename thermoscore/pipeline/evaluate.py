"""The third stage: each model's density on each satellite's observations."""

from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from thermoscore.archive import ccmc
from thermoscore.archive.client import Archive
from thermoscore.catalog.schema import ModelSpec
from thermoscore.core.errors import DataUnavailableError, InputError, ThermoscoreError
from thermoscore.core.executor import Executor
from thermoscore.core.times import Floats
from thermoscore.formats.units import IMPLAUSIBLE_FACTOR
from thermoscore.models import registry
from thermoscore.models.base import Context, OtherSatelliteError, Output
from thermoscore.models.builtin import BUILTIN
from thermoscore.models.track_files import UNPLACED_NOTE
from thermoscore.observations.observer import Observed
from thermoscore.pipeline.observe import Observations, Setting
from thermoscore.pipeline.options import Options
from thermoscore.scoring.samples import Comparison


@dataclass(frozen=True)
class Modelled:
    """One satellite's observations, with each model's output on them."""

    observed: Observed
    outputs: dict[str, Output] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    # What the method has to say of its work on this satellite.
    summary: object | None = None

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

    setting: Setting
    scored: list[Modelled]
    sources: list[Modelled]
    absent: dict[str, str]


def evaluate(observations: Observations, options: Options, executor: Executor) -> Evaluation:
    """Runs every model. A satellite on which none has a value becomes absent; raises if none is left."""
    setting, method = observations.setting, options.method
    event = setting.event
    satellites = {o.satellite: Modelled(o, warnings=tuple(o.series.notes)) for o in observations.satellites}
    sources = method.sources(event)
    # Tracks that `fetch` brought join the default list; they never start a download.
    fetched = _cached_published(observations) if method.takes_published_tracks and not options.models else []
    for spec in event.models + fetched:
        wanted = [
            satellite
            for name, satellite in satellites.items()
            if spec.satellite in (None, name) and (name not in sources or method.runs_on_sources(spec.name))
        ]
        archive = Archive(options.offline or spec in fetched)
        for satellite in _with_model(spec, wanted, setting, archive, executor):
            satellites[satellite.name] = satellite
    empty = {name: _why_empty(satellite) for name, satellite in satellites.items() if not _has_values(satellite)}
    absent = observations.absent | empty
    scored = [satellite for name, satellite in satellites.items() if name not in empty and name not in sources]
    if not scored or any(name in empty for name in sources):
        reasons = "".join(f"\n  {name}: {why}." for name, why in absent.items())
        raise DataUnavailableError(f"nothing to score in {event.id}{reasons}")
    return Evaluation(setting, scored, [satellites[name] for name in sources if name in satellites], absent)


def _about(model: str, note: str) -> str:
    """A note that is a sentence's second half gets the model as its subject."""
    is_predicate = note[0].islower() and ": " not in note[:80]
    return f"{model} {note}" if is_predicate else f"{model}: {note}"


def _cached_published(observations: Observations) -> list[ModelSpec]:
    """CCMC's tracks that the cache has for this event, and that the event does not list."""
    event, found = observations.setting.event, {}
    listed = {spec.name for spec in event.models}
    for name in registry.published_names():
        for observed in observations.satellites:
            with suppress(DataUnavailableError):
                ccmc.fetch(Archive(offline=True), event.ccmc_id, observed.satellite, name)
                found[name] = ModelSpec(name=name)
    return [spec for name, spec in found.items() if name not in listed]


def _with_model(
    spec: ModelSpec, satellites: list[Modelled], setting: Setting, archive: Archive, executor: Executor
) -> list[Modelled]:
    """Each satellite with the model's output, or with a warning if it has none. Raises if it suits none of them."""
    if not satellites:
        raise InputError(f"model {spec.name} is for {spec.satellite}, which is not scored in {setting.event.id}")
    model = registry.build(spec, setting.event.ccmc_id, archive)
    done = []
    refusals: list[ThermoscoreError] = []
    for satellite in satellites:
        observed = satellite.observed
        context = Context(satellite.name, setting.drivers, executor, observed.series.sampling)
        try:
            output = model.evaluate(observed.model_track, context)
        except (OtherSatelliteError, registry.NoTrackError) as error:
            refusals.append(error)
            done.append(satellite.with_warnings(f"{spec.name} is not scored: {error}."))
            continue
        if UNPLACED_NOTE in output.notes and len(satellites) > 1:
            raise InputError(
                f"{spec.where} has no positions; say whose track it is with --set {spec.name}.satellite=NAME"
            )
        if observed.points:
            missing = Counter({f"{reason} (points of daily means)": n for reason, n in output.missing.items()})
            output = replace(output, density=observed.points.means(output.density), missing=missing)
        _check_against_observations(spec, output.density, observed.series.density)
        done.append(satellite.with_model(spec.name, output))
    if len(refusals) == len(satellites):
        raise refusals[0]
    return done


def _check_against_observations(spec: ModelSpec, modelled: Floats, observed: Floats) -> None:
    """The last guard against a wrong unit or scale, for series that have no heights to be checked against."""
    step = len(modelled) // 1_000_000 + 1
    ratios = modelled[::step] / observed[::step]
    ratios = ratios[np.isfinite(ratios)]
    ratio = float(np.median(ratios)) if len(ratios) else 1.0
    if 1 / IMPLAUSIBLE_FACTOR < ratio < IMPLAUSIBLE_FACTOR:
        return
    if spec.name in BUILTIN:
        advice = "the observations' unit and scale"
    else:
        advice = f"its unit with --set {spec.name}.density_unit=g/cm3 (or kg/m3)"
    raise InputError(f"model {spec.name} is typically {ratio:.2g} times the observed density; set {advice}")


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
