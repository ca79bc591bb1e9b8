"""The text of the event files and suites that we write."""

import re
from pathlib import Path

from thermoscore.catalog.schema import EVENT_FORMAT
from thermoscore.core.files.unpacking import read_bytes
from thermoscore.core.times import as_datetime, iso
from thermoscore.results.storms import Storm


def storm_text(storm: Storm, satellites: list[str]) -> str:
    """Return the text of an event file that spans the storm's phases."""
    day = as_datetime(storm.t0)
    return (
        f"format: {EVENT_FORMAT}\nkind: storm\ntitle: Storm of {day.day} {day:%B %Y}\n"
        f"source: Detected in the ap record by CCMC's rule ({storm.category.replace('_', ' ')})\n"
        f"start: {iso(storm.span[0])}\nend: {iso(storm.span[1])}\nt0: {iso(storm.t0)}\npeak_ap: {storm.peak_ap:.0f}\n"
        f"satellites: [{', '.join(satellites)}]\n"
    )


def suite_text(file_names: list[str]) -> str:
    """Return the text of a suite of detected storms."""
    members = "".join(f"  - {name}\n" for name in file_names)
    return f"format: {EVENT_FORMAT}\nkind: suite\ntitle: Detected storms\nevents:\n{members}"


def is_detected_suite(path: Path) -> bool:
    """Tell whether the file is just as `suite_text` makes one, so that nobody has edited it."""
    text = read_bytes(path).decode(errors="replace")
    return text == suite_text(re.findall(r"(?m)^  - (storm-\d{4}-\d{3}\.yaml)$", text))
