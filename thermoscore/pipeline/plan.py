"""The first stage: each event as it will be run. Every mistake in a name or option is found here, before any work."""

from thermoscore.archive import ccmc
from thermoscore.catalog import configs
from thermoscore.catalog.schema import Event, ModelSpec, ObservationSpec
from thermoscore.catalog.yaml_files import validate
from thermoscore.core.errors import InputError, suggestion
from thermoscore.core.files.finding import find_files
from thermoscore.core.track import LEAST_COVERAGE
from thermoscore.pipeline.options import Options, changed, settings_of
from thermoscore.pipeline.plan_models import planned_models


def plan(events: list[Event], options: Options, with_models: bool = True) -> list[Event]:
    """Give each event the satellites, observations and models that the options and the method ask for."""
    paths = _observation_paths(options)
    planned = []
    for event in events:
        satellites = _satellites(event, options, list(paths), is_alone=len(events) == 1)
        event = options.method.adapt(event.model_copy(update={"satellites": satellites}), options.satellites)
        _check_satellites_differ([event])
        observations = {}
        for name in event.satellites:
            observations[name] = _observation_spec(name, event.observations.get(name), paths, options)
        models = planned_models(event, options) if with_models else []
        update = {"satellites": list(observations), "observations": observations, "models": models}
        planned.append(_with_bundled_storm(event).model_copy(update=update))
    _check_satellites_differ(planned)
    _check_settings_are_used(planned, options)
    return planned


def observation_specs(options: Options) -> dict[str, ObservationSpec]:
    """Return the files and settings of each satellite that the options name, for a run without an event."""
    paths = _observation_paths(options)
    return {name: _observation_spec(name, None, paths, options) for name in named_satellites(options)}


def named_satellites(options: Options) -> list[str]:
    """List the satellites of a run without an event: those of --satellite, or else those of --obs."""
    names = options.satellites or _observation_paths(options)
    return list(dict.fromkeys(configs.satellite_name(name) for name in names))


def _observation_paths(options: Options) -> dict[str, list[str]]:
    """Group the paths of --obs by satellite."""
    paths: dict[str, list[str]] = {}
    for given in options.obs:
        if not given.name or not given.path:
            raise InputError(f"--obs {given}: expected SATELLITE=PATH")
        paths.setdefault(configs.satellite_name(given.name), []).append(given.path)
    return paths


def _satellites(event: Event, options: Options, with_files: list[str], is_alone: bool) -> list[str]:
    """Choose the satellites of --satellite, or else the event's and those of --obs."""
    if options.satellites:
        return [configs.satellite_name(name) for name in options.satellites]
    satellites = list(event.satellites)
    for name in with_files:
        info = configs.satellites().get(name)
        # In a campaign, a satellite joins only the events of its own years.
        if is_alone or not info or not info.known_gap(event.start, event.end):
            satellites.append(name)
    return satellites


def _observation_spec(
    name: str, declared: ObservationSpec | None, paths: dict[str, list[str]], options: Options
) -> ObservationSpec:
    """Apply --obs and --set to what the event declares for a satellite, and check that its data can be had."""
    # A satellite's name obeys the same rule as a model's.
    validate(ModelSpec, {"name": name}, "satellite")
    spec = declared or ObservationSpec()
    if name in paths:
        spec = changed(spec, {"path": paths[name], "vires_dataset": None}, f"--obs {name}")
    spec = changed(spec, settings_of(name, options.settings), f"--set {name}")
    # This raises if a path names no file.
    find_files(*spec.path)
    if not spec.path and name not in configs.satellites():
        raise InputError(
            f"unknown satellite '{name}'.{suggestion(name, configs.satellites())} "
            f"Give a satellite of your own with --obs {name}=PATH."
        )
    return spec


def _with_bundled_storm(event: Event) -> Event:
    """Let an event within the bundled storm's days use its data, unless the event names other data."""
    first, last = ccmc.BUNDLED_SPAN
    overlap = min(event.end, last) - max(event.start, first)
    names_its_data = event.ccmc_id or "archives" in event.model_fields_set
    if names_its_data or overlap < LEAST_COVERAGE * (event.end - event.start):
        return event
    return event.model_copy(update={"ccmc_id": ccmc.BUNDLED_STORM, "archives": ["ccmc", *event.archives]})


def _check_satellites_differ(events: list[Event]) -> None:
    """Refuse names that differ only in case, which settings and some file systems do not tell apart."""
    spellings: dict[str, str] = {}
    for event in events:
        for name in event.satellites:
            first = spellings.setdefault(name.lower(), name)
            if first != name:
                raise InputError(
                    f"the satellites '{first}' and '{name}' differ only in case; spell one satellite one way, or give "
                    "two satellites different names"
                )


def _check_settings_are_used(events: list[Event], options: Options) -> None:
    """Refuse a --set that is not for exactly one satellite or model."""
    satellites = [name for event in events for name in event.satellites]
    models = [spec.name for event in events for spec in event.models]
    for setting in options.settings:
        for_satellite = any(setting.keys_for(name) for name in satellites)
        for_model = any(setting.keys_for(name) for name in models)
        if for_satellite and for_model:
            raise InputError(f"--set {setting}: a satellite and a model both have this name; rename one of them")
        if not for_satellite and not for_model:
            advice = suggestion(setting.key.partition(".")[0], satellites + models)
            raise InputError(f"--set {setting}: expected NAME.KEY=VALUE for a satellite or model of this run.{advice}")
