"""The calibrated model on a global grid, and how it differs from the plain one."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from thermoscore.core.times import HOUR, Floats
from thermoscore.core.track import Track
from thermoscore.core.workers.executor import Executor
from thermoscore.drivers.lookups import space_weather
from thermoscore.drivers.table import DailyTable
from thermoscore.methods.kalman import Analyses
from thermoscore.models.msis import msis_density
from thermoscore.results.summaries import Component, FieldSummary
from thermoscore.scoring.samples import compact

_LOWEST_KM, _HIGHEST_KM = 100.0, 700.0
_MAP_HEIGHTS_KM = (150.0, 250.0, 350.0, 450.0, 550.0)
_COMPONENT_LEVEL = 2
_MOST_COMPONENT_TIMES = 1000


@dataclass(frozen=True)
class GridSteps:
    """The grid's steps across, in height and in time."""

    degrees: float = 5.0
    km: float = 25.0
    hours: float = 1.0


@dataclass(frozen=True)
class OutputGrid:
    """The axes of the global field: UTC seconds, km and degrees."""

    time: Floats
    altitude: Floats
    latitude: Floats
    longitude: Floats

    @classmethod
    def spanning(cls, start: float, end: float, steps: GridSteps) -> "OutputGrid":
        """The whole globe from 100 to 700 km, from `start` to `end` or just beyond."""
        rows, step = max(round(180 / steps.degrees), 3), steps.hours * HOUR
        return cls(
            start + step * np.arange(np.ceil((end - start) / step) + 1),
            _LOWEST_KM + steps.km * np.arange(np.ceil((_HIGHEST_KM - _LOWEST_KM) / steps.km) + 1),
            np.linspace(-90, 90, rows + 1),
            np.linspace(-180, 180, 2 * rows, endpoint=False),
        )

    def points(self, time: float, altitude: Floats) -> Track:
        """Every cell at one time and these heights, as a track."""
        # MSIS reuses its horizontal terms while only the height changes, so height runs fastest.
        latitude, longitude, height = (
            axis.ravel() for axis in np.meshgrid(self.latitude, self.longitude, altitude, indexing="ij")
        )
        return Track(np.full(len(height), time), latitude, longitude, height)

    def shaped(self, values: Floats) -> Floats:
        """Values along `points` as (altitude, latitude, longitude)."""
        return values.reshape(len(self.latitude), len(self.longitude), -1).transpose(2, 0, 1)


def _snapshot(
    time: float, grid: OutputGrid, analyses: Analyses, table: DailyTable, lead_h: int
) -> tuple[Floats, Floats, Floats]:
    """The calibrated field, and the calibrated and plain densities at the maps' heights."""
    on_maps = grid.points(time, np.array(_MAP_HEIGHTS_KM))
    field = grid.shaped(analyses.forecast(grid.points(time, grid.altitude), table, lead_h))
    if np.isin(_MAP_HEIGHTS_KM, grid.altitude).all():
        calibrated = field[np.searchsorted(grid.altitude, _MAP_HEIGHTS_KM)]
    else:
        calibrated = grid.shaped(analyses.forecast(on_maps, table, lead_h))
    return field, calibrated, grid.shaped(msis_density(on_maps, space_weather(table, on_maps.time)))


def principal_components(maps: Floats, latitude: Floats, count: int = 2) -> list[Component]:
    """Of (time, latitude, longitude) maps about their time mean, with cells weighted by area."""
    anomaly = maps - maps.mean(axis=0)
    weighted = (anomaly * np.sqrt(np.maximum(np.cos(np.radians(latitude)), 0))[:, None]).reshape(len(maps), -1)
    variances, vectors = np.linalg.eigh(weighted @ weighted.T)
    components = []
    for variance, vector in list(zip(variances[::-1], vectors.T[::-1], strict=True))[:count]:
        if variance > 1e-12 * variances.max():
            series = vector / vector.std()
            pattern = np.tensordot(series, anomaly, 1).ravel() / len(maps)
            sign = np.sign(pattern[np.argmax(np.abs(pattern))])
            components.append(
                Component(float(variance / variances.sum()), compact(sign * pattern), compact(sign * series))
            )
    return components


def stream_field(
    grid: OutputGrid,
    analyses: Analyses,
    table: DailyTable,
    lead_h: int,
    executor: Executor,
    write: Callable[[int, Floats], None],
) -> FieldSummary:
    """Passes each snapshot to `write` as it is made, and keeps only what the maps need."""
    task = partial(_snapshot, grid=grid, analyses=analyses, table=table, lead_h=lead_h)
    cost = grid.time.size * grid.altitude.size * grid.latitude.size * grid.longitude.size / 4e5
    sums = np.zeros((2, len(_MAP_HEIGHTS_KM), len(grid.latitude), len(grid.longitude)))
    every, differences = -(-len(grid.time) // _MOST_COMPONENT_TIMES), []
    for index, (field, calibrated, plain) in enumerate(
        executor.map(task, grid.time.tolist(), "Writing the grid", cost)
    ):
        write(index, field)
        change = 100 * (calibrated / plain - 1)
        sums += change, change**2
        if index % every == 0:
            differences.append(calibrated[_COMPONENT_LEVEL] - plain[_COMPONENT_LEVEL])
    mean, square = sums / len(grid.time)
    return FieldSummary(
        grid.latitude.tolist(),
        grid.longitude.tolist(),
        list(_MAP_HEIGHTS_KM),
        [compact(level.ravel()) for level in mean],
        [compact(level.ravel()) for level in np.sqrt(np.maximum(square - mean**2, 0))],
        _MAP_HEIGHTS_KM[_COMPONENT_LEVEL],
        grid.time[::every].tolist(),
        principal_components(np.array(differences), grid.latitude),
    )
