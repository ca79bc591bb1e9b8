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
from thermoscore.models import settings
from thermoscore.models.base import Context, Model, Output
from thermoscore.models.blend import Blend
from thermoscore.models.builtin import BUILTIN
from thermoscore.models.command import Command
from thermoscore.models.function import Function, GivenFunction, UserFunction, installed_models
from thermoscore.models.grid_files import GridFiles
from thermoscore.models.track_files import TrackFiles
from thermoscore.observations.files import passed_over
from thermoscore.observations.settings import refuse_unused

# A built-in model that came later cannot take its name from a model of the user's own.
_RESERVED = ("nrlmsise00", "nrlmsise00-daily", "nrlmsis2", "nrlmsis2-daily", "jb2008", "observed")


class NoTrackError(DataUnavailableError):
    """CCMC's track of this model cannot be had for this satellite."""


@dataclass
class PublishedTrack(Model):
    """CCMC's run of a model for the event that it calls `storm`."""

    name: str
    spec: ModelSpec
    storm: str | None
    archive: Archive

    needs_positions = False

    def evaluate(self, track: Track, context: Context) -> Output:
        """Read CCMC's track from the cache, else the bundled excerpt, else the network. Raise NoTrackError if none."""
        info = configs.models()[self.name]
        is_obsolete = info.tracks == "obsolete"
        title = info.title
        path = ccmc.bundled(self.storm, context.satellite, self.name)
        if path and not ccmc.is_cached(self.storm, context.satellite, self.name):
            title += " (bundled 120 s excerpt)"
        else:
            path = self._fetch(context.satellite)
            if is_obsolete:
                title += " (obsolete)"

        output = TrackFiles(self.name, self.spec, [path], description=title).evaluate(track, context)
        if is_obsolete:
            output.notes.append(
                f"{self.name} is an obsolete track. It was run with the wrong drivers, and CCMC replaced its scores in "
                "September 2025. The built-in nrlmsise00-daily and nrlmsis2-daily are closest to the current ones."
            )
        return output

    def _fetch(self, satellite: str) -> Path:
        """Return the track's file in the cache, which is downloaded if need be."""
        try:
            return ccmc.fetch(self.archive, self.storm, satellite, self.name)
        except DataUnavailableError as error:
            raise self._no_track(satellite, error) from None

    def _no_track(self, satellite: str, error: DataUnavailableError) -> NoTrackError:
        """Explain why the track could not be fetched, and what the user can do."""
        is_absent = configs.models()[self.name].tracks == "absent"
        cause = str(error)
        if is_absent:
            cause = "CCMC published this model's scores, but not its tracks"

        if is_absent or isinstance(error, NotPublishedError):
            advice = "See CCMC's scores with --published ccmc"
        elif self.name in published_names(current_only=True):
            advice = "Fetch it with 'thermoscore fetch'"
        else:
            advice = "Run once with a network"
        return NoTrackError(
            f"no track of {self.name} for {satellite} ({cause}). {advice}, or give one with --model {self.name}=PATH"
        )


def published_names(current_only: bool = False) -> list[str]:
    """List the models whose tracks come from CCMC; with `current_only`, those whose tracks match its scores."""
    published = {name: info for name, info in configs.models().items() if info.ccmc}
    if current_only:
        return [name for name, info in published.items() if info.tracks == "current"]
    return list(published)


def _is_users_own(spec: ModelSpec) -> bool:
    """Tell whether the specification names files, a program or a function."""
    return bool(spec.path or spec.command or spec.callable)


def runs_code(spec: ModelSpec) -> bool:
    """Tell whether the model is a program, a function or a plug-in."""
    if spec.command or spec.callable:
        return True
    return not spec.path and spec.name not in configs.models() and spec.name in installed_models()


def is_builtin(spec: ModelSpec) -> bool:
    """Tell whether the model is one of ours, and not the user's own under a name that we took later."""
    return spec.name in BUILTIN and not _is_users_own(spec)


def is_blend(spec: ModelSpec) -> bool:
    """Tell whether the model is a file of saved weights."""
    return len(spec.path) == 1 and is_weights_file(Path(spec.path[0]).expanduser())


