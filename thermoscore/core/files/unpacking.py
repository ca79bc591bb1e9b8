"""Reading files, plain or packed, within limits of size."""

import gzip
import io
import lzma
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
_MOST_NESTING = 2
_BLOCK_BYTES = 4 << 20
# The first bytes of a gzip file, and of a zip with and without entries.
_GZIP = b"\x1f\x8b"
_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_DAMAGE = (OSError, EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, RuntimeError, ValueError)
# Anything may unpack to this many bytes, however small it is when packed.
RATIO_APPLIES_FROM = 64 << 20
# A bit of a zip entry's flags.
_ENCRYPTED = 0x1


@dataclass(frozen=True)
class Member:
    """The content of a plain file, or of one file inside an archive.

    Attributes:
        name: The file's name, without folders and without .gz.
        label: How messages name it, such as "data/may.zip (day1.txt)".
        content: Its unpacked bytes.
    """

    name: str
    label: str
    content: bytes


def read_bytes(path: Path, limit: int = MAX_BYTES) -> bytes:
    """Read a whole file. Raise InputError if it cannot be read or has more than `limit` bytes."""
    try:
        if path.stat().st_size > limit:
            raise InputError(f"{path}: larger than the limit of {size_text(limit)} for one such file")
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from error


def peek(path: Path, size: int = 8192) -> tuple[bytes, bool]:
    """Return the first bytes of a file, or of the first data file packed in it, and whether it is packed."""
    try:
        with path.open("rb") as file:
            head = file.read(size)
            file.seek(0)
            if head.startswith(_GZIP):
                return gzip.GzipFile(fileobj=file).read(size), True
            if head.startswith(_ZIP):
                archive = zipfile.ZipFile(file)
                entries = _data_entries(archive, str(path))
                if not entries:
                    return b"", True
                return archive.open(entries[0]).read(size), True
            return head, False
    except _DAMAGE as error:
        raise InputError(f"{path}: cannot be read, or is damaged or cut short ({error})") from error


def _data_entries(archive: zipfile.ZipFile, label: str) -> list[zipfile.ZipInfo]:
    """List the data files in a zip. Raise InputError if one needs a password."""
    entries = []
    for entry in archive.infolist():
        if entry.is_dir() or NOT_DATA.search(Path(entry.filename).name):
            continue
        if entry.flag_bits & _ENCRYPTED:
            raise InputError(f"{label} ({entry.filename}): needs a password; unpack it and give the files")
        entries.append(entry)
    return entries


def zipped_format(content: bytes) -> str | None:
    """Recognise a zip that is one document, as "xlsx", "npz" or "office". Return None for anything else."""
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
    if names and all(name.endswith(".npy") for name in names):
        return "npz"
    return None


def _unpacked_limit(content: bytes) -> int:
    """Return the number of bytes to which an archive may unpack."""
    return min(MAX_BYTES, max(RATIO_APPLIES_FROM, MAX_PACKING_RATIO * len(content)))


def unpack(content: bytes, name: str, label: str, depth: int = 0) -> Iterator[Member]:
    """Yield the data files in a zip or gzip archive, or else `content` itself. Its bytes decide, not its name.

    `name` and `label` are as in `Member`, and `depth` counts the archives around this one. Raise InputError for an
    archive that is damaged, too large or nested too deeply.
    """
    is_gzip = content.startswith(_GZIP)
    is_zip_of_files = content.startswith(_ZIP) and not zipped_format(content)
    if not is_gzip and not is_zip_of_files:
        yield Member(name, label, content)
        return
    if depth == _MOST_NESTING:
        raise InputError(f"{label}: archives are nested more than two deep; unpack it first")
    limit = _unpacked_limit(content)
    try:
        if is_gzip:
            # The last four bytes state the size, unless the file is cut short.
            stated_size = int.from_bytes(content[-4:], "little")
            _check_unpacked_size(stated_size, limit, label, maybe_cut=True)
            inner = _read_within(gzip.GzipFile(fileobj=io.BytesIO(content)), limit, label)
            yield from unpack(inner, name.removesuffix(".gz"), label, depth + 1)
        else:
            yield from _unzip(content, limit, label, depth)
    except _DAMAGE as error:
        raise InputError(f"{label}: the archive is damaged or cut short ({error})") from error


def _unzip(content: bytes, limit: int, label: str, depth: int) -> Iterator[Member]:
    """Yield the data files of a zip, each unpacked in turn."""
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
        # zipfile notices a stated size that is too small, but not one that is too large.
        if len(inner) != entry.file_size:
            raise zipfile.BadZipFile(f"{entry.filename} fails its checksum")
        yield from unpack(inner, Path(entry.filename).name, f"{label} ({entry.filename})", depth + 1)


def _read_within(stream: IO[bytes] | gzip.GzipFile, limit: int, label: str) -> bytes:
    """Read a stream to its end, but stop once it passes `limit` bytes: an archive may misstate its sizes."""
    content = io.BytesIO()
    while block := stream.read(_BLOCK_BYTES):
        content.write(block)
        _check_unpacked_size(content.tell(), limit, label)
    return content.getvalue()


def _check_unpacked_size(size: int, limit: int, label: str, maybe_cut: bool = False) -> None:
    """Refuse a size above the limit. `maybe_cut` says that the size is wrong if the file is cut short."""
    if size <= limit:
        return
    cause = f"unpacks to more than the limit ({size_text(MAX_BYTES)}, or {MAX_PACKING_RATIO} times the packed size)"
    if maybe_cut:
        cause = f"is cut short, or {cause}"
    raise InputError(f"{label}: {cause}")


def size_text(size: float) -> str:
    """Format a number of bytes, like 1.5 MiB."""
    for unit, length in (("GiB", 1 << 30), ("MiB", 1 << 20), ("KiB", 1 << 10)):
        if size >= length:
            return f"{round(size / length, 1):g} {unit}"
    return f"{size:.0f} B"
