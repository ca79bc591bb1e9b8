"""What a result says of the event itself: its dates, and the solar and geomagnetic activity in it."""

import numpy as np

from thermoscore.core.times import DAY, Floats
from thermoscore.pipeline.observe import Conditions
from thermoscore.results.event import Activity, EventRecord
from thermoscore.scoring.samples import compact
from thermoscore.scoring.storms import AP_STEP

# Over a longer span, 3-hourly values would be too many to draw.
_LONGEST_THREE_HOURLY = 100 * DAY


def event_record(conditions: Conditions) -> EventRecord:
    """Describe the event as it was scored, with the highest ap and F10.7 (sfu) within its dates."""
    event = conditions.event
    intervals = np.arange(event.start // AP_STEP * AP_STEP, event.end, AP_STEP)
    return EventRecord(
        id=event.id,
        kind=event.kind,
        title=event.title or event.id,
        source=event.source,
        start=event.start,
        end=event.end,
        ccmc_id=event.ccmc_id,
        storm=conditions.storm,
        peak_ap=_highest(conditions.space_weather.at("ap", intervals)),
        peak_f107=_highest(conditions.space_weather.at("f107", intervals)),
    )


def activity(conditions: Conditions) -> Activity:
    """Return ap over all that was loaded: every 3 h, or daily if the span is long."""
    start, end = conditions.span
    step, column = AP_STEP, "ap"
    if end - start >= _LONGEST_THREE_HOURLY:
        step, column = DAY, "daily_ap"
    times = np.arange(start // step * step, end, step)
    return Activity(float(times[0]), step, compact(conditions.space_weather.at(column, times)))


def _highest(values: Floats) -> float | None:
    if not np.isfinite(values).any():
        return None
    return float(np.nanmax(values))
