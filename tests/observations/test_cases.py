"""Layouts that people in this field use, and the ways in which they spoil files, with results computed elsewhere."""

import shlex

import pandas as pd
import pytest

from tests.support.cli import FLAGSHIP, event_file, numbers

USUAL = 0.7887, 0.0924, 0.9697, 288


def scored(ran, model=None, satellite=None):
    table = ran.scores.query("scope == 'epoch'")
    table = table[table["model"] == (model or table["model"].iloc[0])]
    table = table[table["satellite"] == (satellite or table["satellite"].iloc[0])].set_index("metric")
    return (*table["value"][["mean_oc", "std_oc", "r"]], table["n"]["r"])


@pytest.fixture
def case(shared, monkeypatch, tmp_path):
    """Runs a command line in a folder of ../shared/cases."""

    def run(folder, line, event="event.yaml", status=0):
        monkeypatch.chdir(shared.parent / "cases" / folder)
        model = [] if "--model" in line else ["--model", "nrlmsise00"]
        return numbers(event, *shlex.split(line), *model, "--out", tmp_path / "out", status=status)

    return run


@pytest.mark.parametrize(
    ("folder", "line", "expected"),
    [
        ("model-takes-observed-column", "--obs mysat=table.csv --model jb08=table.csv", USUAL),
        (
            "two-time-columns-disagree",
            "--obs mysat=table.csv --set mysat.columns.time=date",
            (0.7973, 0.0993, 0.9680, 1440),
        ),
        ("igg-flags-in-groups", "--obs champ=*.nc", (0.7885, 0.0939, 0.9690, 264)),
        ("viresclient-export", "--obs swarm-a=radius.csv", USUAL),
        ("viresclient-export", "--obs swarm-a=two.csv", USUAL),
        ("netcdf-text-variable", "--obs mysat=track.nc", USUAL),
        ("esa-zip-with-header", "--obs swarm-a=*.ZIP", (0.7889, 0.0931, 0.9694, 283)),
        ("goce-v1-3-twelve-columns", "--obs goce=*.txt", (0.8014, 0.0984, 0.9531, 288)),
        ("tudelft-folder-with-winds", "--obs champ=data", USUAL),
        (
            "no-positions-obs-and-models",
            "--obs mysat=table.csv --set mysat.columns.density=acc --model pod=table.csv",
            USUAL,
        ),
        ("model-csv-hydrogen-column", "--obs mysat=obs.csv --model m=model.csv", USUAL),
        ("cartesian-positions", "--obs mysat=ecef.csv", USUAL),
        ("binary-tables", "--obs mysat=t.parquet", USUAL),
        ("binary-tables", "--obs mysat=t.mat", USUAL),
        (
            "orbit-means-subdaily",
            "--obs mysat=means.csv --set mysat.orbit=orbit.csv --set mysat.average=93min",
            (0.8013, 0.0111, 0.9306, 144),
        ),
    ],
)
def test_an_input_is_read_rightly(case, folder, line, expected):
    assert scored(case(f"inputs/{folder}", line)) == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize(
    ("folder", "line", "message"),
    [
        ("model-takes-observed-column", "--obs mysat=table.csv --model m=table.csv", "m.columns.density=JB08"),
        (
            "two-time-columns-disagree",
            "--obs mysat=table.csv",
            "8 h apart; name the right one with --set mysat.columns",
        ),
        ("two-time-columns-disagree", "--obs mysat=obs.csv --model m=model.csv", "8 h apart"),
        ("viresclient-export", "--obs swarm-a=only-c.csv", "holds data of swarm-c, not of swarm-a"),
        ("orbit-means-subdaily", "--obs mysat=means.csv", "--set mysat.orbit=PATH"),
        ("binary-tables", "--obs mysat=t.h5", "pandas.read_hdf"),
        ("wam-one-height", "--obs mysat=obs.csv --model wam=*.nc", "400 km only"),
    ],
)
def test_a_doubtful_input_is_refused_with_its_remedy(case, folder, line, message):
    assert message in case(f"inputs/{folder}", line, status=2).stderr


def test_emmerts_own_table(case):
    ran = case("inputs/emmert-native-table", "--obs global-mean=means.txt")
    assert scored(ran, satellite="global-mean-250km")[:3] == pytest.approx((0.828, 0.111, 0.611), abs=1e-3)
    assert scored(ran, satellite="global-mean-400km") == pytest.approx((0.814, 0.102, 0.898, 29), abs=1e-3)


@pytest.mark.parametrize("orbit", ["orbit.sp3", "delft.sp3"])
def test_daily_means_along_an_sp3_orbit(case, orbit):
    ran = case("inputs/sp3-orbit", f"--obs mysat=daily.csv --set mysat.orbit={orbit}")
    assert scored(ran)[0] == pytest.approx(0.8038, abs=1e-4)


def test_heights_above_a_sphere_are_named_with_their_worth(case):
    said = case("inputs/model-track-spherical-height", "--obs mysat=obs.csv --model m=printout.txt").stderr
    # The same model on the right heights has a mean O/C of 0.7887, and on these 0.634: it is 24% higher.
    assert "11 km low on average" in said and "about 22% too high" in said and "above a sphere" in said


