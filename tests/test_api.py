"""`thermoscore.run` from a notebook, and the tutorial."""

import re
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import thermoscore
from tests.support import cli
from tests.support.cli import FLAGSHIP, ROOT, close
from tests.support.tracks import grace

OBSERVED, TIEGCM = grace(), grace("TIEGCM-Heelis-01")


def spreads(table):
    return table.query("scope == 'total' and metric == 'std_oc'").set_index("model")["value"].to_dict()


def tiegcm(table):
    return TIEGCM.set_index("time")["density"].reindex(table["time"].dt.tz_localize(None)).to_numpy()


def in_grams(table):
    dataset = table.set_index("time").to_xarray()
    dataset["density"] = (dataset["density"] / 1000).assign_attrs(units="g/cm3")
    return dataset


@pytest.mark.parametrize(
    "observed",
    [OBSERVED, OBSERVED.set_index("time").rename_axis(None).tz_localize("UTC").tz_convert("CET"), in_grams(OBSERVED)],
)
def test_objects_and_functions_are_scored_without_a_file(observed):
    models = {"frame": TIEGCM, "series": TIEGCM.set_index("time")["density"], "array": in_grams(TIEGCM)["density"]}
    table = thermoscore.run(obs={"grace-a": observed}, models=[models, tiegcm, "JB2008"], out=None)
    assert spreads(table) == close(dict.fromkeys([*models, "tiegcm"], 0.3137) | {"jb2008": 0.3730}, 1e-3)
    assert [path.name for path in Path().iterdir() if path.name != "cache"] == []


def test_one_frame_may_hold_observations_and_models_and_an_orbit_may_be_one():
    both = OBSERVED[["time", "density"]].assign(mine=TIEGCM["density"])
    table = thermoscore.run(
        FLAGSHIP,
        obs={"grace-a": both},
        models={"mine": both},
        add_models="jb2008",
        settings={"grace-a.orbit": OBSERVED},
        formats=["html"],
    )
    assert spreads(table) == close({"mine": 0.3137, "jb2008": 0.3730}, 1e-3)
    assert "DataFrame grace-a" in Path("scorecards", FLAGSHIP, "scorecard.html").read_text()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"obs": {"a": OBSERVED.drop(columns="latitude")}}, "^DataFrame a: no latitude column"),
        ({"obs": {"a": OBSERVED}, "models": {"m": OBSERVED}}, "which is the observed density"),
        ({"obs": {"a": OBSERVED}, "models": [lambda table: 1 / 0]}, "model lambda failed at test_api.py"),
        ({"obs": {"a": OBSERVED}, "models": [TIEGCM]}, "needs a name"),
        ({"obs": {"a": OBSERVED}, "models": {"m": TIEGCM}, "add_models": {"m": len}}, "are both named m"),
        ({"obs": {"a": [1, 2]}}, "a list cannot be scored"),
        ({"obs": {"a": OBSERVED}, "start": "soon"}, "start: 'soon' is not a date"),
    ],
)
def test_a_mistake_names_the_object(arguments, message):
    with pytest.raises(thermoscore.InputError, match=message):
        thermoscore.run(**arguments, out=None)


@pytest.mark.parametrize("hidden", [9e-12, 0.0, np.nan, -999.0])
@pytest.mark.parametrize("masked", ["observed", "modelled"])
def test_score_leaves_masked_samples_out_of_both_series(masked, hidden):
    series = {"observed": [1e-12, 7e-12, 2e-12, 4e-12], "modelled": [2e-12, 7e-12, 4e-12, 8e-12]}
    series[masked][1] = hidden
    series[masked] = np.ma.masked_array(series[masked], [False, True, False, False])
    metrics = thermoscore.score(**series)
    assert [metrics[name] for name in ("mean_oc", "r", "bias")] == close([0.5, 1, 7e-12 / 3])


def test_score_has_no_value_if_every_sample_is_masked():
    metrics = thermoscore.score(np.ma.masked_array([1e-12, 2e-12], [True, False]), np.ma.masked_equal([1e-12, 0], 0))
    assert np.isnan(list(metrics.values())).all()


@pytest.mark.parametrize("argument", ["models", "obs"])
def test_a_name_is_never_split_as_if_it_were_typed(argument):
    cli.write("b=c.csv", TIEGCM.to_csv(index=False))
    with pytest.raises(thermoscore.InputError, match="'a=b' is not a usable name"):
        thermoscore.run(FLAGSHIP, **{argument: {"a=b": "c.csv"}}, out=None)


def test_the_tutorial_runs_as_written():
    names = {}
    for language, code in re.findall(r"(?s)```(\w+)\n(.*?)```", (ROOT / "docs/tutorial.md").read_text()):
        if language == "sh":
            for line in code.splitlines():
                cli.thermoscore(*shlex.split(line, comments=True)[1:])
        elif file := re.match(r"# (\S+\.(?:py|yaml))\n", code):
            cli.write(file[1], code)
        elif language == "python":
            exec(code, names)
    (card,) = Path("scorecards").glob("*/scorecard.html")
    from_the_command = spreads(pd.read_csv(card.with_name("scores.csv")))
    assert "mine" in card.read_text() and spreads(names["scores"])["mine"] == close(from_the_command["mine"])
