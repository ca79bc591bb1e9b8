"""The stored result behind a model's scores, and the samples that it records."""

import math
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from thermoscore.core.errors import InputError
from thermoscore.core.times import Span
from thermoscore.results.event import Result, SatelliteResult
from thermoscore.scoring.metrics import rmse
from thermoscore.scoring.moments import Moments
from thermoscore.scoring.samples import Comparison
from thermoscore.scoring.spans import spans_of
from thermoscore.store.netcdf import read_track


@dataclass(frozen=True)
class ScoreSource:
    """Where a model's scores came from. `place` is the event's folder; a copied scores.json has none."""

    result: Result
    part: SatelliteResult
    model: str
    place: Path | None

    def stated_times(self, table: str | None) -> list[Span] | None:
        """Return the times that scores.json states for a table of forecasts, or with None for the model's densities.

        Releases 0.1 and 0.2 stated none.
        """
        if self.part.sample_times is None:
            return None
        for entry in self.part.sample_times:
            if entry.table == table and self.model in entry.models:
                return entry.spans
        return []

    @cached_property
    def times(self) -> list[Span] | None:
        """The times at which the model has a density and the satellite an observation, if they can be known."""
        if self.part.sample_times is not None:
            return self.stated_times(None)
        comparison = self.read_comparison()
        if not comparison:
            return None
        has_density = np.isfinite(comparison.models[self.model])
        return spans_of(comparison.track.time[has_density], comparison.cadence)

    def read_comparison(self) -> Comparison | None:
        """Read the model's densities from its track file. Return None unless they give the RMSE that is stored."""
        stored_rmse = self._own_rmse()
        if not self.place or stored_rmse is None:
            return None
        satellite = self.part.satellite
        try:
            track, observed, modelled = read_track(self.place / f"track-{satellite}.nc", self.model)
        except InputError:
            return None
        comparison = Comparison(track, observed, {self.model: modelled}, self.result.observations(satellite).cadence_s)
        in_event = comparison.select(self.result.event.start, self.result.event.end)
        valid = in_event.valid[self.model]
        moments = Moments.of_samples(in_event.observed[valid], in_event.models[self.model][valid]).merged()
        if not math.isclose(rmse(moments).item(), stored_rmse, rel_tol=1e-9):
            return None
        return comparison

    def _own_rmse(self) -> float | None:
        wanted = self.model, "timescale", "epoch", "rmse"
        for score in [*self.part.own_scores, *self.part.scores]:
            if (score.model, score.protocol, score.scope, score.metric) == wanted:
                return score.value
        return None
