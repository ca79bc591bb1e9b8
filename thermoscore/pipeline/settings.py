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
        match = re.fullmatch(rf"{re.escape(name)}\.([\w-]+)(?:\.(\w+))?=(.+)", setting, re.IGNORECASE)
        if not match:
            continue
        key, inner, value = match.groups()
        if not inner:
            changes[key] = value
        elif isinstance(changes.get(key), dict):
            changes[key][inner] = value
        else:
            changes[key] = {inner: value}
    return changes


def changed(spec: Spec, changes: dict[str, Any], where: str) -> Spec:
    """The specification with these keys replaced, checked as a file's would be. Columns are added to its own."""
    if not changes:
        return spec
    if isinstance(changes.get("columns"), dict):
        changes = changes | {"columns": spec.columns | changes["columns"]}
    return validate(type(spec), spec.model_dump(exclude_defaults=True) | changes, where)
