"""Small gridded files that declare huge sizes are answered or refused, under caps on memory and time."""

import struct
from pathlib import Path

import netCDF4
import numpy as np
import pytest
import zarr

from tests.support import grids
from tests.support.capped import capped
from tests.support.cli import FLAGSHIP, thermoscore
from thermoscore.core.errors import InputError

UNITS = {"time": "minutes since 2005-05-14", "alt": "km", "lat": "degrees_north", "lon": "degrees_east"}
RANGES = {"time": (0, 5000), "alt": (300, 600), "lat": (-90, 90), "lon": (0, 359)}
# Longer coordinates are declared and never written.
LONGEST_WRITTEN = 5000


def netcdf(shape, chunks):
    with netCDF4.Dataset("grid.nc", "w") as file:
        for name, length in zip(UNITS, shape, strict=True):
            file.createDimension(name, length)
            axis = file.createVariable(name, "f8", (name,), chunksizes=(min(length, LONGEST_WRITTEN),))
            axis.units = UNITS[name]
            if length <= LONGEST_WRITTEN:
                axis[:] = np.linspace(*RANGES[name], length)
        file.createVariable("density", "f4", tuple(UNITS), chunksizes=chunks, zlib=True).units = "kg m-3"
    return "grid.nc"


def zarr_store(shape, chunks):
    group = zarr.open_group("grid.zarr", mode="w")
    for name, length in zip(UNITS, shape, strict=True):
        axis = group.create_array(name, shape=(length,), dtype="f8", dimension_names=[name])
        axis.attrs["units"] = UNITS[name]
        if length <= LONGEST_WRITTEN:
            axis[:] = np.linspace(*RANGES[name], length)
    density = group.create_array("density", shape=shape, chunks=chunks, dtype="f4", dimension_names=list(UNITS))
    density.attrs["units"] = "kg m-3"
    return "grid.zarr"


def gitm(size, padded):
    """A header for a cube of this size. With `padded`, the file is as long as it says, and a hole on the disk."""
    records = [struct.pack("<d", 4.03), struct.pack("<3i", size, size, size), struct.pack("<i", 4)]
    records += [name.ljust(40).encode() for name in ("Longitude", "Latitude", "Altitude", "Rho")]
    records.append(struct.pack("<7i", 2005, 5, 14, 12, 0, 0, 0))
    with Path("3DALL.bin").open("wb") as file:
        for record in records:
            file.write(struct.pack("<i", len(record)) + record + struct.pack("<i", len(record)))
        if padded:
            file.truncate(file.tell() + 4 * (8 * size**3 + 8))
    return "3DALL.bin"


def run_capped(path):
    return capped("run", FLAGSHIP, "--model", f"m={path}", "--format", "none", "--jobs", "1")


DECLARED = {
    "axis": ((2_000_000_000, 3, 4, 4), (1000, 3, 4, 4), "an axis of 2,000,000,000 values"),
    "snapshot": ((2, 40, 1000, 1000), (1, 1, 1000, 1000), "one snapshot of 'density' has 40,000,000 values"),
    "all times": ((4000, 100, 200, 200), (1, 100, 200, 200), "'density' has 16,000,000,000 values"),
    "large chunk": ((20, 100, 200, 200), (20, 100, 200, 200), "one chunk of 'density' has 80,000,000 values"),
    "many chunks": ((2, 100, 200, 200), (1, 1, 1, 1), "'density' has 8,000,000 chunks"),
}


@pytest.mark.parametrize("make", [netcdf, zarr_store])
@pytest.mark.parametrize("case", ["axis", "snapshot"])
def test_a_huge_grid_is_refused_under_the_caps(make, case):
    shape, chunks, cause = DECLARED[case]
    ran = run_capped(make(shape, chunks))
    assert ran.status == 2 and cause in ran.output and "limit" in ran.output


@pytest.mark.parametrize("make", [netcdf, zarr_store])
@pytest.mark.parametrize("case", ["all times", "large chunk", "many chunks"])
def test_a_declared_size_is_refused_before_any_field_is_read(make, case, monkeypatch):
    monkeypatch.setattr("thermoscore.formats.grids.grid.Grid.field", lambda *_: pytest.fail("a field was read"))
    shape, chunks, cause = DECLARED[case]
    assert cause in thermoscore("inspect", make(shape, chunks), status=2).stderr


def test_the_largest_empty_grid_within_the_limits_is_answered_under_the_caps():
    ran = capped("inspect", netcdf((12, 200, 200, 200), (1, 1, 200, 200)))
    assert ran.status == 0 and "200 levels" in ran.output


def test_a_large_snapshot_is_read_from_a_file_that_really_holds_it(monkeypatch):
    monkeypatch.setattr("thermoscore.formats.grids.limits._FREE_VALUES_AT_ONCE", 100)
    assert np.isfinite(grids.fly(grids.cf_grid("real.nc")).density).all()
    with pytest.raises(InputError, match="the limit for a file of"):
        grids.fly(netcdf((2, 100, 100, 100), (1, 1, 100, 100)))


@pytest.mark.parametrize(
    ("size", "padded", "cause"),
    [
        (2**31 - 1, False, "cut short"),
        (500, True, "the limit is 250,000,000"),
        (390, True, "does not fit in the memory"),
    ],
)
def test_a_huge_gitm_header_is_refused_under_the_caps(size, padded, cause):
    ran = run_capped(gitm(size, padded))
    assert ran.status == 2 and cause in ran.output
