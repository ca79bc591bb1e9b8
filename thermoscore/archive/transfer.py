"""Asking a server for one file, as patiently as its policy allows."""

import re
import time
from collections.abc import Callable
from dataclasses import dataclass
from email.utils import parsedate_to_datetime
from enum import Enum, auto
from http import HTTPStatus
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

# A run waits this long for a server at most. If it is asked to wait longer, it gives up.
LONGEST_WAIT_S = 60.0
_LONGEST_TRANSFER_S = 3600.0
_UNREACHABLE_FOR_S = 120.0
# How much of an error page is read, and how much of its text is shown.
_ERROR_PAGE_BYTES = 4000
_REASON_CHARACTERS = 300
# A tag at the very start, perhaps after a byte order mark.
_WEB_PAGE = re.compile(rb"(\xef\xbb\xbf)?\s*<")


class SourceError(DataUnavailableError):
    """A failure whose message begins with the source's title, so that a caller need not name the source again."""


class PausedError(SourceError):
    """The source's host has asked us to stop for a while."""


class NotPublishedError(DataUnavailableError):
    """No such file is published, so that asking again later will not help."""


class NotAtSourceError(NotPublishedError, SourceError):
    """The source, or its local clone, was asked and has no such file."""


class _ReplyError(Exception):
    """A bad reply. `wait` is the least number of seconds before asking again, or None if that cannot help."""

    def __init__(self, message: str, wait: float | None = 0.0) -> None:
        super().__init__(message)
        self.wait = wait


class _NoConnectionError(_ReplyError):
    """The server could not be reached at all."""


class _SlowDownError(_ReplyError):
    """The server asked for fewer requests. `wait` is the pause that it asked for, or None if it did not say."""


class _Ending(Enum):
    """How a reply marked its end."""

    # It stated its length, or was a stored file in chunks. A cut transfer is then an error.
    CERTAIN = auto()
    # A program wrote it in chunks. If that program fails, a gateway may still end the reply properly.
    LAST_CHUNK = auto()
    # The connection was closed, as it also is when the transfer is cut.
    CLOSED = auto()


@dataclass(frozen=True)
class Reply:
    """A checked reply. Without `is_whole`, nothing shows that it was not cut at a row's end."""

    content: bytes
    is_whole: bool = True


@dataclass(frozen=True)
class Expected:
    """What a good reply is like.

    Attributes:
        fault: Says what is wrong with a reply's bytes, or returns None.
        shows_end: Tells whether bytes without a fault prove that no rows are missing at their end.
    """

    fault: Callable[[bytes], str | None]
    shows_end: Callable[[bytes], bool] = lambda content: True


@dataclass(frozen=True)
class _Outage:
    """When a server was found unreachable, by `time.monotonic`, and the error's message."""

    since: float
    message: str


# By the source's URL. Without this, each event of a campaign would wait out the same timeouts.
_unreachable: dict[str, _Outage] = {}


def download(source: str, url: str, path: Path, expected: Expected) -> Reply:
    """Download and check one file, with as many retries as the source's policy allows.

    Args:
        source: The source's key in configs/sources.yaml.
        url: The file's address.
        path: Where the caller will cache it. A refusal is noted beside it.
        expected: What a good reply is like.

    Raises:
        NotAtSourceError: If the server has no such file.
        PausedError: If the server has asked for a pause.
        SourceError: If the transfer fails in any other way.
    """
    policy = configs.source(source)
    refusal = path.with_name(f".{path.name}.refused")
    if refusal.exists() and time.time() - refusal.stat().st_mtime < policy.pause_after_refusal_s:
        raise SourceError(f"{refusal.read_text('utf-8')} (not asked again yet, as its policy requires)")
    outage = _unreachable.get(policy.url)
    if outage and time.monotonic() - outage.since < _UNREACHABLE_FOR_S:
        raise SourceError(outage.message)

    try:
        return _request_with_retries(source, url, path, expected)
    except _ReplyError as error:
        message = f"{policy.title}: {error}"
        if isinstance(error, _NoConnectionError):
            _unreachable[policy.url] = _Outage(time.monotonic(), message)
        elif policy.pause_after_refusal_s:
            write_file(refusal, message)
        if isinstance(error, _SlowDownError) and error.wait != 0:
            pauses.pause(source, _pause_after_giving_up(error, policy))
            raise PausedError(f"{message.rstrip('.')}; {pauses.pause_text(source)}") from None
        raise SourceError(message) from None


def content_fault(content: bytes, path: Path, expected: Expected) -> str | None:
    """Say what is wrong with the bytes that are meant for the file `path`, or return None."""
    if _WEB_PAGE.match(content[:200]) and path.suffix != ".html":
        return "a web page came in place of the data"
    return expected.fault(content)


def _pause_after_giving_up(error: _SlowDownError, policy: configs.Source) -> float:
    """Choose the seconds of pause: the server's if it asked for many, and the policy's if short waits did not help."""
    if error.wait is not None and error.wait > LONGEST_WAIT_S:
        return error.wait
    return policy.pause_after_429_s


