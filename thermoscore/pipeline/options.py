"""What the user asked for, from the command line or from Python, and how it changes a satellite's or model's spec."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

from thermoscore.catalog.schema import FileSpec
from thermoscore.catalog.yaml_files import validate
from thermoscore.core.named import NamedPath, Setting
from thermoscore.methods.base import Method
from thermoscore.methods.plain import Plain
from thermoscore.models.function import UserFunction

Spec = TypeVar("Spec", bound=FileSpec)


@dataclass(frozen=True)
class Options:
    """The options of a run, named as the command line's are. Times are Unix seconds.

    Attributes:
        functions: The function objects that Python's `run` was given, by the model's name.
        ballistic_coefficient: Cd·A/m in m²/kg.
        method: What the command does besides scoring, such as an ensemble.
    """

    satellites: tuple[str, ...] = ()
    models: tuple[NamedPath, ...] = ()
    added_models: tuple[NamedPath, ...] = ()
    functions: Mapping[str, UserFunction] = field(default_factory=dict)
    start: float | None = None
    end: float | None = None
    obs: tuple[NamedPath, ...] = ()
    settings: tuple[Setting, ...] = ()
    drivers: tuple[str, ...] = ()
    fresh_drivers: bool = False
    out: Path = Path("scorecards")
    formats: tuple[str, ...] = ("html", "pdf")
    offline: bool = False
    jobs: int | None = None
    scheduler: str | None = None
    allow_code: bool = False
    ballistic_coefficient: float = 0.01
    exact: bool = False
    published: tuple[str, ...] = ()
    method: Method = field(default_factory=Plain)


def settings_of(name: str, settings: Iterable[Setting]) -> dict[str, Any]:
    """Collect the keys that the settings give to one satellite or model. KEY.INNER makes a mapping."""
    changes: dict[str, Any] = {}
    for setting in settings:
        keys = setting.keys_for(name)
        if not keys:
            continue
        change: Any = setting.value
        for key in reversed(keys):
            change = {key: change}
        changes = _merged(changes, change)
    return changes


def changed(spec: Spec, changes: dict[str, Any], where: str) -> Spec:
    """Return the spec with these keys replaced, checked as a file's would be. `where` names them in errors."""
    if not changes:
        return spec
    return validate(type(spec), _merged(spec.model_dump(exclude_defaults=True), changes), where)


def _merged(old: dict[str, Any], new: dict[str, Any]) -> dict[str, Any]:
    """Return `old` with the keys of `new`. Where both have a mapping, such as `columns`, merge those too."""
    merged = dict(old)
    for key, value in new.items():
        if isinstance(value, dict) and isinstance(old.get(key), dict):
            merged[key] = _merged(old[key], value)
        else:
            merged[key] = value
    return merged
