"""A model given as gridded files."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from thermoscore.archive import cache
from thermoscore.catalog.schema import ModelSpec
from thermoscore.core.errors import InputError
from thermoscore.core.files.finding import parts_of
from thermoscore.core.files.hashing import change_stamp, code_digest, digest, file_sha256
from thermoscore.core.progress import progress
from thermoscore.core.times import DAY, Floats, duration_text, span_text
from thermoscore.core.track import Track, chunks, wrap_longitude
from thermoscore.formats.grids.field import GridFile
from thermoscore.formats.reading import Request
from thermoscore.models import flythrough, matching
from thermoscore.models.base import Context, IssuedForecast, Model, Output
from thermoscore.models.track_files import on_track
from thermoscore.observations.cleaning import check_level
from thermoscore.observations.series import Series
from thermoscore.results.provenance import Origin

_WORTH_CACHING_BYTES = 256 << 20


@dataclass
class GridFiles(Model):
    """A run's gridded files, and how many other files lay among them."""

    name: str
    spec: ModelSpec
    files: list[GridFile]
    passed_over: int = 0

    def evaluate(self, track: Track, context: Context) -> Output:
        """The density interpolated to each sample; nothing is extrapolated."""
        files = self._one_stream(track)
        snapshots, repeats = flythrough.timeline(files)
        if not snapshots:
            raise InputError(f"{self.spec.where}: its files hold no times")
        used = [file for file in files if _near(file.times, track).any()]
        size = sum(part.stat().st_size for file in used for part in parts_of(file.path))
        if files[0].columns:
            output = self._along_columns(snapshots, track, context.satellite)
        else:
            output = self._through_grid(snapshots, track, cached=size > _WORTH_CACHING_BYTES)
        valid = np.isfinite(output.density)
        output.notes += check_level(
            track[valid], output.density[valid], Request(self.name, self.spec, label=self.spec.where)
        )
        output.density = output.density * self.spec.scale
        output.forecasts = self._forecasts(files, track) if context.wants_forecasts else []
        output.description = f"{files[0].format} output" + (
            "" if files[0].columns else f", {self.spec.interpolation} across"
        )
        # Hashing a large run would take longer than flying through it.
        output.origins = [
            Origin(f.path.name, f.format, file_sha256(f.path) if size <= _WORTH_CACHING_BYTES else None, f.choices)
            for f in used
        ]
        output.notes += dict.fromkeys(note for file in used for note in file.notes)
        if repeats:
            output.notes.append(f"has {repeats:,} snapshots that repeat a time; each time was used once.")
        if others := self.passed_over + len(self.files) - len(files):
            output.notes.append(
                f"was read as {files[0].format} {files[0].stream}".strip()
                + f"; {others:,} files of other kinds were passed over."
            )
        if output.missing["outside the run"] == len(track):
            output.notes.append(f"runs from {span_text(snapshots[0].time, snapshots[-1].time)}.")
        return output

    def _forecasts(self, files: list[GridFile], track: Track) -> list[IssuedForecast]:
        """Each forecast cycle by itself."""
        found = []
        for issued in sorted({file.issued for file in files if file.issued is not None}):
            snapshots, _ = flythrough.timeline([file for file in files if file.issued == issued])
            rows = track.between(snapshots[0].time, snapshots[-1].time + 1)
            if len(track[rows]):
                density = self._through_grid(snapshots, track[rows], cached=False).density
                found.append(IssuedForecast(issued, rows, density * self.spec.scale))
        return found

    def _one_stream(self, track: Track) -> list[GridFile]:
        """Of a folder's kinds of output, the one with most snapshots near the track; grids before columns."""
        streams: dict[tuple[str, str], list[GridFile]] = {}
        for file in self.files:
            streams.setdefault((file.format, file.stream), []).append(file)
        return max(
            streams.values(), key=lambda files: (not files[0].columns, sum(_near(f.times, track).sum() for f in files))
        )

    def _through_grid(self, snapshots: list[flythrough.Snapshot], track: Track, cached: bool) -> Output:
        max_gap = self.spec.max_gap_s or flythrough.default_max_gap(snapshots)
        # ctime changes on every write, even one that restores the size and modification time.
        paths = {snapshot.file.path for snapshot in snapshots} if cached else set()
        states = {part: part.stat() for path in paths for part in parts_of(path)}
        stamps = sorted((str(path.resolve()), *change_stamp(s)) for path, s in states.items())
        output = Output(np.empty(len(track)), "")
        with progress(f"Flying through {self.name}", len(track)) as advance:
            for rows in chunks(len(track), 1 << 17):
                key = digest(code_digest(), self.spec, stamps, *track[rows].columns) if cached else None
                found = cache.load_array(key) if key else None
                if not found:
                    found = flythrough.fly_through(snapshots, track[rows], max_gap, self.spec.interpolation == "cubic")
                    if key:
                        cache.store_array(key, *found)
                output.density[rows] = found[0]
                output.missing += Counter(found[1])
                advance(len(found[0]))
        if output.missing["in a gap"]:
            output.notes.append(
                f"is not interpolated over more than {duration_text(max_gap)}; see --set {self.name}.max_gap_s."
            )
        return output

    def _along_columns(self, snapshots: list[flythrough.Snapshot], track: Track, satellite: str) -> Output:
        """Each column gives the density at the height that the satellite then had, which makes a track."""
        time = np.array([snapshot.time for snapshot in snapshots])
        altitude = np.interp(time, track.time, track.altitude)
        latitude, longitude, density = np.empty((3, len(time)))
        for row, field in enumerate(flythrough.fields(snapshots)):
            latitude[row], longitude[row] = field.latitude[0], field.longitude[0]
            logs = np.log(np.where(field.density > 0, field.density, np.nan)).ravel()
            density[row] = np.exp(
                np.interp(altitude[row], field.height.ravel() * field.km_per_unit, logs, np.nan, np.nan)
            )
        given = Track(time, latitude, wrap_longitude(longitude), altitude)
        spec = self.spec.model_copy(update={"max_gap_s": self.spec.max_gap_s or 2 * matching.MAX_GAP_S})
        request = Request(self.name, spec, "modelled", f"{snapshots[0].file.path} (satellite {satellite})")
        shift = matching.clock_shift(given, track, spec.max_gap_s or 0, request)
        output = on_track(Series(given, density), track, spec, shift)
        output.missing += Counter(
            {"above the model's top": int(np.isnan(output.density).sum()) - output.missing.total()}
        )
        return output


def _near(times: Floats, track: Track) -> np.ndarray:
    return (times > track.time[0] - DAY / 4) & (times < track.time[-1] + DAY / 4)
