"""Writing stored storm scores in CCMC's form."""

from pathlib import Path

from thermoscore.core.errors import InputError
from thermoscore.core.progress import log
from thermoscore.folder.current import read_contents
from thermoscore.store.ccmc_scores import write_ccmc_scores


def export(folder: Path, out: Path) -> list[Path]:
    """Write one file to `out` for each model of the current results in `folder`, and return their paths."""
    contents = read_contents(folder)
    for warning in contents.warnings:
        log.warning("%s", warning)
    if not contents.current:
        raise InputError(f"{folder}: there is nothing to export: none of its results is current")
    paths = write_ccmc_scores([stored.result for stored in contents.current], out)
    if not paths:
        raise InputError("there is nothing to export: CCMC's form holds the phases protocol, which only storms have")
    return paths
