"""Errors that reach the user as one message and an exit status."""

from collections.abc import Iterable
from difflib import get_close_matches


class ThermoscoreError(Exception):
    """A failure that the user can act on."""

    exit_status = 2

    @staticmethod
    def unexpected(error: Exception) -> "ThermoscoreError":
        """Any other exception as one message."""
        if isinstance(error, OSError) and error.strerror:
            return ThermoscoreError(f"{error.filename or 'input or output'}: {error.strerror}")
        return ThermoscoreError(f"unexpected {type(error).__name__}: {error} (THERMOSCORE_DEBUG=1 shows where)")


class InputError(ThermoscoreError):
    """A file, option or name is wrong."""


class DataUnavailableError(ThermoscoreError):
    """Observations, drivers or model output that the run needs cannot be had."""

    exit_status = 3


def suggestion(name: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known name, or lists them all if they are few."""
    names = {candidate.lower(): candidate for candidate in known}
    nearest = get_close_matches(name.lower(), names, n=1)
    if nearest:
        return f" Did you mean '{names[nearest[0]]}'?"
    return f" Choose from: {', '.join(names.values())}." if 0 < len(names) <= 25 else ""
