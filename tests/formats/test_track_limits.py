"""Small files that declare or imply huge sizes are answered or refused under a cap on memory and time."""

import io
import struct
import zipfile
import zlib
from pathlib import Path

import h5py
import netCDF4
import numpy as np
import openpyxl
import pandas as pd
import pyarrow
import pytest
from cdflib import cdfwrite
from openpyxl.styles import Font
from pyarrow import parquet
from scipy.io import savemat
from sgp4.io import fix_checksum

from tests.observations.test_orbits import EPOCH, TLE
from tests.support.capped import capped
from tests.support.cli import write
from tests.support.tracks import grace, save, zipped

HUGE = 2_000_000_000
TABLE = grace()[:100]


def hdf5_empty():
    with h5py.File("empty.h5", "w") as file:
        file.create_dataset("density", (HUGE,), "f8", chunks=(1000,))


def hdf5_chunk():
    with h5py.File("chunk.h5", "w") as file:
        file.create_dataset("density", (10,), "f8", chunks=(HUGE // 5,), maxshape=(None,), compression="gzip")


def hdf5_many_chunks():
    with h5py.File("chunks.h5", "w") as file:
        file.create_dataset("density", (1_500_000,), "f8", chunks=(1,))


def netcdf():
    with netCDF4.Dataset("track.nc", "w") as dataset:
        dataset.createDimension("time", HUGE)
        dataset.createVariable("time", "f8", "time", chunksizes=(1000,)).units = "seconds since 2005-01-01"
        dataset.createVariable("density", "f8", "time", chunksizes=(1000,))


def npz():
    header = io.BytesIO()
    np.lib.format.write_array_header_1_0(header, {"descr": "<f8", "fortran_order": False, "shape": (HUGE,)})
    zipped("arrays.npz", {"density.npy": header.getvalue()})


def matlab_cells():
    savemat("cells.mat", {"outer": {"cells": np.empty((3, 7), dtype=object).astype(str).astype(object)}})
    content = Path("cells.mat").read_bytes()
    write("cells.mat", content.replace(struct.pack("<ii", 3, 7), struct.pack("<ii", 40_000, 40_000)))


def matlab_zeros():
    savemat("zeros.mat", {"density": np.zeros(1)})
    packer = zlib.compressobj(1)
    packed = packer.compress(struct.pack("<II", 14, 10**8)) + packer.compress(bytes(10**8)) + packer.flush()
    write("zeros.mat", Path("zeros.mat").read_bytes()[:128] + struct.pack("<II", 15, len(packed)) + packed)


def parquet_rows():
    rows = pyarrow.table({"density": np.zeros(1_000_000, dtype="i1")})
    with parquet.ParquetWriter("rows.parquet", rows.schema) as writer:
        for _ in range(30):
            writer.write_table(rows)


def parquet_texts():
    texts = pyarrow.DictionaryArray.from_arrays(np.zeros(20_000, dtype="i4"), ["x" * 500_000])
    parquet.write_table(pyarrow.table({"satellite": texts}), "texts.parquet", store_schema=False)


def cdf():
    file = cdfwrite.CDF("sparse.cdf")
    layout = {"Data_Type": 45, "Num_Elements": 1, "Rec_Vary": True, "Dim_Sizes": [], "Sparse": "pad_sparse"}
    file.write_var(layout | {"Variable": "density"}, var_data=[[0, HUGE], np.ones(2)])
    file.close()


def workbook(name, corner_value=None):
    book = openpyxl.Workbook()
    for row in [list(TABLE), *TABLE.itertuples(index=False)]:
        book.active.append(list(row))
    book.active["XFD1048576"].font = Font(bold=True)
    book.active["XFD1048576"].value = corner_value
    book.save(name)
    return name


def xlsx_far_row():
    with zipfile.ZipFile(workbook("far.xlsx")) as book:
        members = {name: book.read(name).replace(b"1048576", b"9999999999") for name in book.namelist()}
    zipped("far.xlsx", members)


def csv_blank_lines():
    write("blank.csv", "time,density" + ",c" * 9000 + "\n2005-05-14T01:00,1e-12" + ",1" * 9000 + "\n" * 1_000_000)


def test_declared_sizes_are_refused_before_they_are_read():
    builders = [hdf5_empty, hdf5_chunk, netcdf, npz, matlab_cells, matlab_zeros, parquet_rows, parquet_texts, cdf]
    for build in [*builders, hdf5_many_chunks, xlsx_far_row, csv_blank_lines]:
        build()
    workbook("stray.xlsx", corner_value=1)
    names = sorted(path.name for path in Path().iterdir())
    ran = capped("inspect", *names, memory_gb=2.5)
    errors = ran.output.split("Error: ")[1:]
    assert ran.status == 2 and len(errors) == len(names) == 13
    for name, error in zip(names, errors, strict=True):
        assert error.startswith(name) and ("limit" in error or "blank lines" in error)


def test_a_cell_that_is_only_formatted_costs_nothing():
    ran = capped("inspect", workbook("a.xlsx"))
    assert ran.status == 0 and "100 used" in ran.output


def element_set(number=6251, year=6, day=176):
    one, two = TLE.replace("06251", f"{number:05}").splitlines()[1:]
    return f"{fix_checksum(one.replace('06176.', f'{year:02}{day:03}.'))}\n{fix_checksum(two)}\n"


@pytest.mark.parametrize("in_one_file", [True, False])
def test_only_the_chosen_satellite_of_a_catalogue_is_flown(in_one_file):
    sets = [element_set(number) for number in range(5000, 8000)]
    if in_one_file:
        sets = ["".join(sets)]
    for number, text in enumerate(sets):
        write(f"catalogue/{number}.tle", text)
    times = EPOCH + pd.to_timedelta(np.arange(-60, 60), "h")
    given = ["run", "--obs", f"a={save(pd.DataFrame({'time': times, 'density': 1e-12}), 'a.csv')}", "--format=none"]
    given += ["--model=nrlmsise00", "--jobs=1", "--set=a.average=none", "--set=a.orbit=catalogue"]
    assert capped(*given, "--set=a.select=6251").status == 0
    if in_one_file:
        refused = capped(*given)
        assert refused.status == 2 and "and 2,980 more" in refused.output and "a.orbit_file.select=" in refused.output


def test_inspect_flies_no_history():
    history = "".join(element_set(year=year % 100, day=day) for year in range(94, 125) for day in range(1, 366))
    ran = capped("inspect", write("a.tle", history))
    assert ran.status == 0 and "11,315 element sets" in ran.output and "1994-01-01 19:46 to 2024-12-30" in ran.output
    days = save(pd.DataFrame({"date": pd.date_range("1994-01-02", "2024-12-29"), "density": 1e-12}), "days.csv")
    ran = capped("inspect", f"a={days}", "--set=orbit=a.tle")
    assert ran.status == 0 and "Only the densities before 1995-01-02" in ran.output
