"""Tiny results, built from literal scores."""

from math import hypot, log

from thermoscore.results.diagnostics import Diagnostics
from thermoscore.results.event import Activity, EventRecord, Result, SatelliteResult
from thermoscore.results.scores import Score, Standing


def satellite(name="champ", peaks=None, **models):
    """Each model is (mean O/C, spread). `peaks` gives each model's (peak C/O, delay in hours)."""
    scores = []
    for model, (mean, spread) in models.items():
        values = {"mean_oc": mean, "std_oc": spread, "rms_oc": hypot(log(mean), spread), "r": 0.9}
        scores += [Score(model, "timescale", "epoch", metric, value, 100) for metric, value in values.items()]
    for model, (height, delay) in (peaks or {}).items():
        values = {"ratio_max": height, "time_delay_h": delay, "peak_error": hypot(log(height), 0.02 * delay)}
        scores += [Score(model, "baseline", "none", metric, value, 10) for metric, value in values.items()]
    return SatelliteResult(
        satellite=name,
        protocol="timescale",
        scope="epoch",
        standings=[Standing(model, coverage=1.0, rank=1) for model in models],
        scores=scores,
        series=[],
        diagnostics=Diagnostics(),
        drag=[],
    )


def event(*satellites, event_id="event"):
    record = EventRecord(
        id=event_id,
        kind="period",
        title=event_id,
        source=None,
        start=0.0,
        end=1.0,
        ccmc_id=None,
        storm=None,
        peak_ap=None,
        peak_f107=None,
    )
    return Result(
        event=record,
        satellites=list(satellites),
        absent={},
        activity=Activity(start=0.0, step=1.0, ap=[]),
        ballistic_coefficient=0.01,
        provenance=None,
    )
