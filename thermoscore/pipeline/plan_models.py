"""The part of the plan that says which models are run, and how."""

from pathlib import Path

from thermoscore.catalog import configs
from thermoscore.catalog.schema import Event, ModelSpec
from thermoscore.catalog.yaml_files import load_yaml, validate
from thermoscore.core.errors import InputError
from thermoscore.core.files.finding import find_files
from thermoscore.models import registry
from thermoscore.models.function import installed_models
from thermoscore.pipeline.options import Options, changed, settings_of


def planned_models(event: Event, options: Options) -> list[ModelSpec]:
    """Return the models of --model, or else the event's or the default ones; and then those of --add-model."""
    declared = {spec.name: spec for spec in event.models}
    if len(declared) < len(event.models):
        raise InputError(f"event {event.id}: models: a name is given twice")
    paths = _model_paths(options)
    specs = []
    for name in _model_names(list(declared), options):
        if name in options.functions:
            spec = _completed(
                validate(ModelSpec, {"name": name, "callable": "python:given", "workdir": None}, "models"), options
            )
        elif name in declared and name not in paths:
            spec = _completed(declared[name], options)
            _check_code_is_allowed(spec, event, options)
        else:
            spec = _completed(_from_option(name, paths.get(name, [])), options)
        # This raises if a path names no file.
        find_files(*spec.path)
        specs.append(spec)
    return _each_once(specs, options.method.added_models)


def _model_paths(options: Options) -> dict[str, list[str]]:
    """Group the paths of --model and --add-model by model."""
    paths: dict[str, list[str]] = {}
    for given in options.models + options.added_models:
        if given.path is None:
            continue
        if not given.name or not given.path:
            raise InputError(f"--model {given}: expected NAME=PATH")
        paths.setdefault(given.name, []).append(given.path)
    return paths


def _model_names(declared: list[str], options: Options) -> list[str]:
    names = options.method.model_names([given.name for given in options.models])
    if not names:
        names = declared or configs.default_models()
    added = [given.name for given in options.added_models]
    return list(dict.fromkeys([*names, *added]))


def _from_option(name: str, paths: list[str]) -> ModelSpec:
    """Make the spec of a model that an option names. A bare name may be another spelling of the catalog's."""
    if not paths and name not in configs.models() and name not in installed_models():
        name = configs.model_name(name)
    return validate(ModelSpec, {"name": name, "path": paths}, "--model")


def _completed(spec: ModelSpec, options: Options) -> ModelSpec:
    """Read the model's own YAML file if it has one, spell its name as the catalog does, and apply its settings."""
    given_name = spec.name
    spec = _from_model_file(spec)
    if not spec.path and not registry.runs_code(spec):
        spec = spec.model_copy(update={"name": configs.model_name(given_name)})
    spec = changed(spec, settings_of(spec.name, options.settings), f"--set {given_name}")
    registry.check_name(spec)
    return spec


def _from_model_file(spec: ModelSpec) -> ModelSpec:
    """Replace a path to a YAML file by the model that the file declares."""
    if len(spec.path) != 1 or Path(spec.path[0]).suffix.lower() not in (".yaml", ".yml"):
        return spec
    path = Path(spec.path[0]).expanduser()
    data, lines = load_yaml(path)
    unnamed = {key: value for key, value in data.items() if key.lower() != "name"}
    declared = validate(ModelSpec, unnamed | {"name": spec.name}, path, lines)
    if not (declared.path or declared.command or declared.callable):
        raise InputError(f"{path}: a model file needs one of path, command and callable")
    return changed(declared, spec.model_dump(exclude_defaults=True, exclude={"path"}), str(path))


def _check_code_is_allowed(spec: ModelSpec, event: Event, options: Options) -> None:
    if registry.runs_code(spec) and not options.allow_code:
        code = spec.command or spec.callable or "a plug-in"
        raise InputError(
            f"event {event.id} would run code for its model {spec.name} ({code}). If you trust it, add --allow-code."
        )


def _each_once(specs: list[ModelSpec], added_by_method: tuple[str, ...]) -> list[ModelSpec]:
    """Drop repeats, and refuse two models that would share a variable of the track file."""
    by_variable: dict[str, ModelSpec] = {}
    for spec in specs:
        first = by_variable.setdefault(spec.name.lower().replace("-", "_"), spec)
        if first != spec or spec.name.lower() in added_by_method:
            raise InputError(
                f"the model name '{spec.name}' is taken in this run (case, - and _ do not tell names apart)"
            )
    return list(by_variable.values())
