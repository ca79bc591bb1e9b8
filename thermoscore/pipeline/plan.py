"""The first stage: each event as it will be run. Every mistake in a name or option is found here, before any work."""

from thermoscore.archive import ccmc
from thermoscore.catalog import configs
from thermoscore.catalog.schema import Event, ModelSpec, ObservationSpec
from thermoscore.catalog.yaml_files import validate
from thermoscore.core.errors import InputError, suggestion
from thermoscore.core.files.finding import find_files
from thermoscore.core.track import LEAST_COVERAGE
from thermoscore.pipeline.options import Options
from thermoscore.pipeline.plan_models import planned_models
from thermoscore.pipeline.settings import changed, named_paths, settings_of


def plan(events: list[Event], options: Options, with_models: bool = True) -> list[Event]:
    """The events with their satellites, observations and models as the options and the method want them."""
    given = _given_paths(options)
    planned = []
    for event in events:
        satellites = _satellites(event, options, given, alone=len(events) == 1)
        event = options.method.adapt(event.model_copy(update={"satellites": satellites}), options.satellites)
        _check_satellites_differ([event])
        observations = {
            name: _observation_spec(name, event.observations.get(name), given, options) for name in event.satellites
        }
        models = planned_models(event, options) if with_models else []
        update = {"satellites": list(observations), "observations": observations, "models": models}
        planned.append(_with_bundled_storm(event).model_copy(update=update))
    _check_satellites_differ(planned)
    _check_settings_are_used(planned, options)
    return planned


def observation_specs(options: Options) -> dict[str, ObservationSpec]:
    """The satellites that the options alone name, each with its files and settings."""
    given = _given_paths(options)
    names = [configs.satellite_name(name) for name in options.satellites] or list(given)
    return {name: _observation_spec(name, None, given, options) for name in names}


def _given_paths(options: Options) -> dict[str, list[str]]:
    """The paths of --obs, by satellite."""
    paths: dict[str, list[str]] = {}
    for name, path in named_paths("--obs", options.obs, "SATELLITE"):
        paths.setdefault(configs.satellite_name(name), []).append(path)
    return paths


def _satellites(event: Event, options: Options, given: dict[str, list[str]], alone: bool) -> list[str]:
    """Those of --satellite, or else the event's and those of --obs."""
    if options.satellites:
        return [configs.satellite_name(name) for name in options.satellites]
    satellites = list(event.satellites)
    for name in given:
        info = configs.satellites().get(name)
        # In a campaign, a satellite joins only the events of its own years.
        if alone or not info or not info.known_gap(event.start, event.end):
            satellites.append(name)
    return satellites


def _observation_spec(
    name: str, declared: ObservationSpec | None, given: dict[str, list[str]], options: Options
) -> ObservationSpec:
    validate(ModelSpec, {"name": name}, "satellite")
    spec = declared or ObservationSpec()
    if name in given:
        spec = changed(spec, {"path": given[name]}, f"--obs {name}")
    spec = changed(spec, settings_of(name, options.settings), f"--set {name}")
    find_files(*spec.path)
    if not spec.path and name not in configs.satellites():
        raise InputError(
            f"unknown satellite '{name}'.{suggestion(name, configs.satellites())} "
            f"Give a satellite of your own with --obs {name}=PATH."
        )
    return spec


def _with_bundled_storm(event: Event) -> Event:
    """An event within the bundled storm's days uses its data, unless it names others."""
    first, last = ccmc.BUNDLED_SPAN
    overlap = min(event.end, last) - max(event.start, first)
    if event.ccmc_id or "archives" in event.model_fields_set or overlap < LEAST_COVERAGE * (event.end - event.start):
        return event
    return event.model_copy(update={"ccmc_id": ccmc.BUNDLED_STORM, "archives": ["ccmc", *event.archives]})


def _check_satellites_differ(events: list[Event]) -> None:
    """Settings, and some file systems, do not tell upper from lower case."""
    spellings: dict[str, str] = {}
    for name in (name for event in events for name in event.satellites):
        first = spellings.setdefault(name.lower(), name)
        if first != name:
            raise InputError(
                f"the satellites '{first}' and '{name}' differ only in case; spell one satellite one way, or give two "
                "satellites different names"
            )


def _check_settings_are_used(events: list[Event], options: Options) -> None:
    """Each --set must be for one satellite or one model."""
    satellites = [name for event in events for name in event.satellites]
    models = [spec.name for event in events for spec in event.models]
    for setting in options.settings:
        for_satellite = any(settings_of(name, [setting]) for name in satellites)
        for_model = any(settings_of(name, [setting]) for name in models)
        if for_satellite and for_model:
            raise InputError(f"--set {setting}: a satellite and a model both have this name; rename one of them")
        if not for_satellite and not for_model:
            raise InputError(
                f"--set {setting}: expected NAME.KEY=VALUE for a satellite or model of this "
                f"run.{suggestion(setting.split('.')[0], satellites + models)}"
            )
