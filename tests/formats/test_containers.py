"""Groups, packing and calendars in MATLAB and HDF5 files keep their meaning."""

import zipfile
from pathlib import Path

import h5py
import netCDF4
import numpy as np
import pytest
from scipy.io import savemat

from tests.support.cli import close, numbers, write
from tests.support.tracks import grace, read, unix
from thermoscore.core.errors import InputError

TABLE = grace()[:200]
TIME = unix(TABLE["time"])
DENSITY = TABLE["density"].to_numpy()
PLACES = {name: TABLE[name].to_numpy() for name in ("latitude", "longitude", "altitude")}
TRACK = {"time": TIME, **PLACES}


def as_mat(groups):
    savemat("a.mat", groups)
    return "a.mat", "."


def as_hdf5(groups):
    with h5py.File("a.h5", "w") as file:
        for group, members in groups.items():
            if isinstance(members, dict):
                file.create_group(group).update(members)
            else:
                file[group] = members
    return "a.h5", "/"


@pytest.mark.parametrize("saved", [as_mat, as_hdf5])
@pytest.mark.parametrize(
    "groups",
    [
        {"obs": TRACK | {"density": DENSITY}, "msis": TRACK | {"density": 2 * DENSITY}},
        {"obs": {"density": DENSITY}, "msis": {"density": 2 * DENSITY}, **TRACK},
        {"obs": {"density": DENSITY}, "msis": {"density": 2 * DENSITY}, "orbit": TRACK},
        {"msis": TRACK | {"time": TIME + 60, "density": 2 * DENSITY}, "obs": TRACK | {"density": DENSITY}},
    ],
)
def test_of_densities_in_two_groups_one_must_be_named(saved, groups):
    path, dot = saved(groups)
    with pytest.raises(InputError, match=f"several groups.*'obs{dot}density'") as refusal:
        read(path)
    assert f"'msis{dot}density'" in str(refusal.value)
    series = read(path, columns={"density": f"obs{dot}density"})
    assert series.density == close(DENSITY) and np.array_equal(series.track.time, TIME) and series.track.is_placed
    assert read(path, columns={"density": f"msis{dot}density"}).density == close(2 * DENSITY)


def test_one_struct_can_be_the_observations_and_another_a_model():
    as_mat({"obs": TRACK | {"rho_acc": DENSITY}, "msis": TRACK | {"density": 2 * DENSITY}})
    given = ["--obs", "a=a.mat", "--model", "m=a.mat"]
    assert "several groups" in numbers(*given, status=2).stderr
    ran = numbers(*given, "--set=a.columns.density=obs.rho_acc", "--set=m.columns.density=msis.density")
    assert ran.value("m", "mean_oc") == close(0.5)


@pytest.mark.parametrize("saved", [as_mat, as_hdf5])
def test_positions_with_other_times_are_not_paired_with_the_densities(saved):
    assert read(saved({"acc": {"time": TIME, "density": DENSITY}, "orbit": TRACK})[0]).track.is_placed
    path, _ = saved({"acc": {"time": TIME, "density": DENSITY}, "orbit": TRACK | {"time": TIME + 600}})
    assert not read(path).track.is_placed
    path, _ = saved({"acc": {"time": TIME, "density": DENSITY}, "a": PLACES, "b": PLACES | {"altitude": TIME}})
    with pytest.raises(InputError, match="either could go with the track"):
        read(path)


def test_an_array_of_structs_is_a_table():
    records = np.rec.fromarrays([TIME, *PLACES.values(), DENSITY], names=[*TRACK, "density"])
    savemat("a.mat", {"samples": records})
    assert read("a.mat").density == close(DENSITY)


@pytest.mark.parametrize(
    ("unit", "calendar"),
    [
        ("days since 2004-01-01", "noleap"),
        ("days since 0001-01-01", "proleptic_gregorian"),
        ("hours since 0001-01-01", "standard"),
    ],
)
def test_hdf5_attributes_mean_what_they_do_in_netcdf(unit, calendar):
    with netCDF4.Dataset("a.nc", "w") as dataset:
        dataset.createDimension("row", len(TIME))
        time = dataset.createVariable("time", "f8", "row")
        time.setncatts({"units": unit, "calendar": calendar})
        time[:] = netCDF4.date2num(TABLE["time"].dt.to_pydatetime().tolist(), unit, calendar)
        density = dataset.createVariable("density", "i2", "row", fill_value=-32767)
        density.setncatts({"scale_factor": 1e-16, "add_offset": 1e-12, "valid_max": np.int16(30000)})
        density[:] = np.ma.masked_where(
            np.arange(len(TIME)) == 3, np.where(np.arange(len(TIME)) == 5, 4.1e-12, DENSITY)
        )
    with h5py.File("a.nc") as source, h5py.File("a.h5", "w") as file:
        for name in ("time", "density"):
            file[name] = source[name][:]
            kept = [key for key in source[name].attrs if key.islower() or key == "_FillValue"]
            file[name].attrs.update({key: source[name].attrs[key] for key in kept})
    series = read("a.h5")
    assert series.origins[0].format == "HDF5" and series.dropped == {"filled": 2}
    assert series.density == close(np.delete(DENSITY, [3, 5]), 1e-3)
    assert series.track.time == pytest.approx(np.delete(TIME, [3, 5]), abs=0.02)


