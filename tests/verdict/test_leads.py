"""Forecasts are judged by their along-track error, on the issue times that the compared leads share."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from tests.methods.test_forecast import forecast, on_growing, own_forecasts
from tests.support.cli import close, event_file
from tests.support.tracks import save
from thermoscore.report import forecasts
from thermoscore.scoring.leads import leads_of
from thermoscore.store.versions import SCORES
from thermoscore.verdict import leads

# The first has 2 issue times that reach 72 h, the second 14, and the data of the third reach no 48 h.
SHORT, LONG, CUT = "storm-2002-131", "storm-2003-324", "storm-2005-236"


def stored(ran):
    return SCORES.read(ran.folder / "scores.json")


def shared_hours(results):
    return [hours for hours, lead in leads_of(leads.cases_in(results)).items() if lead.is_shared]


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
    (table, _) = forecasts.main_tables([real[SHORT]])
    assert [column.detail for column in table.columns[1:]] == ["n = 10"] * 6 + ["n = 2"]
    assert [column.text for column in table.columns[-2:]] == ["48 h", "72 h (too few)"]


def test_another_leader_on_all_the_issue_times_is_named(real):
    assert "later issue times too, nrlmsise00-corrected is" in leads.detail([real[SHORT]], "lead_24h", "persistence")
    assert "later issue times" not in leads.detail([real[SHORT]], "lead_3h", "nrlmsise00-corrected")


def test_a_campaign_compares_the_leads_that_most_events_reach_and_on_the_same_events(real):
    assert shared_hours(list(real.values()))[-1] == 24
    many = [replace(real[LONG], event=replace(real[LONG].event, id=f"copy-{n}")) for n in range(4)]
    by_lead = leads.campaign_cases([*many, real[CUT]])
    assert {len(cases) for cases in by_lead.values()} == {4} and len(by_lead) == 7


def test_shared_errors_are_those_of_the_early_issue_times_alone():
    # From each issue time, persistence errs in proportion to the density, which grows by 1% an hour. The 17 issue times
    # that reach 72 h are the first of the 40 that reach 1 h.
    result = stored(on_growing("--model=nrlmsise00-daily"))
    (part,) = result.satellites
    growth = np.exp(0.06 * np.arange(40))
    on_all = part.at_lead("forecast", "lead_1h", "along_track_km")["persistence"]
    assert leads.losses(part, "lead_1h")["persistence"] == close(
        on_all * (growth[:17].mean() / growth.mean()) ** 0.5, 1e-3
    )


def test_forecasts_that_end_early_limit_the_shared_leads_and_rare_ones_are_named():
    day, rare = save(own_forecasts(0.002, (0, 24)), "day.csv"), save(own_forecasts(0.002, every="24h"), "rare.csv")
    result = stored(on_growing(f"--model=day={day}", f"--model=rare={rare}"))
    assert shared_hours([result])[-1] == 24 and "day" in leads.losses(result.satellites[0], "lead_1h")
    said = " ".join(leads.remarks([result]))
    assert "Not judged: rare." in said and "foresees" not in said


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
