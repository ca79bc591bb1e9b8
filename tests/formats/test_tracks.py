"""Each observation format. Real files are read in place; the others are built here from their documented layouts."""

import gzip
from pathlib import Path

import cdflib
import numpy as np
import pytest

from tests.support.cli import FLAGSHIP, close, event_file, numbers, write
from tests.support.grids import write_netcdf
from tests.support.tracks import SYNTHETIC_HEADER, grace, read, save, synthetic_orbit, tudelft_text, unix, zipped
from thermoscore.core.errors import InputError
from thermoscore.core.files.unpacking import MAX_BYTES
from thermoscore.core.times import iso

ORBIT = synthetic_orbit("2010-03-01T01", "2010-03-01T02")
# Each file's format, satellite, number of samples and first time (UTC), and an interval in which to score it.
REAL = {
    "SA_DNS_POD_2024_05_v02.zip": ("TU Delft", "swarm-a", 89190, "2024-05-01T00:00:00Z", "2024-05-02"),
    "SB_DNS_POD_2024_05_v02.zip": ("TU Delft", "swarm-b", 89280, "2024-05-01T00:00:00Z", "2024-05-02"),
    "champ.test.rcmr_quick": ("GITM track", "champ", 34171, "2002-11-21T00:00:15Z", "2002-11-23"),
    "grace.test.rcmr_quick": ("GITM track", "grace-a", 35359, "2002-11-21T00:00:13Z", "2002-11-23"),
    "CHAMP_Density_04_022_v1.txt": ("Mehta v1", "champ", 8640, "2004-01-21T23:59:47Z", "2004-01-22"),
    "CHAMP_Density_04_023_v1.txt": ("Mehta v1", "champ", 8640, "2004-01-22T23:59:47Z", "2004-01-23"),
    "Density_3deg_02_335.ascii": ("Sutton", "champ", 2, "2002-11-30T23:59:52Z", "2002-12-01"),
    "satellites_data_subsampled_1d.csv": ("CSV", "champ", 1616, "2000-07-29T01:02:47Z", "2002-12-31"),
}


def assert_is_orbit(series, shift=0):
    assert series.track.time.tolist() == (unix(ORBIT["time"]) + shift).tolist()
    for name in ("latitude", "longitude", "altitude"):
        assert getattr(series.track, name) == pytest.approx(ORBIT[name].to_numpy(), abs=1e-5)
    assert series.density == close(ORBIT["density"].to_numpy(), 1e-7)


def test_every_real_observation_file_is_covered(shared):
    assert {path.name for path in (shared / "observations").iterdir()} == {*REAL, "global-mean-daily-1967-2007.csv"}


@pytest.mark.parametrize("name", REAL)
def test_real_files_are_read_and_scored(shared, name):
    detected, satellite, count, first, last_day = REAL[name]
    path = shared / "observations" / name
    series = read(path, satellite)
    assert (series.origins[0].format, len(series.density), iso(series.track.time[0])) == (detected, count, first)
    ran = numbers(event_file(first, last_day, satellite), "--obs", f"{satellite}={path}", "--model", "nrlmsise00")
    assert 0.6 < ran.value("nrlmsise00", "mean_oc") < 1.4
    assert ran.value("nrlmsise00", "r") > 0.7


def test_our_msis_matches_the_columns_that_other_authors_computed(shared):
    path = shared / "observations/satellites_data_subsampled_1d.csv"
    given = ["--obs", f"goce={path}", "--set", "goce.columns.density=nrlmsise00", "--model", "nrlmsise00-daily"]
    ran = numbers(event_file("2010-01-01", "2012-12-31", "goce"), *given)
    assert ran.value("nrlmsise00-daily", "mean_oc") == close(1, 0.01)
    assert ran.value("nrlmsise00-daily", "std_oc") < 0.04


def test_columns_are_not_swapped_in_real_files(shared):
    for path, column in (
        ("replies/tudelft/champ_v02_head.txt", (3, 5, 4, 8)),
        ("replies/tudelft/gracefo_head_thinned.txt", (3, 5, 4, 8)),
        ("replies/vires/CH_OPER_DNS_ACC_2_head.csv", (3, 1, 2, 5)),
        ("replies/vires/SW_OPER_DNSAPOD_2_head.csv", (3, 1, 2, 5)),
    ):
        fields = (shared / path).read_text().strip().splitlines()[-1].replace(",", " ").split()
        series = read(shared / path)
        last = [
            series.track.altitude[-1] * 1000,
            series.track.latitude[-1],
            series.track.longitude[-1],
            series.density[-1],
        ]
        assert last == close([float(fields[index]) for index in column])
    mehta = shared / "observations/CHAMP_Density_04_022_v1.txt"
    assert read(mehta).density == close(np.loadtxt(mehta)[:, -1])


@pytest.mark.parametrize("packing", ["plain", "gzip", "zip", "gzip in zip"])
def test_tudelft_is_detected_whatever_its_name_and_packing(packing):
    content = tudelft_text(ORBIT, "GPS").encode()
    content = gzip.compress(content) if "gzip" in packing else content
    members = {"LICENSE.txt": "terms", "__MACOSX/._data": "x", "data": content}
    assert_is_orbit(
        read(zipped("a.bin", members) if packing in ("zip", "gzip in zip") else write("a.bin", content)), -15
    )


