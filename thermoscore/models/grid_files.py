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
from thermoscore.core.times import HOUR, Floats, duration_text, span_text
from thermoscore.core.track import Track, chunks, wrap_longitude
from thermoscore.formats.grids.field import Field, GridFile
from thermoscore.formats.grids.limits import within_memory
from thermoscore.formats.reading import Request
from thermoscore.models import flythrough, matching
from thermoscore.models.base import ABOVE_TOP, IN_GAP, OUTSIDE_RUN, Context, IssuedForecast, Model, Output, attributed
from thermoscore.models.flythrough import Snapshot
from thermoscore.models.track_files import on_track
from thermoscore.observations.cleaning import check_level
from thermoscore.observations.series import Series
from thermoscore.results.provenance import Origin

_WORTH_CACHING_BYTES = 256 * 1024**2
_CHUNK = 2**17
# A snapshot this near to the track's times counts as used.
_NEAR_TRACK = 6 * HOUR
_MAX_GAP_BETWEEN_COLUMNS_S = 2 * matching.MAX_GAP_S


@dataclass
class GridFiles(Model):
    """A run's gridded files. `passed_over` is the number of other files that lay among them."""

    name: str
    spec: ModelSpec
    files: list[GridFile]
    passed_over: int = 0

    def evaluate(self, track: Track, context: Context) -> Output:
        """Interpolate the density to each sample. Nothing is extrapolated."""
        files = self._choose_stream(track)
        with within_memory(self.spec.where):
            snapshots, repeats = flythrough.timeline(files)
        if not snapshots:
            raise InputError(f"{self.spec.where}: its files hold no times")
        used = [file for file in files if _count_times_near(file, track)]
        is_large = _total_bytes(used) > _WORTH_CACHING_BYTES

        with within_memory(self.spec.where):
            if files[0].has_profiles:
                output = self._along_columns(snapshots, track, context.satellite)
                output.description = f"{files[0].format} output"
            else:
                output = self._through_grid(snapshots, track, use_cache=is_large)
                output.description = f"{files[0].format} output, {self.spec.interpolation} across"

        output.notes += self._check_level(track, output.density)
        output.density = output.density * self.spec.scale
        if context.wants_forecasts:
            output.forecasts = self._forecasts(files, track)
        # Hashing a large run would take longer than flying through it.
        output.origins = [_origin(file, with_hash=not is_large) for file in used]
        output.notes += self._notes_on_files(files, used, repeats)
        if output.missing[OUTSIDE_RUN] == len(track):
            output.notes.append(f"{self.name} runs from {span_text(snapshots[0].time, snapshots[-1].time)}.")
        return output

    def _choose_stream(self, track: Track) -> list[GridFile]:
        """Choose one of a folder's kinds of output: grids before columns, then the most snapshots near the track."""
        streams: dict[tuple[str, str], list[GridFile]] = {}
        for file in self.files:
            streams.setdefault((file.format, file.stream), []).append(file)

        def preference(files: list[GridFile]) -> tuple[bool, int]:
            is_grid = not files[0].has_profiles
            return is_grid, sum(_count_times_near(file, track) for file in files)

        return max(streams.values(), key=preference)

    def _check_level(self, track: Track, density: Floats) -> list[str]:
        """Refuse densities in a wrong unit, and warn of single ones that look so."""
        is_valid = np.isfinite(density)
        request = Request(self.name, self.spec, purpose="modelled", label=self.spec.where)
        return attributed(self.name, check_level(track[is_valid], density[is_valid], request))

    def _notes_on_files(self, stream: list[GridFile], used: list[GridFile], repeats: int) -> list[str]:
        """Pass on the readers' notes, each once, and say which snapshots and files were left out."""
        notes = []
        for file in used:
            # A reader's note lacks its subject, as in "has no helium".
            notes += [f"{self.name} {note}" for note in file.notes]
        notes = list(dict.fromkeys(notes))

        if repeats:
            notes.append(f"{self.name} has {repeats:,} snapshots that repeat a time; each time was used once.")
        other_files = self.passed_over + len(self.files) - len(stream)
        if other_files:
            kind = f"{stream[0].format} {stream[0].stream}".rstrip()
            notes.append(f"{self.name} was read as {kind}; {other_files:,} files of other kinds were passed over.")
        return notes

    def _forecasts(self, files: list[GridFile], track: Track) -> list[IssuedForecast]:
        """Fly through each forecast cycle by itself."""
        forecasts = []
        for issued in sorted({file.issued for file in files if file.issued is not None}):
            snapshots, _ = flythrough.timeline([file for file in files if file.issued == issued])
            # A second more takes in a sample at the last snapshot.
            rows = track.between(snapshots[0].time, snapshots[-1].time + 1)
            if len(track[rows]):
                density = self._through_grid(snapshots, track[rows], use_cache=False).density
                forecasts.append(IssuedForecast(issued, rows, density * self.spec.scale))
        return forecasts

    def _through_grid(self, snapshots: list[Snapshot], track: Track, use_cache: bool) -> Output:
        """Interpolate in three-dimensional snapshots, one chunk of the track at a time."""
        max_gap = self.spec.max_gap_s
        if max_gap is None:
            max_gap = flythrough.default_max_gap(snapshots)
        stamps = _file_stamps(snapshots) if use_cache else None

        output = Output(np.empty(len(track)), description="")
        with progress(f"Flying through {self.name}", len(track)) as advance:
            for rows in chunks(len(track), _CHUNK):
                density, missing = self._fly_chunk(snapshots, track[rows], max_gap, stamps)
                output.density[rows] = density
                output.missing += missing
                advance(len(density))
        if output.missing[IN_GAP]:
            output.notes.append(
                f"{self.name} is not interpolated over more than {duration_text(max_gap)}; "
                f"see --set {self.name}.max_gap_s."
            )
        return output

    def _fly_chunk(
        self, snapshots: list[Snapshot], track: Track, max_gap: float, stamps: list[tuple] | None
    ) -> tuple[Floats, Counter[str]]:
        """Return what `fly_through` does, by way of the cache if the files' `stamps` are given."""
        cubic = self.spec.interpolation == "cubic"
        if stamps is None:
            return flythrough.fly_through(snapshots, track, max_gap, cubic)

        key = digest(code_digest(), self.spec, stamps, *track.columns)
        if cached := cache.load_array(key):
            density, counts = cached
            return density, Counter(counts)
        density, missing = flythrough.fly_through(snapshots, track, max_gap, cubic)
        cache.store_array(key, density, missing)
        return density, missing

    def _along_columns(self, snapshots: list[Snapshot], track: Track, satellite: str) -> Output:
        """Match vertical profiles that were written along a satellite's track to its samples."""
        series = _series_from_columns(snapshots, track)
        spec = self.spec
        max_gap = spec.max_gap_s
        if max_gap is None:
            max_gap = _MAX_GAP_BETWEEN_COLUMNS_S
            spec = spec.model_copy(update={"max_gap_s": max_gap})

        label = f"{snapshots[0].file.path} (satellite {satellite})"
        request = Request(self.name, spec, purpose="modelled", label=label)
        shift = matching.clock_shift(series.track, track, max_gap, request)
        output = on_track(series, track, spec, shift)
        unexplained = int(np.isnan(output.density).sum()) - output.missing.total()
        if unexplained > 0:
            output.missing[ABOVE_TOP] = unexplained
        return output


