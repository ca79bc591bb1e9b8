"""Our tracks and grids, as CF netCDF."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from thermoscore.core.errors import InputError
from thermoscore.core.files.writing import replacing
from thermoscore.core.times import Floats
from thermoscore.core.track import Track
from thermoscore.core.version import __version__
from thermoscore.formats.netcdf import as_floats, attribute, open_netcdf
from thermoscore.formats.netcdf_paths import created
from thermoscore.methods.global_field import OutputGrid

# Of tracks and grids. They are read back as any CF file is, so a later version may only add to them.
FORMAT_VERSION = 1
_COORDINATES = {
    "time": {"standard_name": "time", "units": "seconds since 1970-01-01 00:00:00", "calendar": "standard"},
    "altitude": {"standard_name": "height_above_reference_ellipsoid", "units": "km", "positive": "up"},
    "latitude": {"standard_name": "latitude", "units": "degrees_north"},
    "longitude": {"standard_name": "longitude", "units": "degrees_east"},
}
_DENSITY = {"standard_name": "air_density", "units": "kg m-3"}


@contextmanager
def _new_dataset(path: Path, **attributes: str) -> Iterator[Any]:
    """Create a CF file with these global attributes. A failed write raises OSError."""
    try:
        with created(path) as dataset:
            dataset.setncatts(
                {"Conventions": "CF-1.8", "source": f"thermoscore {__version__}", "format_version": FORMAT_VERSION}
                | attributes
            )
            yield dataset
    except RuntimeError as error:
        # netCDF4 reports a failed write as a plain RuntimeError. A subclass is some other fault.
        if type(error) is not RuntimeError:
            raise
        raise OSError(f"{error}; is the disk full?") from None


def _add_variable(
    dataset: Any, name: str, dimension: str, values: Floats, attributes: dict[str, str], fill: float | bool = False
) -> None:
    variable = dataset.createVariable(name, "f8", (dimension,), fill_value=fill)
    variable.setncatts(attributes)
    variable.set_auto_mask(False)
    variable[:] = values


def write_track(
    path: Path, satellite: str, track: Track, densities: dict[str, Floats], sampling: str = "point"
) -> None:
    """Write a track, with a variable density_<name> for each of `densities`, which are in kg/m³ and of shape (n,)."""
    with _new_dataset(path, satellite=satellite, sampling=sampling) as dataset:
        dataset.createDimension("time", len(track))
        for name, attributes in _COORDINATES.items():
            _add_variable(dataset, name, "time", getattr(track, name), attributes)
        for name, density in densities.items():
            attributes = _DENSITY | {"long_name": f"{name} mass density", "coordinates": "latitude longitude altitude"}
            _add_variable(dataset, _density_name(name), "time", density, attributes, float("nan"))


def read_track(path: Path, model: str) -> tuple[Track, Floats, Floats]:
    """Read a file of `write_track`: the track, and the observed and one model's densities in kg/m³."""
    with open_netcdf(path) as dataset:
        names = ["time", "latitude", "longitude", "altitude", _density_name("observed"), _density_name(model)]
        if absent := [name for name in names if name not in dataset.variables]:
            raise InputError(f"{path}: has no variable {absent[0]}")
        *coordinates, observed, modelled = [as_floats(dataset[name][:]) for name in names]
    return Track(*coordinates), observed, modelled


def read_sampling(path: Path) -> str:
    """Read whether a file of `write_track` holds single samples, as "point", or which kind of mean."""
    with open_netcdf(path) as dataset:
        return attribute(dataset, "sampling") or "point"


def _density_name(name: str) -> str:
    return f"density_{name.replace('-', '_')}"


@dataclass(frozen=True)
class GridWriter:
    """Writes a global field of densities to a path."""

    path: Path

    @contextmanager
    def writer(self, grid: OutputGrid, title: str) -> Iterator[Callable[[int, Floats], None]]:
        """Yield a function that stores one time's densities, in kg/m³ and of shape (altitude, latitude, longitude)."""
        with replacing(self.path) as temporary, _new_dataset(temporary, title=title) as dataset:
            for name, attributes in _COORDINATES.items():
                dataset.createDimension(name, len(getattr(grid, name)))
                _add_variable(dataset, name, name, getattr(grid, name), attributes)
            density = dataset.createVariable("density", "f4", tuple(_COORDINATES), fill_value=False)
            density.setncatts(_DENSITY)

            def store(time_index: int, values: Floats) -> None:
                density[time_index] = values

            yield store
