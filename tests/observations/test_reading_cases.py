"""The inputs of ../shared/cases/reading, and real files, with results that were computed apart from the product."""

import re
import shlex
from pathlib import Path

import pytest

from tests.observations.test_cases import scored
from tests.support.cli import numbers, thermoscore

USUAL = 0.7975, 0.0995, 0.9703
BY_NUMBER = " ".join(
    f"--set mysat.columns.{role}={number}"
    for number, role in enumerate(["time", "latitude", "longitude", "altitude", "density"], 1)
)
WITH_TLE = "--set mysat.orbit=orbit.tle"


@pytest.fixture
def case(shared, monkeypatch, tmp_path):
    def run(folder, line, status=0):
        monkeypatch.chdir(shared.parent / "cases/reading" / folder)
        model = [] if "--model" in line else ["--model", "nrlmsise00"]
        return numbers(*shlex.split(line), *model, "--out", tmp_path / "out", status=status)

    return run


@pytest.mark.parametrize(
    ("folder", "line", "expected"),
    [
        ("density-normalised-to-400km", "--obs mysat=obs-400.csv", (0.7954, 0.1010, 0.9286)),
        ("density-normalised-to-400km", "--obs mysat=obs-400.csv --model m=model-400.csv", (0.7954, 0.1010, 0.9286)),
        ("julian-dates", "--obs mysat=obs.csv --set mysat.columns.time=times", USUAL),
        ("julian-dates", f"--obs mysat=no-header.dat {BY_NUMBER}", USUAL),
        (
            "gmat-report",
            "--obs mysat=obs.csv --model gmat=report.txt --set gmat.columns.time=Sat.UTCModJulian "
            "--set gmat.density_unit=kg/km3",
            USUAL,
        ),
        ("omm-orbit", "--obs mysat=obs.csv --set mysat.orbit=space-track.csv", USUAL),
        ("omm-orbit", "--obs mysat=obs.csv --set mysat.orbit=celestrak.csv", USUAL),
        ("omm-orbit", "--obs mysat=obs.csv --set mysat.orbit=celestrak.json", USUAL),
        ("oem-orbit", "--obs mysat=obs.csv --set mysat.orbit=orbit.oem", USUAL),
        ("starlink-ephemeris", "--obs mysat=obs.csv --set mysat.orbit=MEME_99001_MADE-UP.txt", USUAL),
        ("tle-with-tabs", "--obs mysat=obs.csv --set mysat.orbit=orbit.txt", USUAL),
    ],
)
def test_a_file_is_scored_as_what_it_is(case, folder, line, expected):
    ran = case(folder, line)
    assert scored(ran) == pytest.approx((*expected, 288), abs=1e-4)
    assert "clock" not in ran.stderr and "rise and fall" not in ran.stderr


@pytest.mark.parametrize(
    ("folder", "line", "settings", "expected"),
    [
        ("means-scored-as-samples", f"--obs mysat=per-orbit.csv {WITH_TLE}", "average=orbit", (0.803, 0.008, 0.9997)),
        (
            "means-scored-as-samples",
            f"--obs mysat=three-hourly.csv {WITH_TLE}",
            "average=3h window=leading",
            (0.803, 0.005, 0.9999),
        ),
    ],
)
def test_means_need_their_window_and_are_then_right(case, folder, line, settings, expected):
    said = case(folder, line, status=2).stderr
    assert all(f"--set mysat.{setting}" in said for setting in settings.split())
    options = " ".join(f"--set mysat.{setting}" for setting in settings.split())
    assert scored(case(folder, f"{line} {options}"))[:3] == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize("step", ["30min", "1h"])
def test_resampled_positions_are_refused_and_the_remedy_works(case, step):
    said = case("resampled-with-positions", f"--obs mysat={step}.csv", status=2).stderr
    assert "Averaged or resampled positions are no orbit" in said and f"--set mysat.average={step}" in said
    line = f"--obs mysat={step}.csv {WITH_TLE} --set mysat.average={step} --set mysat.window=leading"
    ran = case("resampled-with-positions", line)
    mean, spread, r, _ = scored(ran)
    # The case's 0.013 is for means of samples 30 s apart, whose middle is 15 s before that of a whole window.
    assert mean == pytest.approx(0.803, abs=1e-3) and spread < 0.015 and r > 0.999 and "clock" not in ran.stderr


@pytest.mark.parametrize(
    ("folder", "line", "words"),
    [
        ("density-normalised-to-400km", "--obs mysat=obs.csv --model m=model-400.csv", "normalised to 400 km"),
        ("density-normalised-to-400km", "--obs mysat=obs.csv --model m=model-400-no-positions.csv", "to 400 km"),
        ("density-normalised-to-400km", "--obs mysat=obs-400.csv --model m=obs.csv", "m.normalised_km=400"),
        ("two-structs", "--obs swarm-a=two_structs.mat", "'obs.density', 'msis.density'"),
        ("wrong-orbit", "--obs swarm-a=den.csv --set swarm-a.orbit=iss.tle", "another satellite, 25544"),
        ("wrong-orbit", "--obs starlette=den.csv --set starlette.orbit=stella-id.sp3", "another satellite, stella"),
        ("storm-ai-json", "--obs mysat=truth.json --model ml=prediction.json", "JSON is not read"),
    ],
)
def test_a_file_that_is_something_else_is_refused(case, folder, line, words):
    assert words in case(folder, line, status=2).stderr


