"""The facts that `inspect` shows of one series, orbit, grid or driver table."""

from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from thermoscore.catalog.labels import labelled_satellite
from thermoscore.core.times import DAY, Floats, duration_text, iso, iso_date, span_text
from thermoscore.core.track import cadence
from thermoscore.core.wording import counted, counts_text
from thermoscore.drivers.readers import DriverFile
from thermoscore.formats.grids.field import Field, GridFile
from thermoscore.formats.netcdf import as_floats
from thermoscore.formats.reading import Purpose, Request
from thermoscore.observations.merging import merge
from thermoscore.observations.pieces import FileSeries
from thermoscore.observations.series import Series
from thermoscore.results.provenance import Column

_MOST_SATELLITES_NAMED = 5


@dataclass(frozen=True)
class Description:
    """One series, grid or driver table: facts by their label, and the columns that were taken."""

    title: str
    facts: dict[str, str]
    choices: tuple[Column, ...] = ()
    warnings: list[str] = field(default_factory=list)


def describe_series(piece: FileSeries, path: Path, request: Request) -> Description:
    """Describe one series of a file."""
    origin = piece.series.origins[0]
    series = merge([replace(piece.series)], str(path))
    track = series.track
    facts = {"Format": origin.format, "Holds": _what_it_holds(series, request.purpose)}
    if piece.satellite:
        facts["Satellite"] = labelled_satellite(piece.satellite, request.name)
    facts["Clock"] = "UTC" if origin.clock in (None, "UTC") else f"{origin.clock}, converted to UTC"
    if len(track):
        facts |= time_facts(np.unique(track.time))
    if np.isfinite(track.altitude).any():
        facts["Heights"] = f"{np.nanmin(track.altitude):.1f} to {np.nanmax(track.altitude):.1f} km"
    if len(track) and request.purpose != "positions":
        facts["Densities"] = f"{series.density.min():.3g} to {series.density.max():.3g} kg/m³"
    facts["Rows"] = f"{len(track):,} used; dropped: {counts_text(series.dropped)}"
    if series.spare_densities:
        facts["Other densities"] = ", ".join(series.spare_densities)
    return Description(_title(piece, path), facts, origin.columns)


def describe_element_sets(pieces: list[FileSeries], path: Path, request: Request) -> Description:
    """Describe all the element sets of a file at once, without flying any."""
    epochs = np.sort(np.concatenate([piece.element_sets[0] for piece in pieces if piece.element_sets]))
    labels = list(dict.fromkeys(piece.satellite for piece in pieces if piece.satellite))
    names = ", ".join(labelled_satellite(label, request.name) for label in labels[:_MOST_SATELLITES_NAMED])
    if len(labels) > _MOST_SATELLITES_NAMED:
        names += f" and {len(labels) - _MOST_SATELLITES_NAMED:,} more"
    facts = {"Format": pieces[0].series.origins[0].format, "Holds": "an orbit, without densities"}
    if labels:
        facts["Satellite"] = names
    if len(labels) > 1:
        facts["Holds"] = f"the orbits of {len(labels):,} satellites, without densities"
        facts["Span"] = span_text(epochs[0], epochs[-1])
    else:
        facts |= time_facts(np.unique(epochs))
    facts["Rows"] = counted(len(epochs), "element set")
    return Description(str(path), facts)


def _title(piece: FileSeries, path: Path) -> str:
    if piece.file_name in path.name:
        return str(path)
    return f"{path} ({piece.file_name})"


def describe_grid(file: GridFile) -> Description:
    """Describe a gridded file by its times and its first snapshot."""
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
        if isinstance(series.average, float):
            return f"global means over {duration_text(series.average)}, one a day"
        return "daily global means"
    if series.sampling == "point":
        kind = "single samples"
    elif series.sampling == "orbit-mean":
        kind = "daily means"
    elif series.average in (None, "orbit"):
        kind = "means over one orbit"
    else:
        kind = f"means over {duration_text(float(series.average or 0))}"
    if series.normalised_km:
        kind += f" normalised to {series.normalised_km:g} km"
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


def describe_drivers(file: DriverFile, path: Path) -> Description:
    """Describe one table of a driver file."""
    facts = {
        "Format": file.origin.format,
        "Holds": f"drivers ({file.kind}), for --drivers",
        "Span": f"{iso_date(file.table.first_day * DAY)} to {iso_date(file.table.end_day * DAY - 1)}",
    }
    return Description(str(path), facts)
