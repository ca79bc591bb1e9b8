"""What would be read from a file or folder, or the setting that is needed.

Each file is described by itself. Whether the files can be scored, and with which warnings, is left to `run`'s code.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path

from thermoscore.archive.client import Archive
from thermoscore.catalog.schema import Event, FileSpec, ModelSpec, ObservationSpec
from thermoscore.catalog.yaml_files import validate
from thermoscore.core.errors import InputError, ThermoscoreError
from thermoscore.core.files.finding import find_files
from thermoscore.core.named import Setting
from thermoscore.core.times import EARLIEST, LATEST, YEAR, iso_date
from thermoscore.core.workers.executor import Executor
from thermoscore.drivers.readers import read_driver_file
from thermoscore.drivers.store import Drivers, hours_between
from thermoscore.formats.grids.detect import open_grid
from thermoscore.formats.reading import NoDensityError, OrbitOnlyError, Purpose, Request
from thermoscore.models import registry
from thermoscore.models.track_files import TrackFiles
from thermoscore.observations.choosing import of_satellite
from thermoscore.observations.cleaning import drop_warnings
from thermoscore.observations.files import join, passed_over
from thermoscore.observations.observer import Observer
from thermoscore.observations.orbit_check import check_orbit
from thermoscore.observations.pieces import FileSeries, read_pieces
from thermoscore.observations.settings import refuse_unused
from thermoscore.pipeline.observe import checked_observations
from thermoscore.pipeline.options import changed, settings_of
from thermoscore.workflows.describe import (
    Description,
    describe_drivers,
    describe_element_sets,
    describe_grid,
    describe_series,
)

# Stands for the satellite or model in advice, unless the user names it.
UNNAMED = "NAME"
_MOST_SATELLITES_CHECKED = 20
# Flying decades of element sets takes minutes and gigabytes.
_LONGEST_ORBIT_CHECKED = YEAR


@dataclass
class Inspection:
    """What was found in the files of one path.

    Attributes:
        descriptions: One for each series, grid and driver table.
        warnings: Whole sentences.
        errors: Why a file cannot be read, or why a run would refuse the files.
        pieces: The series that were read, by what they were read as.
        has_grids: Whether any of the files is gridded.
        is_mixture: Whether the files are of several formats, and so were not checked as one series.
    """

    descriptions: list[Description] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    errors: list[ThermoscoreError] = field(default_factory=list)
    pieces: dict[Purpose, list[FileSeries]] = field(default_factory=dict)
    has_grids: bool = False
    is_mixture: bool = False


def inspect(pattern: str, name: str, settings: tuple[Setting, ...], as_model: bool) -> Inspection:
    """Describe what each file holds, and check the files as a run would. `name` is the satellite's or the model's."""
    spec: FileSpec = ModelSpec(name=name, path=[pattern]) if as_model else ObservationSpec(path=[pattern])
    own_settings = [_for_name(name, setting, type(spec)) for setting in settings]
    spec = changed(spec, settings_of(name, own_settings), "--set")
    request = Request(name, spec, "modelled" if as_model else "observed", label=pattern)

    by_file = {path: _describe_file(path, request) for path in find_files(pattern)}
    whole = _combined(by_file.values())
    formats = {piece.series.origins[0].format for pieces in whole.pieces.values() for piece in pieces}
    if name != UNNAMED or len(formats) < 2:
        _check(whole, request)
        return whole

    # Nobody has said that such a mixture is one series.
    for path, found in by_file.items():
        _check(found, replace(request, spec=spec.model_copy(update={"path": [str(path)]}), label=str(path)))
    return replace(_combined(by_file.values()), is_mixture=True)


def _combined(inspections: Iterable[Inspection]) -> Inspection:
    whole = Inspection()
    for found in inspections:
        whole.descriptions += found.descriptions
        whole.warnings += found.warnings
        whole.errors += found.errors
        whole.has_grids |= found.has_grids
        for purpose, pieces in found.pieces.items():
            whole.pieces.setdefault(purpose, []).extend(pieces)
    return whole


def _for_name(name: str, setting: Setting, kind: type[FileSpec]) -> Setting:
    """Give a setting to `name`. Here the user may write KEY=VALUE, or NAME.KEY=VALUE with any name."""
    key = setting.key
    first, dot, rest = key.partition(".")
    if dot and first.lower() not in kind.model_fields:
        key = rest
    own = Setting(f"{name}.{key}", setting.value)
    if not own.keys_for(name):
        raise InputError(f"--set {setting}: expected KEY=VALUE or NAME.KEY=VALUE")
    return own


def _describe_file(path: Path, request: Request) -> Inspection:
    """Describe a file, or keep the reason why it cannot be read."""
    found = Inspection()
    try:
        _try_each_kind(path, request, found)
    except InputError as error:
        found.errors.append(error)
    return found


def _try_each_kind(path: Path, request: Request, found: Inspection) -> None:
    """Try each thing that a file can be. If it is none, raise the error that it gives as a track of densities."""
    if grid := open_grid(path, request):
        found.descriptions.append(describe_grid(grid))
        found.has_grids = True
        return
    try:
        _describe_tracks(path, request, found)
    except OrbitOnlyError:
        _describe_tracks(path, replace(request, purpose="positions"), found)
    except InputError as error:
        if not _describe_drivers(path, found) and not _describe_as_other_table(path, request, error, found):
            raise


def _describe_drivers(path: Path, found: Inspection) -> bool:
    """Describe a driver file, and tell whether it is one."""
    try:
        found.descriptions += [describe_drivers(file, path) for file in read_driver_file(path)]
    except InputError:
        return False
    return True


def _describe_as_other_table(path: Path, request: Request, error: InputError, found: Inspection) -> bool:
    """Describe a table without the wanted densities as a model's or as an orbit, and tell whether it is either."""
    # Whoever names the satellite or model has said what the table is meant to be.
    if not isinstance(error, NoDensityError) or request.name != UNNAMED:
        return False
    purposes: tuple[Purpose, ...] = ("modelled", "positions")
    for purpose in purposes:
        try:
            _describe_tracks(path, replace(request, purpose=purpose), found)
        except InputError:
            continue
        option = "--obs" if request.purpose == "observed" else "--model"
        found.warnings.append(f"With {option}, a run would not use {error}")
        return True
    return False


