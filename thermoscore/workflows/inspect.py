"""What would be read from a file or folder, or the setting that is needed."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from thermoscore.archive.client import Archive
from thermoscore.catalog import configs
from thermoscore.catalog.schema import FileSpec, ModelSpec, ObservationSpec
from thermoscore.core.errors import InputError
from thermoscore.core.files.finding import find_files
from thermoscore.core.named import Setting
from thermoscore.core.times import DAY, Floats, duration_text, iso, iso_date, span_text
from thermoscore.core.track import cadence
from thermoscore.core.wording import counts_text
from thermoscore.drivers.readers import read_driver_file
from thermoscore.drivers.store import Drivers
from thermoscore.formats.grids.detect import open_grid
from thermoscore.formats.grids.field import Field, GridFile
from thermoscore.formats.netcdf import as_floats
from thermoscore.formats.reading import NoDensityError, Purpose, Request
from thermoscore.observations.cleaning import drop_warnings
from thermoscore.observations.files import FileSeries, read_pieces
from thermoscore.observations.merging import merge
from thermoscore.observations.orbit_check import check_orbit
from thermoscore.observations.series import Series
from thermoscore.pipeline.clock_check import clock_warnings
from thermoscore.pipeline.options import changed, settings_of
from thermoscore.results.provenance import Column

# Stands for the satellite or model in advice, unless the user names it.
UNNAMED = "NAME"
_OTHER_PURPOSES: tuple[Purpose, ...] = ("modelled", "positions")


@dataclass(frozen=True)
class Description:
    """One series, grid or driver table: facts by their label, and the columns that were taken."""

    title: str
    facts: dict[str, str]
    choices: tuple[Column, ...] = ()
    warnings: list[str] = field(default_factory=list)


def inspect(pattern: str, name: str, settings: tuple[Setting, ...], as_model: bool) -> list[Description | InputError]:
    """Describe what each file holds, or say why it cannot be read. `name` is the satellite's or the model's."""
    spec: FileSpec = ModelSpec(name=name) if as_model else ObservationSpec()
    own_settings = [_for_name(name, setting, type(spec)) for setting in settings]
    spec = changed(spec, settings_of(name, own_settings), "--set")
    request = Request(name, spec, "modelled" if as_model else "observed")
    found: list[Description | InputError] = []
    for path in find_files(pattern):
        try:
            found += _describe_file(path, request)
        except InputError as error:
            found.append(error)
    return found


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


def _describe_file(path: Path, request: Request) -> list[Description | InputError]:
    """Try each thing that a file can be. If it is none, raise the error that it gives as a track of densities."""
    if grid := open_grid(path, request):
        return [_grid(grid)]
    try:
        return _tracks(path, request)
    except InputError as error:
        with suppress(InputError):
            return [*_drivers(path)]
        if isinstance(error, NoDensityError):
            for purpose in _OTHER_PURPOSES:
                with suppress(InputError):
                    return _tracks(path, replace(request, purpose=purpose))
        raise


def _tracks(path: Path, request: Request) -> list[Description | InputError]:
    pieces = read_pieces(path, request)
    if not any(isinstance(piece, FileSeries) for piece in pieces):
        raise next(piece for piece in pieces if isinstance(piece, InputError))
    return [_track(piece, path, request) if isinstance(piece, FileSeries) else piece for piece in pieces]


def _track(piece: FileSeries, path: Path, request: Request) -> Description:
    """Describe one series of a file, after the checks that a run would make."""
    origin = piece.series.origins[0]
    request = replace(request, label=str(path))
    series = merge([piece.series], str(path))
    track = series.track
    warnings = series.notes + drop_warnings(series)
    facts = {"Format": origin.format, "Holds": _what_it_holds(series, request.purpose)}
    if piece.satellite:
        facts["Satellite"] = configs.labelled_satellite(piece.satellite, request.name)
    facts["Clock"] = "UTC" if origin.clock in (None, "UTC") else f"{origin.clock}, converted to UTC"
    if len(track):
        facts |= time_facts(np.unique(track.time))
    if np.isfinite(track.altitude).any():
        facts["Heights"] = f"{np.nanmin(track.altitude):.1f} to {np.nanmax(track.altitude):.1f} km"
    if len(track) and request.purpose != "positions":
        facts["Densities"] = f"{series.density.min():.3g} to {series.density.max():.3g} kg/m³"
    facts["Rows"] = f"{len(track):,} used; dropped: {counts_text(series.dropped)}"
    if isinstance(request.spec, ObservationSpec) and request.spec.check_orbit and series.claims_orbit:
        check_orbit(track, request)
    if len(track) and request.purpose == "observed":
        table = Drivers(Archive(offline=True)).table_with_gaps("space-weather", track.time[:1])
        warnings += clock_warnings(series, request.name, table)
    if series.spare_densities:
        facts["Other densities"] = ", ".join(series.spare_densities)
    title = str(path) if piece.file_name in path.name else f"{path} ({piece.file_name})"
    return Description(title, facts, origin.columns, warnings)


def _grid(file: GridFile) -> Description:
    holds = "a model's columns along a satellite's track" if file.has_profiles else "a model's grid"
    facts = {"Format": file.format, "Holds": f"{holds}, for --model", "Snapshots": f"{len(file.times):,}"}
    if len(file.times):
        facts |= time_facts(np.unique(file.times))
        (first,) = file.snapshots([int(np.argmin(file.times))], 0.0)
        facts |= _field_facts(first)
    if file.issued:
        facts["Forecast cycle"] = iso(file.issued)
    return Description(str(file.path), facts, file.choices, [f"{file.path.name} {note}" for note in file.notes])


def _field_facts(first: Field) -> dict[str, str]:
    """Describe the axes and the densities of a grid's first snapshot."""
    facts = {}
    for label, values in (("Longitudes", first.longitude), ("Latitudes", first.latitude)):
        if len(values) > 1:
            facts[label] = f"{len(values)}, from {values[0]:g}° to {values[-1]:g}°"
    height = as_floats(first.height) * first.km_per_unit
    density = as_floats(first.density) * first.kg_m3_per_unit
    density = density[density > 0]
    if np.isfinite(height).any():
        facts["Heights"] = f"{len(height)} levels, from {np.nanmin(height):.1f} to {np.nanmax(height):.1f} km at first"
    if len(density):
        facts["Densities"] = f"{density.min():.3g} to {density.max():.3g} kg/m³ at first"
    if first.packing_step:
        facts["Packing"] = f"integers, in steps of {first.packing_step:.2g} kg/m³"
    return facts


