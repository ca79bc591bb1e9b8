"""The tables say what was put in: each score under its own title, with the right sign, words and colour."""

import pytest

from tests.report.cards import EVENT, card, hue, lightness, row_of, scores, titled
from thermoscore.report.index import campaign_index
from thermoscore.results.campaign import Campaign, Case
from thermoscore.results.diagnostics import Diagnostics, DragError, PolarScore
from thermoscore.results.provenance import ModelRecord, Origin
from thermoscore.results.scores import Answer
from thermoscore.scoring import metrics
from thermoscore.verdict.campaign import boards_of

MODELS = ["high", "low", "right"]


@pytest.fixture(scope="module")
def storm():
    """`high` is 30% too high and 3 h late, and `low` 10% too low and 1.5 h early. `high` has the least spread."""
    return card(
        MODELS,
        [
            *scores("high", std_oc=0.1, rms_oc=0.281, r=0.95, mean_oc=1 / 1.3, rmse=4e-13, total_oc=0.77),
            *scores(
                "high", std_oc_pct=10.52, bias=3e-13, error_std=2e-13, std_ratio=1.31, mae=3.5e-13, aapd=30, nse=0.4
            ),
            *scores("low", std_oc=0.11, rms_oc=0.152, r=0.9, mean_oc=1 / 0.9, rmse=2e-13),
            *scores("right", std_oc=0.2, rms_oc=0.2, r=0.5, mean_oc=1.0, rmse=2.5e-13),
            *scores("high", "baseline", "none", ratio_max=1.3, time_delay_h=3.0),
            *scores("high", "baseline", "none", mae=1e-13, nrmse=0.25, pe=0.6, ratio_avg=1.2, idc_ratio=1.4),
            *scores("low", "baseline", "none", ratio_max=0.9, time_delay_h=-1.5),
            *scores("right", "baseline", "none", ratio_max=1.0, time_delay_h=0.0),
        ],
        answers={"peak": Answer({"right": 0.0, "low": 0.11, "high": 0.27}, equal=[])},
    )


def texts(table, model):
    return {title: cell.text for title, cell in row_of(table, model).items()}


def column(table, title):
    return [row_of(table, model)[title] for model in MODELS]


def test_the_peak_error_is_positive_for_a_peak_that_is_too_high(storm):
    peaks = column(titled(storm, "The whole event"), "Peak")
    assert [cell.text for cell in peaks] == ["+30%", "−10%", "+0%"]
    assert [cell.detail for cell in peaks] == ["3.0 h late", "1.5 h early", "on time"]


def test_the_mean_ratio_is_said_in_words(storm):
    means = column(titled(storm, "The whole event"), "Mean O/C")
    assert [cell.detail for cell in means] == ["30% too high", "10% too low", "within 1%"]


@pytest.mark.parametrize(
    ("table", "title"), [("The whole event", "Peak"), ("The whole event", "Mean O/C"), ("By time scale", "Mean O/C")]
)
def test_too_high_is_orange_and_too_low_is_purple(storm, table, title):
    high, low, right = column(titled(storm, table), title)
    assert (hue(high.fill), hue(low.fill), right.fill) == ("orange", "purple", None)
    assert "Orange marks a model that is too high and purple" in titled(storm, "The whole event").caption


def test_a_larger_error_of_level_has_a_darker_fill():
    levels = {"a": 1.3, "b": 1.1, "c": 0.7, "d": 0.9}
    document = card(list(levels), [s for model, level in levels.items() for s in scores(model, mean_oc=1 / level)])
    fills = [row_of(titled(document, "The whole event"), model)["Mean O/C"].fill for model in levels]
    assert [hue(fill) for fill in fills] == ["orange", "orange", "purple", "purple"]
    assert lightness(fills[0]) < lightness(fills[1]) and lightness(fills[2]) < lightness(fills[3])


@pytest.mark.parametrize(
    ("table", "title", "best", "worst"),
    [
        ("The whole event", "Spread", "high", "right"),
        ("The whole event", "RMS error", "low", "high"),
        ("The whole event", "Correlation", "high", "right"),
        ("By time scale", "Correlation", "high", "right"),
        ("By time scale", "RMSE", "low", "high"),
    ],
)
def test_the_best_model_has_the_darkest_blue_and_the_worst_none(storm, table, title, best, worst):
    fills = {model: row_of(titled(storm, table), model)[title].fill for model in MODELS}
    assert hue(fills[best]) == "blue" and fills[worst] is None
    assert all(lightness(fills[best]) < lightness(fills[model]) for model in MODELS if model != best)


