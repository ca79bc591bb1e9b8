"""Which forecast counts for each issue time, under which protocol, and what it may know."""

from dataclasses import dataclass

import numpy as np
import pytest

from tests.support.cli import close
from tests.support.tracks import as_track, synthetic_orbit
from thermoscore.archive.client import Archive
from thermoscore.catalog.schema import Event
from thermoscore.core.times import HOUR, seconds
from thermoscore.core.workers.executor import Executor
from thermoscore.drivers.store import Drivers, hours_of
from thermoscore.methods.base import EventData, SatelliteData
from thermoscore.methods.forecast import Forecast
from thermoscore.models.base import Context, IssuedForecast, Model, Output
from thermoscore.scoring.protocols import LEADS_H
from thermoscore.scoring.samples import Comparison

TRACK = as_track(synthetic_orbit("2005-05-14", "2005-05-16", 60))
START, END = seconds("2005-05-15"), seconds("2005-05-16")
LEVEL = 1e-12
FLAT = np.full(len(TRACK), LEVEL)
DRIVERS = Drivers(Archive(offline=True))


class FollowsAp(Model):
    takes_drivers = True

    def evaluate(self, track, context):
        table = context.drivers.table("space-weather", hours_of(track.time))
        return Output(LEVEL * table.at("ap", track.time), "ap times a constant")


@dataclass
class FromFiles(Model):
    forecasts: list

    def evaluate(self, track, context):
        return Output(FLAT, "Files of forecasts", forecasts=self.forecasts)


def issued_at(hour, value, hours_long):
    """A constant forecast, issued this many hours into the event."""
    issued = START + hour * HOUR
    rows = TRACK.between(issued, issued + hours_long * HOUR)
    return IssuedForecast(issued, rows, value * FLAT[rows])


def protocols(observed=FLAT, **models):
    """The forecasts and hindcasts of the models, by the protocol's name."""
    outputs = {}
    for name, model in models.items():
        model.name = name
        outputs[name] = model.evaluate(TRACK, Context("mine", DRIVERS, Executor()))
    comparison = Comparison(TRACK, observed, {name: output.density for name, output in outputs.items()}, 60)
    satellite = SatelliteData("mine", comparison, are_means=False, warnings=(), models=models, outputs=outputs)
    data = EventData(
        event=Event.model_construct(id="day", start=START, end=END),
        span=(TRACK.time[0], END),
        scored=[satellite],
        sources=[],
        space_weather=None,
        drivers=DRIVERS,
        executor=Executor(),
    )
    return {forecasts.protocol: forecasts for forecasts in Forecast().apply(data)["mine"].forecasts}


def forecast_of(protocol, model, hour, lead_h):
    """The forecast orbit mean, in units of LEVEL."""
    row = protocol.issued.tolist().index(START + hour * HOUR)
    return protocol.table(model)[row, LEADS_H.index(lead_h)] / LEVEL


def test_only_the_hindcast_knows_of_a_storm_that_begins_at_the_issue_time():
    # ap was 67 until 06:00 on 15 May 2005, and 236 for the next three hours.
    found = protocols(mine=FollowsAp())
    assert forecast_of(found["hindcast"], "mine", hour=6, lead_h=3) == close(236)
    assert 40 < forecast_of(found["forecast"], "mine", hour=6, lead_h=3) < 67


def test_a_forecast_knows_the_drivers_right_up_to_its_issue_time():
    assert 150 < forecast_of(protocols(mine=FollowsAp())["forecast"], "mine", hour=9, lead_h=3) < 236


@pytest.mark.parametrize("model", ["persistence", "mine-corrected"])
def test_observations_count_until_the_issue_time_and_not_from_it_on(model):
    def forecast_if_doubled_from(time):
        observed = np.where(TRACK.time >= time, 2, 1) * FLAT
        return forecast_of(protocols(observed, mine=FollowsAp())["forecast"], model, hour=6, lead_h=3)

    issued = START + 6 * HOUR
    assert forecast_if_doubled_from(issued) == forecast_if_doubled_from(END)
    assert forecast_if_doubled_from(issued - 60) > forecast_if_doubled_from(END)


def test_each_issue_time_takes_its_own_file_and_is_no_hindcast():
    found = protocols(mine=FromFiles([issued_at(0, 2, hours_long=24), issued_at(6, 3, hours_long=18)]))
    assert forecast_of(found["forecast"], "mine", hour=0, lead_h=12) == close(2)
    assert forecast_of(found["forecast"], "mine", hour=6, lead_h=12) == close(3)
    assert "mine" not in found["hindcast"].predictions


def test_an_older_file_does_not_stand_in_at_another_models_issue_time():
    found = protocols(
        daily=FromFiles([issued_at(0, 2, hours_long=24)]),
        later=FromFiles([issued_at(6, 3, hours_long=18)]),
    )
    assert forecast_of(found["forecast"], "daily", hour=0, lead_h=3) == close(2)
    assert np.isnan(forecast_of(found["forecast"], "daily", hour=6, lead_h=3))


def test_a_file_from_before_the_event_is_not_scored_at_a_later_issue_time():
    found = protocols(
        early=FromFiles([issued_at(-6, 2, hours_long=30)]),
        later=FromFiles([issued_at(6, 3, hours_long=18)]),
    )
    assert found["forecast"].issued.tolist() == [START + 6 * HOUR]
    assert "early" not in found["forecast"].predictions


def test_an_older_file_does_not_lengthen_a_short_forecast():
    found = protocols(mine=FromFiles([issued_at(0, 2, hours_long=24), issued_at(6, 3, hours_long=4)]))
    assert forecast_of(found["forecast"], "mine", hour=6, lead_h=3) == close(3)
    assert np.isnan(forecast_of(found["forecast"], "mine", hour=6, lead_h=12))
