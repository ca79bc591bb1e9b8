"""The part of the plan that says which models are run, and how."""

from pathlib import Path

from thermoscore.catalog import configs
from thermoscore.catalog.schema import Event, ModelSpec
from thermoscore.catalog.yaml_files import load_yaml, validate
from thermoscore.core.errors import InputError
from thermoscore.core.files.finding import find_files
from thermoscore.models import registry
from thermoscore.models.function import installed_models
from thermoscore.pipeline.options import Options
from thermoscore.pipeline.settings import changed, named_paths, settings_of


def planned_models(event: Event, options: Options) -> list[ModelSpec]:
    """The models of --model, or else the event's or the default ones; then those of --add-model."""
    declared = {spec.name: spec for spec in event.models}
    if len(declared) < len(event.models):
        raise InputError(f"event {event.id}: models: a name is given twice")
    paths: dict[str, list[str]] = {}
    for name, path in named_paths(
        "--model", [text for text in options.models + options.added_models if "=" in text], "NAME"
    ):
        paths.setdefault(name, []).append(path)
    asked = options.method.model_names(_names(options.models))
    specs = []
    for name in dict.fromkeys([*(asked or declared or configs.default_models()), *_names(options.added_models)]):
        if name in options.functions:
            spec = _completed(validate(ModelSpec, {"name": name, "callable": "python:given"}, "models"), options)
        elif name in declared and name not in paths:
            spec = _completed(declared[name], options)
            _check_code_is_allowed(spec, event, options)
        else:
            spelt = (
                name
                if name in paths or name in configs.models() or name in installed_models()
                else configs.model_name(name)
            )
            spec = _completed(validate(ModelSpec, {"name": spelt, "path": paths.get(name, [])}, "--model"), options)
        find_files(*spec.path)
        specs.append(spec)
    return _each_once(specs, options.method.added_models)


def _names(texts: tuple[str, ...]) -> list[str]:
    return [text.partition("=")[0].strip() for text in texts]


def _completed(spec: ModelSpec, options: Options) -> ModelSpec:
    """The model with its file read, its name as the catalog spells it, and its settings."""
    name, spec = spec.name, _from_model_file(spec)
    if not spec.path and not registry.runs_code(spec):
        spec = spec.model_copy(update={"name": configs.model_name(name)})
    spec = changed(spec, settings_of(spec.name, options.settings), f"--set {name}")
    registry.check_name(spec)
    return spec


def _from_model_file(spec: ModelSpec) -> ModelSpec:
    """A path to a YAML file stands for the model that the file declares."""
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
        raise InputError(
            f"event {event.id} would run code for its model {spec.name} "
            f"({spec.command or spec.callable or 'a plug-in'}). If you trust it, add --allow-code."
        )


def _each_once(specs: list[ModelSpec], added: tuple[str, ...]) -> list[ModelSpec]:
    """Drops repeats, and refuses two models that would share a variable of the track file."""
    by_variable: dict[str, ModelSpec] = {}
    for spec in specs:
        first = by_variable.setdefault(spec.name.lower().replace("-", "_"), spec)
        if first != spec or spec.name.lower() in added:
            raise InputError(
                f"the model name '{spec.name}' is taken in this run (case, - and _ do not tell names apart)"
            )
    return list(by_variable.values())
