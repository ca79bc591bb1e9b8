"""SGP4's element sets, whichever format they came in, and flying them to positions a minute apart."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from thermoscore.core.frames import UNIX_EPOCH_JD, earth_fixed
from thermoscore.core.times import DAY, MINUTE, Floats, Span, seconds
from thermoscore.core.track import Track, geodetic
from thermoscore.formats.reading import Reading, fixed_columns

# Beyond this, drag has moved a low satellite by tens of km from where its elements put it.
LONGEST_REACH = 3 * DAY
# The ephemeris type of SGP4-XP, whose elements look like SGP4's and mean something else.
XP_EPHEMERIS_TYPE = 4
XP_REFUSAL = "these elements are for SGP4-XP, which is not read; give ordinary element sets or an ephemeris"
_STEP = MINUTE
_SGP4_ORIGIN = seconds("1949-12-31")
# The columns of `Reading.elements`, in the order and the units in which sgp4init takes them.
_ELEMENTS = ("bstar", "ndot", "nddot", "ecco", "argpo", "inclo", "mo", "no_kozai", "nodeo")


def element_row(record: Any) -> list[float]:
    """Reduce one of sgp4's `Satrec` records to its epoch in Unix seconds, followed by its elements."""
    epoch = (record.jdsatepoch - UNIX_EPOCH_JD + record.jdsatepochF) * DAY
    return [epoch, *(getattr(record, name) for name in _ELEMENTS)]


def element_reading(rows: Sequence[list[float]], labels: Sequence[str]) -> Reading:
    """Make a reading with one row for each element set. `labels` holds each set's NORAD number, or else its name."""
    table = np.array(rows).reshape(-1, len(_ELEMENTS) + 1)
    unknown = np.full(len(table), np.nan)
    return Reading(
        time=table[:, 0],
        latitude=unknown,
        longitude=unknown,
        altitude=unknown,
        density=unknown,
        satellite=np.array(labels, dtype=str),
        choices=fixed_columns(x=("SGP4", "km"), y=("SGP4", "km"), z=("SGP4", "km")),
        elements=table[:, 1:],
    )


def fly(epochs: Floats, elements: Floats, span: Span) -> Track:
    """Compute one satellite's position at each whole minute of the span, from the set whose epoch is nearest.

    Of several sets with one epoch, the last counts. Times further than LONGEST_REACH from any epoch are left out, as
    are those at which SGP4 fails.
    """
    from sgp4.api import WGS72, Satrec

    by_epoch = dict(zip(epochs.tolist(), elements, strict=True))
    epochs = np.array(sorted(by_epoch))
    halfway = np.concatenate([[-np.inf], (epochs[1:] + epochs[:-1]) / 2, [np.inf]])
    starts = np.maximum(halfway[:-1], epochs - LONGEST_REACH).clip(min=span[0])
    ends = np.minimum(halfway[1:], epochs + LONGEST_REACH).clip(max=span[1])

    times = [np.empty(0)]
    positions = [np.empty((0, 3))]
    for index in np.flatnonzero(starts < ends):
        record = Satrec()
        record.sgp4init(WGS72, "i", 0, (epochs[index] - _SGP4_ORIGIN) / DAY, *by_epoch[epochs[index]])
        time = np.arange(np.ceil(starts[index] / _STEP) * _STEP, ends[index], _STEP)
        error_code, position, _ = record.sgp4_array(UNIX_EPOCH_JD + time // DAY, time % DAY / DAY)
        times.append(time[error_code == 0])
        positions.append(position[error_code == 0])
    time = np.concatenate(times)
    return Track(time, *geodetic(*earth_fixed(time, np.concatenate(positions).T, "teme")))
