"""The stored result behind a model's scores, and the samples that it records."""

import math
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from thermoscore.core.errors import InputError
from thermoscore.core.times import Mask, Span
from thermoscore.results.event import Result, SatelliteResult
from thermoscore.results.provenance import ObservationRecord
from thermoscore.results.scores import Score
from thermoscore.scoring.metrics import rmse
from thermoscore.scoring.moments import Moments
from thermoscore.scoring.samples import Comparison
from thermoscore.scoring.spans import is_within, spans_of
from thermoscore.store.netcdf import read_sampling, read_track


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

    @property
    def observations(self) -> ObservationRecord:
        """What the result records of its satellite's observations."""
        return self.result.observations(self.part.satellite)

    @property
    def track_file(self) -> Path | None:
        """The file with the densities along the track, if the result has it."""
        if not self.place:
            return None
        path = self.place / f"track-{self.part.satellite}.nc"
        return path if path.is_file() else None

    def read_sampling(self) -> str | None:
        """Read whether the observations are single samples or which kind of mean. Return None if that is not known."""
        with suppress(InputError):
            if self.track_file:
                return read_sampling(self.track_file)
        return None

    def read_comparison(self) -> Comparison | None:
        """Read the model's densities from its track file. Return None unless they give the RMSE that is stored."""
        rmses = self._stored_rmses()
        path = self.track_file
        if not path or self.model not in rmses:
            return None
        stored = rmses[self.model]
        try:
            track, observed, modelled = read_track(path, self.model)
            comparison = Comparison(track, observed, {self.model: modelled}, self.observations.cadence_s)
            is_scored = np.isfinite(modelled)
            if self.part.sample_times is None and not self._gives(stored, comparison, is_scored):
                # Releases 0.1 and 0.2 stored only the score on the samples that the ranked models shared.
                for model, score in rmses.items():
                    if score.n == stored.n:
                        _, _, density = read_track(path, model)
                        is_scored &= np.isfinite(density)
        except InputError:
            return None
        return comparison if self._gives(stored, comparison, is_scored) else None

    def _gives(self, stored: Score, comparison: Comparison, is_scored: Mask) -> bool:
        """Tell whether these samples give the stored RMSE over the event."""
        event = self.result.event
        rows = is_scored & is_within(comparison.track.time, [(event.start, event.end)])
        moments = Moments.of_samples(comparison.observed[rows], comparison.models[self.model][rows]).merged()
        return stored.value is not None and math.isclose(rmse(moments).item(), stored.value, rel_tol=1e-9)

    def _stored_rmses(self) -> dict[str, Score]:
        """Return each model's RMSE over the event: on its own samples, if that is stored."""
        rmses = {}
        for score in [*self.part.scores, *self.part.own_scores]:
            if (score.protocol, score.scope, score.metric) == ("timescale", "epoch", "rmse"):
                rmses[score.model] = score
        return rmses
