"""Detecting a grid file's format from its content."""

from dataclasses import replace
from pathlib import Path

from thermoscore.core.errors import InputError
from thermoscore.core.files.unpacking import peek
from thermoscore.formats.grids.aether import Aether
from thermoscore.formats.grids.ctipe import Ctipe
from thermoscore.formats.grids.dataset import open_dataset
from thermoscore.formats.grids.field import GridFile
from thermoscore.formats.grids.gitm import is_gitm_binary, open_gitm
from thermoscore.formats.grids.gitm_netcdf import GitmNetcdf
from thermoscore.formats.grids.grid import Grid
from thermoscore.formats.grids.hasdm_netcdf import Hasdm
from thermoscore.formats.grids.hasdm_text import is_hasdm_text, open_hasdm_text
from thermoscore.formats.grids.tiegcm import Tiegcm
from thermoscore.formats.grids.waccmx import Waccmx
from thermoscore.formats.grids.wam import WamFixedHeight, WamNative
from thermoscore.formats.netcdf import is_netcdf
from thermoscore.formats.reading import NoDensityError, Request

# The first that recognises a file reads it.
FORMATS: list[type[Grid]] = [Waccmx, Tiegcm, GitmNetcdf, Aether, Ctipe, WamFixedHeight, WamNative, Hasdm, Grid]


def open_grid(path: Path, request: Request) -> GridFile | None:
    """The grid in a file or Zarr store; None if the file is something else, such as a track."""
    request = replace(request, label=str(path), file_name=path.name)
    if path.is_dir():
        return _open_dataset(path, request)
    head, packed = peek(path)
    if is_hasdm_text(head):
        return open_hasdm_text(path, request)
    if is_gitm_binary(head) and not packed:
        return open_gitm(path, request)
    if path.suffix == ".header":
        raise NoDensityError(f"{path}: this is GITM's unmerged output; run its post-processor first")
    if not is_netcdf(head) or packed:
        return None
    try:
        return _open_dataset(path, request)
    except InputError as error:
        # The netCDF library cannot open every HDF5 file; the track readers have their own word on those.
        if path.suffix.lower() in (".h5", ".hdf5", ".hdf") and "damaged" in str(error):
            return None
        raise


def _open_dataset(path: Path, request: Request) -> GridFile | None:
    with open_dataset(path) as dataset:
        fields = [variable for variable in dataset.variables.values() if len(variable.dimensions) >= 3]
        if not fields and path.is_dir():
            raise NoDensityError(f"{path}: this Zarr store holds no grid; save a track as netCDF or CSV")
        if not fields:
            return None
        if dataset.text("filedate") or any(variable.text("datascale") for variable in fields):
            raise NoDensityError(f"{path}: this is Kamodo's converted copy; give the model's own files")
        return next(kind for kind in FORMATS if kind.recognises(dataset))(dataset, path, request).describe()