def _describe_tracks(path: Path, request: Request, found: Inspection) -> None:
    """Describe each series in a file. Raise InputError if it holds none."""
    results = read_pieces(path, request)
    pieces = [result for result in results if isinstance(result, FileSeries)]
    errors = [result for result in results if isinstance(result, NoDensityError)]
    if errors and not pieces:
        raise errors[0]
    descriptions = [describe_series(piece, path, request) for piece in pieces if not piece.element_sets]
    if with_elements := [piece for piece in pieces if piece.element_sets]:
        descriptions.append(describe_element_sets(with_elements, path, request))
    found.descriptions += descriptions
    found.errors += errors
    found.pieces.setdefault(request.purpose, []).extend(pieces)


def _check(found: Inspection, request: Request) -> None:
    """Add the warnings or the error of a run, unless a file already has a fault at which a run would stop."""
    if all(isinstance(error, NoDensityError) for error in found.errors):
        try:
            warnings = _check_as_a_run(found, request)
            # The files that a run passes over are all among the errors, while a run names only the first few.
            said = passed_over([error for error in found.errors if isinstance(error, NoDensityError)])
            found.warnings += [warning for warning in warnings if warning not in said]
        except ThermoscoreError as error:
            found.errors.append(error)


def _check_as_a_run(found: Inspection, request: Request) -> list[str]:
    """Give the files to the code that a run gives them to, and return its warnings."""
    spec = request.spec
    if pieces := found.pieces.get("observed"):
        return _check_observations(pieces, request)
    if found.has_grids or "modelled" in found.pieces:
        given = spec.model_dump(exclude_defaults=True)
        model = registry.build(changed(ModelSpec(name=request.name), given, "--set"), None, Archive(offline=True))
        if isinstance(model, TrackFiles):
            return model.check_files(Executor())
    elif pieces := found.pieces.get("positions"):
        return _check_orbits(pieces, replace(request, purpose="positions"))
    elif found.descriptions:
        refuse_unused(spec, set(), request.name, "driver files")
    return []


def _check_observations(pieces: list[FileSeries], request: Request) -> list[str]:
    """Read the files as a run without an event does, for each satellite that `_selections` lists."""
    name = request.name
    archive = Archive(offline=True)
    start = min((piece.span[0] for piece in pieces if piece.span), default=EARLIEST)
    table = Drivers(archive).table_with_gaps("space-weather", hours_between(start, start + 1))
    warnings = []
    span = (EARLIEST, LATEST)
    last = max((piece.span[1] for piece in pieces if piece.span), default=start)
    if getattr(request.spec, "orbit", None) and last - start > _LONGEST_ORBIT_CHECKED:
        span = (EARLIEST, start + _LONGEST_ORBIT_CHECKED)
        warnings.append(f"Only the densities before {iso_date(span[1])} were checked along their orbit.")
    for spec in _selections(pieces, request):
        fields = {"id": "files", "kind": "period", "start": EARLIEST, "end": LATEST, "satellites": [name]}
        event = validate(Event, fields, "the name").model_copy(update={"observations": {name: spec}})
        for observed in checked_observations(Observer(event, archive, Executor()), name, span, table):
            warnings += observed.series.notes
    return warnings


def _check_orbits(pieces: list[FileSeries], request: Request) -> list[str]:
    """Check orbits as the setting `orbit` does. Element sets are flown only by a run, which knows its span."""
    warnings = []
    used = frozenset({"check_orbit"}).union(*(piece.series.settings_used for piece in pieces))
    refuse_unused(request.spec, used, request.name, request.spec.where)
    if request.name == UNNAMED and not request.spec.select:
        pieces = [piece for piece in pieces if not piece.element_sets]
    for spec in _selections(pieces, request):
        selected = replace(request, spec=spec)
        orbit = join([piece for piece in of_satellite(pieces, request.name, selected) if piece.span], selected)
        if getattr(spec, "check_orbit", True):
            check_orbit(orbit.track, selected)
        warnings += orbit.notes + drop_warnings(orbit)
    return warnings


def _selections(pieces: list[FileSeries], request: Request) -> list[FileSpec]:
    """List the settings to check the files with: the user's, or if no satellite is named, one for each in the files."""
    labels = list(dict.fromkeys(piece.satellite for piece in pieces if piece.satellite))
    if request.name != UNNAMED or request.spec.select or len(labels) < 2:
        return [request.spec]
    return [request.spec.model_copy(update={"select": label}) for label in labels[:_MOST_SATELLITES_CHECKED]]
