"""Reading a track file, through a cache of the large ones once parsed."""

import hashlib
from dataclasses import astuple, dataclass, replace
from pathlib import Path

import numpy as np

from thermoscore.archive import cache
from thermoscore.core.files.hashing import code_digest, digest
from thermoscore.core.files.unpacking import read_bytes
from thermoscore.formats.reading import NoDensityError, Reading, Request
from thermoscore.formats.tracks.detect import members, read_member
from thermoscore.results.provenance import Column, Origin

# Parsing text is the slowest part of a run whose models are cached, and each event of a campaign meets every file.
_WORTH_CACHING_BYTES = 128 << 10


@dataclass(frozen=True)
class ParsedTable:
    """One table of a file, as its reader returned it.

    Attributes:
        reading: The rows.
        request: The caller's request, with this table's label and file name for messages.
        origin: The record of the file for the provenance.
        states_clock: That of the table's `TrackFormat`.
        claims_orbit: That of the table's `TrackFormat`.
    """

    reading: Reading
    request: Request
    origin: Origin
    states_clock: bool
    claims_orbit: bool


def read_file(path: Path, request: Request) -> list[ParsedTable | NoDensityError]:
    """Read each table in a file, archive or workbook. For one that holds no track, return the reason."""
    content = read_bytes(path)
    checksum = hashlib.sha256(content).hexdigest()
    if len(content) <= _WORTH_CACHING_BYTES:
        return _parse(content, path, checksum, request)

    key = digest(checksum, str(path), request.name, request.spec, request.purpose, code_digest())
    if cached := _load(key, path, checksum, request):
        return [cached]
    tables = _parse(content, path, checksum, request)
    if len(tables) == 1 and isinstance(tables[0], ParsedTable) and _can_be_cached(tables[0].reading):
        _store(key, tables[0])
    return tables


def _parse(content: bytes, path: Path, checksum: str, request: Request) -> list[ParsedTable | NoDensityError]:
    """Unpack a file's content, and give each table to its format's reader."""
    tables: list[ParsedTable | NoDensityError] = []
    for member, is_sheet in members(content, path):
        member_request = replace(request, label=member.label, file_name=member.name)
        try:
            reading, track_format = read_member(member, member_request, is_sheet)
        except NoDensityError as error:
            tables.append(error)
            continue
        table = ParsedTable(
            reading=reading,
            request=member_request,
            origin=_origin(path, checksum, track_format.name, reading),
            states_clock=track_format.states_clock,
            claims_orbit=track_format.claims_orbit,
        )
        tables.append(table)
    return tables


def _origin(path: Path, checksum: str, format_name: str, reading: Reading) -> Origin:
    return Origin(name=path.name, format=format_name, sha256=checksum, columns=reading.choices, clock=reading.clock)


def _can_be_cached(reading: Reading) -> bool:
    """Tell whether a reading has no arrays but the six that `_store` keeps."""
    others = (reading.satellite, reading.issued, reading.uncertainty, reading.elements)
    return not any(isinstance(values, np.ndarray) for values in others)


def _store(key: str, table: ParsedTable) -> None:
    """Keep a table in the cache: its columns end to end as one array, and all else as JSON."""
    reading = table.reading
    flags = np.zeros(len(reading.time)) if reading.flagged is None else reading.flagged
    columns = [reading.time, reading.latitude, reading.longitude, reading.altitude, reading.density, flags]
    details = {
        "format": table.origin.format,
        "states_clock": table.states_clock,
        "claims_orbit": table.claims_orbit,
        "label": table.request.label,
        "file_name": table.request.file_name,
        "satellite": reading.satellite,
        "sampling": reading.sampling,
        "average": reading.average,
        "notes": reading.notes,
        "choices": [astuple(choice) for choice in reading.choices],
        "clock": reading.clock,
        "spare_densities": reading.spare_densities,
        "created": reading.created,
        "normalised_km": reading.normalised_km,
        "settings_used": sorted(reading.settings_used),
    }
    cache.store_array(key, np.concatenate(columns), details)


def _load(key: str, path: Path, checksum: str, request: Request) -> ParsedTable | None:
    """Return the table that `_store` kept under this key, or None."""
    stored = cache.load_array(key)
    if stored is None:
        return None
    values, details = stored
    time, latitude, longitude, altitude, density, flags = values.reshape(6, -1)
    reading = Reading(
        time=time,
        latitude=latitude,
        longitude=longitude,
        altitude=altitude,
        density=density,
        flagged=flags != 0,
        satellite=details["satellite"],
        sampling=details["sampling"],
        average=details["average"],
        notes=details["notes"],
        choices=tuple(Column(*fields) for fields in details["choices"]),
        clock=details["clock"],
        spare_densities=tuple(details["spare_densities"]),
        created=details["created"],
        normalised_km=details["normalised_km"],
        settings_used=frozenset(details["settings_used"]),
    )
    return ParsedTable(
        reading=reading,
        request=replace(request, label=details["label"], file_name=details["file_name"]),
        origin=_origin(path, checksum, details["format"], reading),
        states_clock=details["states_clock"],
        claims_orbit=details["claims_orbit"],
    )
