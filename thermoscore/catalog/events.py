"""Finding events and suites by name or path."""

import re
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from thermoscore.catalog import configs
from thermoscore.catalog.schema import Event, Suite
from thermoscore.catalog.yaml_files import load_yaml, validate
from thermoscore.core.errors import InputError, suggestion
from thermoscore.core.files.decoding import to_utf8
from thermoscore.core.files.unpacking import peek
from thermoscore.core.locations import shipped

_MOST_NESTING = 10
# A file without a YAML suffix counts as an event file if it has the key `kind` within so many bytes.
_HEAD_BYTES = 64 << 10


@cache
def catalog() -> dict[str, Path]:
    """Return the files of the shipped events and suites by id, in order of id."""
    return dict(sorted((path.stem, path) for path in shipped("events").rglob("*.yaml")))


def read_entry(path: Path) -> Event | Suite:
    """Read an event or suite file. An event's id defaults to the file's stem."""
    data, lines = load_yaml(path)
    lower_case = {key.strip().lower(): value for key, value in data.items()}
    if str(lower_case.get("kind")).strip().lower() == "suite":
        return validate(Suite, data, path, lines)
    if "id" not in lower_case:
        data = {"id": path.stem} | data
    return validate(Event, data, path, lines)


def resolve(names: Iterable[str | Path]) -> list[Event]:
    """Read the events that catalog ids, suites and paths name: each once, in the order given."""
    collection = _EventCollection()
    for name in names:
        collection.add(str(name))
    return list(collection.events.values())


class _EventCollection:
    """The events of a run by their ids in lower case, gathered from files that are each read once."""

    def __init__(self) -> None:
        self.events: dict[str, Event] = {}
        self._read: set[Path] = set()

    def add(self, name: str, within: tuple[Path, ...] = ()) -> None:
        """Add an event, or all of a suite's.

        `within` holds the files of the suites that led to `name`, the outermost first.
        """
        path = locate(name, suite=within[-1] if within else None)
        if path.resolve() in (suite.resolve() for suite in within) or len(within) > _MOST_NESTING:
            raise InputError(f"{path}: the suite contains itself, or suites are nested more than {_MOST_NESTING} deep")
        if path in self._read:
            return
        entry = read_entry(path)
        self._read.add(path)
        if isinstance(entry, Suite):
            for member in entry.events:
                self.add(member, (*within, path))
            return
        first_of_this_id = self.events.setdefault(entry.id.lower(), entry)
        if first_of_this_id != entry:
            raise InputError(f"{path}: another event of this run is also called '{entry.id}'; give one an id")


def catalog_id(name: str) -> str | None:
    """Return the catalog's id for an id or for a storm's name, such as gannon. Return None if it has neither."""
    if name.strip().lower() in catalog():
        return name.strip().lower()
    spelling = configs.letters_and_digits(name)
    for storm_name, event_id in configs.event_names().items():
        if storm_name.replace("-", "") == spelling:
            return event_id
    return None


def locate(name: str, suite: Path | None) -> Path:
    """Find the file of an event or suite. A relative path starts from the folder of the `suite` that names it."""
    folder = suite.parent if suite else Path()
    path = folder / Path(name).expanduser()
    if event_id := catalog_id(name):
        # An id always means the catalog's event, but a user's file may have had a storm's name before the catalog did.
        is_id = name.strip().lower() in catalog()
        if is_id or not path.is_file():
            return catalog()[event_id]
    is_yaml = path.suffix.lower() in (".yaml", ".yml")
    if path.is_file() and (is_yaml or _has_kind_key(path)):
        return path

    where = f"{suite}: events: " if suite else ""
    if path.exists() or "=" in name:
        observations = name if "=" in name else f"SATELLITE={name}"
        raise InputError(
            f"{where}{name} is not an event file. To score a file of densities over its own span, give it as "
            f"observations: thermoscore run --obs {observations}"
        )
    if is_yaml or len(Path(name).parts) > 1:
        raise InputError(f"{where}{path}: no such event file")
    known = [*catalog(), *configs.event_names()]
    raise InputError(f"{where}unknown event '{name}'.{suggestion(name, known)} See 'thermoscore list events'.")


def _has_kind_key(path: Path) -> bool:
    head, _ = peek(path, _HEAD_BYTES)
    return bool(re.search(rb"(?i)kind\W*:", to_utf8(head)))
