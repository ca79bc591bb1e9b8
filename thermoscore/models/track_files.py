"""A model given as densities along a track, or a second set of observations scored as one."""

from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from thermoscore.catalog import configs
from thermoscore.catalog.schema import ModelSpec
from thermoscore.core.errors import InputError
from thermoscore.core.times import DAY, HOUR, span_text
from thermoscore.core.track import Track, cadence
from thermoscore.core.wording import counts_text
from thermoscore.formats.reading import Request
from thermoscore.models import matching
from thermoscore.models.base import Context, IssuedForecast, Model, OtherSatelliteError, Output
from thermoscore.observations.files import FileSeries, of_satellite, passed_over, read_all
from thermoscore.observations.merging import merge
from thermoscore.observations.observed import Observed
from thermoscore.observations.series import Series


@dataclass
class TrackFiles(Model):
    """Files of densities along one or more satellites' tracks."""

    name: str
    spec: ModelSpec
    paths: list[Path]
    description: str | None = None
    notes: list[str] = field(default_factory=list)

    needs_positions = False

    def evaluate(self, track: Track, context: Context) -> Output:
        """The density at each sample, from the files that follow this satellite."""
        request = Request(self.name, self.spec, "modelled", span=(track.time[0] - DAY, track.time[-1] + 15 * HOUR))
        pieces = read_all(self.paths, request, context.executor)
        forecasts = self._forecasts(pieces, track, context.satellite, request) if context.wants_forecasts else []
        series, shift = self._own_series(_latest(pieces), track, context.satellite, request)
        if context.observed and self._are_like_means(series, context.observed):
            output = replace(on_track(series, context.observed.series.track, self.spec, 0.0), are_means=True)
        else:
            output = on_track(series, track, self.spec, shift)
        formats = " and ".join(dict.fromkeys(origin.format for origin in series.origins))
        output.description = self.description or f"Along-track file ({formats or 'no samples'})"
        output.notes += self.notes
        return replace(output, forecasts=forecasts)

    def _forecasts(
        self, pieces: list[FileSeries], track: Track, satellite: str, request: Request
    ) -> list[IssuedForecast]:
        found = []
        for issued in sorted({piece.issued for piece in pieces if piece.issued is not None}):
            own = [piece for piece in pieces if piece.issued == issued and len(piece.series.density)]
            with suppress(OtherSatelliteError):
                series, shift = self._own_series(own, track, satellite, request)
                rows = track.between(*series.track.time[[0, -1]] + [-20, 20]) if len(series.density) else slice(0)
                if len(track[rows]):
                    output = on_track(series, track[rows], self.spec, shift)
                    found.append(IssuedForecast(issued, rows, output.density, output.uncertainty))
        return found

    def _are_like_means(self, series: Series, observed: Observed) -> bool:
        """Whether the model's values are the same means as the observations. Unlike ones are refused."""
        theirs, where, satellite = observed.series, self.spec.where, observed.satellite
        if not len(series.density):
            return False
        if series.sampling != "point":
            if (series.sampling, series.average) != (theirs.sampling, theirs.average):
                raise InputError(
                    f"{where}: means of this kind cannot be scored against {satellite}; if both are over the same "
                    f"window, state it with --set {self.name}.average=... and --set {satellite}.average=..."
                )
            return series.sampling == "mean"
        if not observed.are_means:
            return False
        # A column with the observations' own stamps and no positions can only be meant as they are.
        on_their_stamps = not series.track.is_placed and cadence(series.track.time) > 0.9 * observed.cadence
        if theirs.sampling == "mean" and on_their_stamps and self.spec.average != "none":
            return True
        if not observed.points:
            raise InputError(
                f"{where}: its single samples must be averaged as {satellite}'s are, which needs the orbit; give it "
                f"with --set {satellite}.orbit=PATH, which may be this same file"
            )
        return False

    def _own_series(
        self, pieces: list[FileSeries], track: Track, satellite: str, request: Request
    ) -> tuple[Series, float]:
        """The files that follow this satellite, and their clock's lead. A folder may hold those of several."""
        if self.spec.select:
            chosen = {id(series) for series in of_satellite(pieces, satellite, request)}
            pieces = [replace(piece, satellite=None) for piece in pieces if id(piece.series) in chosen]
        own, shifts, known = [], [0.0], configs.satellites()
        labelled, astray = [], []
        while pieces:
            piece = pieces.pop(0)
            named = replace(request, label=f"{piece.file_name} (model {self.name}, satellite {satellite})")
            label = configs.labelled_satellite(piece.satellite or "", satellite)
            if label in known and satellite in known and label != satellite:
                labelled.append(OtherSatelliteError(f"{named.label}: it is the track of another satellite, {label}"))
                continue
            try:
                if piece.series.track.is_placed and track.is_placed:
                    shifts.append(matching.clock_shift(piece.series.track, track, _max_gap(self.spec), named))
                own.append(piece.series)
            except OtherSatelliteError as error:
                astray.append((piece.series.track.time, error))
        if (astray or labelled) and not any(len(series.density) for series in own):
            raise astray[0][1] if astray else labelled[0]
        series = merge(own, self.spec.where or self.name)
        # Another satellite's file repeats times that this one's have. A file that alone has its times was needed.
        series.notes += passed_over([error for time, error in astray if _share_covered(time, series.track) < 0.5])
        return series, max(shifts, key=abs)