def _series_from_columns(snapshots: list[Snapshot], track: Track) -> Series:
    """Take each column's density at the height that the satellite then had."""
    time = np.array([snapshot.time for snapshot in snapshots])
    altitude = np.interp(time, track.time, track.altitude)
    latitude, longitude, density = np.empty((3, len(time)))
    for row, field in enumerate(flythrough.fields(snapshots)):
        latitude[row] = field.latitude[0]
        longitude[row] = field.longitude[0]
        density[row] = _density_in_column(field, altitude[row])
    return Series(Track(time, latitude, wrap_longitude(longitude), altitude), density)


def _density_in_column(field: Field, altitude_km: float) -> float:
    """Interpolate a single column in log density. The result is NaN beyond its ends."""
    logs = np.log(np.where(field.density > 0, field.density, np.nan)).ravel()
    heights_km = field.height.ravel() * field.km_per_unit
    return np.exp(np.interp(altitude_km, heights_km, logs, left=np.nan, right=np.nan))


def _count_times_near(file: GridFile, track: Track) -> int:
    is_near = (file.times > track.time[0] - _NEAR_TRACK) & (file.times < track.time[-1] + _NEAR_TRACK)
    return int(np.count_nonzero(is_near))


def _total_bytes(files: list[GridFile]) -> int:
    return sum(part.stat().st_size for file in files for part in parts_of(file.path))


def _file_stamps(snapshots: list[Snapshot]) -> list[tuple]:
    """Identify the state of the snapshots' files for a cache key. It changes on every write to one of them."""
    paths = {snapshot.file.path for snapshot in snapshots}
    parts = {part for path in paths for part in parts_of(path)}
    return sorted((str(part.resolve()), *change_stamp(part.stat())) for part in parts)


def _origin(file: GridFile, with_hash: bool) -> Origin:
    sha256 = file_sha256(file.path) if with_hash else None
    return Origin(name=file.path.name, format=file.format, sha256=sha256, columns=file.choices)
