import numpy as np
import pandas as pd
import pytest

from tests.support.cli import close, event_file, numbers, thermoscore, write
from tests.support.tracks import save, synthetic_orbit
from thermoscore.archive.client import Archive
from thermoscore.core.errors import DataUnavailableError, InputError
from thermoscore.core.locations import BUNDLE
from thermoscore.core.times import DAY, gps_to_utc, seconds
from thermoscore.drivers.lookups import look_up
from thermoscore.drivers.readers import read_driver_file
from thermoscore.drivers.store import Drivers, hours_between


def table_of(path):
    (file,) = read_driver_file(path)
    return file.table


def at(table, name, time):
    return table.at(name, np.array([seconds(time)]))[0]


def values_at(kind, time, *paths):
    times = np.array([seconds(time)])
    return {
        name: values[0] for name, values in look_up({kind: Drivers(Archive(), paths).table(kind, times)}, times).items()
    }


def test_celestraks_text_and_csv_and_gfz_agree(shared):
    span = int(seconds("2024-01-01") // DAY), int(seconds("2024-02-01") // DAY)
    bundled = table_of(BUNDLE / "SW-All.txt.gz").days(*span)
    for name in ("SW-All.csv", "Kp_ap_Ap_SN_F107_since_2024.txt"):
        other = table_of(shared / "drivers" / name).days(*span)
        for column in ("kp", "ap", "daily_ap", "f107"):
            np.testing.assert_array_equal(other.columns[column], bundled.columns[column])


def test_published_check_values():
    table = table_of(BUNDLE / "SW-All.txt.gz")
    kp = table.at("kp", seconds("2003-10-29") + np.arange(8) * DAY / 8)
    assert kp == pytest.approx([4.667, 4, 9, 8, 7.667, 7.667, 8.667, 8.667], abs=0.001)
    assert at(table, "f107", "2003-10-29") == 291.7
    assert values_at("solfsmy", "2003-10-30T23:00")["jb_f10"] == 279.1


def test_forecasts_and_fill_values_are_not_read(shared):
    assert table_of(shared / "drivers/SW-All.csv").end_day * DAY < seconds("2026-12-20")
    nowcast = table_of(shared / "drivers/Kp_ap_Ap_SN_F107_nowcast.txt")
    assert at(nowcast, "ap", "2024-02-13T16:00") == 12
    assert np.isnan([at(nowcast, "ap", "2024-02-13T19:00"), at(nowcast, "f107", "2024-02-13")]).all()


def test_radio_bursts_are_repaired_in_the_flux_and_its_mean_and_listed():
    drivers, span = Drivers(Archive()), (seconds("2005-09-08"), seconds("2005-09-20"))
    table = drivers.table("space-weather", hours_between(*span))
    assert at(table, "f107", "2005-09-13") == close((118.0 + 116.6) / 2)
    raw = table_of(BUNDLE / "SW-All.txt.gz").at("f107", seconds("2005-09-13") + DAY * np.arange(-40, 41))
    assert 9 < raw.mean() - at(table, "f107_centred", "2005-09-13") < 11
    assert "2005-09-13: F10.7 302 replaced by 117.3" in drivers.uses(*span)[0].repairs


def test_sets_missing_days_are_an_error():
    with pytest.raises(DataUnavailableError, match="no JB2008 solar indices for 1998"):
        Drivers(Archive()).table("solfsmy", hours_between(seconds("1998-01-01"), seconds("1999-01-01")))


def test_dst_from_wdc_and_from_kyoto(shared):
    wdc, kyoto = (table_of(shared / "drivers/DSTFILE.TXT"), table_of(shared / "replies/kyoto/hour_dst_final_tail.csv"))
    assert at(wdc, "dst", "2003-10-30T22:30") == -383
    assert at(kyoto, "dst", "2003-11-30T20:10") == at(wdc, "dst", "2003-11-30T20:10") == -39


def test_f30_from_nobeyama_cls_and_lisird(shared):
    assert values_at("f30", "2022-12-31T05:00", shared / "drivers/TYKW-NoRP_dailyflux.txt")["f30"] == 103
    assert at(table_of(shared / "replies/cls/radio_flux_adjusted_excerpt.txt"), "f30", "1951-11-02") == 69.3
    lisird = write("f30.csv", "time (yyyy MM dd),adjusted_f30 (sfu),absolute_f30 (sfu)\n2005 05 14,70.0,68.5\n")
    assert at(table_of(lisird), "f30", "2005-05-14") == 68.5


@pytest.mark.parametrize("text", ["hello\n", "DTC 2005 135 1 2 3\n"])
def test_a_bad_driver_file_is_named(text):
    with pytest.raises(InputError, match=r"bad\.txt: not a"):
        read_driver_file(write("bad.txt", text))


@pytest.mark.parametrize(
    ("day", "lead"),
    [
        ("2005-12-31", 13),
        ("2006-01-02", 14),
        ("2009-01-02", 15),
        ("2012-07-02", 16),
        ("2015-07-02", 17),
        ("2017-01-02", 18),
        ("2017-01-01T00:00:10", 17),
    ],
)
def test_gps_time_becomes_utc(day, lead):
    assert gps_to_utc(np.array([seconds(day)])) == seconds(day) - lead


def test_celestraks_csv_as_a_spreadsheet_saves_it(shared):
    table = pd.read_csv(shared / "drivers/SW-All.csv").query("'2005-05' < DATE < '2005-06'")
    clean = table_of(write("clean.csv", table.to_csv(index=False)))
    saved = "Indices\n" + table.iloc[:, ::-1].rename(columns=str.lower).to_csv(
        index=False, sep=";", decimal=",", quoting=1
    )
    assert table_of(write("saved.csv", saved.encode("utf-16"))).digest() == clean.digest()


def test_real_omni2_agrees_with_celestrak_once_its_flux_is_as_observed(shared):
    span = int(seconds("2024-01-01") // DAY), int(seconds("2024-12-01") // DAY)
    tables = {file.kind: file.table for file in read_driver_file(shared / "drivers/omni2_2024.dat.gz")}
    omni, bundled = tables["space-weather"].days(*span).columns, table_of(BUNDLE / "SW-All.txt.gz").days(*span).columns
    assert np.array_equal(omni["kp"], bundled["kp"]) and np.array_equal(omni["ap"], bundled["ap"])
    # Left at 1 AU, it would be up to 3.4% off.
    assert np.nanquantile(np.abs(omni["f107"] / bundled["f107"] - 1), 0.9) < 0.002
    assert at(tables["dst"], "dst", "2024-05-11T02:30") == pytest.approx(-406, abs=6)


def test_hpo_is_looked_up_by_its_half_hour(shared):
    path = str(shared / "drivers/Hp30_ap30_complete_series.txt")
    assert values_at("hp30", "2025-06-17T00:59", path) == {"hp30": 1.333, "ap30": 5}


def test_a_program_gets_hpo():
    rows = [f"2005 05 14 {n:02}.0 {n:02}.50 26797.00000 26797.02083 {n / 3:6.3f} {n:4} 1\n" for n in range(24)]
    write("m.py", "def f(table):\n    return 1e-13 * (1 + table.ap60)\n")
    model = f"m={write('m.yaml', 'callable: m.py:f' + chr(10) + 'needs: hp60')}"
    ran = numbers(
        event_file("2005-05-14", "2005-05-14", "grace-a"), "--model", model, "--drivers", write("hp.txt", "".join(rows))
    )
    track = ran.track()
    assert track["density_m"].to_numpy() == close(1e-13 * (1 + track["time"].to_numpy() % DAY // 3600))


def test_the_last_40_days_use_the_publishers_mean_and_say_so():
    # CelesTrak's row for 29 July 2026 gives 134.3 as the centred mean of the observed flux.
    assert values_at("space-weather", "2026-07-29T12:00")["f107_81_centred"] == 134.3
    for day, provisional in (("2026-07-29", True), ("2026-06-19", False)):
        track = save(synthetic_orbit(f"{day}T00", f"{day}T06", 120), "synthetic.csv")
        ran = thermoscore("run", "--obs", f"a={track}", "--model", "nrlmsise00", "--format", "html", "--out", day)
        places = ran.stderr, (ran.folder / "scorecard.html").read_text()
        assert ["scores are provisional" in text for text in places] == [provisional] * 2
        assert (ran.stored["provisional_from"] is not None) == provisional


@pytest.mark.parametrize(
    ("title", "stored_format", "release"),
    [("# data release 9_9z", "SET SOLFSMY, release 9_9z", "9_9z"), ("#", "SET SOLFSMY", "unstated in mine.txt")],
)
def test_the_release_is_that_of_the_file_which_supplies_the_days(title, stored_format, release):
    rows = [f"2005 {day} {2453371 + day}.0" + " 100.0" * 8 for day in range(1, 21)]
    write("mine.txt", "\n".join([title, *rows]))
    drivers = Drivers(Archive(), ["mine.txt"])
    start, end = seconds("2005-01-10"), seconds("2005-01-12")
    drivers.table("solfsmy", hours_between(start, end))
    (use,) = drivers.uses(start, end)
    assert use.files[0].format == stored_format
    assert use.release == release
