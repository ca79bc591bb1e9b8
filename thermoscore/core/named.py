"""The values that a user gives to a satellite or model by its name: a path, or a setting."""

import re
from dataclasses import dataclass


@dataclass(frozen=True)
class NamedPath:
    """A satellite or model, with the file, folder or glob that was given for it, if any."""

    name: str
    path: str | None = None

    @classmethod
    def parse(cls, text: str) -> "NamedPath":
        """Split NAME or NAME=PATH, as a user types it. The plan refuses an empty part."""
        name, equals, path = text.partition("=")
        return cls(name.strip(), path if equals else None)

    def __str__(self) -> str:
        if self.path is None:
            return self.name
        return f"{self.name}={self.path}"


@dataclass(frozen=True)
class Setting:
    """One --set. Its key is NAME.KEY or NAME.KEY.INNER, and stays whole because a name may hold a dot too."""

    key: str
    value: str | None

    @classmethod
    def parse(cls, text: str) -> "Setting":
        """Split KEY=VALUE, as a user types it. The plan refuses a setting without a value."""
        key, equals, value = text.partition("=")
        return cls(key, value if equals else None)

    def keys_for(self, name: str) -> list[str]:
        """Return KEY and any INNER if this is a whole setting of that satellite or model; else nothing."""
        match = re.fullmatch(rf"{re.escape(name)}\.([\w.-]+)", self.key, re.IGNORECASE)
        if not match or not self.value:
            return []
        return match[1].split(".")

    def __str__(self) -> str:
        if self.value is None:
            return self.key
        return f"{self.key}={self.value}"
