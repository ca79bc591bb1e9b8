"""The models that are run here, in chunks that are shared among workers and cached."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from thermoscore.archive import cache
from thermoscore.catalog import configs
from thermoscore.core.files.hashing import code_digest, digest
from thermoscore.core.times import Floats
from thermoscore.core.track import Track, chunks
from thermoscore.core.version import library_versions
from thermoscore.drivers.lookups import Values, look_up
from thermoscore.drivers.store import hours_of
from thermoscore.drivers.table import DailyTable
from thermoscore.models.base import Context, Model, Output, count_missing
from thermoscore.models.jb2008 import jb2008_density
from thermoscore.models.msis import msis_density
from thermoscore.models.sparse import NODE_STEP, SparseTrack, is_long_and_dense

# Fixed, so that the chunks, and with them the results, are the same for any number of workers.
CHUNK = 25_000
_WORTH_CACHING = 10_000
_SPEED_UP_BY_INTERPOLATION = 4


@dataclass(frozen=True)
class _Chunk:
    """Some rows of a track, and the days of each driver table that they need."""

    rows: slice
    track: Track
    tables: dict[str, DailyTable]
    is_interpolated: bool


@dataclass
class BuiltinModel(Model):
    """A model that is a function of a track and its drivers. To add one, list it in BUILTIN.

    Attributes:
        name: The name for --model. Its title and colour are in configs/models.yaml.
        density: Takes a track of n samples and the drivers, each of shape (n,). Returns kg/m³, of shape (n,).
        tables: The driver tables whose values `density` is given; see `drivers.lookups.LOOKUPS`.
        samples_per_second: A rough speed on one core, which decides whether workers are worth starting.
        allows_interpolation: Whether a long, dense track may be run every 120 s and interpolated. Set it only for a
            model that is smooth along an orbit while the 3-hourly drivers stay the same.

    Example:
        >>> def exponential(track, drivers):
        ...     return 3e-12 * drivers["f107"] / 150 * np.exp((400 - track.altitude) / 60)
        >>> BuiltinModel("exponential", exponential, ("space-weather",), 1e7).allows_interpolation
        False
    """

    name: str
    density: Callable[[Track, Values], Floats]
    tables: tuple[str, ...]
    samples_per_second: float
    allows_interpolation: bool = False

    takes_drivers = True

    def evaluate(self, track: Track, context: Context) -> Output:
        """Compute the density at each sample, in kg/m³. Raise DataUnavailableError if the drivers lack a time."""
        hours = hours_of(track.time)
        tables = {kind: context.drivers.table(kind, hours, f", which {self.name} needs") for kind in self.tables}
        is_interpolated = self.allows_interpolation and context.may_interpolate and is_long_and_dense(track)

        density = np.empty(len(track))
        pending: list[_Chunk] = []
        cache_keys: list[str | None] = []
        for rows in chunks(len(track), CHUNK):
            part = track[rows]
            near = {kind: table.around(part.time[0], part.time[-1]) for kind, table in tables.items()}
            chunk = _Chunk(rows, part, near, is_interpolated)
            key = self._cache_key(chunk) if len(track) >= _WORTH_CACHING else None
            if key and (cached := cache.load_array(key)):
                density[rows] = cached[0]
            else:
                pending.append(chunk)
                cache_keys.append(key)

        seconds = sum(len(chunk.track) for chunk in pending) / self.samples_per_second
        if is_interpolated:
            seconds /= _SPEED_UP_BY_INTERPOLATION
        description = f"Running {self.name} along {context.satellite}"
        computed = context.executor.map(self._run_chunk, pending, description, seconds)
        for chunk, key, values in zip(pending, cache_keys, computed, strict=True):
            density[chunk.rows] = values
            if key:
                cache.store_array(key, values, {})
        return self._output(density, is_interpolated)

    def _cache_key(self, chunk: _Chunk) -> str:
        drivers = [table.digest() for table in chunk.tables.values()]
        return digest(
            code_digest(), library_versions(), self.name, chunk.is_interpolated, drivers, *chunk.track.columns
        )

    def _run_chunk(self, chunk: _Chunk) -> Floats:
        """Compute one chunk's density in kg/m³, with NaN where the model gives no positive number."""
        drivers = look_up(chunk.tables, chunk.track.time)
        if chunk.is_interpolated:
            density = SparseTrack(chunk.track).run(self.density, drivers)
        else:
            density = self.density(chunk.track, drivers)
        return np.where(np.isfinite(density) & (density > 0), density, np.nan)

    def _output(self, density: Floats, is_interpolated: bool) -> Output:
        description = configs.models()[self.name].title
        if is_interpolated:
            description += f"; interpolated from a run every {NODE_STEP:g} s"
        missing = count_missing(density, "outside the model's range")
        return Output(density, description, missing, is_interpolated=is_interpolated)


def _msis(name: str, version: str, history: bool, samples_per_second: float) -> BuiltinModel:
    density = partial(msis_density, version=version, history=history)
    return BuiltinModel(name, density, ("space-weather",), samples_per_second, allows_interpolation=True)


BUILTIN = {
    model.name: model
    for model in (
        _msis("nrlmsise00", version="0", history=True, samples_per_second=3e5),
        _msis("nrlmsise00-daily", version="0", history=False, samples_per_second=3e5),
        _msis("nrlmsis2", version="2.0", history=True, samples_per_second=8e4),
        _msis("nrlmsis2-daily", version="2.0", history=False, samples_per_second=8e4),
        _msis("nrlmsis21", version="2.1", history=True, samples_per_second=5e4),
        _msis("nrlmsis21-daily", version="2.1", history=False, samples_per_second=5e4),
        BuiltinModel("jb2008", jb2008_density, ("solfsmy", "dtc"), samples_per_second=1e6),
    )
}
