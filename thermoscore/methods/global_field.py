"""The calibrated model on a global grid, and how it differs from the plain one."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from thermoscore.core.times import HOUR, Floats
from thermoscore.core.track import Track
from thermoscore.core.workers.executor import Executor
from thermoscore.drivers.table import DailyTable
from thermoscore.methods.kalman import Analyses, uncalibrated_density
from thermoscore.results.summaries import Component, FieldSummary
from thermoscore.scoring.samples import compact

_LOWEST_KM = 100.0
_HIGHEST_KM = 700.0
_LEAST_LATITUDE_STEPS = 3
_MAP_HEIGHTS_KM = (150.0, 250.0, 350.0, 450.0, 550.0)
# Principal components are taken at this height, from at most this many times.
_COMPONENT_HEIGHT_KM = 350.0
_MOST_COMPONENT_TIMES = 1000
# A component with less than this share of the first one's variance is rounding error.
_NEGLIGIBLE_VARIANCE = 1e-12
# A rough speed of MSIS on one core, which decides whether workers are worth starting.
_CELLS_PER_SECOND = 4e5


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
        """Lay out the whole globe from 100 to 700 km, from `start` to `end` or just beyond."""
        latitude_steps = max(round(180 / steps.degrees), _LEAST_LATITUDE_STEPS)
        return cls(
            time=_axis(start, end, steps.hours * HOUR),
            altitude=_axis(_LOWEST_KM, _HIGHEST_KM, steps.km),
            latitude=np.linspace(-90, 90, latitude_steps + 1),
            longitude=np.linspace(-180, 180, 2 * latitude_steps, endpoint=False),
        )

    def points(self, time: float, altitude: Floats) -> Track:
        """List every cell at one time and these heights in km, as a track."""
        # MSIS reuses its horizontal terms while only the height changes, so height runs fastest.
        latitude, longitude, height = np.meshgrid(self.latitude, self.longitude, altitude, indexing="ij")
        return Track(np.full(height.size, time), latitude.ravel(), longitude.ravel(), height.ravel())

    def shaped(self, values: Floats) -> Floats:
        """Reshape values along `points` to (altitude, latitude, longitude)."""
        return values.reshape(len(self.latitude), len(self.longitude), -1).transpose(2, 0, 1)


def _axis(first: float, last: float, step: float) -> Floats:
    """Step from `first` to `last` or just beyond."""
    return first + step * np.arange(np.ceil((last - first) / step) + 1)


@dataclass(frozen=True)
class _GlobalDensities:
    """The densities at one time in kg/m³, each of shape (altitude, latitude, longitude).

    Attributes:
        field: The calibrated model at the grid's heights.
        calibrated_maps: The calibrated model at the maps' heights.
        plain_maps: The plain model at the maps' heights.
    """

    field: Floats
    calibrated_maps: Floats
    plain_maps: Floats


def _densities_at(
    time: float, grid: OutputGrid, analyses: Analyses, table: DailyTable, lead_h: int
) -> _GlobalDensities:
    """Compute the field and the maps at one time."""
    field = grid.shaped(analyses.forecast(grid.points(time, grid.altitude), table, lead_h))
    map_points = grid.points(time, np.array(_MAP_HEIGHTS_KM))
    if np.isin(_MAP_HEIGHTS_KM, grid.altitude).all():
        calibrated_maps = field[np.searchsorted(grid.altitude, _MAP_HEIGHTS_KM)]
    else:
        calibrated_maps = grid.shaped(analyses.forecast(map_points, table, lead_h))
    plain_maps = grid.shaped(uncalibrated_density(map_points, table))
    return _GlobalDensities(field, calibrated_maps, plain_maps)


def principal_components(maps: Floats, latitude: Floats, count: int = 2) -> list[Component]:
    """Find the leading patterns of (time, latitude, longitude) maps about their time mean, weighting cells by area."""
    anomaly = maps - maps.mean(axis=0)
    area = np.maximum(np.cos(np.radians(latitude)), 0)
    weighted = (anomaly * np.sqrt(area)[:, None]).reshape(len(maps), -1)
    # The eigenvalues come in rising order.
    variances, vectors = np.linalg.eigh(weighted @ weighted.T)

    components = []
    for index in reversed(range(len(variances))[-count:]):
        if variances[index] > _NEGLIGIBLE_VARIANCE * variances.max():
            series = vectors[:, index] / vectors[:, index].std()
            pattern = np.tensordot(series, anomaly, 1).ravel() / len(maps)
            # An eigenvector's sign is arbitrary, so the pattern's largest value is made positive.
            sign = np.sign(pattern[np.argmax(np.abs(pattern))])
            share = float(variances[index] / variances.sum())
            components.append(
                Component(variance_share=share, pattern=compact(sign * pattern), series=compact(sign * series))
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
    """Compute the field one time after another, pass each to `write`, and keep only what the maps need."""
    task = partial(_densities_at, grid=grid, analyses=analyses, table=table, lead_h=lead_h)
    cell_count = grid.time.size * grid.altitude.size * grid.latitude.size * grid.longitude.size
    snapshots = executor.map(task, grid.time.tolist(), "Writing the grid", cell_count / _CELLS_PER_SECOND)

    change_sum = np.zeros((len(_MAP_HEIGHTS_KM), len(grid.latitude), len(grid.longitude)))
    square_sum = np.zeros_like(change_sum)
    component_level = _MAP_HEIGHTS_KM.index(_COMPONENT_HEIGHT_KM)
    component_stride = math.ceil(len(grid.time) / _MOST_COMPONENT_TIMES)
    differences = []
    for index, snapshot in enumerate(snapshots):
        write(index, snapshot.field)
        change_pct = 100 * (snapshot.calibrated_maps / snapshot.plain_maps - 1)
        change_sum += change_pct
        square_sum += change_pct**2
        if index % component_stride == 0:
            differences.append(snapshot.calibrated_maps[component_level] - snapshot.plain_maps[component_level])

    mean_pct = change_sum / len(grid.time)
    spread_pct = np.sqrt(np.maximum(square_sum / len(grid.time) - mean_pct**2, 0))
    return FieldSummary(
        latitude=grid.latitude.tolist(),
        longitude=grid.longitude.tolist(),
        heights_km=list(_MAP_HEIGHTS_KM),
        mean_pct=[compact(level.ravel()) for level in mean_pct],
        spread_pct=[compact(level.ravel()) for level in spread_pct],
        component_height_km=_COMPONENT_HEIGHT_KM,
        component_time=grid.time[::component_stride].tolist(),
        components=principal_components(np.array(differences), grid.latitude),
    )
