"""From a model's specification to the model."""

from dataclasses import dataclass
from pathlib import Path

from thermoscore.archive import ccmc
from thermoscore.archive.client import Archive
from thermoscore.archive.transfer import NotPublishedError
from thermoscore.catalog import configs
from thermoscore.catalog.schema import ModelSpec
from thermoscore.core.errors import DataUnavailableError, InputError, suggestion
from thermoscore.core.files.finding import find_files
from thermoscore.core.track import Track
from thermoscore.formats.blend_file import is_weights_file, read_blend
from thermoscore.formats.grids.detect import open_grid
from thermoscore.formats.reading import NoDensityError, Request
from thermoscore.models.base import Context, Model, Output
from thermoscore.models.blend import Blend
from thermoscore.models.builtin import BUILTIN
from thermoscore.models.command import Command
from thermoscore.models.function import Function, GivenFunction, UserFunction, installed_models
from thermoscore.models.grid_files import GridFiles
from thermoscore.models.track_files import TrackFiles
from thermoscore.observations.files import passed_over

# A built-in model that came later cannot take its name from a model of the user's own.
_RESERVED = ("nrlmsise00", "nrlmsise00-daily", "nrlmsis2", "nrlmsis2-daily", "jb2008", "observed")
_OBSOLETE = (
    "is an obsolete track. It was run with the wrong drivers, and CCMC replaced its scores in September 2025. The "
    "built-in nrlmsise00-daily and nrlmsis2-daily are closest to the current ones."
)


class NoTrackError(DataUnavailableError):
    """CCMC's track of this model cannot be had for this satellite."""


@dataclass
class PublishedTrack(Model):
    """CCMC's run of a model: from the cache, else the bundled excerpt, else the network."""

    name: str
    spec: ModelSpec
    storm: str | None
    archive: Archive

    needs_positions = False

    def evaluate(self, track: Track, context: Context) -> Output:
        """The track's density at each sample; raises NoTrackError if it cannot be had."""
        info, path = configs.models()[self.name], ccmc.bundled(self.storm, context.satellite, self.name)
        if path and not ccmc.is_cached(self.storm, context.satellite, self.name):
            title = f"{info.title} (bundled 120 s excerpt)"
        else:
            path, title = self._fetched(context.satellite), info.title + " (obsolete)" * (info.tracks == "obsolete")
        output = TrackFiles(self.name, self.spec, [path], title).evaluate(track, context)
        output.notes += [_OBSOLETE] * (info.tracks == "obsolete")
        return output

    def _fetched(self, satellite: str) -> Path:
        try:
            return ccmc.fetch(self.archive, self.storm, satellite, self.name)
        except DataUnavailableError as error:
            is_absent = configs.models()[self.name].tracks == "absent"
            why = "CCMC published this model's scores, but not its tracks" if is_absent else error
            can_be_fetched = not is_absent and not isinstance(error, NotPublishedError)
            advice = (
                "Fetch it with 'thermoscore fetch'" if can_be_fetched else "See CCMC's scores with --published ccmc"
            )
            if can_be_fetched and self.name not in published_names(current_only=True):
                advice = "Run once with a network"
            raise NoTrackError(
                f"no track of {self.name} for {satellite} ({why}). {advice}, or give one with --model {self.name}=PATH"
            ) from None


def published_names(current_only: bool = False) -> list[str]:
    """The models whose tracks come from CCMC; with `current_only`, those whose tracks exist and match its scores."""
    return [
        name for name, info in configs.models().items() if info.ccmc and (info.tracks == "current" or not current_only)
    ]


def runs_code(spec: ModelSpec) -> bool:
    """Whether the model is a program, a function or a plug-in."""
    is_plugin = not spec.path and spec.name not in configs.models() and spec.name in installed_models()
    return bool(spec.command or spec.callable) or is_plugin


def check_name(spec: ModelSpec) -> None:
    """Refuses an unknown model, and a model of the user's own under a reserved name."""
    if spec.path or spec.command or spec.callable:
        if spec.name.lower() in _RESERVED:
            raise InputError(f"'{spec.name}' is a reserved name; give your model another, such as {spec.name}-mine")
    elif spec.name in BUILTIN and spec != ModelSpec(name=spec.name, satellite=spec.satellite):
        raise InputError(f"the built-in model {spec.name} takes no settings")
    elif spec.name not in configs.models() and spec.name not in installed_models():
        known = [*configs.models(), *installed_models()]
        raise InputError(
            f"unknown model '{spec.name}'.{suggestion(spec.name, known)} Give your own as --model NAME=PATH."
        )


def is_builtin(spec: ModelSpec) -> bool:
    """Whether the model is one of ours, and not the user's own under a name that we took later."""
    return spec.name in BUILTIN and not (spec.path or spec.command or spec.callable)


def is_blend(spec: ModelSpec) -> bool:
    """Whether the model is a file of saved weights."""
    return len(spec.path) == 1 and is_weights_file(Path(spec.path[0]).expanduser())


def _blend(spec: ModelSpec, storm: str | None, archive: Archive, others: dict[str, Model]) -> Blend:
    path = Path(spec.path[0]).expanduser()
    weights = read_blend(path)
    if absent := [name for name in weights.weights if name not in others and name not in configs.models()]:
        raise InputError(f"{path}: the blend needs {', '.join(absent)}; give each with --model NAME=PATH")
    members = {name: others.get(name) or build(ModelSpec(name=name), storm, archive) for name in weights.weights}
    return Blend(spec.name, path, weights, members)


def build(
    spec: ModelSpec,
    storm: str | None,
    archive: Archive,
    function: UserFunction | None = None,
    others: dict[str, Model] | None = None,
) -> Model:
    """`storm` is CCMC's name for the event, if it has one. `function` is the model if Python's `run` was given one.

    A blend takes its members from `others`, or else from the catalog.
    """
    if function:
        return GivenFunction(spec.name, spec, function)
    if is_blend(spec):
        return _blend(spec, storm, archive, others or {})
    if spec.path:
        return _from_files(spec)
    if spec.command:
        return Command(spec.name, spec)
    if spec.callable:
        return Function(spec.name, spec, spec.callable)
    if spec.name in BUILTIN:
        return BUILTIN[spec.name]
    if spec.name in published_names():
        return PublishedTrack(spec.name, spec, storm, archive)
    return Function(spec.name, spec, installed_models()[spec.name].value)


def _from_files(spec: ModelSpec) -> Model:
    paths = find_files(*spec.path)
    grids, others, refusals = [], [], []
    for path in paths:
        try:
            if grid := open_grid(path, Request(spec.name, spec, "modelled")):
                grids.append(grid)
            elif not path.suffix[2:].isdigit() or not path.with_suffix(".header").exists():
                others.append(path)
        except NoDensityError as error:
            refusals.append(error)
    if grids:
        return GridFiles(spec.name, spec, grids, len(paths) - len(grids))
    if refusals and not others:
        raise refusals[0]
    return TrackFiles(spec.name, spec, others, notes=passed_over(refusals))
