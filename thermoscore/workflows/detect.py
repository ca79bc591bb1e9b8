"""Finding storms in the ap record, and writing their event files."""

from pathlib import Path

import numpy as np

from thermoscore.archive.client import Archive
from thermoscore.catalog import configs
from thermoscore.core.errors import DataUnavailableError, InputError
from thermoscore.core.files.writing import check_replaceable, write_file
from thermoscore.core.progress import log
from thermoscore.core.times import as_datetime, iso_date
from thermoscore.drivers.store import Drivers, hours_between
from thermoscore.pipeline.observe import ap_record
from thermoscore.pipeline.options import Options
from thermoscore.results.storms import Storm
from thermoscore.scoring.storms import find_storms
from thermoscore.store.event_files import is_detected_suite, storm_text, suite_text


def detect_storms(start: float, end: float, options: Options) -> list[Storm]:
    """Find the storms whose t0 lies between two Unix times."""
    if end <= start:
        raise InputError("--to must be after --from")
    hours = hours_between(start, end)
    drivers = Drivers(Archive(options.offline), options.drivers, options.fresh_drivers)
    table = drivers.table_with_gaps("space-weather", hours)
    unknown = hours[np.isnan(table.at("ap", hours))]
    if len(unknown):
        raise DataUnavailableError(
            f"no ap from {iso_date(unknown[0])} to {iso_date(unknown[-1])}. Shorten the span, give CelesTrak's "
            "SW-All.csv with --drivers FILE, or run with a network so that it is fetched"
        )
    return [storm for storm in find_storms(*ap_record(table, start, end)) if start <= storm.t0 < end]


def write_events(storms: list[Storm], satellites: tuple[str, ...], folder: Path) -> dict[Path, Storm]:
    """Write a file for each storm, and a suite of them. Never replace a file that the user has since edited."""
    check_replaceable(folder / "detected.yaml", is_detected_suite)
    written = {}
    for storm in storms:
        path = folder / as_datetime(storm.t0).strftime("storm-%Y-%j.yaml")
        names = [configs.satellite_name(name) for name in satellites]
        if not names:
            names = _flying(storm)
        if not names:
            log.warning("%s is left out: no archive has a satellite for it. Name one with --satellite.", path.stem)
            continue
        text = storm_text(storm, names)
        if path.exists() and path.read_bytes() != text.encode():
            log.warning("%s exists with other content and is kept.", path)
        else:
            write_file(path, text)
        written[path] = storm
    if written:
        write_file(folder / "detected.yaml", suite_text([path.name for path in written]))
    return written


def _flying(storm: Storm) -> list[str]:
    """List the satellites of CCMC's assessment that had data during the storm."""
    return [name for name, info in configs.satellites().items() if info.ccmc and not info.known_gap(*storm.span)]
