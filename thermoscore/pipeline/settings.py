"""The options that come as text: NAME=PATH and NAME.KEY=VALUE."""

import re
from collections.abc import Iterable
from typing import Any, TypeVar

from thermoscore.catalog.schema import FileSpec
from thermoscore.catalog.yaml_files import validate
from thermoscore.core.errors import InputError

Spec = TypeVar("Spec", bound=FileSpec)


def named_paths(option: str, texts: Iterable[str], what: str) -> list[tuple[str, str]]:
    """The name and the path in each NAME=PATH. `option` and `what` are for the error."""
    pairs = []
    for text in texts:
        name, _, path = text.partition("=")
        if not name.strip() or not path:
            raise InputError(f"{option} {text}: expected {what}=PATH")
        pairs.append((name.strip(), path))
    return pairs


def settings_of(name: str, settings: Iterable[str]) -> dict[str, Any]:
    """The keys that the settings give to this satellite or model. KEY.INNER=VALUE makes a mapping."""
    changes: dict[str, Any] = {}
    for setting in settings:
        if match := re.fullmatch(rf"{re.escape(name)}\.([\w.-]+)=(.+)", setting, re.IGNORECASE):
            change: Any = match[2]
            for key in reversed(match[1].split(".")):
                change = {key: change}
            changes = _merged(changes, change)
    return changes


def _merged(old: dict[str, Any], new: dict[str, Any]) -> dict[str, Any]:
    """`old` with the keys of `new`; where both have a mapping, those are merged too."""
    merged = dict(old)
    for key, value in new.items():
        both_mappings = isinstance(value, dict) and isinstance(old.get(key), dict)
        merged[key] = _merged(old[key], value) if both_mappings else value
    return merged


def changed(spec: Spec, changes: dict[str, Any], where: str) -> Spec:
    """The specification with these keys replaced, checked as a file's would be. Columns are added to its own."""
    if not changes:
        return spec
    return validate(type(spec), _merged(spec.model_dump(exclude_defaults=True), changes), where)
