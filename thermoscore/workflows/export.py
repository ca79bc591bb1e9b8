"""Writing stored storm scores in CCMC's form."""

from pathlib import Path

from thermoscore.core.errors import InputError
from thermoscore.core.progress import log
from thermoscore.folder.current import stored_results
from thermoscore.store.ccmc_scores import write_ccmc_scores


def export(folder: Path, out: Path) -> list[Path]:
    """Write one file to `out` for each model of the current results in `folder`, and return their paths."""
    stored = stored_results(folder)
    for warning in stored.warnings:
        log.warning("%s", warning)
    if not stored.results:
        raise InputError(f"{folder}: there is nothing to export: none of its results is current")
    paths = write_ccmc_scores(list(stored.results.values()), out)
    if not paths:
        raise InputError("there is nothing to export: CCMC's form holds the phases protocol, which only storms have")
    return paths
