"""A track CSV as people really save it gives the clean file's result, or says what to settle."""

import re

import numpy as np
import pandas as pd
import pytest

from tests.support.cli import close, thermoscore, write
from tests.support.tracks import grace, read, unix
from thermoscore.core.errors import InputError

TABLE = grace()[700:760].reset_index(drop=True)
TIME = TABLE["time"]
CLEAN = TABLE.to_csv(index=False)
HEADER, *ROWS = CLEAN.splitlines()


def csv(table=TABLE, header=True, **options):
    return table.to_csv(index=False, header=header, **options)


def dated(form, hours=0):
    return csv(TABLE.assign(time=(TIME + pd.Timedelta(hours=hours)).dt.strftime(form)))


def titled(*titles, **changes):
    return csv(TABLE.assign(**changes), header=list(titles))


def with_time_as(**columns):
    return csv(pd.concat([pd.DataFrame(columns), TABLE.drop(columns="time")], axis=1))


SAVED = {
    **{
        encoding: ("Densité à 480 km\n" + CLEAN).encode(encoding)
        for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "mac-roman")
    },
    **{f"separator {mark!r}": csv(sep=mark) for mark in ";\t|"},
    "blanks": TABLE.to_string(index=False, float_format="%.12g"),
    "spaces after commas": CLEAN.replace(",", " , "),
    "sep line": "sep=;\n" + csv(sep=";"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "decimal commas": csv(sep=";", decimal=","),
    "quoted decimal commas": csv(decimal=","),
    "all quoted": csv(quoting=1),
    "unicode minus": csv(TABLE.assign(latitude=TABLE["latitude"].astype(str).str.replace("-", "−"))),
    "negatives in brackets": re.sub(r",-([\d.]+)", r",(\1)", CLEAN),
    "Fortran exponents": CLEAN.replace("e-1", "D-1"),
    "upper case": CLEAN.upper(),
    "title": "Density, altitude and time of GRACE\nMade by me,,,,\n\n" + CLEAN,
    "commented header": "# my data\n# " + CLEAN,
    "blank rows": CLEAN.replace("\n", "\n,,,,\n\n", 5) + " \n",
    "repeated header": "\n".join([HEADER, *ROWS[:9], HEADER, *ROWS[9:]]),
    "footer": CLEAN + "Total,1,2,3,4\nExported from a spreadsheet\n",
    "trailing commas": CLEAN.replace("\n", ",,\n"),
    "index column": TABLE.to_csv(),
    "other order": csv(TABLE.iloc[::-1, ::-1]),
    "repeated rows": CLEAN + "\n".join(ROWS),
    "longitude to 360": csv(TABLE.assign(longitude=TABLE["longitude"] % 360)),
    "extra columns": csv(
        TABLE.assign(**{"local time": 3, "electron density": 1e11, "magnetic latitude": 5, "note": "a, b"})
    ),
    "units in titles": titled(
        "Time (UTC)",
        "Height [m]",
        "Lat (°N)",
        "Lon (°E)",
        "ρ (g/cm³)",
        altitude=TABLE["altitude"] * 1000,
        density=TABLE["density"] / 1000,
    ),
    "units as suffixes": titled(
        "time_utc",
        "alt_m",
        "lat_deg",
        "lon_deg",
        "rho_g_cm3",
        altitude=TABLE["altitude"] * 1000,
        density=TABLE["density"] / 1000,
    ),
    "thousands": titled(
        "time", "alt (m)", "lat", "lon", "density", altitude=(TABLE["altitude"] * 1000).map("{:,.0f}".format)
    ),
    "scaled unit": titled("time", "alt", "lat", "lon", "density (1e-12 kg/m3)", density=TABLE["density"] * 1e12),
    "row of units": "\n".join(
        [HEADER, "UTC,km,deg,deg,g/cm3", csv(TABLE.assign(density=TABLE["density"] / 1000), header=False)]
    ),
    **{
        form: dated(form)
        for form in (
            "%d/%m/%Y %H:%M",
            "%m/%d/%y %I:%M:%S %p",
            "%d.%m.%Y %H:%M:%S",
            "%Y/%m/%d %H:%M",
            "%d-%b-%Y %H:%M:%S",
            "%B %d, %Y %H:%M",
            "%a %b %d %H:%M:%S UTC %Y",
            "%Y%m%dT%H%M%SZ",
            "%Y%m%d%H%M%S",
            "%Y-%jT%H:%M:%S",
            "%Y-%m-%d %H:%M:%S UTC",
        )
    },
    "offset": dated("%Y-%m-%dT%H:%M:%S+05:30", 5.5),
    "named zone": dated("%d.%m.%Y %H:%M CEST", 2),
    "zone in the title": dated("%Y-%m-%d %H:%M", -5).replace("time", "time (UTC-5)", 1),
    "GPS in the title": dated("%Y-%m-%d %H:%M:%S", 13 / 3600).replace("time", "GPS time", 1),
    "Unix seconds": with_time_as(time=unix(TIME)),
    "Unix milliseconds": with_time_as(timestamp=(unix(TIME) * 1000).astype(int)),
    "spreadsheet serial": with_time_as(time=(unix(TIME) / 86400 + 25569).round(6)),
    "MJD": with_time_as(MJD=unix(TIME) / 86400 + 40587),
    "Julian date": with_time_as(JD=unix(TIME) / 86400 + 2440587.5),
    "date and time": with_time_as(Date=TIME.dt.strftime("%d %b %Y"), Time=TIME.dt.time),
    "date and UT hours": with_time_as(date=TIME.dt.date, **{"UT (h)": unix(TIME) % 86400 / 3600}),
    "parts": with_time_as(year=2005, month=5, day=TIME.dt.day, hour=TIME.dt.hour, minute=TIME.dt.minute),
    "day of year": with_time_as(year=2005, doy=TIME.dt.day_of_year, sod=unix(TIME) % 86400),
}


