"""A model given as densities along a track, or a second set of observations scored as one."""

from collections import Counter
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from thermoscore.catalog.labels import labelled_satellite
from thermoscore.catalog.schema import ModelSpec
from thermoscore.core.times import DAY, HOUR, Floats, span_text
from thermoscore.core.track import Track, cadence
from thermoscore.core.wording import counts_text
from thermoscore.core.workers.executor import Executor
from thermoscore.formats.reading import Request
from thermoscore.models import matching
from thermoscore.models.base import (
    IN_GAP,
    OUTSIDE_RUN,
    Context,
    IssuedForecast,
    Model,
    OtherSatelliteError,
    Output,
    attributed,
    count_missing,
)
from thermoscore.models.likeness import (
    SAME_HEIGHT_KM,
    are_same_means,
    flatness_warnings,
    height_conflict,
    variation_warnings,
)
from thermoscore.models.settings import refuse_unused_by_tracks
from thermoscore.observations.choosing import is_another, of_satellite
from thermoscore.observations.cleaning import drop_warnings
from thermoscore.observations.files import join, passed_over, read_all
from thermoscore.observations.merging import merge
from thermoscore.observations.pieces import FileSeries
from thermoscore.observations.series import Series

# Files are read this far beyond the track, for daily means and for clocks in another time zone.
_READ_BEFORE = DAY
_READ_AFTER = 15 * HOUR
# More than GPS time's lead over UTC.
_CLOCK_MARGIN_S = 20
# Orbit means change slowly, so those of successive orbits are interpolated between.
_MAX_GAP_BETWEEN_ORBIT_MEANS = 2 * HOUR
# A refused file goes unmentioned if the accepted ones have this share of its times.
_MOSTLY_COVERED = 0.5


