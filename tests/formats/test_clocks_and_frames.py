"""Each track format's clock and frame, with the expected times and places worked out by hand.

GPS time was ahead of UTC by 13 s from 1999 to 2005, and has been by 18 s since 2017. TAI is 19 s ahead of GPS time.
"""

from pathlib import Path

import cdflib
import numpy as np
import openpyxl
import pandas as pd
import pytest

from tests.support.cli import thermoscore, write
from tests.support.tracks import SYNTHETIC_HEADER, grace, read, save, tudelft_text
from thermoscore.catalog.schema import FileSpec
from thermoscore.core.errors import InputError
from thermoscore.core.workers.executor import Executor
from thermoscore.formats.reading import Request
from thermoscore.observations import parsed
from thermoscore.observations.files import read_series

# The ellipsoid's radii in km.
EQUATORIAL, POLAR = 6378.137, 6356.752314
# Earth-fixed x, y and z in km, and the latitude, longitude and height that they have.
PLACES = [
    ((EQUATORIAL + 400, 0, 0), (0, 0, 400)),
    ((0, EQUATORIAL + 410, 0), (0, 90, 410)),
    ((0, 0, -POLAR - 420), (-90, 0, 420)),
    # At 45°, the normal's length is 6388.838290 km: x = (N + h) / √2 and z = (N (1 - e²) + h) / √2.
    ((4800.433591, 0, 4770.191121), (45, 0, 400)),
]


def utc_times(series):
    return [str(time) for time in pd.to_datetime(np.round(series.track.time * 1000), unit="ms")]


def assert_at(series, places):
    assert np.column_stack(series.track.columns[1:]) == pytest.approx(np.array(places), abs=1e-4)


def sp3_file(system, year, positions=(PLACES[0][0],)):
    """One position a minute, from 12:00:30 on 15 May. Without a system, the file lacks its %c line."""
    lines = [f"#cP{year}  5 15 12  0 30.00000000 {len(positions):7} ORBIT ITRF  FIT TEST", "## SYNTHETIC"]
    if system:
        lines.append(f"%c L  cc {system} ccc cccc cccc cccc cccc ccccc ccccc ccccc ccccc")
    for minute, (x, y, z) in enumerate(positions):
        lines.append(f"*  {year}  5 15 12 {minute:2} 30.00000000")
        lines.append(f"PL01{x:14.6f}{y:14.6f}{z:14.6f} 999999.999999")
    return write("orbit.sp3", "\n".join([*lines, "EOF\n"]))


@pytest.mark.parametrize(
    ("system", "in_2005", "in_2020"),
    [
        ("UTC", "12:00:30", "12:00:30"),
        ("GPS", "12:00:17", "12:00:12"),
        ("TAI", "11:59:58", "11:59:53"),
        # Galileo's and QZSS's times are kept to GPS time, which is also that of files that state none.
        ("GAL", "12:00:17", "12:00:12"),
        ("QZS", "12:00:17", "12:00:12"),
        ("ccc", "12:00:17", "12:00:12"),
        (None, "12:00:17", "12:00:12"),
    ],
)
def test_sp3_time_systems(system, in_2005, in_2020):
    assert utc_times(read(sp3_file(system, 2005), purpose="positions")) == [f"2005-05-15 {in_2005}"]
    assert utc_times(read(sp3_file(system, 2020), purpose="positions")) == [f"2020-05-15 {in_2020}"]


@pytest.mark.parametrize("system", ["GLO", "BDT"])
def test_sp3_time_systems_that_are_not_known_are_refused(system):
    with pytest.raises(InputError, match=f"its time system {system} is not read"):
        read(sp3_file(system, 2020), purpose="positions")


def test_sp3_positions_are_earth_fixed_km_and_zeros_are_unknown():
    positions = [position for position, _ in PLACES]
    series = read(sp3_file("GPS", 2020, [*positions, (0, 0, 0)]), purpose="positions")
    assert_at(series, [place for _, place in PLACES])
    assert series.dropped == {"without a position": 1}


def tudelft_file(stamps, lined_up=True):
    rows = [f"{stamp} 400000.000 20.000 10.000 12.000 100.000 2.0E-12\n" for stamp in stamps]
    if not lined_up:
        rows[-1] = rows[-1].replace(" 20.000", "   20.000")
    return write("density.txt", SYNTHETIC_HEADER + "".join(rows))


