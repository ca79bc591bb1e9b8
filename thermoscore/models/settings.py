"""The settings that each kind of model obeys. Any other is refused."""

from thermoscore.catalog.schema import ModelSpec
from thermoscore.formats.grids.field import GridFile
from thermoscore.observations.pieces import FileSeries
from thermoscore.observations.settings import refuse_unused

OF_GIVEN_FUNCTION = frozenset({"needs", "density_unit", "scale"})
OF_FUNCTION = OF_GIVEN_FUNCTION | {"timeout_s", "workdir"}
OF_PROGRAM = OF_FUNCTION | {"columns.density"}


def refuse_unused_by_tracks(spec: ModelSpec, pieces: list[FileSeries]) -> None:
    """Refuse a setting that bears on none of a model's track files."""
    used: set[str] = set()
    for piece in pieces:
        used |= piece.series.settings_used
        if piece.series.sampling in ("point", "mean"):
            used.add("max_gap_s")
    refuse_unused(spec, used, spec.name, spec.where or "CCMC's track")


def refuse_unused_by_grids(spec: ModelSpec, files: list[GridFile]) -> None:
    """Refuse a setting that bears on none of a model's gridded files."""
    used = {"scale", "max_gap_s"}
    for file in files:
        used |= file.settings_used
        if not file.has_profiles:
            used.add("interpolation")
    refuse_unused(spec, used, spec.name, spec.where)