def check_name(spec: ModelSpec) -> None:
    """Refuse an unknown model, settings for a built-in one, and a model of the user's own under a reserved name."""
    if _is_users_own(spec):
        if spec.name.lower() in _RESERVED:
            raise InputError(f"'{spec.name}' is a reserved name; give your model another, such as {spec.name}-mine")
    elif spec.name in BUILTIN and spec != ModelSpec(name=spec.name, satellite=spec.satellite):
        raise InputError(f"the built-in model {spec.name} takes no settings")
    elif spec.name not in configs.models() and spec.name not in installed_models():
        known = [*configs.models(), *installed_models()]
        raise InputError(
            f"unknown model '{spec.name}'.{suggestion(spec.name, known)} Give your own as --model NAME=PATH."
        )


def build(
    spec: ModelSpec,
    storm: str | None,
    archive: Archive,
    function: UserFunction | None = None,
    others: dict[str, Model] | None = None,
) -> Model:
    """Build the model that a specification describes. A new kind of model gets its branch here.

    Args:
        spec: The model's name, which `check_name` has accepted, and its files, program or function.
        storm: CCMC's name for the event, if it has one.
        archive: Where CCMC's tracks come from.
        function: The model itself, if Python's `run` was given a function object.
        others: The run's models so far, by name. A blend takes its members from them, or else from the catalog.

    Returns:
        The model. Gridded files have been opened, but no density has been read or computed.

    Raises:
        InputError: The files cannot be found or read, or a blend lacks a member.

    Example:
        >>> build(ModelSpec(name="jb2008"), storm=None, archive=Archive(offline=True)) is BUILTIN["jb2008"]
        True
    """
    if function:
        refuse_unused(spec, settings.OF_GIVEN_FUNCTION, spec.name, "a function object")
        return GivenFunction(spec.name, spec, function)
    if is_blend(spec):
        refuse_unused(spec, set(), spec.name, "a blend")
        return _build_blend(spec, storm, archive, others or {})
    if spec.path:
        return _build_from_files(spec)
    if spec.command:
        refuse_unused(spec, settings.OF_PROGRAM, spec.name, "a program")
        return Command(spec.name, spec)
    if is_builtin(spec):
        return BUILTIN[spec.name]
    if not spec.callable and spec.name in published_names():
        return PublishedTrack(spec.name, spec, storm, archive)
    refuse_unused(spec, settings.OF_FUNCTION, spec.name, "a function")
    return Function(spec.name, spec, spec.callable or installed_models()[spec.name].value)


def _build_blend(spec: ModelSpec, storm: str | None, archive: Archive, others: dict[str, Model]) -> Blend:
    path = Path(spec.path[0]).expanduser()
    weights = read_blend(path)
    absent = [name for name in weights.weights if name not in others and name not in configs.models()]
    if absent:
        raise InputError(f"{path}: the blend needs {', '.join(absent)}; give each with --model NAME=PATH")
    members = {}
    for name in weights.weights:
        if name in others:
            members[name] = others[name]
        else:
            members[name] = build(ModelSpec(name=name), storm, archive)
    return Blend(spec.name, path, weights, members)


def _build_from_files(spec: ModelSpec) -> Model:
    """Build a gridded model if any of the files is a grid, and otherwise one that is given along a track."""
    paths = find_files(*spec.path)
    grids = []
    track_paths = []
    refusals = []
    for path in paths:
        try:
            grid = open_grid(path, Request(spec.name, spec, purpose="modelled"))
        except NoDensityError as error:
            refusals.append(error)
            continue
        if grid:
            grids.append(grid)
        elif not _is_gitm_block(path):
            track_paths.append(path)

    if grids:
        settings.refuse_unused_by_grids(spec, grids)
        return GridFiles(spec.name, spec, grids, passed_over=len(paths) - len(grids))
    if refusals and not track_paths:
        raise refusals[0]
    return TrackFiles(spec.name, spec, track_paths, file_warnings=passed_over(refusals))


def _is_gitm_block(path: Path) -> bool:
    """Tell whether a file is one processor's part of a GITM snapshot, such as NAME.b0001 beside NAME.header."""
    return path.suffix[2:].isdigit() and path.with_suffix(".header").exists()
