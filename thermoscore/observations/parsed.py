"""Reading a track file, through a cache of the large ones once parsed."""

import hashlib
from dataclasses import astuple, replace
from pathlib import Path
from typing import Any

import numpy as np

from thermoscore.archive import cache
from thermoscore.core.files.hashing import code_digest, digest
from thermoscore.core.files.unpacking import read_bytes
from thermoscore.formats.reading import NoDensityError, Reading, Request
from thermoscore.formats.tracks.detect import members, read_member
from thermoscore.results.provenance import Column, Origin

# Parsing text is the slowest part of a run whose models are cached, and a campaign meets each file twice.
_WORTH_CACHING_BYTES = 128 << 10

# A table's rows, the request that names it in messages, and its provenance.
Parsed = tuple[Reading, Request, Origin]


def read_file(path: Path, request: Request) -> list[Parsed | NoDensityError]:
    """Each table in a file, archive or workbook, or the reason why it holds no track."""
    content = read_bytes(path)
    checksum = hashlib.sha256(content).hexdigest()
    key = None
    if len(content) > _WORTH_CACHING_BYTES:
        key = digest(checksum, str(path), request.name, request.spec, request.purpose, code_digest())

    def parsed(reading: Reading, named: Request, detected: str) -> Parsed:
        return reading, named, Origin(path.name, detected, checksum, reading.choices, reading.clock)

    if key and (stored := cache.load_array(key)):
        details = stored[1]
        return [parsed(_restored(*stored), replace(request, **details["names"]), details["format"])]
    tables: list[Parsed | NoDensityError] = []
    for member, container in members(content, path):
        named = replace(request, label=member.label, file_name=member.name)
        try:
            reading, detected = read_member(member, named)
        except NoDensityError as error:
            tables.append(error)
        else:
            tables.append(parsed(reading, named, container or detected))
    if key and len(tables) == 1 and not isinstance(tables[0], NoDensityError):
        _store(key, *tables[0])
    return tables


def _store(key: str, reading: Reading, named: Request, origin: Origin) -> None:
    if isinstance(reading.satellite, np.ndarray) or reading.is_computed:
        return
    if reading.issued is not None or reading.uncertainty is not None:
        return
    flags = np.zeros(len(reading.time)) if reading.flagged is None else reading.flagged
    columns = [reading.time, reading.latitude, reading.longitude, reading.altitude, reading.density, flags]
    details = {
        "format": origin.format,
        "names": {"label": named.label, "file_name": named.file_name},
        "labels": {name: getattr(reading, name) for name in ("satellite", "sampling", "average", "notes", "clock")},
        "choices": [astuple(choice) for choice in reading.choices],
        "spare": reading.spare_densities,
    }
    cache.store_array(key, np.concatenate(columns), details)


def _restored(values: np.ndarray, details: dict[str, Any]) -> Reading:
    time, latitude, longitude, altitude, density, flags = values.reshape(6, -1)
    return Reading(
        time,
        latitude,
        longitude,
        altitude,
        density,
        flags != 0,
        choices=tuple(Column(*fields) for fields in details["choices"]),
        spare_densities=tuple(details["spare"]),
        **details["labels"],
    )