def _latest(pieces: list[FileSeries]) -> list[FileSeries]:
    """The pieces, with each forecast cut off where a later one of the same satellite begins."""
    begins: dict[tuple[str | None, float], float] = {}
    for piece in pieces:
        if piece.issued is not None and len(piece.series.density):
            key = piece.satellite, piece.issued
            begins[key] = min(begins.get(key, np.inf), piece.series.track.time[0])
    cut = []
    for piece in pieces:
        series = replace(piece.series)
        if piece.issued is not None:
            later = (
                first for (name, issued), first in begins.items() if name == piece.satellite and issued > piece.issued
            )
            series.keep(series.track.time < min(later, default=np.inf))
        cut.append(replace(piece, series=series))
    pieces.clear()
    return cut


def _share_covered(time: np.ndarray, track: Track) -> float:
    following = track.time[np.minimum(np.searchsorted(track.time, time), len(track) - 1)]
    return float(np.mean(np.abs(following - time) <= 2 * cadence(track.time)))


def _max_gap(spec: ModelSpec) -> float:
    return spec.max_gap_s or matching.MAX_GAP_S


def on_track(series: Series, track: Track, spec: ModelSpec, shift: float) -> Output:
    """A series at the track's samples. Its stamps run `shift` seconds ahead of the track's."""
    output = Output(np.full(len(track), np.nan), "", origins=series.origins, notes=series.notes)
    output.spare_densities = series.spare_densities
    if not len(series.density):
        output.missing = Counter({"outside the run": len(track)})
        output.notes.append(f"has no samples from {span_text(track.time[0], track.time[-1])}.")
    elif series.sampling in ("orbit-mean", "global-mean"):
        output.density, output.missing = _daily_means(series, track)
    else:
        output.density, output.missing = matching.match(series.track, series.density, track, _max_gap(spec), shift)
        if series.uncertainty is not None:
            columns = [np.interp(track.time + shift, series.track.time, column) for column in series.uncertainty.T]
            output.uncertainty = np.column_stack(columns)
        output.by_time_alone = not series.track.is_placed
        if track.is_placed:
            output.notes += matching.height_note(series.track, track, _max_gap(spec), shift)
        if track.is_placed and output.by_time_alone:
            output.notes.append("has no positions, so it was matched by time alone.")
        if output.missing["in a gap"] > len(track) / 5:
            output.notes.append(
                f"is not interpolated over more than {_max_gap(spec):g} s; see --set {spec.name}.max_gap_s."
            )
    if series.dropped:
        output.notes.append(f"has rows that were dropped: {counts_text(series.dropped)}.")
    if shift:
        output.notes.append(f"was shifted by {-shift:+g} s: its positions show that one clock is GPS time and one UTC.")
    return output


def _daily_means(series: Series, track: Track) -> tuple[np.ndarray, Counter[str]]:
    """A daily mean stands for every point of its day."""
    if series.sampling == "global-mean":
        series.keep(np.abs(series.track.altitude - track.altitude[0]) < 0.5)
    by_day = dict(zip((series.track.time // DAY).tolist(), series.density.tolist(), strict=True))
    days, index = np.unique(track.time // DAY, return_inverse=True)
    density = np.array([by_day.get(day, np.nan) for day in days.tolist()])[index]
    return density, +Counter({"in a gap": int(np.isnan(density).sum())})
