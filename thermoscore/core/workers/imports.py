"""Making a new process import the same files as this one, and finding out when it would not."""

import inspect
import multiprocessing.resource_tracker
import os
import sys
import threading
from collections.abc import Iterator
from contextlib import chdir, contextmanager
from importlib.machinery import PathFinder
from pathlib import Path

import loky.backend.resource_tracker

from thermoscore.core.locations import BUNDLE

# Python imports these by itself while it starts, if they are on PYTHONPATH.
_START_UP_HOOKS = ("sitecustomize", "usercustomize")
# The environment and sys.path belong to all threads.
_CHANGING_THE_PROCESS = threading.Lock()


def foreign_import() -> str | None:
    """Find a file that a worker would import although this process did not. Return None if there is no such file.

    There is one if sys.path or the current folder has changed since a module of the same name was imported.
    """
    loaded = _loaded_files()
    search_path = _search_path(loaded)
    for name in [*loaded, *_START_UP_HOOKS]:
        found = PathFinder.find_spec(name, search_path)
        if not found or not found.origin:
            continue
        if name not in loaded or Path(found.origin).resolve() != loaded[name].resolve():
            return found.origin
    return None


@contextmanager
def passing_on_the_search_path() -> Iterator[None]:
    """Make the processes that start in this block look for modules where this process does, and nowhere else.

    By itself, a new interpreter would look first in the current folder. That may hold an edited clone, or a user's
    file with a library's name, such as calendar.py.
    """
    with _CHANGING_THE_PROCESS:
        search_path = _search_path(_loaded_files())
        # A new interpreter obeys these while it starts and imports loky. After that, loky gives it our sys.path.
        settings = {"PYTHONSAFEPATH": "1", "PYTHONPATH": os.pathsep.join(search_path)}
        own_settings = {name: os.environ[name] for name in settings if name in os.environ}
        own_path = sys.path
        os.environ.update(settings)
        sys.path = search_path
        try:
            if sys.flags.ignore_environment and os.name == "posix":
                _start_trackers_elsewhere()
            yield
        finally:
            sys.path = own_path
            for name in settings:
                del os.environ[name]
            os.environ.update(own_settings)


def _loaded_files() -> dict[str, Path]:
    """Return the file of each top-level module that this process has imported, by the module's name."""
    files = {}
    for name, module in sys.modules.copy().items():
        # Plain getattr would run a module that is loaded lazily.
        spec = inspect.getattr_static(module, "__spec__", None)
        is_top_level = "." not in name and name != "__main__"
        if is_top_level and spec and spec.name == name and spec.has_location:
            files[name] = Path(spec.origin)
    return files


def _search_path(loaded: dict[str, Path]) -> list[str]:
    """List the folders of sys.path in full, and then those of any `loaded` modules that are no longer found there."""
    # Python ignores an entry that is not text, such as a Path.
    folders = [str(Path(entry).absolute()) for entry in sys.path if isinstance(entry, str)]
    for name, file in loaded.items():
        found = PathFinder.find_spec(name, folders)
        if found and found.origin:
            continue
        folder = str(file.parents[1] if file.stem == "__init__" else file.parent)
        if PathFinder.find_spec(name, [folder]):
            folders.append(folder)
    return folders


def _start_trackers_elsewhere() -> None:
    """Start the pool's two helper processes in a folder without code.

    They inherit our flags, and under `python -E`, which pipx uses, no setting keeps them out of the current folder.
    """
    with chdir(BUNDLE):
        multiprocessing.resource_tracker.ensure_running()
        loky.backend.resource_tracker.ensure_running()