def _request_with_retries(source: str, url: str, path: Path, expected: Expected) -> Reply:
    """Ask until a reply passes the check, waiting twice as long after each failure. Raise the last _ReplyError."""
    policy = configs.source(source)
    attempt = 0
    while True:
        _wait_out_pause(source)
        try:
            return _checked_reply(policy, url, path, expected)
        except _ReplyError as error:
            if error.wait is None or error.wait > LONGEST_WAIT_S or attempt == policy.retries:
                raise
            if isinstance(error, _SlowDownError):
                pauses.pause(source, error.wait)
            wait = max(error.wait, policy.backoff_s * 2**attempt)
            log.info("%s: %s; trying again in %.0f s", policy.title, error, wait)
            time.sleep(wait)
        attempt += 1


def _checked_reply(policy: configs.Source, url: str, path: Path, expected: Expected) -> Reply:
    """Ask for a file and check it. If neither the transfer nor the content shows its end, a second reply must agree."""
    content, ending = _request(policy, url, path.name)
    if fault := content_fault(content, path, expected):
        raise _ReplyError(f"bad reply for {path.name}: {fault}")
    if ending is _Ending.CERTAIN or expected.shows_end(content):
        return Reply(content)
    if not policy.retries:
        raise _ReplyError(f"bad reply for {path.name}: it may be cut short, and cannot be asked for again")
    again, _ = _request(policy, url, path.name)
    if len(again) != len(content):
        raise _ReplyError(f"bad reply for {path.name}: it came in two lengths, so one is cut short")
    return Reply(content, is_whole=ending is _Ending.LAST_CHUNK)


def _wait_out_pause(source: str) -> None:
    """Sleep until the source's host may be asked again, or raise PausedError if that would take too long."""
    left = pauses.seconds_left(source)
    if left > LONGEST_WAIT_S:
        raise PausedError(f"{configs.source(source).title}: {pauses.pause_text(source)}")
    if left:
        time.sleep(left)


def _request(policy: configs.Source, url: str, name: str) -> tuple[bytes, _Ending]:
    """Make one request for the file called `name`. Return the reply's body, and how it marked its end."""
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
            return _read_body(reply, f"Fetching {name} from {policy.title}"), _ending(reply.headers)
    except (httpx.ConnectError, httpx.ConnectTimeout, httpx.ProxyError) as error:
        raise _NoConnectionError(f"cannot connect ({str(error) or 'timed out'})") from None
    except (httpx.InvalidURL, httpx.UnsupportedProtocol, ImportError, ValueError) as error:
        raise InputError(f"{policy.title}: its address or the proxy setting is not usable: {error}") from None
    except httpx.HTTPError as error:
        raise _ReplyError(f"the transfer of {name} failed ({str(error) or 'timed out'})") from None


def _ending(headers: "httpx.Headers") -> _Ending:
    """Tell from a reply's headers how it marks its end."""
    if "chunked" in headers.get("Transfer-Encoding", "").lower():
        is_stored_file = "ETag" in headers or "Last-Modified" in headers
        return _Ending.CERTAIN if is_stored_file else _Ending.LAST_CHUNK
    return _Ending.CERTAIN if "Content-Length" in headers else _Ending.CLOSED


def _check_status(reply: "httpx.Response", policy: configs.Source, name: str) -> None:
    """Raise the error that a status other than 200 calls for."""
    status = reply.status_code
    if status == HTTPStatus.OK:
        return
    message = f"HTTP {status} for {name}"
    if reason := _error_page_text(reply):
        message += f": {reason}"
    # For a source that demands a pause after any refusal, 404 is one too.
    if status == HTTPStatus.NOT_FOUND and not policy.pause_after_refusal_s:
        raise NotAtSourceError(f"{policy.title}: {message}")

    wait = _retry_after(reply.headers.get("Retry-After", ""))
    if status == HTTPStatus.TOO_MANY_REQUESTS or (wait is not None and wait > LONGEST_WAIT_S):
        raise _SlowDownError(message, wait)
    may_be_passing = status == HTTPStatus.REQUEST_TIMEOUT or status >= HTTPStatus.INTERNAL_SERVER_ERROR
    if not may_be_passing:
        raise _ReplyError(message, wait=None)
    raise _ReplyError(message, wait=0.0 if wait is None else wait)


def _error_page_text(reply: "httpx.Response") -> str:
    """Read the start of a reply's body as one line, without tags or control characters."""
    first_block = next(reply.iter_bytes(), b"")
    page = first_block[:_ERROR_PAGE_BYTES].decode(errors="replace")
    text = re.sub(r"<[^>]*>", " ", page)
    text = "".join(character for character in text if character.isprintable() or character.isspace())
    return " ".join(text.split())[:_REASON_CHARACTERS]


def _retry_after(header: str) -> float | None:
    """Convert a Retry-After header, which holds seconds or a date, to seconds. Return None if it holds neither."""
    try:
        if header.isdigit():
            return float(header)
        return max(parsedate_to_datetime(header).timestamp() - time.time(), 0)
    except ValueError:
        return None


def _read_body(reply: "httpx.Response", description: str) -> bytes:
    """Read a reply's body under a progress bar, within the limits of size and time."""
    length = reply.headers.get("Content-Length", "")
    total = int(length) if length.isdigit() else None
    deadline = time.monotonic() + _LONGEST_TRANSFER_S
    content = bytearray()
    with progress(description, total) as advance:
        for block in reply.iter_bytes():
            content += block
            advance(len(block))
            if len(content) > MAX_BYTES or time.monotonic() > deadline:
                raise _ReplyError("the reply is too long or too slow", wait=None)
    return bytes(content)