@pytest.mark.parametrize("lined_up", [True, False])
def test_each_tudelft_row_is_on_its_own_clock(lined_up):
    stamps = {
        "2005-05-15 12:00:30.000 GPS": "2005-05-15 12:00:17",
        "2005-05-15 12:01:30.000 UTC": "2005-05-15 12:01:30",
        # Either side of the leap second that ended 2016, before which the lead was 17 s.
        "2017-01-01 00:00:10.000 GPS": "2016-12-31 23:59:53",
        "2017-01-01 00:00:20.000 GPS": "2017-01-01 00:00:02",
        "2020-05-15 12:00:30.250 GPS": "2020-05-15 12:00:12.250000",
    }
    series = read(tudelft_file(stamps, lined_up))
    assert utc_times(series) == list(stamps.values())
    assert_at(series, [(10, 20, 400)] * len(stamps))


@pytest.mark.parametrize("lined_up", [True, False])
@pytest.mark.parametrize(("clock", "second"), [("gps", 12), ("utc", 30)])
def test_the_users_clock_overrides_the_files_and_is_applied_once(clock, second, lined_up):
    path = tudelft_file(["2020-05-15 12:00:30.000 GPS", "2020-05-15 12:01:30.000 UTC"], lined_up)
    series = read(path, clock=clock)
    assert utc_times(series) == [f"2020-05-15 12:00:{second}", f"2020-05-15 12:01:{second}"]
    assert series.origins[0].clock == clock.upper()


SUTTON_HEADER = (
    "SYNTHETIC\nTwo-digit Year (years);Day of the Year (days);Second of the Day (GPS time,sec);"
    "Center Latitude of 3-degree Bin (deg);Satellite Geodetic Latitude (deg);Satellite Longitude (deg);"
    "Satellite Height (km);Neutral Density (kg/m^3)\n"
)
MEHTA_V2_HEADER = (
    "GPS Time (sec),Geodetic Altitude (km),Geodetic Latitude (deg),Geodetic Longitude (deg),Density_New (kg/m^3)\n"
)


# Second 43230 is 12:00:30. Day 135 is 15 May, but 14 May in a leap year.
@pytest.mark.parametrize(("year", "expected"), [("05", "2005-05-15 12:00:17"), ("20", "2020-05-14 12:00:12")])
@pytest.mark.parametrize(
    ("detected", "text"),
    [
        ("Sutton", SUTTON_HEADER + "{year} 135 43230.0 9 10.0 20.0 400.0 2e-12\n"),
        ("Mehta v1", "43230.000 400.0 10.0 20.0 12 7600 300 900 0 0 1 3 3e-12 1 3 2e-12\n"),
        ("Mehta v2", MEHTA_V2_HEADER + "43230 400.0 10.0 20.0 2e-12\n"),
    ],
)
def test_daily_files_count_gps_seconds_from_midnight(detected, text, year, expected):
    series = read(write(f"Density_{year}_135.txt", text.format(year=year)))
    assert (series.origins[0].format, series.origins[0].clock) == (detected, "GPS")
    assert utc_times(series) == [expected]
    assert_at(series, [(10, 20, 400)])


# CDF_EPOCH counts ms from the year 0, and 1970 begins 719,528 days later. 2020-05-15 is 18,397 days after that.
EPOCH_MS = ((719_528 + 18_397) * 86_400 + 43_230) * 1000.0
# TT2000 counts ns from noon of 2000-01-01, 7,440 days earlier, in TT: which is TAI + 32.184 s, or UTC + 69.184 s.
TT2000_NS = (7_440 * 86_400 + 30) * 10**9 + 69_184 * 10**6


@pytest.mark.parametrize(("time_type", "stamp", "minute"), [(31, EPOCH_MS, 60_000), (33, TT2000_NS, 60 * 10**9)])
def test_cdf_time_types_give_utc(time_type, stamp, minute):
    double = 45
    variables = {
        "time": (time_type, [stamp, stamp + minute]),
        "latitude": (double, [10.0, 10.0]),
        "longitude": (double, [20.0, 20.0]),
        "altitude": (double, [400e3, 400e3]),
        "density": (double, [2e-12, 2e-12]),
    }
    with cdflib.cdfwrite.CDF("synthetic.cdf") as file:
        for name, (kind, values) in variables.items():
            layout = {"Variable": name, "Data_Type": kind, "Num_Elements": 1, "Rec_Vary": True, "Dim_Sizes": []}
            file.write_var(layout, var_data=np.array(values))
    series = read("synthetic.cdf")
    assert utc_times(series) == ["2020-05-15 12:00:30", "2020-05-15 12:01:30"]
    assert_at(series, [(10, 20, 400)] * 2)