def assert_clean(series):
    assert series.track.time.tolist() == unix(TIME).tolist()
    for name in ("latitude", "longitude", "altitude"):
        assert getattr(series.track, name) == close(TABLE[name].to_numpy())
    assert series.density == close(TABLE["density"].to_numpy())


@pytest.mark.parametrize("form", SAVED)
def test_it_reads_as_the_clean_file(form):
    assert_clean(read(write("track.csv", SAVED[form])))


DOUBTFUL = {
    "g/cm3": (
        csv(TABLE.assign(density=TABLE["density"] / 1000)),
        r"too low.*--set mine\.density_unit=g/cm3",
        {"density_unit": "g/cm3"},
    ),
    "wrong label": (
        CLEAN.replace("density", "density (g/cm3)"),
        r"too high.*density_unit=kg/m3",
        {"density_unit": "kg/m3"},
    ),
    "metres": (
        csv(TABLE.assign(altitude=TABLE["altitude"] * 1000)),
        r"--set mine\.altitude_unit=m",
        {"altitude_unit": "m"},
    ),
    "local clock": (
        dated("%Y-%m-%d %H:%M", 2).replace("time", "time (local)", 1),
        r"mine\.clock=",
        {"clock": "+02:00"},
    ),
    "two densities": (
        csv(TABLE.rename(columns={"density": "rho a"}).assign(rho_b=1e-12)),
        r"columns\.density=",
        {"columns": {"density": "rho a"}},
    ),
    "unknown title": (CLEAN.replace("latitude", "Breite"), r"columns\.latitude=", {"columns": {"latitude": "Breite"}}),
    "no header": (
        csv(header=False),
        "give their numbers",
        {"columns": {"time": "1", "altitude": "2", "latitude": "3", "longitude": "4", "density": "5"}},
    ),
}


@pytest.mark.parametrize("form", DOUBTFUL)
def test_a_doubt_names_the_option_that_settles_it(form):
    text, message, settings = DOUBTFUL[form]
    with pytest.raises(InputError, match=rf"^track\.csv.*{message}"):
        read(write("track.csv", text))
    assert_clean(read("track.csv", **settings))


