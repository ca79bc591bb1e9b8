"""Reading a track file, through a cache of the large ones once parsed."""

import hashlib
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from thermoscore.archive import cache
from thermoscore.core.files.hashing import Origin, code_digest, digest
from thermoscore.core.files.unpacking import read_bytes, unpack
from thermoscore.formats.reading import Reading, Request
from thermoscore.formats.tracks.detect import (
    read_member,
)

# Parsing text is the slowest part of a run whose models are cached.
_WORTH_CACHING_BYTES = 2 << 20


def _store(key: str, reading: Reading, details: dict[str, Any]) -> None:
    flags = np.zeros(len(reading.time)) if reading.flagged is None else reading.flagged
    columns = [reading.time, reading.latitude, reading.longitude, reading.altitude, reading.density, flags]
    labels = {"satellite": reading.satellite, "sampling": reading.sampling, "notes": reading.notes}
    cache.store_array(key, np.concatenate(columns), details | {"labels": labels})


def read_file(path: Path, request: Request) -> list[tuple[Reading, Request, Origin]]:
    """Each track in a file or archive, with the request that names it in messages."""
    content = read_bytes(path)
    checksum = hashlib.sha256(content).hexdigest()
    key = digest(checksum, str(path), request, code_digest()) if len(content) > _WORTH_CACHING_BYTES else None
    if key and (stored := cache.load_array(key)):
        (time, latitude, longitude, altitude, density, flags), details = stored[0].reshape(6, -1), stored[1]
        reading = Reading(time, latitude, longitude, altitude, density, flags != 0, **details["labels"])
        return [(reading, replace(request, **details["names"]), Origin(path.name, details["format"], checksum))]
    tracks = []
    for member in unpack(content, path.name, str(path)):
        named = replace(request, label=member.label, file_name=member.name)
        reading, detected = read_member(member, named)
        tracks.append((reading, named, Origin(path.name, detected, checksum)))
    if key and len(tracks) == 1 and not isinstance(reading.satellite, np.ndarray):
        _store(key, reading, {"format": detected, "names": {"label": named.label, "file_name": named.file_name}})
    return tracks
