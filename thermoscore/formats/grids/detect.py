"""Detecting a grid file's format from its content."""

from dataclasses import replace
from pathlib import Path

from thermoscore.core.files.unpacking import peek
from thermoscore.formats.grids.aether import Aether
from thermoscore.formats.grids.ctipe import Ctipe
from thermoscore.formats.grids.dataset import Dataset, open_dataset
from thermoscore.formats.grids.field import GridFile
from thermoscore.formats.grids.gitm import is_gitm_binary, open_gitm
from thermoscore.formats.grids.gitm_netcdf import GitmNetcdf
from thermoscore.formats.grids.grid import Grid
from thermoscore.formats.grids.hasdm_netcdf import Hasdm
from thermoscore.formats.grids.hasdm_text import is_hasdm_text, open_hasdm_text
from thermoscore.formats.grids.limits import within_memory
from thermoscore.formats.grids.tiegcm import Tiegcm
from thermoscore.formats.grids.waccmx import Waccmx
from thermoscore.formats.grids.wam import WamFixedHeight, WamNative
from thermoscore.formats.netcdf import DamagedNetcdfError, is_netcdf
from thermoscore.formats.reading import NoDensityError, Request

# The formats of netCDF files and Zarr stores. The first that recognises a file reads it.
FORMATS: list[type[Grid]] = [Waccmx, Tiegcm, GitmNetcdf, Aether, Ctipe, WamFixedHeight, WamNative, Hasdm]

_HDF_SUFFIXES = (".h5", ".hdf5", ".hdf")


def open_grid(path: Path, request: Request) -> GridFile | None:
    """Detect the format of a file or Zarr store, and describe the grid in it.

    Args:
        path: The file, or the folder of a Zarr store.
        request: The user's settings for this model.

    Returns:
        The grid's description, or None if the file is something else, such as a track.

    Raises:
        NoDensityError: If the file is model output without density, which can be passed over in a folder.
        InputError: If the file is damaged, or its density cannot be used.
    """
    request = replace(request, label=str(path), file_name=path.name)
    if path.is_dir():
        return _describe_dataset(path, request)
    head, is_compressed = peek(path)
    if is_hasdm_text(head):
        return open_hasdm_text(path, request)
    if is_gitm_binary(head) and not is_compressed:
        return open_gitm(path, request)
    if path.suffix == ".header":
        raise NoDensityError(f"{path}: this is GITM's unmerged output; run its post-processor first")
    if not is_netcdf(head) or is_compressed:
        return None
    try:
        return _describe_dataset(path, request)
    except DamagedNetcdfError:
        # The netCDF library cannot open every HDF5 file, so those are left to the track readers.
        if path.suffix.lower() in _HDF_SUFFIXES:
            return None
        raise


def detect_format(dataset: Dataset) -> type[Grid]:
    """Choose the class that reads a dataset. To add one, subclass `Grid` and list it in FORMATS.

    Args:
        dataset: An open netCDF file or Zarr store.

    Returns:
        The first of FORMATS that recognises it, or else `Grid`, which reads any CF grid.

    Example:
        >>> detect_format(Dataset(variables={}, attributes={"model_name": "tiegcm"})).format
        'TIE-GCM'
        >>> detect_format(Dataset(variables={}, attributes={})).format
        'CF netCDF'
    """
    for grid_type in FORMATS:
        if grid_type.recognises(dataset):
            return grid_type
    return Grid


def _describe_dataset(path: Path, request: Request) -> GridFile | None:
    """Describe the grid in a netCDF file or Zarr store. Return None for a netCDF file without one."""
    with within_memory(path), open_dataset(path) as dataset:
        if not dataset.fields:
            if path.is_dir():
                raise NoDensityError(f"{path}: this Zarr store holds no grid; save a track as netCDF or CSV")
            return None
        if dataset.text("filedate") or any(variable.text("datascale") for variable in dataset.fields):
            raise NoDensityError(f"{path}: this is Kamodo's converted copy; give the model's own files")
        grid_type = detect_format(dataset)
        return grid_type(dataset, path, request).describe()
