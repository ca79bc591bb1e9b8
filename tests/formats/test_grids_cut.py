"""However a modeller cuts, orders or saves a file, it gives the same densities or says what it lacks."""

import random
import re
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

from tests.support import grids
from tests.support.cli import close
from tests.support.grids import fly
from thermoscore.core.errors import InputError

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning", "ignore::xarray.SerializationWarning")

SOURCES = {
    "TIE-GCM": lambda: grids.tiegcm("source/s.nc", step=10.0).parent,
    "WACCM-X": lambda: grids.waccmx("source"),
    "WACCM-X on interfaces": lambda: grids.waccmx("source", density="ilev"),
    "CTIPe": lambda: grids.ctipe("source", ("density",)),
    "WAM-IPE": lambda: grids.wam_fixed_height("source"),
    "CF": lambda: grids.cf_grid("source/a.nc", heights=(560.0, 530.0, 500.0, 470.0, 440.0)).parent,
}
TIME_UNITS = (
    "hours since 2005-05-01",
    "seconds since 1970-01-01",
    "days since 0001-01-01",
    "minutes since 2005-5-14 3:0:0",
)
# Without these, density or height is derived, which agrees only as well as MSIS is hydrostatic.
DERIVED_WITHOUT = {"DEN": 0.01, "RHO_CLUBB": 0.01, "ZG": 0.03}


def joined(folder):
    """Joined as xarray long did by default, which gives every constant a time axis."""
    parts = [xr.load_dataset(path) for path in sorted(Path(folder).iterdir())]
    return xr.concat(parts, "time", data_vars="all").drop_encoding() if len(parts) > 1 else parts[0].drop_encoding()


def time_of(data):
    return "when" if "when" in data.variables else "time"


def space_of(data):
    return [name for name in data.dims if name in data.coords and name != time_of(data)]


def subset_variables(data, rng):
    return data[[name for name in data.data_vars if rng.random() < 0.8] or list(data.data_vars)]


def subset_cells(data, rng):
    axis = rng.choice(space_of(data))
    size = data.sizes[axis]
    cells = np.arange(rng.randrange(size // 2), rng.randrange(size * 4 // 5, size + 1))
    return data.isel({axis: cells})


def cut_a_hole(data, rng):
    axis = rng.choice([name for name in space_of(data) if name in ("lon", "lat", "x", "y")])
    values = data[axis].to_numpy()
    return data.isel({axis: np.abs(values - rng.choice(values.tolist())) > 40})


def transpose(data, rng):
    return data.transpose(*rng.sample(list(data.dims), len(data.dims)))[rng.sample(list(data), len(data))]


def reverse(data, rng):
    return data.isel({rng.choice([*space_of(data), time_of(data)]): slice(None, None, -1)})


def shuffle(data, rng):
    axis = rng.choice([*space_of(data), time_of(data)])
    return data.isel({axis: rng.sample(range(data.sizes[axis]), data.sizes[axis])})


def move_the_seam(data, rng):
    axis, west = "lon" if "lon" in data.coords else "x", rng.choice([-180, 0, 90])
    return data.assign_coords({axis: data[axis].copy(data=(data[axis].to_numpy() - west) % 360 + west)})


def drop_attributes(data, rng):
    return data.drop_attrs(deep=False)


CHANGES = (subset_variables, subset_cells, cut_a_hole, transpose, reverse, shuffle, move_the_seam, drop_attributes)


def save(data, folder, rng):
    """Whole, in two parts or as single snapshots; in any time unit; as netCDF or Zarr."""
    time = time_of(data)
    count, cut = data.sizes[time], rng.randrange(1, 4)
    parts = rng.choice([[slice(None)], [slice(cut), slice(cut, None)], range(count)])
    Path(folder).mkdir()
    for number, part in enumerate(parts):
        is_date = data[time].dtype.kind in "MO"
        encoding = {time: {"units": rng.choice(TIME_UNITS), "dtype": "f8"}} if is_date else {}
        if len(parts) < 3 and rng.random() < 0.2:
            data.isel({time: part}).to_zarr(
                f"{folder}/{number}.zarr", encoding=encoding, zarr_format=rng.choice([2, 3])
            )
        else:
            data.isel({time: part}).to_netcdf(f"{folder}/{number}.nc", encoding=encoding)


@pytest.mark.parametrize("source", SOURCES)
def test_any_cut_gives_the_same_densities_or_names_what_is_missing(source):
    whole = fly(SOURCES[source]()).density
    original, compared = joined("source"), 0
    for seed in range(15):
        rng, data = random.Random(f"{source} {seed}"), original
        changes = rng.sample(CHANGES, 3)
        # Cells are cut while they are still in order, so that the kept ones are neighbours.
        for change in sorted(changes, key=CHANGES.index):
            data = change(data, rng)
        save(data, f"cut{seed}", rng)
        lost, story = set(original) - set(data), f"seed {seed}: {[change.__name__ for change in changes]}"
        try:
            output = fly(f"cut{seed}")
        except InputError as error:
            named = set(re.findall(r"\w+", str(error)))
            assert lost & named or (lost and "no " in str(error) and len(data) < 2), f"{story}: {error}"
            continue
        known = np.isfinite(output.density)
        assert known.all() or {subset_cells, cut_a_hole} & set(changes), story
        assert (~known).sum() == output.missing.total(), story
        tolerance = max([1e-6, *(DERIVED_WITHOUT[name] for name in lost & {"DEN", "RHO_CLUBB", "ZG"})])
        if tolerance > 1e-6 and "HE" in lost:
            assert any("helium" in note for note in output.notes), story
        else:
            assert output.density[known] == close(whole[known], tolerance), story
        compared += known.any()
    assert compared >= 9