def test_each_score_stands_under_its_own_title(storm):
    assert texts(titled(storm, "The whole event"), "high") == {
        "Model": "high",
        "Spread": "0.100",
        "RMS error": "0.281",
        "Correlation": "0.950",
        "Mean O/C": "0.769",
        "Peak": "+30%",
    }
    assert texts(titled(storm, "By time scale"), "high") == {
        "Scope (n)": "Every sample (100)",
        "Model": "high",
        "Spread": "0.100",
        "Spread (%)": "10.5",
        "Correlation": "0.950",
        "Mean O/C": "0.769",
        "Total O/C": "0.770",
        "RMSE": "4.00",
    }
    assert titled(storm, "By time scale").columns[-1].detail == "10⁻¹³ kg/m³"
    further = {
        "Bias": "3.00",
        "Error std": "2.00",
        "Std ratio": "1.31",
        "MAE": "3.50",
        "AAPD (%)": "30.0",
        "NSE": "0.40",
    }
    assert texts(titled(storm, "Further metrics"), "high").items() >= further.items()
    assert texts(titled(storm, "Storm response"), "high") == {
        "Model": "high",
        "MAE": "1.00",
        "NRMSE": "0.250",
        "PE": "0.60",
        "Peak C/O": "1.30",
        "Mean C/O": "1.20",
        "Delay (h)": "3.0",
        "IDC C/O": "1.40",
    }


def test_a_new_metric_reaches_the_card_and_no_metric_is_shown_twice(monkeypatch):
    new = metrics.Metric("worst_error", "Worst error", metrics.mae, digits=1, ideal=0, is_density=True, is_graded=True)
    monkeypatch.setitem(metrics.METRICS, new.name, new)
    monkeypatch.setitem(metrics.FORMULAS, new.name, new.formula)
    document = card(["a", "b"], scores("a", rmse=1e-13, worst_error=2.5e-13) + scores("b", worst_error=9e-13))
    table = titled(document, "Further metrics")
    assert (table.columns[-1].text, table.columns[-1].detail) == ("Worst error", "10⁻¹³ kg/m³")
    better, worse = (row[-1] for row in table.rows)
    assert (better.text, hue(better.fill), worse.text, worse.fill) == ("2.5", "blue", "9.0", None)
    assert not {"Spread", "RMS error", "RMSE"} & {cell.text for cell in table.columns}


def test_a_model_that_is_too_high_in_the_north_only_is_said_to_be_so():
    polar = [
        PolarScore("mine", "north", n=50, mean_oc=1 / 1.3, std_oc=0.2, r=0.7),
        PolarScore("mine", "south", n=60, mean_oc=1.0, std_oc=0.1, r=0.9),
    ]
    table = titled(card(["mine"], diagnostics=Diagnostics(polar=polar)), "Polar regions")
    cells = {(title.detail, title.text): cell for title, cell in zip(table.columns, table.rows[0], strict=True)}
    north, south = cells["north", "Mean O/C"], cells["south", "Mean O/C"]
    assert (north.detail, hue(north.fill), south.detail, south.fill) == ("30% too high", "orange", "within 1%", None)
    assert (cells["north", "Spread"].text, cells["south", "Correlation"].text) == ("0.200", "0.900")


def test_each_along_track_error_stands_under_its_own_title():
    error = DragError("mine", 3, median_km=1, worst_km=2, median_scaled_km=0.5, median_72h_km=9, worst_72h_km=18)
    assert texts(titled(card(["mine"], drag=[error]), "What the error means in orbit"), "mine") == {
        "Model": "mine",
        "24 h, median": "1.00",
        "24 h, worst": "2.00",
        "24 h, bias removed": "0.50",
        "72 h, median": "9.00",
        "72 h, worst": "18.00",
    }


def test_a_campaign_grades_and_counts_wins_for_the_better_model():
    values = {
        "good": {"std_oc": 0.1, "rms_oc": 0.28, "r": 0.9, "mean_oc": 1 / 1.3},
        "poor": {"std_oc": 0.3, "rms_oc": 0.3, "r": 0.6, "mean_oc": 1.0},
    }
    cases = [Case(EVENT, "champ", {"timescale/epoch": values}, "timescale/epoch", 400.0, frozenset())]
    page = campaign_index(Campaign("By hand", [EVENT.id], [], {}), [], cases, boards_of(cases, published=False))
    leader = row_of(titled(page, "Every sample"), "good")
    assert (leader["Spread"].text, leader["Correlation"].text) == ("0.100", "0.900")
    assert (leader["Mean O/C"].detail, hue(leader["Mean O/C"].fill)) == ("30% too high", "orange")
    wins = titled(page, "Head to head")
    assert (row_of(wins, "good")["poor"].text, row_of(wins, "poor")["good"].text) == ("1", "0")
    spreads = row_of(titled(page, "Spread in each event"), EVENT.id)
    assert (hue(spreads["good"].fill), spreads["poor"].fill) == ("blue", None)


@pytest.mark.parametrize(
    ("model", "formats", "credit", "is_credited"),
    [
        ("nrlmsis21", [], "Naval Research Laboratory", True),
        ("nrlmsis21", ["CSV"], "Naval Research Laboratory", False),
        ("tiegcm-heelis", ["CCMC track"], "run by NASA CCMC", True),
        ("tiegcm-heelis", ["CSV"], "run by NASA CCMC", False),
        ("tiegcm-heelis", [], "run by NASA CCMC", False),
    ],
)
def test_a_users_model_does_not_get_the_credit_of_its_namesake(model, formats, credit, is_credited):
    files = [Origin("track.txt", name, sha256=None) for name in formats]
    document = card([model], model_records=[ModelRecord("champ", model, "any words", {}, files)])
    assert (credit in " ".join(document.blocks[-1].lines)) == is_credited
