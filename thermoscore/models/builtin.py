"""The models that are run here, in chunks that are shared among workers and cached."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from thermoscore.archive import cache
from thermoscore.catalog import configs
from thermoscore.core.files.hashing import code_digest, digest
from thermoscore.core.libraries import library_versions
from thermoscore.core.times import Floats
from thermoscore.core.track import Track, chunks
from thermoscore.drivers.lookups import Values, look_up
from thermoscore.drivers.store import hours_of
from thermoscore.drivers.table import DailyTable
from thermoscore.models.base import Context, Model, Output
from thermoscore.models.jb2008 import jb2008_density
from thermoscore.models.msis import msis_density
from thermoscore.models.sparse import NODE_STEP, interpolated, is_long_and_dense

# Fixed, so that the chunks, and with them the results, are the same for any number of workers.
CHUNK = 25_000
_WORTH_CACHING = 10_000

Task = tuple[Track, dict[str, DailyTable]]


@dataclass
class BuiltinModel(Model):
    """A function of a track and the drivers in `tables`."""

    name: str
    density: Callable[[Track, Values], Floats]
    tables: tuple[str, ...]
    samples_per_second: float
    # Whether it is smooth along an orbit while the 3-hourly drivers stay the same.
    is_smooth: bool = True

    takes_drivers = True

    def evaluate(self, track: Track, context: Context) -> Output:
        """The density at each sample, the same for any number of workers."""
        hours = hours_of(track.time)
        tables = {kind: context.drivers.table(kind, hours, f", which {self.name} needs") for kind in self.tables}
        is_sparse = self.is_smooth and context.may_interpolate and is_long_and_dense(track)
        identity = (self.name, code_digest(), library_versions(), is_sparse)
        density = np.empty(len(track))
        pending: list[tuple[slice, str | None, Task]] = []
        for rows in chunks(len(track), CHUNK):
            part = track[rows]
            near = {kind: table.around(part.time[0], part.time[-1]) for kind, table in tables.items()}
            key = None
            if len(track) >= _WORTH_CACHING:
                key = digest(identity, *part.columns, *(table.digest() for table in near.values()))
            if key and (stored := cache.load_array(key)):
                density[rows] = stored[0]
            else:
                pending.append((rows, key, (part, near)))
        tasks = [task for _, _, task in pending]
        cost = sum(len(part) for part, _ in tasks) / self.samples_per_second / (4 if is_sparse else 1)
        results = context.executor.map(
            partial(self.run, is_sparse=is_sparse), tasks, f"Running {self.name} along {context.satellite}", cost
        )
        for (rows, key, _), values in zip(pending, results, strict=True):
            density[rows] = values
            if key:
                cache.store_array(key, values, {})
        missing = Counter({"outside the model's range": int(np.count_nonzero(np.isnan(density)))})
        how = f"; interpolated from a run every {NODE_STEP:g} s" * is_sparse
        return Output(density, configs.models()[self.name].title + how, +missing, is_interpolated=is_sparse)

    def run(self, task: Task, is_sparse: bool = False) -> Floats:
        """The density on a track, from tables that reach over it."""
        track, tables = task
        drivers = look_up(tables, track.time)
        density = interpolated(self.density, track, drivers) if is_sparse else self.density(track, drivers)
        return np.where(np.isfinite(density) & (density > 0), density, np.nan)


_MSIS_TABLES = ("space-weather",)
BUILTIN = {
    model.name: model
    for model in (
        BuiltinModel("nrlmsise00", msis_density, _MSIS_TABLES, 3e5),
        BuiltinModel("nrlmsise00-daily", partial(msis_density, history=False), _MSIS_TABLES, 3e5),
        BuiltinModel("nrlmsis2", partial(msis_density, version="2.0"), _MSIS_TABLES, 8e4),
        BuiltinModel("nrlmsis2-daily", partial(msis_density, version="2.0", history=False), _MSIS_TABLES, 8e4),
        BuiltinModel("nrlmsis21", partial(msis_density, version="2.1"), _MSIS_TABLES, 5e4),
        BuiltinModel("nrlmsis21-daily", partial(msis_density, version="2.1", history=False), _MSIS_TABLES, 5e4),
        BuiltinModel("jb2008", jb2008_density, ("solfsmy", "dtc"), 1e6, is_smooth=False),
    )
}
