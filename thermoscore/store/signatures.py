"""Recognising our own files by their content, in folders whose record was deleted or is from release 0.1."""

import json
import re
from contextlib import suppress
from pathlib import Path

from thermoscore.core.errors import InputError
from thermoscore.formats.netcdf import attribute, open_netcdf

# How each kind of file begins, by its name.
_BEGINNINGS = {
    "scores.json": rb'{"format_version":\d+,"event":{',
    "campaign.json": rb'{"format_version":\d+,"title":',
    "scores.csv": rb"event,satellite,model,protocol,scope,metric,value,n,ci_low,ci_high\r?\n",
    "forecasts.csv": rb"event,satellite,model,protocol,issue_time,lead_h,",
    "leaderboard.csv": rb"satellite,model,protocol,scope,metric,value,n,ci_low,ci_high(,cases)?\r?\n",
    "windows.csv": rb"event,satellite,model,scope,start,end,n,coverage,used,",
    "scorecard.html": rb"(?s)<!doctype html>.* \xc2\xb7 thermoscore</title>",
    "index.html": rb"(?s)<!doctype html>.* \xc2\xb7 thermoscore</title>",
}


def looks_like_ours(path: Path, anchor: Path) -> bool:
    """Whether `path` is a file that goes with our scores.json or campaign.json at `anchor`."""
    if not _begins_as_ours(anchor):
        return False
    if path.name in ("scorecard.pdf", "index.pdf"):
        return path.is_file() and b"/Creator(Typst" in path.read_bytes().replace(b"/Creator (", b"/Creator(")
    if path.suffix == ".nc":
        return path.name in track_names(anchor) and _is_our_netcdf(path)
    return _begins_as_ours(path)


def holds_campaign(folder: Path) -> bool:
    """Whether the folder has a campaign.json of ours."""
    return _begins_as_ours(folder / "campaign.json")


def track_names(scores: Path) -> list[str]:
    """The track files that were written with this scores.json."""
    with suppress(OSError, ValueError, KeyError, TypeError):
        return [f"track-{part['satellite']}.nc" for part in json.loads(scores.read_bytes())["satellites"]]
    return []


def _begins_as_ours(path: Path) -> bool:
    with suppress(OSError, KeyError), path.open("rb") as file:
        return bool(re.match(_BEGINNINGS[path.name], file.read(4096)))
    return False


def _is_our_netcdf(path: Path) -> bool:
    with suppress(InputError), open_netcdf(path) as dataset:
        return attribute(dataset, "source").startswith("thermoscore ")
    return False
