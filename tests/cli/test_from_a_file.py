"""Starting from a file, looking into one, and naming things."""

import re
from pathlib import Path

import pytest

from tests.support.cli import FLAGSHIP, close, numbers, thermoscore, write
from tests.support.tracks import grace, save, synthetic_orbit

JB = ["--model", "jb2008"]


def test_a_file_alone_is_scored_over_its_span_as_a_storm_if_it_holds_one(flagship):
    ran = numbers("--obs", f"grace-a={save(grace(), 'a.csv')}", *JB)
    assert ran.folder.name == "grace-a_2005-05-13_2005-05-18" and ran.row("jb2008", "r")["n"] == len(grace())
    assert ran.value("jb2008", "std_oc", "total") == close(flagship.value("jb2008", "std_oc", "total"))
    quiet = numbers("--obs", "grace-a=a.csv", *JB, "--from", "2005-05-14", "--to", "2005-05-14", "--out", "quiet")
    assert quiet.stored["event"]["kind"] == "period" and quiet.row("jb2008", "r")["n"] == 720


def test_dates_stand_alone_with_a_satellite_or_narrow_an_event():
    days = ["--from", "2005-05-14", "--to", "2005-05-14T12:00", *JB]
    assert numbers("--satellite", "grace-a", *days, "--out", "a").row("jb2008", "r")["n"] == 360
    assert numbers(FLAGSHIP, *days, "--out", "b").row("jb2008", "r")["n"] == 360


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        ([], 2, "give an EVENT; or --obs"),
        (["--satellite", "champ"], 2, "with --from and --to"),
        (["a.csv"], 2, "thermoscore run --obs SATELLITE=a.csv"),
        (["grace-a=a.csv"], 2, "thermoscore run --obs grace-a=a.csv"),
        (["--obs", "a=a.csv", "--from", "2020-01-01"], 3, "no usable samples between"),
        ([FLAGSHIP, "--from", "2020-01-01"], 2, "has nothing between them"),
    ],
)
def test_a_run_without_an_event_gets_advice(arguments, status, message):
    save(grace(), "a.csv")
    assert message in numbers(*arguments, status=status).stderr


def test_models_may_be_added_and_spelt_in_any_way():
    event = write(
        "e.yaml", "kind: period\nstart: 2005-05-14\nend: 2005-05-14\nsatellites: grace-a\nmodels: JB08, MSIS 2.0"
    )
    ran = numbers(event, "--add-model", "NRLMSISE-00", "--add-model", "msis2.1", "--add-model", "MSIS2")
    assert set(ran.scores["model"]) == {"jb2008", "nrlmsis2", "nrlmsise00", "nrlmsis21"}
    assert ran.value("nrlmsis21", "rmse") == close(ran.value("nrlmsis2", "rmse"), 1e-5)
    thermoscore("compare", "scorecards", "--models", "MSIS2", "NRLMSIS 2.1")


@pytest.mark.parametrize(
    ("name", "event", "day"),
    [
        ("Gannon", "storm-2024-131", "2024-05-10"),
        ("halloween", "storm-2003-302", "2003-10-29"),
        ("starlink", "storm-2022-034", "2022-02-03"),
    ],
)
def test_famous_storms_have_names(name, event, day):
    track = save(synthetic_orbit(f"{day}T00", f"{day}T06", 120), "synthetic.csv")
    assert numbers(name, "--satellite", "a", "--obs", f"a={track}", *JB).folder.name == event


@pytest.mark.parametrize(
    ("filters", "expected"),
    [
        (["--min-ap", "400"], ["storm-2003-302", "storm-2024-131"]),
        (["--min-ap", "300", "--from", "2024-06-01", "--to", "2025-12-31"], ["storm-2024-284", "storm-2025-316"]),
        (
            ["--suite", "forootan-2023", "--satellite", "GRACE_A", "--to", "2004-12-31"],
            ["storm-2003-302", "storm-2004-204"],
        ),
        (["starlink"], ["storm-2022-034"]),
        (["--kind", "period", "--min-ap", "1"], []),
    ],
)
def test_the_list_of_events_can_be_narrowed(filters, expected):
    assert re.findall(r"(?m)^storm-[\d-]+", thermoscore("list", "events", *filters).stdout) == expected


def test_inspect_shows_what_a_run_reads_and_stores():
    table = grace().rename(columns={"altitude": "height (m)", "density": "rho_g_cm3", "time": "GPS time"})
    table["height (m)"] *= 1000
    table["rho_g_cm3"] = (table["rho_g_cm3"] / 1000).mask(table.index < 300)
    ran = thermoscore("inspect", save(table, "a.csv"))
    for pattern in (
        "Format +CSV",
        "GPS, converted",
        "Cadence +120 s",
        "2,877 used; dropped: 300 filled",
        r"altitude +height \(m\) +m +its title",
    ):
        assert re.search(pattern, ran.stdout)
    assert "9% of the 3,177 rows were dropped" in ran.stderr
    scored = thermoscore("run", "--obs", "a=a.csv", *JB, "--format", "html")
    (file,) = scored.stored["provenance"]["observations"][0]["files"]
    assert {"role": "density", "title": "rho_g_cm3", "unit": "g_cm3"} in file["columns"] and file["clock"] == "GPS"
    assert "density: rho_g_cm3 [g_cm3]" in (scored.folder / "scorecard.html").read_text()
    assert "rows were dropped" in scored.stderr


def test_inspect_names_the_setting_that_is_needed_and_takes_it():
    path = save(grace().assign(rho=1e-12), "a.csv")
    assert "--set NAME.columns.density=" in thermoscore("inspect", path, status=2).stderr
    for setting in ("columns.density=rho", "NAME.columns.density=rho"):
        assert re.search("density +rho .*you named it", thermoscore("inspect", path, "--set", setting).stdout)
    assert not Path("scorecards").exists()
