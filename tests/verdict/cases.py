"""Tiny results, built from literal scores."""

from itertools import cycle
from math import hypot, log

from thermoscore.core.times import DAY, seconds
from thermoscore.results.campaign import Campaign
from thermoscore.results.diagnostics import Diagnostics
from thermoscore.results.event import Activity, EventRecord, Result, SatelliteResult
from thermoscore.results.provenance import ObservationRecord, Provenance
from thermoscore.results.scores import Score, Standing
from thermoscore.verdict.campaign import boards_of, cases_of, with_answers
from thermoscore.verdict.event import with_verdicts

_DAYS = cycle(range(150))


def satellite(name="champ", peaks=None, along_track=None, **models):
    """Each model is (mean O/C, spread). `peaks` gives each model's (peak C/O, delay in hours), `along_track` km."""
    scores = []
    for model, (mean, spread) in models.items():
        values = {"mean_oc": mean, "std_oc": spread, "rms_oc": hypot(log(mean), spread), "r": 0.9}
        scores += [Score(model, "timescale", "epoch", metric, value, 100) for metric, value in values.items()]
    for model, (height, delay) in (peaks or {}).items():
        values = {"ratio_max": height, "time_delay_h": delay, "peak_error": hypot(log(height), 0.02 * delay)}
        scores += [Score(model, "baseline", "none", metric, value, 10) for metric, value in values.items()]
    for model, km in (along_track or {}).items():
        scores.append(Score(model, "timescale", "epoch", "debiased_along_track_km", km, 100))
    return SatelliteResult(
        satellite=name,
        protocol="timescale",
        scope="epoch",
        standings=[Standing(model, coverage=1.0, rank=1) for model in models],
        scores=scores,
        series=[],
        diagnostics=Diagnostics(),
        drag=[],
        is_global_mean=name.startswith("global-mean"),
    )


def event(*satellites, event_id="event", year=2020, altitude_km=400.0, ap=None, f107=None):
    """One day in the second half of a year. Successive events get different days, as overlapping ones count as one."""
    start = seconds(f"{year}-07-01") + next(_DAYS) * DAY
    record = EventRecord(
        id=event_id,
        kind="period",
        title=event_id,
        source=None,
        start=start,
        end=start + DAY,
        ccmc_id=None,
        storm=None,
        peak_ap=ap,
        peak_f107=f107,
    )
    observations = [ObservationRecord(part.satellite, "", 100, 60.0, altitude_km, {}, [], "") for part in satellites]
    return Result(
        event=record,
        satellites=list(satellites),
        absent={},
        activity=Activity(start=0.0, step=1.0, ap=[]),
        ballistic_coefficient=0.01,
        provenance=Provenance({}, observations, [], []),
    )


def campaign_of(*events):
    """The campaign with its answers, its results, its cases and its leaderboards."""
    results = [with_verdicts(result) for result in events]
    campaign = Campaign(title="", events=[result.event.id for result in results], failures=[], published={})
    cases = cases_of(results, campaign)
    boards = boards_of(cases, published=False)
    return with_answers(campaign, results, boards), results, cases, boards
