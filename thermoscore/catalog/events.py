"""Finding events and suites by name or path."""

from collections.abc import Iterable
from functools import cache
from pathlib import Path

from thermoscore.catalog.schema import Event, Suite
from thermoscore.catalog.yaml_files import load_yaml, validate
from thermoscore.core.errors import InputError, suggestion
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


def _locate(name: str, suite: Path | None) -> Path:
    path = (suite.parent if suite else Path()) / Path(name).expanduser()
    if name.strip().lower() in catalog():
        return catalog()[name.strip().lower()]
    if path.is_file():
        return path
    where = f"{suite}: events: " if suite else ""
    if path.suffix.lower() in (".yaml", ".yml") or len(Path(name).parts) > 1:
        raise InputError(f"{where}{path}: no such event file")
    raise InputError(f"{where}unknown event '{name}'.{suggestion(name, catalog())} See 'thermoscore list events'.")
