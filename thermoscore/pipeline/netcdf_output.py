"""Writing tracks and grids as CF netCDF."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import netCDF4

from thermoscore.combine.global_field import Grid
from thermoscore.files import replacing
from thermoscore.results import FORMAT_VERSION
from thermoscore.times import Floats
from thermoscore.track import Track
from thermoscore.version import __version__

_COORDINATES = {
    "time": {"standard_name": "time", "units": "seconds since 1970-01-01 00:00:00", "calendar": "standard"},
    "altitude": {"standard_name": "height_above_reference_ellipsoid", "units": "km", "positive": "up"},
    "latitude": {"standard_name": "latitude", "units": "degrees_north"},
    "longitude": {"standard_name": "longitude", "units": "degrees_east"},
}
_DENSITY = {"standard_name": "air_density", "units": "kg m-3"}


@contextmanager
def _new_dataset(path: Path, **attributes: str) -> Iterator[Any]:
    try:
        with netCDF4.Dataset(path, "w") as dataset:
            dataset.setncatts(
                {"Conventions": "CF-1.8", "source": f"thermoscore {__version__}", "format_version": FORMAT_VERSION}
                | attributes
            )
            yield dataset
    except RuntimeError as error:
        if "NetCDF" not in str(error):
            raise
        raise OSError(f"{error}; is the disk full?") from None


def _add(
    dataset: Any, name: str, dimension: str, values: Floats, attributes: dict[str, str], fill: float | bool = False
) -> None:
    variable = dataset.createVariable(name, "f8", (dimension,), fill_value=fill)
    variable.setncatts(attributes)
    variable.set_auto_mask(False)
    variable[:] = values


def write_track(
    path: Path, satellite: str, track: Track, densities: dict[str, Floats], sampling: str = "point"
) -> None:
    with _new_dataset(path, satellite=satellite, sampling=sampling) as dataset:
        dataset.createDimension("time", len(track))
        for name, attributes in _COORDINATES.items():
            _add(dataset, name, "time", getattr(track, name), attributes)
        for name, density in densities.items():
            attributes = _DENSITY | {"long_name": f"{name} mass density", "coordinates": "latitude longitude altitude"}
            _add(dataset, f"density_{name.replace('-', '_')}", "time", density, attributes, float("nan"))


@contextmanager
def grid_writer(path: Path, grid: Grid, title: str) -> Iterator[Callable[[int, Floats], None]]:
    """Yields a function that stores one time's (altitude, latitude, longitude) densities."""
    with replacing(path) as temporary, _new_dataset(temporary, title=title) as dataset:
        for name, attributes in _COORDINATES.items():
            dataset.createDimension(name, len(getattr(grid, name)))
            _add(dataset, name, name, getattr(grid, name), attributes)
        density = dataset.createVariable("density", "f4", tuple(_COORDINATES), fill_value=False)
        density.setncatts(_DENSITY)
        yield density.__setitem__