def test_gitm_tracks_are_in_utc_with_milliseconds_and_longitude_first():
    series = read(write("track.dat", "#START\n2020 5 15 12 0 30 250 20.0 10.0 400.0 2e-12\n"))
    assert utc_times(series) == ["2020-05-15 12:00:30.250000"]
    assert_at(series, [(10, 20, 400)])


def kamodo_file(coordinates, positions):
    """One position a minute, from 2020-05-15 12:00:30 UTC."""
    header = (
        f"#Model files used:,none\n#Model used:,SYNTHETIC\n#Coordinates:,{coordinates}\n"
        "#utc_time,c1,c2,c3,rho\n#[s],[],[],[],[kg/m**3]\n"
    )
    start = 18_397 * 86_400 + 43_230
    rows = [f"{start + 60 * minute},{c1},{c2},{c3},2e-12\n" for minute, (c1, c2, c3) in enumerate(positions)]
    return write("kamodo.csv", header + "".join(rows))


def test_kamodo_is_in_utc_and_two_of_its_frames_give_positions():
    geodetic = read(kamodo_file("GDZ,sph", [(20, 10, 400)]))
    assert utc_times(geodetic) == ["2020-05-15 12:00:30"]
    assert_at(geodetic, [(10, 20, 400)])
    in_earth_radii = [np.array(position) / 6371.2 for position, _ in PLACES]
    assert_at(read(kamodo_file("GEO,car", in_earth_radii)), [place for _, place in PLACES])
    assert not read(kamodo_file("GSE,car", in_earth_radii)).track.is_placed


def as_workbook(path):
    book = openpyxl.Workbook()
    for line in Path(path).read_text().splitlines():
        book.active.append(line.split(","))
    book.save("book.xlsx")
    return "book.xlsx"


@pytest.fixture
def inspect_twice(monkeypatch):
    """Inspect a file as it is parsed, and again from the cache of parsed files. Return the warnings and errors."""
    monkeypatch.setattr(parsed, "_WORTH_CACHING_BYTES", 0)

    def inspect(path, status=0):
        said = thermoscore("inspect", path, status=status).stderr
        with monkeypatch.context() as patch:
            patch.delattr(parsed, "read_member")
            assert thermoscore("inspect", path, status=status).stderr == said
        return said

    return inspect


def test_only_a_format_that_does_not_state_its_clock_is_suspected_of_a_wrong_one(inspect_twice):
    table = grace()
    table["time"] += pd.Timedelta(hours=9)
    assert "--set NAME.clock=+09:00" in inspect_twice(save(table, "late.csv"))
    assert inspect_twice(write("late.txt", tudelft_text(table))) == ""


def test_kamodos_paths_need_not_be_orbits_unless_they_are_in_a_workbook(inspect_twice):
    path = kamodo_file("GDZ,sph", [(20, 10, 400)] * 300)
    assert inspect_twice(path) == ""
    assert read(as_workbook(path)).claims_orbit


def test_positions_from_the_cache_are_still_checked(inspect_twice):
    path = save(grace()[:300].assign(latitude=10.0), "level.csv")
    assert "are no orbit" in inspect_twice(path, status=2)


def test_the_first_file_with_rows_decides_on_the_clock_and_any_on_the_orbit():
    early = tudelft_file(["2020-05-15 11:00:00.000 UTC"])
    later = kamodo_file("GDZ,sph", [(20, 10, 400)])

    def traits(paths, start=0):
        request = Request("mine", FileSpec(), span=(start, np.inf))
        series = read_series([Path(path) for path in paths], request, "mine", Executor())
        return series.states_clock, series.claims_orbit

    assert traits([early, later]) == (True, True)
    assert traits([later, early]) == (False, True)
    assert traits([early, later], start=18_397 * 86_400 + 43_200) == (False, False)