def test_dropped_samples_are_counted_by_reason():
    table, flags = ORBIT.copy(), np.zeros(len(ORBIT))
    table.loc[:5, "density"] = [9.99e32, np.nan, -1e-13, 0, -1e-13, 9.99e32]
    flags[[5, 6]] = 1
    series = read(write("a.txt", tudelft_text(table, flags=flags) + tudelft_text(ORBIT[-4:])))
    assert series.dropped == {"flagged": 2, "filled": 2, "non-positive": 3, "duplicate": 4}
    assert len(series.density) == len(ORBIT) - 7


def test_goce_winds_keep_descending_passes():
    flags = ["0 0 0 0", "1 0 0 0", "0 1 0 0", "0 0 1 0", "0 0 0 1"]
    rows = [
        f"2010-03-01 00:00:{n}0.000 UTC 270000.000 10.0 {n}.0 18.0 5.0 2.{n}E-11 1.0 2.0 3.0 1E-13 5.0 {f}\n"
        for n, f in enumerate(flags)
    ]
    assert read(write("GO_DNS_WND_ACC_2010_03_v01.txt", SYNTHETIC_HEADER + "".join(rows)), "goce").density == close(
        [2.0e-11, 2.3e-11]
    )


def test_esa_cdf():
    with cdflib.cdfwrite.CDF("CH_OPER_DNS_ACC_2__synthetic.cdf") as file:
        epoch = (unix(ORBIT["time"]) + 62167219200) * 1000
        columns = {
            "time": (31, epoch),
            "altitude": (45, ORBIT["altitude"] * 1000),
            "validity_flag": (1, np.zeros(len(ORBIT), "i1")),
        }
        columns |= {name: (45, ORBIT[name]) for name in ("latitude", "longitude", "density")} | {
            "density_orbitmean": (45, epoch)
        }
        for name, (kind, values) in columns.items():
            file.write_var(
                {"Variable": name, "Data_Type": kind, "Num_Elements": 1, "Rec_Vary": True, "Dim_Sizes": []},
                var_data=np.asarray(values),
            )
    path = Path("CH_OPER_DNS_ACC_2__synthetic.cdf")
    assert_is_orbit(read(zipped("a.zip", {path.name: path.read_bytes()}), "champ"))
    with pytest.raises(InputError, match="damaged or cut short"):
        read(write("cut.cdf", path.read_bytes()[:900]))


def test_igg_netcdf_is_in_gps_time():
    minutes = (unix(ORBIT["time"]) - unix(["2010-03-01"])) / 60
    variables = {
        "time": ("time", minutes, {"units": "minutes since 2010-03-01 00:00:00"}),
        "alt": ("time", ORBIT["altitude"] * 1000, {"units": "m"}),
    }
    variables |= {
        name: ("time", ORBIT[column])
        for name, column in {
            "lat": "latitude",
            "lon": "longitude",
            "density": "density",
            "arglat": "latitude",
            "lst": "latitude",
        }.items()
    }
    assert_is_orbit(read(write_netcdf("champ_TND-IGG_RL01_2010-03.nc", variables), "champ"), -15)


def test_plain_netcdf_with_mapped_names():
    variables = {"t": ("n", unix(ORBIT["time"]), {"units": "seconds since 1970-01-01"}), "a": ("n", ORBIT["altitude"])}
    variables |= {
        "lat": ("n", np.radians(ORBIT["latitude"]), {"units": "radians"}),
        "lon": ("n", ORBIT["longitude"] % 360),
        "q": ("n", ORBIT["density"] / 1000),
    }
    path = write_netcdf("a.nc", variables)
    assert_is_orbit(read(path, columns={"altitude": "a", "density": "q"}, density_unit="g/cm³"))


def test_mehta_v2_gives_observations_and_two_model_tracks():
    header = (
        "GPS Time (sec),Geodetic Altitude (km),Geodetic Latitude (deg),Geodetic Longitude (deg),"
        "Local Solar Time (hours),"
        "Density_Eric (kg/m^3),CD_New (~),Density_New (kg/m^3),Density_HASDM (kg/m^3),Density_JB2008 (kg/m^3)\n"
    )
    rows = zip(
        unix(ORBIT["time"]) % 86400,
        *(ORBIT[name] for name in ("altitude", "latitude", "longitude", "density")),
        strict=True,
    )
    path = write(
        "CHAMP_Density_10_060_v2.txt",
        header + "".join(f"{t}\t{h}\t{y}\t{x}\t12\t{2 * d}\t3\t{d}\t{d / 2}\t{d / 4}\n" for t, h, y, x, d in rows),
    )
    assert_is_orbit(read(path, "champ"), -15)
    arguments = [event_file("2010-03-01", "2010-03-01", "champ"), "--obs", f"champ={path}"]
    ran = numbers(*arguments, "--model", f"hasdm={path}", "--model", f"jb2008-set={path}")
    assert [ran.value(model, "mean_oc") for model in ("hasdm", "jb2008-set")] == close([2, 4])
    assert "--set other.columns.density=NAME" in numbers(*arguments, "--model", f"other={path}", status=2).stderr


