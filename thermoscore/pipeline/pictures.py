"""The samples and maps that a result holds only so that a card can draw them."""

from dataclasses import replace

from thermoscore.core.times import Floats
from thermoscore.results.diagnostics import WindowSeries
from thermoscore.results.event import SatelliteResult
from thermoscore.scoring.diagnostics import sample_series
from thermoscore.scoring.passes import pass_map
from thermoscore.scoring.samples import Selection
from thermoscore.scoring.windows import edges_within

_MOST_PLOTTED_SAMPLES = 2000
_MOST_SCATTERED_SAMPLES = 900
_LEAST_WINDOWS_IN_A_LINE = 3


def with_pictures(
    part: SatelliteResult, in_event: Selection, headline: Selection, mapped: Selection, orbits: Floats | None
) -> SatelliteResult:
    """Add what the time series, the scatter plot and the map of passes need.

    Args:
        part: The satellite's result so far.
        in_event: The samples within the event's dates. They are drawn singly if too few windows are full.
        headline: The samples of the headline table, for the scatter plot.
        mapped: The samples for the map of passes.
        orbits: The times at which orbits begin, if known.
    """
    series = part.series
    if not any(_makes_a_line(windows) for windows in series):
        series = [sample_series(in_event, _MOST_PLOTTED_SAMPLES), *series]
    passes = None
    if orbits is not None and mapped.track.is_placed:
        time = mapped.track.time
        passes = pass_map(mapped, edges_within(orbits, time[0], time[-1] + 1))
    scattered = replace(sample_series(headline, _MOST_SCATTERED_SAMPLES), ratio={})
    return replace(part, series=series, diagnostics=replace(part.diagnostics, passes=passes, samples=scattered))


def _makes_a_line(series: WindowSeries) -> bool:
    return sum(value is not None for value in series.observed) >= _LEAST_WINDOWS_IN_A_LINE
