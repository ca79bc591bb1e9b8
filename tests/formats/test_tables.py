"""Binary tables and workbooks, and the choice among columns."""

import sys

import erfa
import h5py
import numpy as np
import pandas as pd
import pytest
from scipy.io import savemat

from tests.support.cli import FLAGSHIP, close, numbers
from tests.support.tracks import grace, read, save, unix
from thermoscore.core.errors import InputError

TABLE = grace()[:200]
ARRAYS = {name: TABLE[name].to_numpy() for name in TABLE}


def workbook(path):
    with pd.ExcelWriter(path) as book:
        pd.DataFrame({"Notes": ["GRACE-A, May 2005"]}).to_excel(book, sheet_name="About", index=False)
        TABLE.to_excel(book, sheet_name="Data", startrow=2, index=False)


def hdf5(path):
    with h5py.File(path, "w") as file:
        for name, values in (ARRAYS | {"time": unix(TABLE["time"]), "altitude": 1000 * ARRAYS["altitude"]}).items():
            file[f"grace/{name}"] = values
        file["grace/altitude"].attrs["units"] = "m"


def hdf5_records(path):
    with h5py.File(path, "w") as file:
        file["table"] = TABLE.assign(time=unix(TABLE["time"])).to_records(index=False)


WRITERS = {
    "a.xlsx": workbook,
    "a.parquet": lambda path: TABLE.set_index("time").tz_localize("UTC").tz_convert("Asia/Tokyo").to_parquet(path),
    "a.npz": lambda path: np.savez_compressed(path, **ARRAYS),
    "a.mat": lambda path: savemat(path, {"sat": ARRAYS | {"time": unix(TABLE["time"]) / 86400 + 719529}}),
    "a.h5": hdf5,
    "b.h5": hdf5_records,
}


@pytest.mark.parametrize("name", WRITERS)
def test_a_binary_table_reads_as_its_csv_and_a_cut_one_is_refused(name, tmp_path):
    WRITERS[name](name)
    series = read(name)
    assert series.track.time.tolist() == unix(TABLE["time"]).tolist()
    assert series.density == close(ARRAYS["density"]) and series.track.altitude == close(ARRAYS["altitude"])
    (tmp_path / name).write_bytes((tmp_path / name).read_bytes()[:3000])
    with pytest.raises(InputError, match=f"{name}.*damaged"):
        read(name)


def test_what_cannot_be_loaded_names_its_remedy(monkeypatch):
    np.savez("a.npz", **ARRAYS | {"time": TABLE["time"].to_numpy(object)})
    with pytest.raises(InputError, match="save times as datetime64"):
        read("a.npz")
    TABLE.to_parquet("a.parquet")
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    with pytest.raises(InputError, match="'parquet' extra"):
        read("a.parquet")


@pytest.mark.parametrize(
    ("role", "title", "agreeing", "disagreeing"),
    [
        ("time", "mjd", unix(TABLE["time"]) / 86400 + 40587, unix(TABLE["time"]) / 86400 + 40587.125),
        ("time", "date", TABLE["time"].dt.date, TABLE["time"] + pd.Timedelta(hours=1)),
        ("latitude", "lat", TABLE["latitude"].round(1), TABLE["latitude"] + 5),
        ("longitude", "lon", TABLE["longitude"] % 360, -TABLE["longitude"]),
        ("altitude", "height", 1000 * TABLE["altitude"], TABLE["altitude"] - 7),
    ],
)
def test_two_columns_for_a_role_must_agree(role, title, agreeing, disagreeing):
    assert read(save(TABLE.assign(**{title: agreeing}), "a.csv")).track.time.tolist() == unix(TABLE["time"]).tolist()
    with pytest.raises(InputError, match=f"could each be the {role}.*--set mine.columns.{role}="):
        read(save(TABLE.assign(**{title: disagreeing}), "a.csv"))
    assert read("a.csv", columns={role: role}).track.altitude == close(ARRAYS["altitude"])


def assert_positions(series, degrees=1e-9, km=1e-6):
    assert np.abs(series.track.latitude - ARRAYS["latitude"]).max() < degrees
    assert np.abs(series.track.longitude - ARRAYS["longitude"]).max() < degrees
    assert np.abs(series.track.altitude - ARRAYS["altitude"]).max() < km


@pytest.mark.parametrize("angle", ["latitude", "longitude"])
def test_radians_are_known_by_title_or_setting(angle):
    table = TABLE.assign(**{angle: ARRAYS[angle] * np.pi / 180})
    assert_positions(read(save(table, "a.csv"), **{f"{angle}_unit": "rad"}))
    assert_positions(read(save(table.rename(columns={angle: f"{angle} (radians)"}), "b.csv")))


def test_geocentric_and_geodetic_latitudes_give_the_same_positions():
    longitude, latitude = np.radians(ARRAYS["longitude"]), np.radians(ARRAYS["latitude"])
    x, y, z = erfa.gd2gc(erfa.GRS80, longitude, latitude, 1000 * ARRAYS["altitude"]).T
    geocentric = np.degrees(np.arctan2(z, np.hypot(x, y)))
    radius = np.sqrt(x**2 + y**2 + z**2)
    rest = TABLE.drop(columns=["latitude", "altitude"])

    assert_positions(read(save(rest.assign(latitude=geocentric, radius=radius), "a.csv")))
    # These two mix the conventions, and are converted only approximately. Mistaking the latitude's costs 0.18°.
    with_height = rest.assign(geocentric_latitude=geocentric, altitude=ARRAYS["altitude"])
    assert_positions(read(save(with_height, "b.csv")), degrees=1e-4)
    with_radius = rest.assign(geodetic_latitude=ARRAYS["latitude"], radius=radius)
    assert_positions(read(save(with_radius, "c.csv")), km=0.1)


def test_a_flag_in_words_drops_the_bad_rows():
    bad = TABLE.index % 10 == 0
    series = read(save(TABLE.assign(flag=np.where(bad, "thruster", "OK")), "a.csv"))
    assert series.density == close(ARRAYS["density"][~bad])


def test_a_flags_sense():
    bad = TABLE.index % 10 == 0
    assert len(read(save(TABLE.assign(valid=~bad), "a.csv")).density) == 180
    with pytest.raises(InputError, match="would drop 90%"):
        read(save(TABLE.assign(flag=(~bad).astype(int)), "a.csv"))
    assert [len(read("a.csv", good_flag=good).density) for good in "10"] == [180, 20]


def test_a_model_never_takes_the_observed_column_from_any_file():
    table = grace().assign(run_7=grace("TIEGCM-Heelis-01")["density"])
    assert "m.columns.density=run_7" in numbers(FLAGSHIP, "--model", f"m={save(table, 'a.csv')}", status=2).stderr
    titled = save(table.rename(columns={"density": "observed density"}), "b.csv")
    for model in ("Run-7=a.csv", f"m={titled}"):
        assert numbers(FLAGSHIP, "--model", model).value(model.partition("=")[0], "std_oc", "total") == close(
            0.3137, 1e-3
        )
    assert "the observations' own values" in numbers(FLAGSHIP, "--model", f"m={save(grace(), 'c.csv')}").stderr


def test_overlapping_files_must_agree_unless_their_names_give_versions():
    save(TABLE, "two/may_v9.csv")
    save(TABLE[50:60].assign(density=1e-13), "two/may_v10.csv")
    assert (numbers("--obs", "a=two", "--model", "jb2008").track("a")["density_observed"][50:60] == 1e-13).all()
    save(TABLE[150:154].assign(density=1e-13), "two/other.csv")
    assert "4 times, such as" in numbers("--obs", "a=two", status=2).stderr
