"""Fetching one file through the cache, by the policy of its archive."""

import math
import os
import re
import time
from collections.abc import Callable
from dataclasses import dataclass
from email.utils import parsedate_to_datetime
from pathlib import Path
from typing import TYPE_CHECKING

from thermoscore.archive.cache import Download
from thermoscore.catalog import configs
from thermoscore.core.errors import DataUnavailableError, InputError
from thermoscore.core.files.unpacking import MAX_BYTES
from thermoscore.core.files.writing import replacing, write_file
from thermoscore.core.progress import log, progress
from thermoscore.core.version import __version__

if TYPE_CHECKING:
    import httpx

# Says what is wrong with a reply's body, or returns None.
Check = Callable[[bytes], str | None]

_LONGEST_WAIT_S = 60.0
_LONGEST_TRANSFER_S = 3600.0
_UNREACHABLE_FOR_S = 120.0
# Without this, each event of a campaign would wait out the same timeout.
_unreachable: dict[str, tuple[float, str]] = {}


class NotPublishedError(DataUnavailableError):
    """The archive answered that it has no such file."""


class _ReplyError(Exception):
    """A bad reply. `wait` is None if asking again cannot help."""

    def __init__(self, message: str, wait: float | None = 0.0) -> None:
        super().__init__(message)
        self.wait = wait


def offline_by_environment() -> bool:
    """Whether THERMOSCORE_OFFLINE forbids downloads."""
    return os.environ.get("THERMOSCORE_OFFLINE", "").strip().lower() not in ("", "0", "false", "no")


@dataclass(frozen=True)
class Archive:
    """All the archives, through the cache. Offline, it opens no connection."""

    offline: bool = False

    def get(self, source: str, address: str, name: str, check: Check, max_age: float = math.inf) -> Path:
        """The cached file `name`, fetched from `address` under the source's URL if absent or too old."""
        entry, policy = Download(source, name), configs.source(source)
        offline = self.offline or offline_by_environment()
        age = entry.age()
        if age is not None and (offline or age < max_age):
            return entry.path
        if offline:
            raise DataUnavailableError("not in the cache, and the run is offline")
        with entry.locked():
            age = entry.age()  # Another run may have fetched it while we waited.
            if age is None or age >= max_age:
                url = f"{policy.url.rstrip('/')}/{address}"
                _download_unless_refused(policy, url, entry.path, check)
                entry.record(url)
        return entry.path


def _download_unless_refused(policy: configs.Source, url: str, path: Path, check: Check) -> None:
    refusal = path.with_name(f".{path.name}.refused")
    if refusal.exists() and time.time() - refusal.stat().st_mtime < policy.pause_after_refusal_s:
        raise DataUnavailableError(f"{refusal.read_text('utf-8')} (not asked again yet, as its policy requires)")
    try:
        _download_with_retries(policy, url, path, check)
    except _ReplyError as error:
        message = f"{policy.title}: {error}"
        if policy.pause_after_refusal_s:
            write_file(refusal, message)
        raise DataUnavailableError(message) from None


def _download_with_retries(policy: configs.Source, url: str, path: Path, check: Check) -> None:
    for attempt in range(policy.retries + 1):
        try:
            content = _request(policy, url, path.name)
            if fault := _html_fault(content, path) or check(content):
                raise _ReplyError(f"bad reply for {path.name}: {fault}")
        except _ReplyError as error:
            if error.wait is None or attempt == policy.retries:
                raise
            wait = max(error.wait, policy.backoff_s * 2**attempt)
            log.info("%s: %s; trying again in %.0f s", policy.title, error, wait)
            time.sleep(wait)
        else:
            with replacing(path) as temporary:
                temporary.write_bytes(content)
            return


def _html_fault(content: bytes, path: Path) -> str | None:
    is_page = re.match(rb"(\xef\xbb\xbf)?\s*<", content[:200]) and path.suffix != ".html"
    return "a web page came in place of the data" if is_page else None


def _request(policy: configs.Source, url: str, name: str) -> bytes:
    import httpx

    since, message = _unreachable.get(policy.url, (-math.inf, ""))
    if time.monotonic() - since < _UNREACHABLE_FOR_S:
        raise DataUnavailableError(message)
    try:
        with httpx.stream(
            "GET",
            url,
            headers={"User-Agent": f"thermoscore/{__version__}"},
            follow_redirects=policy.redirects,
            timeout=httpx.Timeout(policy.read_timeout_s, connect=policy.connect_timeout_s),
        ) as reply:
            _check_status(reply, policy, name)
            return _body(reply, f"Fetching {name} from {policy.title}")
    except (httpx.ConnectError, httpx.ConnectTimeout, httpx.ProxyError) as error:
        message = f"{policy.title}: cannot connect ({error or 'timed out'})"
        _unreachable[policy.url] = time.monotonic(), message
        raise DataUnavailableError(message) from None
    except (httpx.InvalidURL, httpx.UnsupportedProtocol, ImportError, ValueError) as error:
        raise InputError(f"{policy.title}: its address or the proxy setting is not usable: {error}") from None
    except httpx.HTTPError as error:
        raise _ReplyError(f"the transfer of {name} failed ({error or 'timed out'})") from None


def _check_status(reply: "httpx.Response", policy: configs.Source, name: str) -> None:
    status = reply.status_code
    if status == 200:
        return
    body = next(reply.iter_bytes(), b"")[:4000].decode(errors="replace")
    reason = " ".join("".join(c for c in re.sub(r"<[^>]*>", " ", body) if c.isprintable() or c.isspace()).split())
    message = f"HTTP {status} for {name}{f': {reason[:300]}' if reason else ''}"
    if status == 404 and not policy.pause_after_refusal_s:
        raise NotPublishedError(f"{policy.title}: {message}")
    wait = _retry_after(reply.headers.get("Retry-After", "0"))
    if wait > _LONGEST_WAIT_S:
        raise _ReplyError(f"{message}; it asks to wait {wait:.0f} s", wait=None)
    raise _ReplyError(message, wait if status in (408, 429) or status >= 500 else None)


def _retry_after(header: str) -> float:
    try:
        return float(header) if header.isdigit() else parsedate_to_datetime(header).timestamp() - time.time()
    except ValueError:
        return 0.0


def _body(reply: "httpx.Response", description: str) -> bytes:
    length = reply.headers.get("Content-Length", "")
    content, deadline = bytearray(), time.monotonic() + _LONGEST_TRANSFER_S
    with progress(description, int(length) if length.isdigit() else None) as advance:
        for block in reply.iter_bytes():
            content += block
            advance(len(block))
            if len(content) > MAX_BYTES or time.monotonic() > deadline:
                raise _ReplyError("the reply is too long or too slow", wait=None)
    return bytes(content)


def matches(pattern: bytes) -> Check:
    """Accepts a body in whose first lines `pattern` is found and whose last line is as full as the one before."""

    def check(content: bytes) -> str | None:
        if not re.search(pattern, content[:20_000], re.MULTILINE):
            return "it is not the expected table"
        widths = [len(re.split(rb"[\s,]+", line)) for line in content[-4000:].strip().splitlines()[-2:]]
        return "its last line is cut short" if widths[-1] < widths[0] else None

    return check
