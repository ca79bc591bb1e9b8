"""What the EVENT arguments of a run stand for in its output folder: campaigns, and results that it may touch."""

import os
import re
from contextlib import suppress
from pathlib import Path

from thermoscore.catalog.events import catalog, locate, read_entry, resolve
from thermoscore.catalog.schema import Event, Suite
from thermoscore.core.errors import InputError
from thermoscore.core.files.decoding import to_utf8
from thermoscore.core.files.unpacking import peek
from thermoscore.results.campaign import EventGroup
from thermoscore.store.versions import CAMPAIGN

_ID_LINE = re.compile(r"""^id\s*:\s*["']?(\w[^"'/\\\n]*?)["']?\s*(?: #.*)?$""", re.MULTILINE | re.IGNORECASE)


def campaigns_of(names: list[str | Path], events: list[Event], out: Path) -> list[EventGroup]:
    """Sort a run's events into campaigns: one for each suite, and one for the other events if there are several."""
    in_run = [event.id for event in events]
    groups: dict[str | None, EventGroup] = {}
    listed = []
    for name in names:
        path = locate(str(name), None)
        entry = read_entry(path)
        if isinstance(entry, Suite):
            suite = _suite_key(path, out)
            ids = [event.id for event in resolve([name]) if event.id in in_run]
            groups[suite] = EventGroup(ids, suite, entry.title or path.stem)
        elif entry.id in in_run:
            listed.append(entry.id)
    listed = list(dict.fromkeys(listed))
    if len(listed) > 1:
        groups[None] = EventGroup(listed)
    return list(groups.values())


def named_ids(names: list[str | Path], out: Path) -> list[str]:
    """List the ids of the events that the names stand for, as far as that is known if a file is broken or missing."""
    ids = []
    for name in names:
        ids += _ids_behind(str(name), (), out)
    return list(dict.fromkeys(ids))


def _ids_behind(name: str, within: tuple[Path, ...], out: Path) -> list[str]:
    """List the ids behind one name. `within` holds the suites that led to it."""
    suite = within[-1] if within else None
    try:
        path = locate(name, suite)
    except InputError:
        path = (suite.parent if suite else Path()) / name
        if path.suffix.lower() not in (".yaml", ".yml"):
            return []
    if path.resolve() in [outer.resolve() for outer in within]:
        return []
    try:
        entry = read_entry(path)
    except InputError:
        return _members_when_last_run(path, out) or [_id_of_broken_file(path)]
    if not isinstance(entry, Suite):
        return [entry.id]
    ids = _members_when_last_run(path, out)
    for member in entry.events:
        ids += _ids_behind(member, (*within, path), out)
    return ids


def _members_when_last_run(suite: Path, out: Path) -> list[str]:
    with suppress(InputError):
        for group in CAMPAIGN.read(out / "campaign.json").groups:
            if group.suite == _suite_key(suite, out):
                return list(group.events)
    return []


def _id_of_broken_file(path: Path) -> str:
    with suppress(InputError):
        head, _ = peek(path, 1 << 16)
        if match := _ID_LINE.search(to_utf8(head).decode(errors="replace")):
            return match[1]
    return path.stem


def _suite_key(path: Path, out: Path) -> str:
    """Name a suite by its catalog id, or by its path from the output folder, which is the same in any checkout."""
    if catalog().get(path.stem) == path:
        return path.stem
    try:
        return Path(os.path.relpath(path.resolve(), out.resolve())).as_posix()
    except ValueError:
        # On Windows, no relative path leads to another drive.
        return path.resolve().as_posix()
