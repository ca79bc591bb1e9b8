"""Detecting a grid file's format from its content."""

from dataclasses import replace
from pathlib import Path

from thermoscore.core.files.unpacking import peek
from thermoscore.formats.grids.cf import CfGrid
from thermoscore.formats.grids.ctipe import Ctipe
from thermoscore.formats.grids.field import GridFile
from thermoscore.formats.grids.gitm import is_gitm_binary, open_gitm
from thermoscore.formats.grids.gitm_netcdf import GitmNetcdf
from thermoscore.formats.grids.hasdm_netcdf import Hasdm
from thermoscore.formats.grids.hasdm_text import is_hasdm_text, open_hasdm_text
from thermoscore.formats.grids.netcdf_grid import NetcdfGrid, grid_file
from thermoscore.formats.grids.tiegcm import Tiegcm
from thermoscore.formats.grids.waccmx import Waccmx
from thermoscore.formats.grids.wam import WamFixedHeight, WamNative
from thermoscore.formats.netcdf import is_netcdf, open_netcdf
from thermoscore.formats.reading import NoDensityError, Request

# The first that recognises a file reads it.
NETCDF_FORMATS: list[type[NetcdfGrid]] = [
    Tiegcm,
    Waccmx,
    GitmNetcdf,
    Ctipe,
    WamFixedHeight,
    WamNative,
    Hasdm,
    CfGrid,
]


def open_grid(path: Path, request: Request) -> GridFile | None:
    """The grid in a file; None if the file is something else, such as a track."""
    request = replace(request, label=str(path), file_name=path.name)
    head, packed = peek(path)
    if is_hasdm_text(head):
        return open_hasdm_text(path, request)
    if is_gitm_binary(head) and not packed:
        return open_gitm(path, request)
    if path.suffix == ".header":
        raise NoDensityError(f"{path}: this is GITM's unmerged output; run its post-processor first")
    if not is_netcdf(head) or packed:
        return None
    with open_netcdf(path) as dataset:
        if all(variable.ndim < 3 for variable in dataset.variables.values()):
            return None
        return grid_file(next(kind for kind in NETCDF_FORMATS if kind.recognises(dataset)), dataset, path, request)
