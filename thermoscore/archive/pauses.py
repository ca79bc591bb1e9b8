"""Hosts that have asked us to stop. A pause is kept in the cache, so it binds all workers and later runs."""

import json
import time
from contextlib import suppress
from pathlib import Path
from urllib.parse import urlsplit

from thermoscore.archive.cache import UNREADABLE_RECORD
from thermoscore.catalog import configs
from thermoscore.core.errors import InputError
from thermoscore.core.files.hashing import digest
from thermoscore.core.files.writing import write_file
from thermoscore.core.locations import cache_folder
from thermoscore.core.times import DAY, MINUTE, iso_minute

PAUSES = "pauses-v1"
_LONGEST_S = DAY


def _file(source: str) -> Path:
    """Return the file that holds the pause of a source's host. A mirror on another host has its own."""
    policy = configs.source(source)
    name = policy.same_host_as or source
    host_digest = digest(urlsplit(policy.url).netloc)[:12]
    return cache_folder() / PAUSES / f"{name}-{host_digest}.json"


def pause(source: str, seconds: float) -> None:
    """Keep every run from asking this source's host for so long, but at most a day. A longer pause stays."""
    seconds = min(seconds, _LONGEST_S)
    if seconds > seconds_left(source):
        with suppress(InputError, OSError):
            write_file(_file(source), json.dumps({"until": time.time() + seconds}))


def seconds_left(source: str) -> float:
    """Return how long the source's host must still be left alone, which is 0 if it may be asked."""
    with suppress(*UNREADABLE_RECORD):
        record = json.loads(_file(source).read_bytes())
        return max(float(record["until"]) - time.time(), 0.0)
    return 0.0


def pause_text(source: str) -> str:
    """Say until when the source's host is left alone, rounded up to a whole minute."""
    until = time.time() + seconds_left(source) + MINUTE - 1
    return f"it asked us to slow down, so it is left alone until {iso_minute(until)} UTC"
