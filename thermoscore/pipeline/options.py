"""What the user asked for, and the event that results from applying it."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

from thermoscore.archive import ccmc
from thermoscore.catalog import configs
from thermoscore.catalog.schema import Event, FileSpec, Interval, ModelSpec, ObservationSpec
from thermoscore.catalog.yaml_files import load_yaml, validate
from thermoscore.combine import ensemble
from thermoscore.combine.assimilation import CALIBRATED, SCALED, FilterSettings
from thermoscore.combine.global_field import GridSteps
from thermoscore.errors import InputError, suggestion
from thermoscore.files import find_files
from thermoscore.models import registry
from thermoscore.times import span_text

Spec = TypeVar("Spec", bound=FileSpec)


@dataclass(frozen=True)
class EnsembleOptions:
    split: float | None = None
    rolling: float | None = None
    weights: Path | None = None
    save_weights: Path | None = None


@dataclass(frozen=True)
class AssimilationOptions:
    source: str | None = None
    validation: tuple[str, ...] = ()
    settings: FilterSettings = field(default_factory=FilterSettings)
    grid: Path | None = None
    steps: GridSteps = field(default_factory=GridSteps)


@dataclass(frozen=True)
class Options:
    satellites: tuple[str, ...] = ()
    models: tuple[str, ...] = ()
    obs: tuple[str, ...] = ()
    settings: tuple[str, ...] = ()
    drivers: tuple[str, ...] = ()
    fresh_drivers: bool = False
    out: Path = Path("scorecards")
    formats: tuple[str, ...] = ("html", "pdf")
    offline: bool = False
    jobs: int | None = None
    scheduler: str | None = None
    allow_code: bool = False
    ballistic_coefficient: float = 0.01
    published: tuple[str, ...] = ()
    method: EnsembleOptions | AssimilationOptions | None = None


def plan(events: list[Event], options: Options, with_models: bool = True) -> list[Event]:
    """The events as they will be run. Every mistake in a name or an option is found here, before any work."""
    planned = [_plan(event, options, with_models, alone=len(events) == 1) for event in events]
    names = [name for event in planned for name in (*event.satellites, *(spec.name for spec in event.models))]
    for setting in options.settings:
        if not any(_settings(name, (setting,)) for name in names):
            name = setting.split(".")[0]
            raise InputError(
                f"--set {setting}: expected NAME.KEY=VALUE for a satellite or model of this "
                f"run.{suggestion(name, names)}"
            )
    return planned


def _plan(event: Event, options: Options, with_models: bool, alone: bool) -> Event:
    observations = dict(event.observations)
    given = _paths_by_name([_pair("--obs", text, "SATELLITE") for text in options.obs], configs.satellite_name)
    for name, paths in given.items():
        observations[name] = _changed(observations.get(name, ObservationSpec()), {"path": paths}, f"--obs {name}")
    # In a campaign, a satellite given with --obs joins only the events of its own years.
    known = configs.satellites()
    joining = [n for n in given if alone or n not in known or not known[n].known_gap(event.start, event.end)]
    update: dict[str, Any] = {
        "satellites": list(map(configs.satellite_name, options.satellites)) or [*event.satellites, *joining]
    }
    if isinstance(options.method, AssimilationOptions):
        update |= _assimilation(event, options, options.method)
    elif isinstance(options.method, EnsembleOptions):
        update |= _training(event, options.method)
    update["satellites"] = list(dict.fromkeys(update["satellites"]))
    for name in update["satellites"]:
        validate(ModelSpec, {"name": name}, "satellite")
        spec = observations[name] = _changed(
            observations.get(name, ObservationSpec()), _settings(name, options.settings), f"--set {name}"
        )
        find_files(*spec.path)
        if not spec.path and name not in configs.satellites():
            raise InputError(
                f"unknown satellite '{name}' in {event.id}.{suggestion(name, configs.satellites())} "
                f"Give a satellite of your own with --obs {name}=PATH."
            )
    overlap = min(event.end, ccmc.BUNDLED_SPAN[1]) - max(event.start, ccmc.BUNDLED_SPAN[0])
    if not event.ccmc_id and "archives" not in event.model_fields_set and overlap >= 0.8 * (event.end - event.start):
        update |= {"ccmc_id": ccmc.BUNDLED_STORM, "archives": ["ccmc", *event.archives]}
    models = _models(event, options) if with_models else []
    return event.model_copy(update=update | {"observations": observations, "models": models})


def _pair(option: str, text: str, what: str) -> tuple[str, str]:
    name, _, path = text.partition("=")
    if not name.strip() or not path:
        raise InputError(f"{option} {text}: expected {what}=PATH")
    return name.strip(), path


def _paths_by_name(pairs: list[tuple[str, str]], rename: Any = str) -> dict[str, list[str]]:
    paths: dict[str, list[str]] = {}
    for name, path in pairs:
        paths.setdefault(rename(name), []).append(path)
    return paths


def _settings(name: str, settings: tuple[str, ...]) -> dict[str, Any]:
    changes: dict[str, Any] = {}
    for setting in settings:
        if match := re.fullmatch(rf"{re.escape(name)}\.([\w-]+)(?:\.(\w+))?=(.+)", setting, re.IGNORECASE):
            changes[match[1]] = dict(changes.get(match[1]) or {}, **{match[2]: match[3]}) if match[2] else match[3]
    return changes


def _changed(spec: Spec, changes: dict[str, Any], where: str) -> Spec:
    if isinstance(changes.get("columns"), dict):
        changes = changes | {"columns": spec.columns | changes["columns"]}
    return validate(type(spec), spec.model_dump(exclude_defaults=True) | changes, where) if changes else spec


def _from_model_file(spec: ModelSpec) -> ModelSpec:
    """A path to a YAML file stands for the model that the file declares."""
    if len(spec.path) != 1 or Path(spec.path[0]).suffix.lower() not in (".yaml", ".yml"):
        return spec
    path = Path(spec.path[0]).expanduser()
    data, lines = load_yaml(path)
    declared = validate(
        ModelSpec, {k: v for k, v in data.items() if k.lower() != "name"} | {"name": spec.name}, path, lines
    )
    if not (declared.path or declared.command or declared.callable):
        raise InputError(f"{path}: a model file needs one of path, command and callable")
    return _changed(declared, spec.model_dump(exclude_defaults=True, exclude={"path"}), str(path))


def _models(event: Event, options: Options) -> list[ModelSpec]:
    declared = {spec.name: spec for spec in event.models}
    paths = _paths_by_name([_pair("--model", text, "NAME") for text in options.models if "=" in text])
    names = [text.partition("=")[0].strip() for text in options.models]
    if isinstance(options.method, AssimilationOptions):
        names = ["nrlmsise00", *(names or ["jb2008"])]
    specs: dict[str, ModelSpec] = {}
    for name in dict.fromkeys(names or declared or configs.default_models()):
        own = {"name": name, "path": paths[name]} if name in paths else {"name": name}
        from_event = name in declared and name not in paths
        spec = _from_model_file(declared[name] if from_event else validate(ModelSpec, own, "--model"))
        if not spec.path and spec.name.lower() in configs.models() and not registry.runs_code(spec):
            spec = spec.model_copy(update={"name": spec.name.lower()})
        spec = _changed(spec, _settings(name, options.settings), f"--set {name}")
        registry.check_name(spec)
        if from_event and registry.runs_code(spec) and not options.allow_code:
            raise InputError(
                f"event {event.id} would run code for its model {name} "
                f"({spec.command or spec.callable or 'a plug-in'}). If you trust it, add --allow-code."
            )
        find_files(*spec.path)
        variable = spec.name.lower().replace("-", "_")
        made_here = (*ensemble.NAMES, CALIBRATED, SCALED) if options.method else ()
        if specs.setdefault(variable, spec) != spec or spec.name.lower() in made_here:
            raise InputError(
                f"the model name '{spec.name}' is taken in this run (case, - and _ do not tell names apart)"
            )
    if len(declared) < len(event.models):
        raise InputError(f"event {event.id}: models: a name is given twice")
    return list(specs.values())


def _training(event: Event, method: EnsembleOptions) -> dict[str, Any]:
    if method.weights and (method.rolling or method.save_weights):
        raise InputError("--weights applies saved weights as they are; it cannot go with --rolling or --save-weights")
    if method.split is None:
        if not event.training and not method.weights:
            raise InputError(
                f"event {event.id} has no training interval; give --split TIME to train on what precedes it"
            )
        return {}
    first = event.training.start if event.training else event.start
    if event.last or not first < method.split < event.end:
        raise InputError(
            f"--split must lie inside {event.id}" + ("" if event.last else f", {span_text(first, event.end)}")
        )
    return {"training": Interval(start=first, end=method.split), "start": method.split}


def _assimilation(event: Event, options: Options, method: AssimilationOptions) -> dict[str, Any]:
    """The assimilated satellite goes first among the satellites."""
    usual = event.assimilation
    source = method.source or (usual and usual.source)
    validation = method.validation or options.satellites or (usual.validation if usual else ())
    if not source or not validation:
        raise InputError(f"event {event.id} names no satellites for assimilation; give --from and --validate")
    satellites = [configs.satellite_name(name) for name in (source, *validation)]
    if satellites[0] in satellites[1:]:
        raise InputError(
            f"{satellites[0]} cannot be both assimilated and used for validation; choose another for --validate"
        )
    return {"satellites": satellites} | (usual.interval.model_dump() if usual and usual.interval else {})
