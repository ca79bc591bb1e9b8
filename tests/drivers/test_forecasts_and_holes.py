"""Forecast rows are never read, and short holes in a flux are bridged and named. The files are synthetic."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tests.support.cli import numbers, thermoscore, write
from thermoscore.archive.client import Archive
from thermoscore.core.errors import DataUnavailableError
from thermoscore.core.times import DAY, seconds
from thermoscore.drivers.holes import without_bridges
from thermoscore.drivers.known import as_known
from thermoscore.drivers.lookups import look_up
from thermoscore.drivers.store import Drivers

# Before the bundled tables begin, so that nothing else fills a hole.
DAYS = pd.date_range("1990-01-01", "1990-07-31")
RELEASE = "# F10, S10, M10, Y10 data release 9_9 (10-Jun-1990 22:00:00.00)\n"


def flux(day):
    return 100.0 + day.day_of_year / 2


def solfsmy(days=DAYS, title="#\n", code=lambda day: "1E11"):
    rows = [f"  1990 {d.day_of_year} {d.to_julian_date() + 0.5:.1f}{f' {flux(d)}' * 8}  {code(d)}\n" for d in days]
    return title + "".join(rows)


def dtc(days=DAYS):
    return "".join(f"DTC {day.year} {day.day_of_year}{' 50' * 24}\n" for day in days)


def gfz(days=DAYS):
    rows = [f"{d:%Y %m %d} 21185 21185.5 2137 1{' 2.000' * 8}{' 7' * 9} 100 {flux(d)} {flux(d)} 2\n" for d in days]
    return "# F10.7obs\n" + "".join(rows)


def cls(days=DAYS, title=""):
    rows = [f" {day:%Y %m %d} 14610 {flux(day)} {flux(day)}\n" for day in days]
    return f"{title}#  year month  day  cont_day      f30   f30_c\n" + "".join(rows)


def given(*texts):
    return Drivers(Archive(), [str(write(f"given-{number}.txt", text)) for number, text in enumerate(texts)])


def values(drivers, kind, day):
    hours = np.array([seconds(f"{day}T12:00")])
    return {name: value[0] for name, value in look_up({kind: drivers.table(kind, hours)}, hours).items()}


def forecast_from_june_11(day):
    return "0000" if day > pd.Timestamp("1990-06-10") else "1E10"


def triple(ran, model):
    return [ran.value(model, metric, protocol="timescale") for metric in ("mean_oc", "std_oc", "r")]


@pytest.mark.parametrize(
    ("case", "drivers", "model", "expected", "note"),
    [
        ("set-forecast-rows", "SOLFSMY.TXT", "jb2008", [1.0950, 0.1402, 0.9614], "forecasts from 2025-06-24"),
        ("one-missing-flux-day", "gfz.txt", "nrlmsise00", [0.5989, 0.2629, 0.9263], "F10.7 for 2026-09-10"),
    ],
)
def test_the_shared_cases_score_right_and_say_why(shared, case, drivers, model, expected, note):
    folder = shared.parent / "cases/reading" / case
    arguments = f"--obs=mysat={folder}/obs.csv", f"--model={model}", f"--drivers={folder / drivers}"
    ran = thermoscore("run", *arguments, "--format", "html", "--jobs", "1")
    assert triple(ran, model) == pytest.approx(expected, abs=6e-5)
    assert note in ran.stderr and note in (ran.folder / "scorecard.html").read_text()


@pytest.mark.parametrize("name", ["plain-driver-table/indices.csv", "inspect-crashes-on-binary/two.mat"])
def test_another_kind_of_file_is_refused_with_the_formats_that_are_read(shared, name):
    said = numbers("storm-2005-135", "--drivers", shared.parent / "cases/reading" / name, status=2).stderr
    assert "not a driver file" in said and "CelesTrak CSV; GFZ daily" in said


@pytest.mark.parametrize("text", [solfsmy(title=RELEASE), solfsmy(code=forecast_from_june_11)], ids=["date", "code"])
def test_sets_forecasts_are_known_by_their_date_or_their_code(text):
    drivers = given(text, dtc())
    assert values(drivers, "solfsmy", "1990-06-11")["jb_f10"] == 180.5
    assert values(drivers, "dtc", "1990-06-10")["jb_dtc"] == 50
    for kind, day in (("solfsmy", "1990-06-12"), ("dtc", "1990-06-11")):
        with pytest.raises(DataUnavailableError, match="holds forecasts from 1990-06-11 on"):
            values(drivers, kind, day)


def test_means_that_reach_into_sets_forecast_are_provisional():
    drivers = given(solfsmy(title=RELEASE))
    # The mean of 1 May, which serves 2 May, ends on 10 June.
    values(drivers, "solfsmy", "1990-05-02")
    assert drivers.provisional_from is None
    values(drivers, "solfsmy", "1990-05-03")
    assert drivers.provisional_from == seconds("1990-05-03T12:00")


def test_sets_own_interpolation_between_observed_rows_is_read():
    drivers = given(solfsmy(code=lambda day: "0000" if day.month == 3 else "1E11"))
    assert values(drivers, "solfsmy", "1990-03-16")["jb_f10"] == 137 and not drivers.stand_ins


def test_a_later_dtcfile_is_not_cut_by_an_old_solfsmy():
    drivers = given(solfsmy(title=RELEASE), dtc(pd.date_range("1990-01-01", "1990-12-31")))
    assert values(drivers, "dtc", "1990-07-01")["jb_dtc"] == 50


def test_downloaded_forecasts_are_not_read(archives):
    archives.files = {"/set/SOLFSMY.TXT": solfsmy(title=RELEASE).encode(), "/set/DTCFILE.TXT": dtc().encode()}
    assert values(Drivers(Archive()), "dtc", "1990-06-10")["jb_dtc"] == 50
    for kind in ("dtc", "solfsmy"):
        with pytest.raises(DataUnavailableError, match="holds forecasts from 1990-06-11 on"):
            values(Drivers(Archive()), kind, "1990-06-20")


def test_rows_after_the_day_of_a_download_stay_forecasts(archives):
    archives.files = {"/set/DTCFILE.TXT": dtc().encode()}
    assert values(Drivers(Archive()), "dtc", "1990-06-20")["jb_dtc"] == 50
    (record,) = Path("cache").rglob("DTCFILE.TXT?*")
    record.write_text(json.dumps(json.loads(record.read_text()) | {"fetched": seconds("1990-06-10T08:00")}))
    with pytest.raises(DataUnavailableError, match="holds forecasts from 1990-06-11 on"):
        values(Drivers(Archive(offline=True)), "dtc", "1990-06-20")


def test_cls_rows_after_the_files_date_are_forecasts():
    drivers = given(cls(title="# File created by CLS on  Sun Jun 10 01:00:38 UTC 1990\n"))
    assert values(drivers, "f30", "1990-06-11")["f30"] == 180.5
    with pytest.raises(DataUnavailableError, match="holds forecasts from 1990-06-11 on"):
        values(drivers, "f30", "1990-06-12")


FLUXES = [("space-weather", gfz, "F10.7"), ("f30", cls, "F30"), ("solfsmy", solfsmy, "SET's F10")]


def with_hole(make, length):
    """The file, with no flux from 10 April on for so many days."""
    hole = pd.date_range("1990-04-10", periods=length)
    if make is not gfz:
        return make(DAYS.difference(hole))
    text = gfz()
    for day in hole:
        text = text.replace(f" {flux(day)}", " -1.0")
    return text


@pytest.mark.parametrize(("kind", "make", "title"), FLUXES)
@pytest.mark.parametrize("length", [1, 3])
def test_a_short_hole_in_a_straight_line_is_bridged_exactly_and_named(kind, make, title, length):
    whole = values(given(make()), kind, "1990-04-11")
    drivers = given(with_hole(make, length))
    assert values(drivers, kind, "1990-04-11") == pytest.approx(whole, abs=0.51 if kind == "f30" else 0)
    assert 150 in values(drivers, kind, "1990-04-11").values()
    (warning,) = drivers.stand_ins
    assert title in warning and "1990-04-10" in warning and "bridged" in warning


@pytest.mark.parametrize(("kind", "make", "title"), FLUXES)
def test_a_long_hole_is_an_error_that_names_it(kind, make, title):
    with pytest.raises(DataUnavailableError, match=f"{title} is missing from 1990-04-10 to 1990-04-13"):
        values(given(with_hole(make, 4)), kind, "1990-04-11")


def test_a_hole_that_does_not_reach_the_run_is_not_named():
    drivers = given(with_hole(solfsmy, 1))
    values(drivers, "solfsmy", "1990-04-20")
    assert not drivers.stand_ins


def test_a_measured_value_from_a_download_is_preferred_to_a_bridge(archives):
    archives.files["/gfz/Kp_ap_Ap_SN_F107_since_1932.txt"] = gfz().replace(" 150.0", " 155.0").encode()
    drivers = given(with_hole(gfz, 1))
    assert values(drivers, "space-weather", "1990-04-11")["f107"] == 155
    assert not any("bridged" in warning for warning in drivers.stand_ins)


def test_a_bridge_does_not_start_from_a_radio_burst():
    drivers = given(with_hole(gfz, 1).replace(" 149.5", " 600.0"))
    assert values(drivers, "space-weather", "1990-04-11")["f107"] == 150


def test_bridges_can_be_taken_out_for_a_forecast():
    days = seconds("1990-04-09") + np.arange(3) * DAY
    table = given(with_hole(gfz, 1)).table("space-weather", days)
    np.testing.assert_array_equal(without_bridges(table).at("f107", days), [149.5, np.nan, 150.5])


def test_a_forecast_does_not_see_the_day_after_a_hole():
    issued = seconds("1990-04-11")
    known = []
    for next_flux in (" 150.5", " 170.5"):
        table = given(with_hole(gfz, 1).replace(" 150.5", next_flux)).table("space-weather", np.array([issued]))
        known.append(as_known("space-weather", table, issued).at("f107", np.array([issued - DAY]))[0])
    assert known[0] == known[1]