def _what_it_holds(series: Series, purpose: Purpose) -> str:
    if not len(series.density):
        return "no usable rows"
    if purpose == "positions":
        return "an orbit, without densities"
    if series.sampling == "global-mean":
        return "daily global means"
    if series.sampling == "point":
        kind = "single samples"
    elif series.sampling == "orbit-mean":
        kind = "daily means"
    elif series.average in (None, "orbit"):
        kind = "means over one orbit"
    else:
        kind = f"means over {duration_text(float(series.average or 0))}"
    positions = "with positions" if series.track.is_placed else "without positions"
    return f"{kind}, {positions}"


def time_facts(time: Floats) -> dict[str, str]:
    """Describe the span and the cadence of sorted Unix times."""
    facts = {"Span": span_text(time[0], time[-1])}
    if step := cadence(time):
        facts["Cadence"] = duration_text(step)
        longest = float(np.diff(time).max())
        if longest > 1.5 * step:
            facts["Cadence"] += f"; the longest gap is {duration_text(longest)}"
    return facts


def _drivers(path: Path) -> list[Description]:
    descriptions = []
    for file in read_driver_file(path):
        facts = {
            "Format": file.origin.format,
            "Holds": f"drivers ({file.kind}), for --drivers",
            "Span": f"{iso_date(file.table.first_day * DAY)} to {iso_date(file.table.end_day * DAY - 1)}",
        }
        descriptions.append(Description(str(path), facts))
    return descriptions