@dataclass
class TrackFiles(Model):
    """Files of densities along one or more satellites' tracks.

    Attributes:
        description: What the model is, if more is known than the files' format.
        file_warnings: Warnings about files that were given but are not among `paths`.
    """

    name: str
    spec: ModelSpec
    paths: list[Path]
    description: str | None = None
    file_warnings: list[str] = field(default_factory=list)

    needs_positions = False

    def evaluate(self, track: Track, context: Context) -> Output:
        """Read the files that follow this satellite, and interpolate their density to each sample."""
        span = (track.time[0] - _READ_BEFORE, track.time[-1] + _READ_AFTER)
        request = Request(self.name, self.spec, purpose="modelled", span=span)
        pieces = self._read(request, context.executor)
        forecasts = []
        if context.wants_forecasts:
            forecasts = self._forecasts(pieces, track, context, request)

        pieces = _cut_at_later_forecasts(pieces)
        series, shift = self._merge_own(pieces, track, context, request)
        if context.observed and are_same_means(series, self.spec, context.observed):
            spec = self.spec
            if series.average == "orbit" and spec.max_gap_s is None:
                spec = spec.model_copy(update={"max_gap_s": _MAX_GAP_BETWEEN_ORBIT_MEANS})
            output = on_track(series, context.observed.series.track, spec, shift=0.0)
            output.are_means = True
            output.notes += variation_warnings(series, self.spec, context.observed)
        else:
            output = on_track(series, track, self.spec, shift)
            output.notes += flatness_warnings(series, self.spec, context.observed)
        output.description = self._describe(series)
        output.notes += attributed(self.name, self.file_warnings)
        output.forecasts = forecasts
        return output

    def check_files(self, executor: Executor) -> list[str]:
        """Make the checks that need no observations, for each satellite that the files name. Return the warnings."""
        request = Request(self.name, self.spec, purpose="modelled")
        pieces = self._read(request, executor)
        if self.spec.select:
            pieces = of_satellite(pieces, self.spec.satellite or "", request)
        warnings = []
        for label in dict.fromkeys(piece.satellite for piece in pieces):
            own = [piece for piece in _cut_at_later_forecasts(pieces) if piece.satellite == label]
            # Only the observations can tell whether files that name no satellite are of one or of several.
            groups = [own] if label else [[piece] for piece in own]
            for group in groups:
                series = join(group, request)
                warnings += series.notes + drop_warnings(series)
        return warnings

    def _read(self, request: Request, executor: Executor) -> list[FileSeries]:
        pieces = read_all(self.paths, request, executor)
        refuse_unused_by_tracks(self.spec, pieces)
        return pieces

    def _describe(self, series: Series) -> str:
        if self.description:
            return self.description
        formats = dict.fromkeys(origin.format for origin in series.origins)
        if not formats:
            return "Along-track file (no samples)"
        return f"Along-track file ({' and '.join(formats)})"

    def _forecasts(
        self, pieces: list[FileSeries], track: Track, context: Context, request: Request
    ) -> list[IssuedForecast]:
        """Put each issue time's forecast on the samples that it covers."""
        forecasts = []
        for issued in sorted({piece.issued for piece in pieces if piece.issued is not None}):
            of_issue = [piece for piece in pieces if piece.issued == issued and len(piece.series.density)]
            try:
                series, shift = self._merge_own(of_issue, track, context, request)
            except OtherSatelliteError:
                continue
            if not len(series.density):
                continue
            time = series.track.time
            rows = track.between(time[0] - _CLOCK_MARGIN_S, time[-1] + _CLOCK_MARGIN_S)
            if len(track[rows]):
                output = on_track(series, track[rows], self.spec, shift)
                forecasts.append(IssuedForecast(issued, rows, output.density, output.uncertainty))
        return forecasts

    def _merge_own(
        self, pieces: list[FileSeries], track: Track, context: Context, request: Request
    ) -> tuple[Series, float]:
        """Merge the files that follow this satellite, since a folder may hold those of several.

        `pieces` is used up, so that each file's arrays can be freed as it is merged.

        Returns:
            The series, and the seconds by which its clock runs ahead of the track's.

        Raises:
            OtherSatelliteError: All files with samples are another satellite's.
        """
        satellite = context.satellite
        if self.spec.select:
            pieces = [replace(piece, satellite=None) for piece in of_satellite(pieces, satellite, request)]

        own = []
        shifts = [0.0]
        refused_by_label: list[OtherSatelliteError] = []
        refused_by_position: dict[OtherSatelliteError, Floats] = {}
        while pieces:
            piece = pieces.pop(0)
            label = f"{piece.file_name} (model {self.name}, satellite {satellite})"
            if other := _other_satellite(piece, satellite):
                refused_by_label.append(OtherSatelliteError(f"{label}: it is the track of another satellite, {other}"))
                continue
            if context.observed and (conflict := height_conflict(piece.series, self.name, context.observed)):
                refused_by_label.append(OtherSatelliteError(f"{label}: {conflict}"))
                continue
            given = piece.series.track = piece.series.density_track()
            if given.is_placed and track.is_placed:
                try:
                    shifts.append(
                        matching.clock_shift(given, track, _max_gap(self.spec), replace(request, label=label))
                    )
                except OtherSatelliteError as error:
                    refused_by_position[error] = given.time
                    continue
            own.append(piece.series)

        refusals = [*refused_by_position, *refused_by_label]
        if refusals and not any(len(series.density) for series in own):
            raise refusals[0]
        series = merge(own, self.spec.where or self.name)
        # Another satellite's file repeats times that this one's have. A file that alone has its times was needed.
        needed = [
            error for error, time in refused_by_position.items() if _share_covered(time, series.track) < _MOSTLY_COVERED
        ]
        series.notes += passed_over(needed)
        return series, max(shifts, key=abs)


def _other_satellite(piece: FileSeries, satellite: str) -> str | None:
    """Return the satellite that a file is labelled with, if that is known to be another one."""
    labelled = labelled_satellite(piece.satellite or "", satellite)
    return labelled if is_another(labelled, satellite) else None


