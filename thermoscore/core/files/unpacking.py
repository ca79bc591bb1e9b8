"""Reading files, plain or packed, within limits of size."""

import gzip
import io
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from thermoscore.core.errors import InputError
from thermoscore.core.files.finding import NOT_DATA

MAX_BYTES = 2 << 30
MAX_PACKING_RATIO = 200
MAX_ZIP_MEMBERS = 10_000
_GZIP, _ZIP = b"\x1f\x8b", (b"PK\x03\x04", b"PK\x05\x06")
_DAMAGE = (OSError, EOFError, zlib.error, zipfile.BadZipFile, RuntimeError)
_RATIO_APPLIES_FROM = 64 << 20
_ENCRYPTED = 0x1


@dataclass(frozen=True)
class Member:
    """The content of a plain file, or of one file inside an archive."""

    name: str
    label: str
    content: bytes


def read_bytes(path: Path, limit: int = MAX_BYTES) -> bytes:
    """The file's content; refused unread if it has more than `limit` bytes."""
    try:
        if path.stat().st_size > limit:
            raise InputError(f"{path}: larger than the limit of {size_text(limit)} for one such file")
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from error


def peek(path: Path, size: int = 8192) -> tuple[bytes, bool]:
    """The first bytes of a file, or of the first data file packed in it, and whether it is packed."""
    try:
        with path.open("rb") as file:
            head = file.read(size)
            file.seek(0)
            if head.startswith(_GZIP):
                return gzip.GzipFile(fileobj=file).read(size), True
            if head.startswith(_ZIP):
                archive = zipfile.ZipFile(file)
                first = _data_entries(archive, str(path))[:1]
                return b"".join(archive.open(entry).read(size) for entry in first), True
            return head, False
    except _DAMAGE as error:
        raise InputError(f"{path}: cannot be read, or is damaged or cut short ({error})") from error


def _data_entries(archive: zipfile.ZipFile, label: str) -> list[zipfile.ZipInfo]:
    entries = [e for e in archive.infolist() if not e.is_dir() and not NOT_DATA.search(Path(e.filename).name)]
    for entry in entries:
        if entry.flag_bits & _ENCRYPTED:
            raise InputError(f"{label} ({entry.filename}): needs a password; unpack it and give the files")
    return entries


def zipped_format(content: bytes) -> str | None:
    """'xlsx', 'npz' or 'office' for a zip that is one document, and None for an archive of files or anything else."""
    if not content.startswith(_ZIP):
        return None
    try:
        entries = zipfile.ZipFile(io.BytesIO(content)).infolist()
    except _DAMAGE:
        return None
    names = [entry.filename for entry in entries]
    # One that is too large goes on as an archive, and is refused there.
    if sum(entry.file_size for entry in entries) > _unpacked_limit(content):
        return None
    if "[Content_Types].xml" in names or "mimetype" in names:
        return "xlsx" if "xl/workbook.xml" in names else "office"
    return "npz" if names and all(name.endswith(".npy") for name in names) else None


def _unpacked_limit(content: bytes) -> int:
    return min(MAX_BYTES, max(_RATIO_APPLIES_FROM, MAX_PACKING_RATIO * len(content)))


def unpack(content: bytes, name: str, label: str, depth: int = 0) -> Iterator[Member]:
    """The data files in `content`, which may be zip or gzip whatever its name says."""
    is_gzip, is_zip = content.startswith(_GZIP), content.startswith(_ZIP)
    if not is_gzip and (not is_zip or zipped_format(content)):
        yield Member(name, label, content)
        return
    if depth == 2:
        raise InputError(f"{label}: archives are nested more than two deep; unpack it first")
    limit = _unpacked_limit(content)
    try:
        if is_gzip:
            _check_unpacked_size(int.from_bytes(content[-4:], "little"), limit, label, maybe_cut=True)
            inner = _read_within(gzip.GzipFile(fileobj=io.BytesIO(content)), limit, label)
            yield from unpack(inner, name.removesuffix(".gz"), label, depth + 1)
        else:
            yield from _unzip(content, limit, label, depth)
    except _DAMAGE as error:
        raise InputError(f"{label}: the archive is damaged or cut short ({error})") from error


def _unzip(content: bytes, limit: int, label: str, depth: int) -> Iterator[Member]:
    archive = zipfile.ZipFile(io.BytesIO(content))
    entries = archive.infolist()
    if len(entries) > MAX_ZIP_MEMBERS:
        raise InputError(f"{label}: holds more than the limit of {MAX_ZIP_MEMBERS:,} files")
    _check_unpacked_size(sum(entry.file_size for entry in entries), limit, label)
    wanted = _data_entries(archive, label)
    if not wanted:
        raise InputError(f"{label}: the archive holds no data files")
    for entry in wanted:
        with archive.open(entry) as stream:
            inner = _read_within(stream, limit, label)
        yield from unpack(inner, Path(entry.filename).name, f"{label} ({entry.filename})", depth + 1)


def _read_within(stream: IO[bytes] | gzip.GzipFile, limit: int, label: str) -> bytes:
    content = io.BytesIO()
    while block := stream.read(1 << 22):
        _check_unpacked_size(content.tell() + content.write(block), limit, label)
    return content.getvalue()


def _check_unpacked_size(size: int, limit: int, label: str, maybe_cut: bool = False) -> None:
    if size > limit:
        raise InputError(
            f"{label}: {'is cut short, or ' if maybe_cut else ''}unpacks to more than the limit "
            f"({size_text(MAX_BYTES)}, or {MAX_PACKING_RATIO} times the packed size)"
        )


def size_text(size: float) -> str:
    """A number of bytes, such as 1.5 MiB."""
    for unit, length in (("GiB", 1 << 30), ("MiB", 1 << 20), ("KiB", 1 << 10)):
        if size >= length:
            return f"{round(size / length, 1):g} {unit}"
    return f"{size:.0f} B"
