"""A model given as densities along a track, or a second set of observations scored as one."""

from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from thermoscore.catalog import configs
from thermoscore.catalog.schema import ModelSpec
from thermoscore.core.errors import InputError
from thermoscore.core.times import DAY, HOUR, span_text
from thermoscore.core.track import Track
from thermoscore.core.wording import counts_text
from thermoscore.formats.reading import Request
from thermoscore.models import matching
from thermoscore.models.base import Context, Model, OtherSatelliteError, Output
from thermoscore.observations.series import Piece, Series, merge, read_all

UNPLACED_NOTE = "has no positions, so it was matched by time alone."


@dataclass
class TrackFiles(Model):
    """Files of densities along one or more satellites' tracks."""

    name: str
    spec: ModelSpec
    paths: list[Path]
    description: str | None = None
    notes: list[str] = field(default_factory=list)

    def evaluate(self, track: Track, context: Context) -> Output:
        """The density at each sample, from the files that follow this satellite."""
        request = Request(self.name, self.spec, "modelled")
        pieces = read_all(self.paths, request, track.time[0] - DAY, track.time[-1] + HOUR, context.executor)
        series, shift = self._own_series(pieces, track, context.satellite)
        if series.sampling not in ("point", context.sampling):
            raise InputError(
                f"{self.spec.where}: daily means of this kind cannot be scored against {context.satellite}"
            )
        formats = " and ".join(dict.fromkeys(origin.format for origin in series.origins))
        output = on_track(series, track, self.spec, shift)
        output.description = self.description or f"Along-track file ({formats or 'no samples'})"
        output.notes += self.notes
        return output

    def _own_series(self, pieces: list[Piece], track: Track, satellite: str) -> tuple[Series, float]:
        """The files that follow this satellite; a folder may hold those of several."""
        own, shifts, refusal = [], set(), None
        while pieces:
            piece = pieces.pop()
            series = piece.series
            where = f"{series.origins[0].name} (model {self.name}, satellite {satellite})"
            known = configs.satellites()
            if piece.satellite in known and satellite in known and piece.satellite != satellite:
                refusal = OtherSatelliteError(f"{where}: it is the track of another satellite, {piece.satellite}")
                continue
            try:
                if _is_placed(series):
                    shifts.add(matching.clock_shift(series.track, track, _max_gap(self.spec), where))
            except OtherSatelliteError as error:
                refusal = error
                continue
            own.append(series)
        if refusal and not any(len(series.density) for series in own):
            raise refusal
        return merge(own[::-1], self.spec.where or self.name), max(shifts, key=abs, default=0.0)


def _is_placed(series: Series) -> bool:
    return len(series.density) > 0 and bool(np.isfinite(series.track.latitude).all())


def _max_gap(spec: ModelSpec) -> float:
    return spec.max_gap_s or matching.MAX_GAP_S


def on_track(series: Series, track: Track, spec: ModelSpec, shift: float) -> Output:
    """A series at the track's samples. Its stamps run `shift` seconds ahead of the track's."""
    output = Output(np.full(len(track), np.nan), "", origins=series.origins, notes=series.notes)
    if not len(series.density):
        output.missing = Counter({"outside the run": len(track)})
        output.notes.append(f"has no samples from {span_text(track.time[0], track.time[-1])}.")
    elif series.sampling != "point":
        output.density, output.missing = _daily_means(series, track)
    else:
        output.density, output.missing = matching.match(series.track, series.density, track, _max_gap(spec), shift)
        if not _is_placed(series):
            output.notes.append(UNPLACED_NOTE)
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