@pytest.mark.parametrize(
    ("line", "status", "message"),
    [
        (
            "--obs grace-a=longitude-in-radians.csv",
            2,
            "seem to be in radians; say so with --set grace-a.longitude_unit=rad",
        ),
        ("--obs grace-a=unlabelled-utc-plus-9.csv", 0, "about 9 h ahead of UTC"),
        ("--obs grace-a=flag-one-is-good.csv", 2, "--set grace-a.good_flag=1"),
        ("--obs grace-a=two-versions", 0, "v2.csv is used in place of 121 rows of v1.csv"),
        ("--obs grace-a=radius-as-height.csv", 2, "distance from the Earth's centre"),
        ("--obs grace-a=log10-density.csv", 2, "--set grace-a.density_unit=log10"),
        ("--obs grace-a=dash-in-units-row.csv", 0, "cover 4% of the event"),
        ("--model m=model-9h-late.csv", 2, "--set m.clock=+09:00"),
        ("--model m=model-folder-one-bad-file", 0, "Passed over b.csv"),
    ],
)
def test_a_mistake_is_named_with_its_true_cause(case, line, status, message):
    assert message in case("mistakes", line, FLAGSHIP, status).stderr


@pytest.mark.parametrize(
    "line",
    [
        "--obs grace-a=longitude-in-radians.csv --set grace-a.longitude_unit=rad",
        "--obs grace-a=unlabelled-utc-plus-9.csv --set grace-a.clock=+09:00",
        "--obs grace-a=log10-density.csv --set grace-a.density_unit=log10",
    ],
)
def test_each_remedy_gives_the_clean_scores(case, line):
    ran = case("mistakes", line, FLAGSHIP)
    assert ran.value("nrlmsise00", "std_oc", "total") == pytest.approx(0.3936, abs=1e-3) and "clock" not in ran.stderr


def test_gaps_at_the_peak(case):
    assert "The storm's peak is missing" in case("mistakes", "--obs grace-a=observed-gap-at-peak.csv", FLAGSHIP).stdout
    ran = case("mistakes", "--model m=model-gap-at-peak.csv --model nrlmsise00 --model jb2008", FLAGSHIP)
    assert [ran.value(m, "std_oc", "total") for m in ("jb2008", "nrlmsise00")] == pytest.approx(
        [0.373, 0.394], abs=1e-3
    )
    assert {s["model"]: s["rank"] for s in ran.stored["satellites"][0]["standings"]}["m"] is None
    assert "peak is missing" not in ran.stdout


def test_global_means_as_people_save_them(case):
    def run(name, status=0):
        return case("mistakes", f"--obs global-mean=global-mean-{name}.csv", "global-mean.yaml", status)

    assert scored(run("flagged"))[3] == 13 and scored(run("day-numbers"))[3] == 16
    assert "come twice with different values" in run("repeated-days", status=2).stderr


@pytest.mark.parametrize(
    ("window", "expected"), [("centred", (0.5161, 0.0882, 0.8218, 413)), ("trailing", (0.5156, 0.0821, 0.8565, 408))]
)
def test_storm_ais_real_orbit_means_along_esas_orbits(shared, window, expected):
    folder = shared / "orbit-means"
    settings = [f"--set=swarm-a.orbit={folder}/*.sp3.gz", f"--set=swarm-a.window={window}"]
    ran = numbers(f"--obs=swarm-a={folder}/swarma*", *settings, "--model", "nrlmsise00")
    assert scored(ran) == pytest.approx(expected, abs=2e-4)
    assert "means over one orbit (93.3 min)" in ran.stdout


def test_one_real_value_an_orbit_is_scored_by_every_protocol(shared):
    path = shared / "orbit-means/CHAMP_2003-11-20_pod_acc_effective.csv"
    ran = numbers(f"--obs=champ={path}", "--set=champ.columns.density=acc_effective", f"--model=pod_raw={path}")
    assert scored(ran) == pytest.approx((0.7740, 0.0612, 0.9971, 77), abs=1e-4)
    assert set(ran.scores["protocol"]) == {"timescale", "phases", "baseline"}


def test_the_real_printout_is_under_its_satellite(shared):
    folder = shared / "models/ccmc-printout"
    times = pd.date_range("2024-05-09 01:00", "2024-05-13", freq="min")
    pd.DataFrame({"time": times, "density": 2e-12}).to_csv("synthetic.csv", index=False)
    given = ["--obs=grace-fo=synthetic.csv", f"--set=grace-fo.orbit={folder}/GRACE_May_2024_GNV.nc"]
    ran = numbers(
        event_file("2024-05-09", "2024-05-12", "grace-fo"), *given, f"--model=m={folder}/May_2024_GRACE.txt.gz"
    )
    assert "km low on average (-22 to" in ran.stderr and "was shifted" not in ran.stderr
    # The printout's row for 9 May at 01:00 is the 41st.
    row = pd.read_csv(folder / "May_2024_GRACE.txt.gz", sep=r"\s+", comment="#", header=None).iloc[40]
    assert ran.track("grace-fo")["density_m"][0] == row[29]