def test_the_satellites_own_tle_is_taken(case):
    ran = case("wrong-orbit", "--obs swarm-a=den.csv --set swarm-a.orbit=swarm-a.tle")
    assert scored(ran)[0] == pytest.approx(0.636, abs=1e-3)


def test_a_model_of_orbit_means_gets_a_remedy_that_works(case):
    line = "--obs mysat=obs.csv --model ml=prediction.csv --model nrlmsise00"
    remedy = re.search(r"--set \S+=\w+", case("orbit-mean-model-against-samples", line, status=2).stderr)[0]
    ran = case("orbit-mean-model-against-samples", f"{line} {remedy}")
    # The observations were made as 0.8 times NRLMSISE-00, and the model as their orbit means.
    assert scored(ran, "ml")[0] == pytest.approx(1, abs=0.005)
    assert scored(ran, "nrlmsise00")[0] == pytest.approx(0.8, abs=0.005)
    assert scored(ran, "ml")[3] == scored(ran, "nrlmsise00")[3] > 260 and "means over one orbit" in ran.stdout


def test_noise_near_zero_is_one_warning_however_many_files_have_it(shared):
    header, *rows = (shared.parent / "cases/reading/near-zero-densities/obs.csv").read_text().splitlines(keepends=True)
    Path("parts").mkdir()
    for first in range(0, len(rows), 120):
        Path(f"parts/{first}.csv").write_text(header + "".join(rows[first : first + 120]))
    (warning,) = re.findall("Warning: .*", numbers("--obs", "mysat=parts", "--model", "nrlmsise00").stderr)
    assert "near zero" in warning and "orbit scope" in warning


@pytest.mark.parametrize(
    ("path", "settings"),
    [("scaled-hdf5/scaled.h5", []), ("two-structs/two_structs.mat", ["--set", "columns.density=obs.density"])],
)
def test_containers_give_the_true_densities(shared, path, settings):
    assert "1.37e-12 to 2.09e-12" in thermoscore("inspect", shared.parent / "cases/reading" / path, *settings).stdout


@pytest.mark.parametrize(
    ("path", "settings"),
    [
        ("reading/inspect-crashes-on-binary/two.mat", []),
        ("reading/inspect-crashes-on-binary/two.npz", []),
        ("reading/two-structs/two_structs.mat", []),
        ("reading/storm-ai-json/truth.json", []),
        ("reading/resampled-with-positions/1h.csv", []),
        ("reading/means-scored-as-samples/three-hourly.csv", ["orbit={folder}/orbit.tle"]),
        ("reading/wrong-orbit/den.csv", ["orbit={folder}/iss.tle"]),
        ("reading/near-zero-densities/obs.csv", ["frame=teme"]),
        ("reading/gmat-report/report.txt", []),
        ("inputs/orbit-means-subdaily/orbit.csv", []),
        ("mistakes/two-versions", ["window=leading"]),
        ("inputs/viresclient-export/only-c.csv", []),
    ],
)
def test_inspect_refuses_in_the_words_of_run(shared, path, settings):
    path = shared.parent / "cases" / path
    options = [f"--set=swarm-a.{setting.format(folder=path.parent)}" for setting in settings]
    said = numbers(f"--obs=swarm-a={path}", *options, status=2).stderr
    assert thermoscore("inspect", f"swarm-a={path}", *options, status=2).stderr == said


def test_inspect_names_a_fault_in_an_orbit_and_in_a_binary_model_file(shared):
    cases = shared.parent / "cases"
    assert "checksum" in thermoscore("inspect", cases / "reading/inspect-hides-cause", status=2).stderr
    assert "400 km only" in thermoscore("inspect", cases / "inputs/wam-one-height/*.nc", status=2).stderr


def test_esas_real_cdf_files(shared):
    (pod,) = shared.glob("esa-cdf/*POD*")
    (accelerometer,) = shared.glob("esa-cdf/*ACC*")
    ran = numbers(f"--obs=swarm-c={pod}", "--model=nrlmsise00", "--out", "pod")
    assert scored(ran)[:3] == pytest.approx((0.4031, 0.5963, 0.9379), abs=1e-4)
    # The two products measure the same air, so their means over the day agree.
    other = numbers(f"--obs=swarm-c={accelerometer}", "--model=nrlmsise00", "--out", "acc")
    assert other.value("nrlmsise00", "total_oc") == pytest.approx(ran.value("nrlmsise00", "total_oc"), rel=0.05)
    assert "not of swarm-a" in numbers(f"--obs=swarm-a={pod}", status=2).stderr


def test_the_real_global_means_behave_as_means_over_three_days(shared):
    given = [f"--obs=global-mean={shared}/observations/global-mean-daily-1967-2007.csv", "--from=2007-01-01"]
    given += ["--set=global-mean.columns.density=density", "--model=jb2008", "--model=nrlmsise00"]
    spreads = {}
    for average in ("1d", "3d"):
        ran = numbers(*given, f"--set=global-mean.average={average}", "--out", average)
        spreads[average] = [scored(ran, model, "global-mean-550km")[1] for model in ("jb2008", "nrlmsise00")]
    # From the daily track with pandas, weighting four days 1, 2, 2, 1. Averaging their logarithms would give 0.140.
    assert [spreads["1d"][0], spreads["3d"][0]] == pytest.approx([0.227, 0.142], abs=1e-3)
    assert spreads["1d"][0] > spreads["1d"][1] and spreads["3d"][0] < spreads["3d"][1]
