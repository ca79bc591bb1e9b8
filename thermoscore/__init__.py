"""Score thermosphere density models against satellite observations. Only the names in `__all__` are public."""

from typing import TYPE_CHECKING, Any

from thermoscore.core.errors import DataUnavailableError, InputError, ThermoscoreError
from thermoscore.core.version import __version__

if TYPE_CHECKING:
    from thermoscore.api import run, score

__all__ = ["DataUnavailableError", "InputError", "ThermoscoreError", "__version__", "run", "score"]


def __getattr__(name: str) -> Any:
    # Imported on first use, so that `thermoscore --help` does not wait for NumPy.
    if name in ("run", "score"):
        from thermoscore import api

        return getattr(api, name)
    raise AttributeError(f"module 'thermoscore' has no attribute '{name}'")
