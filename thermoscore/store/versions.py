"""A stored JSON format: its version, and the steps that bring an older file up to it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Generic, TypeVar

from thermoscore.core.errors import InputError
from thermoscore.core.files.json_files import as_record, load_json, to_json

T = TypeVar("T")
# Takes a file's plain values in one version, and returns them in the next.
Migration = Callable[[dict[str, Any]], dict[str, Any]]


@dataclass(frozen=True)
class JsonFormat(Generic[T]):
    """`record` is the schema, and `migrations[n]` leads from version n to n + 1.

    A new field with a default needs no new version. Any other change does, and a migration with it.
    """

    what: str
    record: type[T]
    version: int
    migrations: Mapping[int, Migration] = field(default_factory=dict)

    def read(self, path: Path) -> T:
        """The file's record, whichever release wrote it. A file from a later one is refused."""
        data = load_json(path, self.what)
        version = data.get("format_version") if isinstance(data, dict) else None
        if type(version) is not int or version < 1:
            raise InputError(f"{path}: not {self.what}: it states no format_version")
        if version > self.version:
            raise InputError(f"{path}: format {version} needs a newer thermoscore; this one reads {self.version}")
        try:
            for step in range(version, self.version):
                data = self.migrations[step](data)
        except (KeyError, TypeError, AttributeError) as error:
            raise InputError(f"{path}: not {self.what} in format {version}: {error}") from None
        return as_record(self.record, data, path, self.what)

    def encode(self, record: T) -> bytes:
        """The file's content, with the version as its first key."""
        fields = to_json(record).removeprefix(b"{")
        return b'{"format_version":%d,%b\n' % (self.version, fields)
