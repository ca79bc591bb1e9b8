"""The versions of thermoscore and of the libraries on which its results depend."""

from functools import cache

__version__ = "0.2.0"


@cache
def library_versions() -> dict[str, str]:
    """Return each library's installed version, by its name."""
    # Imported here, so that `thermoscore --help` does not wait for it.
    from importlib.metadata import version

    return {name: version(name) for name in ("pymsis", "numpy", "pandas", "scipy")}
