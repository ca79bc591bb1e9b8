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
from thermoscore.core.wording import counted


@cache
def catalog() -> dict[str, Path]:
    """The shipped events' and suites' files by id."""
    return dict(sorted((path.stem, path) for path in shipped("events").rglob("*.yaml")))


def read_entry(path: Path) -> Event | Suite:
    """An event or suite file. An event's id defaults to the file's stem."""
    data, lines = load_yaml(path)
    plain = {key.strip().lower(): value for key, value in data.items()}
    if str(plain.get("kind")).strip().lower() == "suite":
        return validate(Suite, data, path, lines)
    return validate(Event, data if "id" in plain else {"id": path.stem} | data, path, lines)


def resolve(names: Iterable[str | Path]) -> tuple[list[Event], str | None]:
    """The events behind catalog ids, suites and paths, each once, and a title for them if a suite is among them."""
    events: dict[str, Event] = {}
    seen: set[Path] = set()

    def add(name: str, within: tuple[Path, ...]) -> str | None:
        """Returns the title of a suite that was not seen before."""
        path = _locate(name, within[-1] if within else None)
        if path.resolve() in (suite.resolve() for suite in within) or len(within) > 10:
            raise InputError(f"{path}: the suite contains itself, or suites are nested more than 10 deep")
        if path in seen:
            return None
        entry = read_entry(path)
        seen.add(path)
        if isinstance(entry, Suite):
            for member in entry.events:
                add(member, (*within, path))
            return entry.title or path.stem
        if events.setdefault(entry.id.lower(), entry) != entry:
            raise InputError(f"{path}: another event of this run is also called '{entry.id}'; give one an id")
        return None

    titles, singles = [], 0
    for name in names:
        before = len(events)
        if title := add(str(name), ()):
            titles.append(title)
        else:
            singles += len(events) - before
    if titles and singles:
        titles.append(counted(singles, "other event"))
    return list(events.values()), " + ".join(titles) or None


def catalog_id(name: str) -> str | None:
    """The id for an id or a storm's name, such as gannon; None if the catalog has neither."""
    if name.strip().lower() in catalog():
        return name.strip().lower()
    letters = re.sub(r"[\W_]", "", name.lower())
    return next((event for word, event in configs.event_names().items() if word.replace("-", "") == letters), None)


def _locate(name: str, suite: Path | None) -> Path:
    path = (suite.parent if suite else Path()) / Path(name).expanduser()
    # A file of the user's may have had a storm's name before the catalog did.
    if name.strip().lower() in catalog() or (catalog_id(name) and not path.is_file()):
        return catalog()[catalog_id(name) or ""]
    is_yaml = path.suffix.lower() in (".yaml", ".yml")
    if path.is_file() and (is_yaml or re.search(rb"(?i)kind\W*:", to_utf8(peek(path, 1 << 16)[0]))):
        return path
    where = f"{suite}: events: " if suite else ""
    if path.exists() or "=" in name:
        raise InputError(
            f"{where}{name} is not an event file. To score a file of densities over its own span, give it as "
            f"observations: thermoscore run --obs {name if '=' in name else f'SATELLITE={name}'}"
        )
    if is_yaml or len(Path(name).parts) > 1:
        raise InputError(f"{where}{path}: no such event file")
    known = [*catalog(), *configs.event_names()]
    raise InputError(f"{where}unknown event '{name}'.{suggestion(name, known)} See 'thermoscore list events'.")