def _cut_at_later_forecasts(pieces: list[FileSeries]) -> list[FileSeries]:
    """Copy the pieces, with each forecast cut off where a later one of the same satellite begins."""
    first_times: dict[tuple[str | None, float], float] = {}
    for piece in pieces:
        if piece.issued is not None and len(piece.series.density):
            forecast = (piece.satellite, piece.issued)
            first_times[forecast] = min(first_times.get(forecast, np.inf), piece.series.track.time[0])

    cut = []
    for piece in pieces:
        series = replace(piece.series)
        if piece.issued is not None:
            end = np.inf
            for (satellite, issued), first_time in first_times.items():
                if satellite == piece.satellite and issued > piece.issued:
                    end = min(end, first_time)
            series.keep(series.track.time < end)
        cut.append(replace(piece, series=series))
    return cut


def _share_covered(time: Floats, track: Track) -> float:
    """Compute the share of the times that the track has a sample within two steps of."""
    following = track.time[np.minimum(np.searchsorted(track.time, time), len(track) - 1)]
    return float(np.mean(np.abs(following - time) <= 2 * cadence(track.time)))


def _max_gap(spec: ModelSpec) -> float:
    """Return the longest step in seconds to interpolate over."""
    if spec.max_gap_s is None:
        return matching.MAX_GAP_S
    return spec.max_gap_s


def on_track(series: Series, track: Track, spec: ModelSpec, shift: float) -> Output:
    """Put a model's series on the track's samples. Its stamps run `shift` seconds ahead of the track's."""
    name = spec.name
    if not len(series.density):
        output = Output(np.full(len(track), np.nan), description="", missing=Counter({OUTSIDE_RUN: len(track)}))
        output.notes.append(f"{name} has no samples from {span_text(track.time[0], track.time[-1])}.")
    elif series.sampling in ("orbit-mean", "global-mean"):
        density = _spread_daily_means(series, track)
        output = Output(density, description="", missing=count_missing(density, IN_GAP))
    else:
        output = _interpolate(series, track, spec, shift)

    output.origins = series.origins
    output.spare_densities = series.spare_densities
    output.notes = attributed(name, series.notes) + output.notes
    if series.dropped:
        output.notes.append(f"{name}: has rows that were dropped: {counts_text(series.dropped)}.")
    if shift:
        output.notes.append(
            f"{name}: was shifted by {-shift:+g} s: its positions show that one clock is GPS time and one UTC."
        )
    return output


def _interpolate(series: Series, track: Track, spec: ModelSpec, shift: float) -> Output:
    """Interpolate a series in time to the track's samples, with warnings where the two fit badly."""
    name = spec.name
    max_gap = _max_gap(spec)
    density, missing = matching.match(series.track, series.density, track, max_gap, shift)
    output = Output(density, description="", missing=missing, by_time_alone=not series.track.is_placed)
    if series.uncertainty is not None:
        columns = [np.interp(track.time + shift, series.track.time, column) for column in series.uncertainty.T]
        output.uncertainty = np.column_stack(columns)

    if track.is_placed:
        if warning := matching.height_warning(name, series.track, track, max_gap, shift):
            output.notes.append(warning)
        if output.by_time_alone:
            output.notes.append(f"{name} has no positions, so it was matched by time alone.")
    if missing[IN_GAP] > len(track) / 5:
        output.notes.append(f"{name} is not interpolated over more than {max_gap:g} s; see --set {name}.max_gap_s.")
    return output


def _spread_daily_means(series: Series, track: Track) -> Floats:
    """Give each sample the mean of its day, or NaN. Global means at other heights are dropped from the series."""
    if series.sampling == "global-mean":
        series.keep(np.abs(series.track.altitude - track.altitude[0]) < SAME_HEIGHT_KM)
    by_day = dict(zip((series.track.time // DAY).tolist(), series.density.tolist(), strict=True))
    days, day_of_sample = np.unique(track.time // DAY, return_inverse=True)
    means = np.array([by_day.get(day, np.nan) for day in days.tolist()])
    return means[day_of_sample]
