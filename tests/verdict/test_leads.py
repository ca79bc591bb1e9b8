"""Forecasts are judged by their along-track error, and leads are compared on the issue times that they share."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from tests.methods.test_forecast import forecast, on_growing, own_forecasts
from tests.support.cli import close, event_file
from tests.support.tracks import save
from thermoscore.gate.rules import regression_rules
from thermoscore.report import forecasts
from thermoscore.report.document import Gallery
from thermoscore.results.summaries import ForecastSummary
from thermoscore.scoring.leads import cases_in, leads_of, shared_leads
from thermoscore.store.versions import SCORES
from thermoscore.verdict import leads
from thermoscore.verdict.answers import answer_from
from thermoscore.verdict.gross_forecasts import gross_forecasts

# The first has 2 issue times that reach 72 h, the second 14, and the data of the third reach no 48 h.
SHORT, LONG, CUT = "storm-2002-131", "storm-2003-324", "storm-2005-236"


def stored(ran):
    return SCORES.read(ran.folder / "scores.json")


def shared_hours(results):
    return list(shared_leads(cases_in(results)))


@pytest.fixture(scope="module")
def real(storm_options, tmp_path_factory):
    folder = tmp_path_factory.mktemp("forecasts")
    forecast(SHORT, LONG, CUT, "--satellite=champ", storm_options[1], "--model=nrlmsise00", "--out", folder)
    return {storm: SCORES.read(folder / storm / "scores.json") for storm in (SHORT, LONG, CUT)}


def test_missing_a_real_storm_costs_more_the_longer_the_lead(real):
    (part,) = real[LONG].satellites
    last_orbit = [part.at_lead("forecast", key, "rms_oc")["persistence"] for key in ("lead_24h", "lead_72h")]
    assert last_orbit[1] < last_orbit[0]
    for model in ("persistence", "nrlmsise00-corrected"):
        errors = [leads.losses(part, f"lead_{hours}h")[model] for hours in (1, 3, 6, 12, 24, 48, 72)]
        assert errors == sorted(errors)


def test_a_lead_with_too_few_issue_times_stands_apart_and_says_so(real):
    assert [shared_hours([real[storm]])[-1] for storm in (SHORT, LONG, CUT)] == [48, 72, 24]
    assert "2 issue times: too few" in leads.detail([real[SHORT]], "lead_72h", "persistence")
    assert "too few" not in leads.detail([real[SHORT]], "lead_48h", "persistence")
    assert "too few" not in leads.detail([real[LONG]], "lead_72h", "persistence")
    table, shared, _ = forecasts.main_tables([real[SHORT]])
    assert [column.detail for column in shared.columns[1:]] == ["n = 10"] * 6
    assert "Too few issue times reach 72 h" in shared.caption
    assert [column.text for column in table.columns[-2:]] == ["48 h", "72 h (too few)"]


@pytest.fixture(scope="module")
def bundled(tmp_path_factory):
    folder = tmp_path_factory.mktemp("bundled")
    forecast("storm-2005-135", "--model=jb2008", "--model=nrlmsise00", "--out", folder)
    return folder / "storm-2005-135"


def test_an_answer_rests_on_all_its_issue_times_and_the_shared_ones_are_said_to_miss_the_storm(bundled):
    result = SCORES.read(bundled / "scores.json")
    answer = result.satellites[0].answers["lead_3h"]
    scores = pd.read_csv(bundled / "scores.csv").query("protocol == 'forecast' and scope == 'lead_3h'")
    in_csv = scores.query("metric == 'along_track_km'").set_index("model")["value"]
    assert answer.losses == close(in_csv.to_dict(), 1e-4) and answer.best == "nrlmsise00-corrected"
    said = " ".join(leads.remarks([result]))
    assert "8 issue times, 2005-05-14 03:00 to 2005-05-15 00:00" in said and "up to 6 h leave it out" in said


def test_shared_issue_times_that_reach_into_the_storm_are_not_said_to_miss_it(real):
    assert "before the storm" not in " ".join(leads.remarks([real[LONG]]))


def test_the_counts_are_those_of_the_single_forecasts():
    table = own_forecasts(0.0, (0, 6))
    # The uneven forecast is far off from the 4 issue times of one day, and the closer one from the other 9.
    is_bad_day = pd.to_datetime(table["issue_time"]).dt.day == 3
    steady = save(table.assign(density=1.1 * table["density"]), "steady.csv")
    uneven = save(table.assign(density=np.where(is_bad_day, 1.5, 1.05) * table["density"]), "uneven.csv")
    (part,) = stored(on_growing(f"--model=steady={steady}", f"--model=uneven={uneven}")).satellites
    answer = leads.with_counts(answer_from({"steady": 1, "uneven": 2}), part, "lead_6h")
    assert (answer.wins, answer.rounds) == ({"uneven": 4}, 13)
    assert part.answers["lead_6h"].rounds == 13


def test_a_forecast_of_release_0_2_has_the_remarks_on_its_drivers(bundled):
    result = SCORES.read(bundled / "scores.json")
    (part,) = result.satellites
    old = replace(part, forecast=ForecastSummary(part.forecast.issues, part.forecast.period_s))
    said = " ".join(leads.remarks([replace(result, satellites=[old])]))
    assert "the forecasts of jb2008 hold some hindsight" in said and "never foresees a storm" in said


def test_a_leads_figure_is_the_plain_mean_over_the_events(real):
    own = [leads.losses(result.satellites[0], "lead_24h")["persistence"] for result in real.values()]
    assert leads.mean_errors(leads_of(cases_in(real.values()))[24])["persistence"] == close(sum(own) / 3)


def test_a_forecast_that_ends_early_takes_no_lead_from_another_and_one_far_off_is_named():
    day, whole = save(own_forecasts(0.002, (0, 24)), "day.csv"), own_forecasts(0.002, (0, 72))
    low = save(whole.assign(density=whole["density"] / 6), "low.csv")
    result = stored(on_growing(f"--model=day={day}", f"--model=low={low}"))
    shared = shared_leads(cases_in([result]))
    assert [hours for hours, lead in shared.items() if "day" in lead.models] == [1, 3, 6, 12, 24]
    assert "low" in shared[72].models and "Too few" not in " ".join(leads.remarks([result]))
    assert any(isinstance(block, Gallery) for block in forecasts.of_events([result]))
    assert gross_forecasts([result]) == ["low is 6.0 times too low at a lead of 1 h."]


def test_the_gate_fails_a_forecast_that_is_wrong_until_its_last_orbit():
    right = own_forecasts(0.002, (0, 24))
    hours = (pd.to_datetime(right["time"]) - pd.to_datetime(right["issue_time"])).dt.total_seconds() / 3600
    blind = right.assign(density=right["density"] * np.where(hours.between(13, 21), 0.5, 1))
    ran = on_growing(*(f"--model={name}={save(table, f'{name}.csv')}" for name, table in (("a", right), ("b", blind))))
    rules = [rule for rule in regression_rules().rules if rule.protocol == "forecast"]
    failed = set()
    for rule in rules:
        old, new = (stored(ran).satellites[0].value_in("forecast", "lead_24h", name, rule.metric) for name in "ab")
        if old is not None and new > old + rule.tolerance + rule.relative * old:
            failed.add(rule.metric)
    assert failed == {"along_track_km"}


def test_a_campaign_compares_the_leads_that_most_events_reach_and_on_the_same_events(real):
    assert shared_hours(list(real.values()))[-1] == 24
    many = [replace(real[LONG], event=replace(real[LONG].event, id=f"copy-{n}")) for n in range(4)]
    by_lead = shared_leads(cases_in([*many, real[CUT]]))
    assert {len(lead.cases) for lead in by_lead.values()} == {4} and len(by_lead) == 7
    assert len(leads.campaign_cases([*many, real[CUT]])["lead_3h"]) == 5


def test_shared_errors_are_those_of_the_early_issue_times_alone():
    # From each issue time, persistence errs in proportion to the density, which grows by 1% an hour. The 17 issue times
    # that reach 72 h are the first of the 40 that reach 1 h.
    result = stored(on_growing("--model=nrlmsise00-daily"))
    (part,) = result.satellites
    growth = np.exp(0.06 * np.arange(40))
    on_all = part.at_lead("forecast", "lead_1h", "along_track_km")["persistence"]
    assert leads.mean_errors(shared_leads(cases_in([result]))[1])["persistence"] == close(
        on_all * (growth[:17].mean() / growth.mean()) ** 0.5, 1e-3
    )


def test_forecasts_that_all_end_early_limit_the_shared_leads_and_rare_ones_are_named():
    day, rare = save(own_forecasts(0.002, (0, 24)), "day.csv"), save(own_forecasts(0.002, every="24h"), "rare.csv")
    result = stored(on_growing(f"--model=day={day}", f"--model=rare={rare}"))
    assert shared_hours([result])[-1] == 24 and "day" in leads.losses(result.satellites[0], "lead_1h")
    said = " ".join(leads.remarks([result]))
    assert "day beyond 24 h and rare at any lead." in said and "foresees" not in said


def test_the_hindsight_in_dtc_is_said_only_of_the_models_that_take_it(real):
    event = event_file("2005-05-15", "2005-05-15T09:00", "grace-a")
    said = " ".join(leads.remarks([stored(forecast(event, "--model=jb2008", "--model=nrlmsise00"))]))
    assert "the forecasts of jb2008 hold some hindsight" in said and "share too few issue times" in said
    said = " ".join(leads.remarks([real[LONG]]))
    assert "hindsight" not in said and "never foresees a storm" in said


def test_five_members_are_shown_beside_what_five_can_reach():
    table = own_forecasts(0.0, (0, 6))
    members = pd.concat([table.assign(member=n, density=table["density"] * (0.9 + n / 20)) for n in range(5)])
    result = stored(on_growing(f"--model=five={save(members, 'five.csv')}"))
    by_lead = forecasts.of_events([result])[-1]
    overall, _ = forecasts.uncertainty_blocks(result.satellites[0], {"five": "#000000"})
    assert by_lead.rows[0][0].detail == overall.rows[0][2].detail == "0.67 if calibrated"


@pytest.mark.parametrize(("kilometres", "text"), [(18.64, "18.6 km"), (0.0013049, "0.00130 km"), (1234.5, "1,234 km")])
def test_distances_have_three_digits(kilometres, text):
    assert leads.km_text(kilometres) == text
