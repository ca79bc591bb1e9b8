"""Writing a file whole or not at all."""

import os
import uuid
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from thermoscore.core.errors import InputError


@contextmanager
def replacing(path: Path, durable: bool = True) -> Iterator[Path]:
    """Yield a temporary path that takes the place of `path` only if the block finishes.

    Without `durable`, a power cut may leave it damaged, which suits files that carry their own checksum.
    """
    temporary = path.with_name(f".{path.name}.{uuid.uuid4().hex}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield temporary
        if durable:
            sync(temporary)
        temporary.replace(path)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror or error}") from error
    finally:
        if temporary.exists():
            temporary.unlink()


def sync(path: Path) -> None:
    """Wait until the file is on the disk."""
    with path.open("rb+") as file:
        os.fsync(file.fileno())


def write_file(path: Path, content: str | bytes) -> None:
    """Write or replace a file, whole or not at all. Text is written as UTF-8."""
    if isinstance(content, str):
        content = content.encode()
    with replacing(path) as temporary:
        temporary.write_bytes(content)


def check_not_input(output: Path, inputs: Iterable[Path]) -> None:
    """Refuse an output path that names one of the files that are read."""
    if output.exists() and any(file.is_file() and output.samefile(file) for file in inputs):
        raise InputError(f"{output}: this file is an input too, and would be lost; write to another")


def check_replaceable(path: Path, is_ours: Callable[[Path], bool], option: str = "--out") -> None:
    """Refuse to let a file be replaced unless it is one that we would have written."""
    if path.exists() and not (path.is_file() and is_ours(path)):
        raise InputError(
            f"{path}: thermoscore did not write this file, or it has been edited, so it is not replaced; move it, or "
            f"choose another {option}"
        )
