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
from thermoscore.models.sparse import NODE_STEP, SparseTrack, is_long_and_dense

# Fixed, so that the chunks, and with them the results, are the same for any number of workers.
CHUNK = 25_000
_WORTH_CACHING = 10_000

Tables = dict[str, DailyTable]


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
        return evaluate_together([self], track, context)[self.name]

    def driver_tables(self, track: Track, context: Context) -> Tables:
        """Raises DataUnavailableError unless they reach over the track."""
        hours = hours_of(track.time)
        return {kind: context.drivers.table(kind, hours, f", which {self.name} needs") for kind in self.tables}

    def run(self, task: tuple[Track, Tables]) -> Floats:
        """The exact density on a track, from tables that reach over it."""
        track, tables = task
        return _usable(self.density(track, look_up(tables, track.time)))


def _usable(density: Floats) -> Floats:
    return np.where(np.isfinite(density) & (density > 0), density, np.nan)


@dataclass(frozen=True)
class _Chunk:
    """A piece of track, the drivers around it, and the models that the cache lacks for it."""

    rows: slice
    track: Track
    tables: Tables
    models: list[BuiltinModel]
    cache_keys: dict[str, str]


def evaluate_together(models: list[BuiltinModel], track: Track, context: Context) -> dict[str, Output]:
    """Each model's output, the same as if it were run alone. A chunk is hashed and sent to a worker only once."""
    tables = {kind: table for model in models for kind, table in model.driver_tables(track, context).items()}
    is_dense = context.may_interpolate and is_long_and_dense(track)
    sparse = frozenset(model.name for model in models if is_dense and model.is_smooth)
    densities = {model.name: np.empty(len(track)) for model in models}
    pending = []
    for rows in chunks(len(track), CHUNK):
        part = track[rows]
        near = {kind: table.around(part.time[0], part.time[-1]) for kind, table in tables.items()}
        keys = _cache_keys(models, sparse, part, near) if len(track) >= _WORTH_CACHING else {}
        stored = {name: found[0] for name, key in keys.items() if (found := cache.load_array(key))}
        for name, values in stored.items():
            densities[name][rows] = values
        if lacking := [model for model in models if model.name not in stored]:
            pending.append(_Chunk(rows, part, near, lacking, keys))
    cost = sum(
        len(chunk.track) / model.samples_per_second / (4 if model.name in sparse else 1)
        for chunk in pending
        for model in chunk.models
    )
    description = f"Running {', '.join(densities)} along {context.satellite}"
    results = context.executor.map(partial(run_chunk, sparse=sparse), pending, description, cost)
    for chunk, result in zip(pending, results, strict=True):
        for name, values in result.items():
            densities[name][chunk.rows] = values
            if name in chunk.cache_keys:
                cache.store_array(chunk.cache_keys[name], values, {})
    return {name: _output(name, density, name in sparse) for name, density in densities.items()}


def _cache_keys(models: list[BuiltinModel], sparse: frozenset[str], track: Track, tables: Tables) -> dict[str, str]:
    shared = digest(code_digest(), library_versions(), *track.columns)
    drivers = {kind: table.digest() for kind, table in tables.items()}
    return {
        model.name: digest(shared, model.name, model.name in sparse, [drivers[kind] for kind in model.tables])
        for model in models
    }


def run_chunk(chunk: _Chunk, sparse: frozenset[str]) -> dict[str, Floats]:
    """The density of each of the chunk's models; those named in `sparse` are interpolated."""
    track = chunk.track
    drivers = look_up({kind: chunk.tables[kind] for model in chunk.models for kind in model.tables}, track.time)
    nodes = SparseTrack(track) if any(model.name in sparse for model in chunk.models) else None
    return {
        model.name: _usable(
            nodes.run(model.density, drivers) if nodes and model.name in sparse else model.density(track, drivers)
        )
        for model in chunk.models
    }


def _output(name: str, density: Floats, is_sparse: bool) -> Output:
    missing = Counter({"outside the model's range": int(np.count_nonzero(np.isnan(density)))})
    how = f"; interpolated from a run every {NODE_STEP:g} s" * is_sparse
    return Output(density, configs.models()[name].title + how, +missing, is_interpolated=is_sparse)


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
