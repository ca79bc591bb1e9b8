"""Hosts that have asked us to stop. A pause is kept in the cache, so it binds all workers and later runs."""

import json
import time
from contextlib import suppress
from pathlib import Path
from urllib.parse import urlsplit

from thermoscore.catalog import configs
from thermoscore.core.errors import InputError
from thermoscore.core.files.hashing import digest
from thermoscore.core.files.writing import write_file
from thermoscore.core.locations import cache_folder
from thermoscore.core.times import DAY, MINUTE, iso_minute

PAUSES = "pauses-v1"
_LONGEST = DAY


def _file(source: str) -> Path:
    policy = configs.source(source)
    return cache_folder() / PAUSES / f"{policy.same_host_as or source}-{digest(urlsplit(policy.url).netloc)[:12]}.json"


def pause(source: str, seconds: float) -> None:
    """Keeps every run from asking this source's host for so long. A longer pause stays."""
    if min(seconds, _LONGEST) > seconds_left(source):
        with suppress(InputError, OSError):
            write_file(_file(source), json.dumps({"until": time.time() + min(seconds, _LONGEST)}))


def seconds_left(source: str) -> float:
    """How long the source's host must still be left alone; 0 if it may be asked."""
    with suppress(OSError, ValueError, KeyError, TypeError):
        return max(float(json.loads(_file(source).read_bytes())["until"]) - time.time(), 0.0)
    return 0.0


def pause_text(source: str) -> str:
    """Until when, in words."""
    until = time.time() + seconds_left(source) + MINUTE - 1
    return f"it asked us to slow down, so it is left alone until {iso_minute(until)} UTC"