def test_a_made_up_calendar_is_refused():
    as_hdf5({"time": np.arange(200.0), "density": DENSITY})
    with h5py.File("a.h5", "a") as file:
        file["time"].attrs.update({"units": "hours since 2005-05-01", "calendar": "360_day"})
    with pytest.raises(InputError, match="calendar '360_day'"):
        read("a.h5")


def matlab_73(arrays, classes):
    with h5py.File("a.mat", "w", userblock_size=512) as file:
        for name, values in arrays.items():
            file[name] = values
            file[name].attrs["MATLAB_class"] = np.bytes_(classes.get(name, "double"))
            if classes.get(name) in ("datetime", "table"):
                file[name].attrs["MATLAB_object_decode"] = 3
    with Path("a.mat").open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file")
    return "a.mat"


# An object's dataset only points into MATLAB's own store.
POINTER = np.array([[0xDD000000, 2, 1, 1, 1, 1]], dtype="u4")


@pytest.mark.parametrize(
    ("arrays", "classes", "words"),
    [
        ({"time": POINTER, "density": DENSITY[None]}, {"time": "datetime"}, "'time', a datetime"),
        ({"champ": POINTER}, {"champ": "table"}, "'champ', a table"),
    ],
)
def test_matlab_objects_get_their_true_cause(arrays, classes, words):
    with pytest.raises(InputError, match=f"only MATLAB can read \\({words}\\); save plain vectors"):
        read(matlab_73(arrays, classes))


def test_matlab_text_is_read_and_an_object_beside_the_track_does_no_harm():
    characters = np.array([list(map(ord, f"{time:%d-%b-%Y %H:%M:%S}")) for time in TABLE["time"]], dtype="u2").T
    arrays = {"time": characters, "density": DENSITY[None], "saved": POINTER}
    series = read(matlab_73(arrays, {"time": "char", "saved": "datetime"}))
    assert np.array_equal(series.track.time, TIME) and series.density == close(DENSITY)


def test_a_damaged_zip_is_named_whatever_its_method():
    with zipfile.ZipFile("a.zip", "w", zipfile.ZIP_LZMA) as archive:
        archive.writestr("a.csv", TABLE.to_csv())
    content = bytearray(Path("a.zip").read_bytes())
    content[39:60] = bytes(range(235, 256))
    with pytest.raises(InputError, match=r"a\.zip: .*damaged"):
        read(write("a.zip", bytes(content)))


def test_constants_and_remarks_beside_a_track_change_nothing():
    as_hdf5({"sat": TRACK | {"density": DENSITY}, "a": {"weights": np.ones(3)}, "b": {"weights": np.zeros(3)}})
    with h5py.File("a.h5", "a") as file:
        file["sat/density"].attrs.update({"valid_range": "0 to 1e-9", "valid_min": "zero"})
        file["sat/time"].attrs.update({"units": "seconds since 1970-01-01", "comment": "UTC, converted from GPS time"})
    series = read("a.h5")
    assert series.density == close(DENSITY) and np.array_equal(series.track.time, TIME)


def test_positions_are_not_borrowed_from_another_satellites_struct():
    as_mat({"a": {"time": TIME, "density": DENSITY}, "b": TRACK | {"density": 2 * DENSITY}, "m": {"density": DENSITY}})
    assert not read("a.mat", columns={"density": "a.density"}).track.is_placed
    assert read("a.mat", columns={"density": "a.density", "latitude": "b.latitude"}).track.is_placed
    assert np.array_equal(read("a.mat", columns={"density": "m.density"}).track.time, TIME)
    as_mat(TRACK | {"density": 2 * DENSITY, "obs": {"density": DENSITY, "sigma": DENSITY / 9}})
    assert read("a.mat", columns={"density": "obs.density"}).track.is_placed
    as_mat({"swarmA": {"time": TIME, "density": DENSITY}, "swarmB": TRACK})
    assert not read("a.mat").track.is_placed


def test_a_huge_array_that_is_no_series_is_not_read():
    as_hdf5(TRACK | {"density": DENSITY})
    with h5py.File("a.h5", "a") as file:
        file.create_dataset("picture", (100_000, 100_000), "f4", chunks=(1000, 1000))
    assert read("a.h5").density == close(DENSITY)
