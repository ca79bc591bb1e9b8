"""Models and observations without a peak, on CHAMP in November 2003. The models are made from the observations."""

import numpy as np
import pandas as pd
import pytest

from tests.support.cli import close, numbers
from tests.support.tracks import save
from thermoscore.results.campaign import PEAK_TABLE
from thermoscore.store.versions import SCORES
from thermoscore.verdict import sentences
from thermoscore.verdict.campaign import _case_values
from thermoscore.verdict.peaks import campaign_peak_remarks

STORM = "storm-2003-324", "--satellite=champ"
PEAK_METRICS = ("ratio_max", "time_delay_h", "peak_error", "change_max_pct", "recovery_error_h")


@pytest.fixture
def champ(shared):
    return pd.read_csv(shared / "storms/champ/CHAMP_2003-11-20.csv.gz")


def without(table, minutes):
    from_peak = (pd.to_datetime(table["time"]) - pd.Timestamp("2003-11-20 20:06Z")).abs()
    return table[from_peak > pd.Timedelta(minutes=minutes / 2)]


def run(out, observed, *built_in, **tables):
    models = [f"--model={name}={save(table[['time', 'density']], f'{name}.csv')}" for name, table in tables.items()]
    ran = numbers(*STORM, f"--obs=champ={save(observed, f'{out}.csv')}", *built_in, *models, "--out", out)
    result = SCORES.read(ran.folder / "scores.json")
    return result, result.satellites[0]


def at_peak(part, model):
    return [part.value_in("baseline", "none", model, metric) for metric in PEAK_METRICS]


def test_a_model_without_a_peak_cannot_win_and_its_height_still_counts(champ):
    orbit_mean = champ["density"].rolling(185, center=True, min_periods=1).mean()
    noise = np.exp(0.02 * np.random.default_rng(1).standard_normal(len(champ)))
    # It stays at the height of the observed peak throughout.
    flat = champ.assign(density=champ["density"] / orbit_mean * orbit_mean.max() * noise)
    result, part = run("out", champ, flat=flat, low=champ.assign(density=champ["density"] / 6))
    ratio_max, delay, loss, _, recovery = at_peak(part, "flat")
    assert ratio_max == close(1, 0.05) and delay is None and recovery is None
    assert loss == close(np.hypot(np.log(ratio_max), 0.02 * 72))
    assert part.verdict.peak == "low" and _case_values(part, PEAK_TABLE)["flat"] == {"peak_error": loss}
    assert "flat has no peak" in " ".join(sentences.of_event(result).after)
    assert "Without a peak: flat in 1 event." in campaign_peak_remarks([result])[0]


def test_a_gap_in_one_model_moves_no_other_and_only_a_long_one_leaves_its_own_peak_undefined(champ):
    high = champ.assign(density=1.02 * champ["density"])
    _, alone = run("alone", champ, "--model=jb2008")
    gaps = {"tiny": without(high, 6), "hole": without(high, 100), "long": without(high, 600)}
    result, part = run("gaps", champ, "--model=jb2008", **gaps)
    assert at_peak(part, "jb2008") == at_peak(alone, "jb2008") and part.response == alone.response
    assert part.peak("tiny") == (close(1.02, 0.01), 0)
    assert at_peak(part, "hole") == at_peak(part, "long") == [None] * 5
    assert "Samples are missing at the peak of hole and long" in " ".join(sentences.of_event(result).after)

    _, small_gap = run("small", without(champ, 6), "--model=jb2008")
    assert small_gap.peak("jb2008") == close(alone.peak("jb2008"), 0.015) and not small_gap.caveats


def test_observations_that_lack_the_peak_give_no_figures_for_it_and_say_so(champ):
    _, part = run("out", without(champ, 100), "--model=nrlmsise00")
    assert at_peak(part, "nrlmsise00") == [None] * 5 and part.response.change_max_pct is None
    assert part.verdict.peak is None and "peak may be missing" in part.caveats[0]


def test_data_that_begin_after_the_peak_give_it_no_height(storms):
    scores = pd.read_csv(storms.out / "storm-2005-236/scores.csv").query("metric == 'ratio_max'")
    assert len(scores) == 3 and scores["value"].isna().all()


def test_a_late_model_is_charged_only_until_the_data_end(champ):
    # The samples are 30 s apart, and 15.5 orbits would put day for night, so the delay is 16 orbits.
    late = champ.assign(density=champ["density"].shift(16 * 185).bfill())
    short = champ[pd.to_datetime(champ["time"]) < pd.Timestamp("2003-11-21 18:00Z")]
    result, part = run("out", short, late=late)
    ratio_max, delay, loss, _, _ = at_peak(part, "late")
    assert delay is None and 18 < np.sqrt(loss**2 - np.log(ratio_max) ** 2) / 0.02 < 22
    assert "late has no peak in these data" in " ".join(sentences.of_event(result).after)


def test_a_campaign_names_no_winner_without_a_peak_and_says_where_a_gap_hides_one(champ, shared):
    other = pd.read_csv(shared / "storms/champ/CHAMP_2002-09-07.csv.gz")
    flat = []
    for table in (champ, other):
        orbit_mean = table["density"].rolling(185, center=True, min_periods=1).mean()
        flat.append(table.assign(density=table["density"] / orbit_mean * orbit_mean.median()))
    given = ["storm-2002-250", *STORM, f"--obs=champ={shared}/storms/champ"]
    ran = numbers(*given, f"--model=flat={save(pd.concat(flat), 'flat.csv')}")
    assert "At the peak:" not in ran.stdout and "Without a peak: flat in 2 events" in ran.stdout
    holed = save(pd.concat([other, without(champ, 100)]), "hole.csv")
    ran = numbers(*given, f"--model=hole={holed}", "--model=jb2008", "--out", "holed")
    assert "hides the peak of hole in storm-2003-324" in ran.stdout
