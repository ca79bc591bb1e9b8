"""Asking a server for one file, as patiently as its policy allows."""

import math
import re
import time
from collections.abc import Callable
from email.utils import parsedate_to_datetime
from pathlib import Path
from typing import TYPE_CHECKING

from thermoscore.archive import pauses
from thermoscore.catalog import configs
from thermoscore.core.errors import DataUnavailableError, InputError
from thermoscore.core.files.unpacking import MAX_BYTES
from thermoscore.core.files.writing import write_file
from thermoscore.core.progress import log, progress
from thermoscore.core.version import __version__

if TYPE_CHECKING:
    import httpx

# Says what is wrong with a reply's body, or returns None.
Check = Callable[[bytes], str | None]

LONGEST_WAIT_S = 60.0
_LONGEST_TRANSFER_S = 3600.0
_UNREACHABLE_FOR_S = 120.0
# Without this, each event of a campaign would wait out the same timeouts.
_unreachable: dict[str, tuple[float, str]] = {}


class NotPublishedError(DataUnavailableError):
    """The archive answered that it has no such file."""


class PausedError(DataUnavailableError):
    """The archive's host has asked us to stop for a while."""


class _ReplyError(Exception):
    """A bad reply. `wait` is None if asking again cannot help."""

    def __init__(self, message: str, wait: float | None = 0.0) -> None:
        super().__init__(message)
        self.wait = wait


class _NoConnectionError(_ReplyError):
    pass


class _SlowDownError(_ReplyError):
    """`wait` is what the server asked for, or None if it did not say."""


def download(source: str, url: str, path: Path, check: Check) -> bytes:
    """The checked content at `url`, which is to be cached at `path`."""
    policy, refusal = configs.source(source), path.with_name(f".{path.name}.refused")
    if refusal.exists() and time.time() - refusal.stat().st_mtime < policy.pause_after_refusal_s:
        raise DataUnavailableError(f"{refusal.read_text('utf-8')} (not asked again yet, as its policy requires)")
    since, message = _unreachable.get(policy.url, (-math.inf, ""))
    if time.monotonic() - since < _UNREACHABLE_FOR_S:
        raise DataUnavailableError(message)
    try:
        return _with_retries(source, url, path, check)
    except _ReplyError as error:
        message = f"{policy.title}: {error}"
        if isinstance(error, _NoConnectionError):
            _unreachable[policy.url] = time.monotonic(), message
        elif policy.pause_after_refusal_s:
            write_file(refusal, message)
        if isinstance(error, _SlowDownError) and error.wait != 0:
            is_long = error.wait is not None and error.wait > LONGEST_WAIT_S
            pauses.pause(source, error.wait if error.wait and is_long else policy.pause_after_429_s)
            raise PausedError(f"{message.rstrip('.')}; {pauses.pause_text(source)}") from None
        raise DataUnavailableError(message) from None


def _with_retries(source: str, url: str, path: Path, check: Check) -> bytes:
    policy, attempt = configs.source(source), 0
    while True:
        _wait_out_pause(source)
        try:
            content = _request(policy, url, path.name)
            if fault := content_fault(content, path, check):
                raise _ReplyError(f"bad reply for {path.name}: {fault}")
            return content
        except _ReplyError as error:
            if error.wait is None or error.wait > LONGEST_WAIT_S or attempt == policy.retries:
                raise
            if isinstance(error, _SlowDownError):
                pauses.pause(source, error.wait)
            wait = max(error.wait, policy.backoff_s * 2**attempt)
            log.info("%s: %s; trying again in %.0f s", policy.title, error, wait)
            time.sleep(wait)
        attempt += 1


def _wait_out_pause(source: str) -> None:
    left = pauses.seconds_left(source)
    if left > LONGEST_WAIT_S:
        raise PausedError(f"{configs.source(source).title}: {pauses.pause_text(source)}")
    if left:
        time.sleep(left)


def content_fault(content: bytes, path: Path, check: Check) -> str | None:
    """What is wrong with the content for the file `path`, if anything."""
    is_page = re.match(rb"(\xef\xbb\xbf)?\s*<", content[:200]) and path.suffix != ".html"
    return "a web page came in place of the data" if is_page else check(content)


def _request(policy: configs.Source, url: str, name: str) -> bytes:
    import httpx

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
        raise _NoConnectionError(f"cannot connect ({error or 'timed out'})") from None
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
    wait = _retry_after(reply.headers.get("Retry-After", ""))
    if status == 429 or (wait or 0) > LONGEST_WAIT_S:
        raise _SlowDownError(message, wait)
    raise _ReplyError(message, (wait or 0.0) if status == 408 or status >= 500 else None)


def _retry_after(header: str) -> float | None:
    try:
        return float(header) if header.isdigit() else max(parsedate_to_datetime(header).timestamp() - time.time(), 0)
    except ValueError:
        return None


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
