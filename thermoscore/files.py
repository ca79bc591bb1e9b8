"""Finding, unpacking, decoding and writing files."""

import codecs
import glob
import gzip
import hashlib
import io
import os
import re
import uuid
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import IO

import numpy as np

from thermoscore.errors import InputError

MAX_BYTES = 2 << 30
MAX_PACKING_RATIO = 200
MAX_ZIP_MEMBERS = 10_000
_GZIP, _ZIP = b"\x1f\x8b", (b"PK\x03\x04", b"PK\x05\x06")
_DAMAGE = (OSError, EOFError, zlib.error, zipfile.BadZipFile, RuntimeError)
_RATIO_APPLIES_FROM = 64 << 20
_NOT_DATA = re.compile(r"^[._~]|^(read_?me|licen[cs]e|copying)|\.(md|pdf|png|jpe?g|html?|log)$", re.IGNORECASE)

PACKAGE = Path(__file__).parent
BUNDLE = PACKAGE / "data"


@dataclass(frozen=True)
class Origin:
    """A file that a result was made from."""

    name: str
    format: str
    sha256: str | None


@dataclass(frozen=True)
class Member:
    """The content of a plain file, or of one file inside an archive."""

    name: str
    label: str
    content: bytes


def shipped(folder: str) -> Path:
    """`configs` or `events`: inside the package when installed, beside it in a checkout."""
    return PACKAGE / folder if (PACKAGE / folder).is_dir() else PACKAGE.parent / folder


def find_files(*patterns: str | Path) -> list[Path]:
    """The files that each path names: itself, a folder's files at any depth, or a glob's matches."""
    return list(dict.fromkeys(file for pattern in patterns for file in _find(pattern)))


def _find(pattern: str | Path) -> list[Path]:
    path = Path(pattern).expanduser()
    if path.is_file():
        return [path]
    if path.exists() and not path.is_dir():
        raise InputError(f"{pattern}: not a regular file; save the data to a file first")
    matches = [path] if path.is_dir() else map(Path, glob.glob(str(path), recursive=True))  # noqa: PTH207
    found: set[Path] = set()
    for match in matches:
        if match.is_file():
            found.add(match)
        for file in match.rglob("*") if match.is_dir() else ():
            hidden = any(part.startswith(".") for part in file.relative_to(match).parts)
            if file.is_file() and not hidden and not _NOT_DATA.search(file.name):
                found.add(file)
    if not found:
        cause = "the folder holds no data files" if path.is_dir() else "no such file or folder"
        raise InputError(f"{pattern}: {cause}")
    return sorted(found)


def read_bytes(path: Path, limit: int = MAX_BYTES) -> bytes:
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
                return b"".join(archive.open(entry).read(size) for entry in _data_entries(archive)[:1]), True
            return head, False
    except _DAMAGE as error:
        raise InputError(f"{path}: cannot be read, or is damaged or cut short ({error})") from error


def _data_entries(archive: zipfile.ZipFile) -> list[zipfile.ZipInfo]:
    return [e for e in archive.infolist() if not e.is_dir() and not _NOT_DATA.search(Path(e.filename).name)]


def unpack(content: bytes, name: str, label: str, depth: int = 0) -> Iterator[Member]:
    """The data files in `content`, which may be zip or gzip whatever its name says."""
    is_gzip, is_zip = content.startswith(_GZIP), content.startswith(_ZIP)
    if not is_gzip and not is_zip:
        yield Member(name, label, content)
        return
    if depth == 2:
        raise InputError(f"{label}: archives are nested more than two deep; unpack it first")
    limit = min(MAX_BYTES, max(_RATIO_APPLIES_FROM, MAX_PACKING_RATIO * len(content)))
    try:
        if is_gzip:
            _check_unpacked_size(int.from_bytes(content[-4:], "little"), limit, label, maybe_cut=True)
            inner = _read_within(gzip.GzipFile(fileobj=io.BytesIO(content)), limit, label)
            yield from unpack(inner, name.removesuffix(".gz"), label, depth + 1)
        else:
            yield from _unzip(zipfile.ZipFile(io.BytesIO(content)), limit, label, depth)
    except _DAMAGE as error:
        raise InputError(f"{label}: the archive is damaged or cut short ({error})") from error


def _unzip(archive: zipfile.ZipFile, limit: int, label: str, depth: int) -> Iterator[Member]:
    entries = archive.infolist()
    if len(entries) > MAX_ZIP_MEMBERS:
        raise InputError(f"{label}: holds more than the limit of {MAX_ZIP_MEMBERS:,} files")
    if "[Content_Types].xml" in archive.namelist():
        raise InputError(f"{label}: this is a spreadsheet or Office file; save it as CSV")
    _check_unpacked_size(sum(entry.file_size for entry in entries), limit, label)
    wanted = _data_entries(archive)
    if not wanted:
        raise InputError(f"{label}: the archive holds no data files")
    for entry in wanted:
        inner = _read_within(archive.open(entry), limit, label)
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


def is_code_page(content: bytes) -> bool:
    """Whether text is in none of Unicode's encodings."""
    try:
        return not content.isascii() and b"\0" not in content[:4096] and not content.decode()
    except UnicodeDecodeError:
        return True


def to_utf8(content: bytes) -> bytes:
    """Text in any common encoding as UTF-8 with \\n line ends."""
    encoding = None
    head = content[:4096]
    if head.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    elif head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif head[1::2].count(0) > len(head) / 3:
        encoding = "utf-16-le"
    elif head[0::2].count(0) > len(head) / 3:
        encoding = "utf-16-be"
    if encoding:
        content = content.decode(encoding, errors="replace").encode()
    elif is_code_page(content):
        # A wrong guess of code page can spoil a title or a unit's sign, never a digit.
        text = content.decode(errors="surrogateescape")
        content = re.sub(
            "[\udc80-\udcff]", lambda byte: bytes([ord(byte[0]) & 255]).decode("cp1252", "replace"), text
        ).encode()
    if not content.isascii():
        content = content.replace(codecs.BOM_UTF8, b"")
    if b"\r" in content:
        content = re.sub(rb"\r+\n|\r", b"\n", content)
    return content.rstrip(b"\x1a\x00")


def size_text(size: float) -> str:
    for unit, length in (("GiB", 1 << 30), ("MiB", 1 << 20), ("KiB", 1 << 10)):
        if size >= length:
            return f"{round(size / length, 1):g} {unit}"
    return f"{size:.0f} B"


def digest(*parts: object) -> str:
    """SHA-256 of arrays by their bytes and of anything else by its repr."""
    total = hashlib.sha256()
    for part in parts:
        data = np.ascontiguousarray(part).data if isinstance(part, np.ndarray) else repr(part).encode()
        total.update(hashlib.sha256(data).digest())
    return total.hexdigest()


def file_sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


@cache
def code_digest() -> str:
    """Changes with any edit to the package, so that nothing made by other code is reused."""
    sources = [*PACKAGE.rglob("*.py"), *PACKAGE.glob("report/templates/*"), *shipped("configs").iterdir()]
    return digest(*(file_sha256(source) for source in sorted(sources)))


@contextmanager
def replacing(path: Path, durable: bool = True) -> Iterator[Path]:
    """A temporary path that takes the place of `path` only if the block finishes.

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
    with path.open("rb+") as file:
        os.fsync(file.fileno())


def write_file(path: Path, content: str | bytes) -> None:
    with replacing(path) as temporary:
        temporary.write_bytes(content.encode() if isinstance(content, str) else content)