def test_a_clocks_offset_is_taken_off_numbers_and_parts_of_dates():
    local = TIME + pd.Timedelta(hours=2)
    as_numbers = with_time_as(mjd=unix(local) / 86400 + 40587)
    as_parts = with_time_as(year=2005, doy=local.dt.day_of_year, hour=local.dt.hour, minute=local.dt.minute)
    for text in (as_numbers, as_parts):
        assert_clean(read(write("track.csv", text), clock="+02:00"))


def test_day_and_month_are_never_guessed():
    path = write("track.csv", dated("%d/%m/%Y %H:%M", -12 * 24))
    with pytest.raises(InputError, match=r"line 2: '02/05/2005' may be day/month or month/day.*date_order=dmy"):
        read(path)
    assert read(path, date_order="dmy").track.time[0] == unix(["2005-05-02T22:50"])
    assert read(path, date_order="mdy").track.time[0] == unix(["2005-02-05T22:50"])


def changed(row, text):
    return "\n".join([HEADER, *ROWS[:row], text, *ROWS[row + 1 :]])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (changed(7, "2005-05-14 23:04,480,abc,10,1e-12"), "line 9: 'abc' in column 'latitude' is not a number"),
        (changed(7, "2005-02-30 23:04,480,1,10,1e-12"), "line 9: '2005-02-30 23:04' is not a date"),
        (changed(7, "now,480,1,10,1e-12"), "line 9: 'now' is not a date"),
        (changed(7, "2005-05-14 23:04 XYZ,480,1,10,1e-12"), "line 9: the time zone"),
        (changed(7, "2005-05-14 23:04,480,5,1,10,1e-12"), "line 9: the row has more fields"),
        (changed(59, "2005-05-15 00:48,48"), "line 61: the row has 2 of 5 fields"),
        (dated("%Y-%m-%d"), "dates alone"),
        (dated("%Y-%m-%d %H:00"), "come twice with different values"),
        (with_time_as(time=np.arange(60) * 120), "unknown origin"),
        (titled("time", "altitude", "longitude", "latitude", "density"), "swapped"),
    ],
    ids=lambda value: value[:30] if "\n" not in value else "",
)
def test_a_fault_is_named_with_its_place(text, message):
    with pytest.raises(InputError, match=message):
        read(write("track.csv", text))


@pytest.mark.parametrize("separator", [",", "\t", "  "])
@pytest.mark.parametrize("rows_below", [0, 5000])
def test_a_row_that_cannot_be_split_is_named_with_its_cause(separator, rows_below):
    good = "2005-05-14T23:04,480,1,10,1e-12"

    def with_row(row):
        lines = ["Made by me", HEADER, *[good] * 150, row, *[good] * rows_below]
        return write("track.csv", "\n".join(lines).replace(",", separator))

    with pytest.raises(InputError, match=r"line 153: the row has more fields than the header$"):
        read(with_row(good + ",1,2,3"))
    with pytest.raises(InputError, match=r"line 153: a quotation mark is not closed"):
        read(with_row(good.replace("480", '"480')))


@pytest.mark.parametrize("factor", [1e-3, 1e3])
def test_no_part_that_is_1000_times_off_passes_silently(factor):
    table = grace()
    one_day, few = table["time"].dt.day == 16, table.index % 500 == 7
    with pytest.raises(InputError, match="on 2005-05-16 are about"):
        read(write("a.csv", csv(table.assign(density=table["density"] * np.where(one_day, factor, 1)))))
    path = write("b.csv", csv(table.assign(density=table["density"] * np.where(few, factor, 1))))
    assert "7 of 3,177 densities" in thermoscore("inspect", path).stderr


def test_a_number_cut_off_in_its_exponent_is_not_scored():
    series = read(write("a.csv", CLEAN.rstrip()[:-1]))
    assert series.dropped == {"impossibly high": 1} and series.density == close(TABLE["density"].to_numpy()[:-1])
