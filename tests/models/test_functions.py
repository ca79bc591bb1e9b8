"""Python functions as models: each runs by itself, and its answer is lined up with the samples."""

from pathlib import Path

import numpy as np
import pytest

from tests.support.cli import FLAGSHIP, close, numbers, thermoscore, write

PRELUDE = """
import numpy as np, pandas as pd
def truth(t):
    return 1e-13 * (3 + t.latitude / 90) * (1 + t.ap / 100)
"""


def function(name, body):
    write(f"{name}.py", f"{PRELUDE}def f(t):\n    {body}\n")
    return ["--model", f"{name}={write(f'{name}.yaml', f'callable: {name}.py:f')}"]


@pytest.mark.parametrize("target", ["top.py:f", "top:f"])
def test_two_versions_with_the_same_module_names_each_run_their_own_code(target):
    for version, level in (("old", 5e-13), ("new", 2e-13)):
        write(f"{version}/coeffs.py", f"K = {level}")
        write(f"{version}/top.py", "from coeffs import K\ndef f(t):\n    return K * (1 + t.ap / 100)\n")
        write(f"{version}/model.yaml", f"callable: {target}")
    ran = numbers(FLAGSHIP, "--model", "old=old/model.yaml", "--model", "new=new/model.yaml")
    assert [ran.value(name, "mean_oc", "total") for name in ("old", "new")] == close([0.599, 1.498], 1e-3)
    thermoscore("compare", "scorecards", "--models", "old", "new", status=1)
    assert not list(Path().rglob("*.pyc"))


def test_a_function_cannot_change_the_run_around_it(flagship):
    meddler = function("meddler", "import os, pymsis; os.chdir('/'); pymsis.calculate = None; return truth(t)")
    ran = numbers(FLAGSHIP, *meddler, "--model", "nrlmsis2")
    assert ran.value("nrlmsis2", "std_oc") == flagship.value("nrlmsis2", "std_oc")


@pytest.mark.parametrize(
    "body",
    [
        "return truth(t.sort_values('latitude'))",
        "return truth(t).set_axis(t.time)[::-1]",
        "return t.assign(density=truth(t)).sample(frac=1, random_state=0)",
        "t.sort_values('latitude', inplace=True); return truth(t)",
        "return truth(t).set_axis(t.index + 1)",
        "return truth(t)[::-1].to_xarray()",
    ],
)
def test_a_labelled_answer_is_aligned_by_its_labels(body):
    track = numbers(FLAGSHIP, *function("plain", "return truth(t).to_numpy()"), *function("m", body)).track()
    assert np.array_equal(track["density_m"], track["density_plain"])


@pytest.mark.parametrize(
    "body",
    [
        "return np.ma.masked_array(np.where(t.ap >= 150, 1e-14, truth(t)), t.ap >= 150)",
        "return truth(t).astype('Float64').mask(t.ap >= 150)",
        "return truth(t[t.ap < 150])",
    ],
)
def test_masked_and_absent_rows_are_missing(body):
    # ap was 236 and 179 in two intervals of 3 h, with a sample every 120 s.
    assert numbers(FLAGSHIP, *function("m", body)).track()["density_m"].isna().sum() == 180


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("t.sort_values('latitude', inplace=True); return truth(t).to_numpy()", "reordered the rows of its input"),
        ("return truth(t[t.ap < 150]).reset_index(drop=True)", "2,921 densities for 3,101 samples"),
        ("return truth(t).set_axis(t.latitude)", "neither its input's row numbers nor its times"),
        ("return 'high'", "not densities"),
        ("import os; os._exit(0)", "without an answer"),
        ("import os; os.kill(os.getpid(), 9)", "signal 9"),
        ("raise SystemExit(0)", "m.py, line 6: SystemExit"),
    ],
)
def test_an_answer_that_cannot_be_placed_is_refused(body, message):
    assert message in numbers(FLAGSHIP, *function("m", body), status=2).stderr


@pytest.mark.parametrize("missing", ["t.ap >= 150", "t.index % 40 == 0"])
def test_the_gate_fails_a_model_that_gives_up_on_some_samples(missing):
    numbers(FLAGSHIP, *function("old", "return truth(t)"), *function("new", f"return truth(t).mask({missing})"))
    for side in ("scorecards", f"scorecards/{FLAGSHIP}/scores.csv"):
        assert "lost coverage" in thermoscore("compare", side, "--models", "old", "new", status=1).stdout