def test_a_folder_of_several_satellites_gives_each_its_own_files():
    Path("data").mkdir()
    zipped("data/a.zip", {"SA_DNS_POD_2010_03_v02.txt": tudelft_text(ORBIT)})
    zipped(
        "data/b.zip",
        {"SB_DNS_POD_2010_03_v02.txt": tudelft_text(synthetic_orbit("2010-03-01T01", "2010-03-01T02", phase=1))},
    )
    write("data/README.md", "notes")
    event = event_file("2010-03-01", "2010-03-01", "swarm-a")
    assert numbers(event, "--obs", "swarm-a=data", "--model", "jb2008").track("swarm-a")[
        "latitude"
    ].to_numpy() == pytest.approx(ORBIT["latitude"].to_numpy(), abs=1e-7)
    assert "holds data of swarm-b, not of swarm-a" in numbers(event, "--obs", "swarm-a=data/b*", status=2).stderr


def test_the_scale_factor_moves_the_mean_ratio_and_is_shown(flagship):
    ran = numbers(FLAGSHIP, "--model", "jb2008", "--set", "grace-a.scale=1.24")
    assert ran.value("jb2008", "mean_oc") == close(1.24 * flagship.value("jb2008", "mean_oc"))
    assert "scaled by 1.24" in ran.stdout


def test_preprocessing_removes_short_waves_and_keeps_the_trend():
    seconds = np.arange(len(ORBIT)) * 10.0
    table = ORBIT.assign(density=1e-12 * (1 + seconds / 3600 + 0.3 * np.cos(2 * np.pi * seconds / 40)))
    given = ["--obs", f"mine={save(table, 'a.csv')}", "--set", "mine.preprocess=true", "--model", "jb2008"]
    track = numbers(event_file("2010-03-01", "2010-03-01", "mine"), *given).track("mine")[1:-1]
    assert set(np.diff(track["time"])) == {80}
    assert track["density_observed"].to_numpy() == close(1e-12 * (1 + track["time"].to_numpy() % 3600 / 3600))


def test_our_own_track_file_reads_back(flagship):
    path = flagship.folder / "track-grace-a.nc"
    ran = numbers(FLAGSHIP, "--obs", f"grace-a={path}", "--model", f"tiegcm-heelis={path}")
    assert ran.value("tiegcm-heelis", "rmse") == flagship.value("tiegcm-heelis", "rmse")


def test_oversized_input_is_refused_unread():
    with Path("huge.csv").open("wb") as file:
        file.truncate(MAX_BYTES + 1)
    zeros = bytes(80 << 20)
    packed = gzip.compress(zeros, 1)
    nested = gzip.compress(gzip.compress(gzip.compress(b"x")))
    lying = packed + gzip.compress(b"x")
    for path in (
        "huge.csv",
        zipped("a.zip", {"a": zeros}),
        write("a.gz", packed),
        write("b.gz", lying),
        write("c.gz", nested),
    ):
        with pytest.raises(InputError, match=f"{path}.*(limit|nested)"):
            read(path)


@pytest.mark.parametrize(
    "content", [b"", b"\x00\x01\x02" * 99, b"PK\x03\x04cut", b"\x1f\x8bcut", b"CDF\x01cut", b"<html>404</html>"]
)
def test_a_broken_file_is_named(content):
    with pytest.raises(InputError, match=r"^broken\.dat"):
        read(write("broken.dat", content))


def test_a_file_without_samples_in_the_event_is_missing_data():
    ran = numbers("storm-2024-131", "--satellite", "mine", "--obs", f"mine={save(grace(), 'a.csv')}", status=3)
    assert "a.csv has no samples" in ran.stderr


def test_a_large_file_is_parsed_once_and_again_after_any_change(monkeypatch):
    table = synthetic_orbit("2010-03-01", "2010-03-04")
    path = write("a.txt", tudelft_text(table, flags=np.arange(len(table)) == 9))
    first = read(path)
    with monkeypatch.context() as patch:
        patch.delattr("thermoscore.observations.parsed.read_member")
        again = read(path)
    assert np.array_equal([*again.track.columns, again.density], [*first.track.columns, first.density])
    assert (again.dropped, again.origins) == ({"flagged": 1}, first.origins)
    assert read(path, clock="gps").track.time[0] == first.track.time[0] - 15
    write(path, path.read_text().replace("E-12", "E-13"))
    assert read(path).density.max() < first.density.max()


def test_tudelft_rows_that_do_not_line_up_read_the_same_and_faults_have_a_line():
    lines = tudelft_text(ORBIT, "GPS").splitlines()
    assert_is_orbit(read(write("a.txt", "\n".join(" ".join(line.split()) for line in lines))), -15)
    for old, new in (("GPS", "TAI"), ("E-1", "X-1")):
        spoilt = [*lines[:9], lines[9].replace(old, new), *lines[10:], ""]
        with pytest.raises(InputError, match=r"a\.txt, line 10"):
            read(write("a.txt", "\n".join(spoilt)))
