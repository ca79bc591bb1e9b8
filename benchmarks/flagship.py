"""storm-2005-135 with both cards, --help, and JB2008 against pymsis."""

import tempfile
from pathlib import Path

from benchmarks.measure import best_times, measure, show
from tests.support.tracks import as_track, synthetic_orbit
from thermoscore.archive.client import Archive
from thermoscore.drivers.lookups import look_up
from thermoscore.drivers.store import Drivers, hours_of
from thermoscore.models.jb2008 import jb2008_density
from thermoscore.models.msis import msis_density


def fastest(arguments, cache):
    return min((measure(*arguments(n), cache=cache) for n in range(3)), key=lambda cost: cost.seconds)


def main(folder):
    imports = fastest(
        lambda n: ["-c", "import pandas, netCDF4, pymsis, matplotlib.figure, scipy.special, typst"], folder
    )
    run = fastest(lambda n: ["-m", "thermoscore", "run", "storm-2005-135", "-q", "--out", folder / str(n)], folder)
    show("run storm-2005-135", run.seconds, "target: about 5", "s")
    show("  over the time to import its libraries", run.seconds / imports.seconds)
    show("  memory", run.megabytes, "target: under 500", "MB")
    show("--help", fastest(lambda n: ["-m", "thermoscore", "--help"], folder).seconds, "target: under 0.3", "s")

    track, store = as_track(synthetic_orbit("2010-03-01", "2010-04-01")), Drivers(Archive(offline=True))
    drivers = look_up(
        {kind: store.table(kind, hours_of(track.time)) for kind in ("space-weather", "solfsmy", "dtc")}, track.time
    )
    jb2008, msis = best_times(lambda: jb2008_density(track, drivers), lambda: msis_density(track, drivers))
    show("jb2008, million points per second", len(track) / jb2008 / 1e6)
    show("  over pymsis's NRLMSISE-00", msis / jb2008, "target: at least 2")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(Path(name))
