"""How often real samples are taken for something else, and how often that something else is found.

python -m benchmarks.meaning
"""

from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pymsis

from tests.support.tracks import as_track, read
from thermoscore.archive.client import Archive
from thermoscore.catalog.schema import ObservationSpec
from thermoscore.core.errors import InputError
from thermoscore.core.times import DAY, as_datetime64
from thermoscore.drivers.store import Drivers
from thermoscore.observations.observed import Observed
from thermoscore.observations.orbit_check import is_orbit
from thermoscore.observations.placing import positions_at
from thermoscore.observations.series import Series
from thermoscore.observations.variation import orbital_variation, sign_of_means
from thermoscore.pipeline.pattern_checks import check_pattern

DATA = Path(__file__).parents[2] / "shared/data"
FILES = ["storms/*/*.gz", "observations/S?_DNS*", "observations/*rcmr*", "observations/CHAMP_D*", "esa-cdf/*"]
TABLE = Drivers(Archive(offline=True)).table_with_gaps("space-weather", np.array([1.1e9]))


def judged(track, density, orbit=None):
    """What a run would do with these values under a neutral title."""
    series = Series(track, density, claims_orbit=True)
    if not is_orbit(track) or sign_of_means(series):
        return "refused"
    try:
        warnings = check_pattern(Observed("a", series, "", orbit=orbit), ObservationSpec(path="a"), TABLE)
    except InputError:
        return "refused"
    return "warned" if warnings else "silent"


def at_400_km(track, density):
    """Normalise with NRLMSIS 2, which is not the model that the check uses."""
    drivers = [TABLE.at("f107", track.time)] * 2 + [np.full((len(track), 7), 20.0)]
    place = as_datetime64(track.time), track.longitude, track.latitude
    there, here = (pymsis.calculate(*place, km, *drivers)[:, 0] for km in (np.full(len(track), 400.0), track.altitude))
    return density * there / here


def trials(track, density):
    """Yield each thing that the series is made into, and what becomes of it."""
    step = np.median(np.diff(track.time))
    frame = pd.DataFrame({**vars(track), "density": density}).set_index(as_datetime64(track.time)).drop(columns="time")
    thin = slice(None, None, max(1, int(120 // step)))
    yield "true samples", judged(track, density, orbit=track)
    yield "running orbit means", judged(track, frame["density"].rolling("93min", center=True).mean().to_numpy())
    running = frame["density"].rolling("45min", center=True).mean().to_numpy()
    yield "running means over 45 min", judged(track, running)
    yield "normalised to 400 km", judged(track[thin], at_400_km(track[thin], density[thin]))
    yield (
        "on an orbit 40 min late",
        judged(*placed(track.time[thin], density[thin], replace(track, time=track.time + 2400))),
    )
    for minutes in (30, 60, 180):
        every = int(minutes * 60 // step)
        means = frame.resample(f"{minutes}min").mean().dropna()
        resampled = as_track(means.rename_axis("time").reset_index())
        yield "true samples 30 min to 3 h apart, on the orbit", judged(track[::every], density[::every], orbit=track)
        yield "the same with their own positions", judged(track[::every], density[::every])
        yield (
            "means over 30 min to 3 h, on the orbit",
            judged(*placed(resampled.time, means["density"].to_numpy(), track)),
        )
        yield "the same with averaged positions", judged(resampled, means["density"].to_numpy())


def placed(time, density, orbit):
    track = positions_at(orbit, time)
    is_known = np.isfinite(track.latitude)
    return track[is_known], density[is_known], orbit


def main():
    counts = Counter()
    variations = []
    for path in sorted(path for pattern in FILES for path in DATA.glob(pattern)):
        series = read(path)
        track, density = series.track, series.density
        means = pd.Series(density, as_datetime64(track.time)).rolling("93min", center=True).mean().to_numpy()
        variations.append([orbital_variation(track.time, values) for values in (density, means)])
        counts.update((kind, "whole", outcome) for kind, outcome in trials(track, density))
        for start in np.arange(track.time[0], track.time[-1] - DAY, DAY)[:6]:
            rows = track.between(start, start + DAY)
            if len(track[rows]) > 500:
                counts.update((kind, "one day", outcome) for kind, outcome in trials(track[rows], density[rows]))
    print(pd.Series(counts).unstack(fill_value=0).to_string())
    print(pd.DataFrame(variations, columns=["variation of samples", "of orbit means"]).describe().round(3))


if __name__ == "__main__":
    main()
