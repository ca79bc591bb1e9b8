"""Imported once by the process from which workers are forked, so that each does not have to do the same."""

from thermoscore.core.garbage import collect_less_often

collect_less_often()

import thermoscore.workflows.run  # noqa: E402, F401
from thermoscore.drivers.store import read_bundled  # noqa: E402

read_bundled()
