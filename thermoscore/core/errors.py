"""Errors that reach the user as one message and an exit status."""

from collections.abc import Iterable
from difflib import get_close_matches

_MOST_NAMES_LISTED = 25


class ThermoscoreError(Exception):
    """A failure that the user can act on."""

    exit_status = 2

    @staticmethod
    def unexpected(error: Exception) -> "ThermoscoreError":
        """Word any other exception as one message for the user."""
        if isinstance(error, OSError) and error.strerror:
            where = error.filename or "input or output"
            return ThermoscoreError(f"{where}: {error.strerror}")
        return ThermoscoreError(f"unexpected {type(error).__name__}: {error} (THERMOSCORE_DEBUG=1 shows where)")


class InputError(ThermoscoreError):
    """A file, option or name is wrong."""


class DataUnavailableError(ThermoscoreError):
    """Observations, drivers or model output that the run needs cannot be had."""

    exit_status = 3


def suggestion(name: str, known: Iterable[str]) -> str:
    """Offer the nearest known name, or else all of them if they are few.

    The sentence starts with a blank, to be put after a message. It is empty if there is nothing to offer.
    """
    names = {candidate.lower(): candidate for candidate in known}
    nearest = get_close_matches(name.lower(), names, n=1)
    if nearest:
        return f" Did you mean '{names[nearest[0]]}'?"
    if 0 < len(names) <= _MOST_NAMES_LISTED:
        return f" Choose from: {', '.join(names.values())}."
    return ""
