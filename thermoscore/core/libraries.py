"""The versions of the libraries on which results depend."""

from functools import cache
from importlib.metadata import version


@cache
def library_versions() -> dict[str, str]:
    """By the library's name."""
    return {name: version(name) for name in ("pymsis", "numpy", "pandas", "scipy")}
