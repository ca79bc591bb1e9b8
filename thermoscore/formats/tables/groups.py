"""Choosing one track from a file whose arrays lie in groups, such as MATLAB's structs and HDF5's groups."""

from dataclasses import dataclass

import numpy as np

from thermoscore.catalog import configs
from thermoscore.formats.reading import Request
from thermoscore.formats.tables.columns import is_time_title
from thermoscore.formats.tables.headings import ColumnHeading

_MOST_NAMED = 6


@dataclass(frozen=True)
class GroupedArray:
    """An array and its place in a file.

    Attributes:
        group: The path of its group with the separator at its end, such as "obs." or "obs/". Empty at the top.
        heading: Its own name, and its unit.
        values: The array.
    """

    group: str
    heading: ColumnHeading
    values: np.ndarray

    @property
    def path(self) -> str:
        """Its full name, such as obs.density."""
        return self.group + self.heading.text


def one_track(arrays: list[GroupedArray], request: Request) -> dict[ColumnHeading, np.ndarray]:
    """Return the columns of the group that holds the density, and those of other groups that go with them.

    A group goes with them unless it has other values under one of their names, such as times of its own. Raise
    InputError if several groups could be the track and the user has named none.
    """
    groups: dict[str, list[GroupedArray]] = {}
    for array in arrays:
        groups.setdefault(array.group, []).append(array)
    densities = [array for array in arrays if array.heading.is_density and array.values.size > 1]
    has_rivals = len({array.group for array in densities}) > 1
    main = _main_group(arrays, densities, request)

    chosen = {array.heading.text: array for array in groups.pop(main, [])}
    own_names = set(chosen)
    named = {name.lstrip("/") for name in request.spec.columns.values()}
    # Scalars and small tables of constants sit beside a series, and may differ freely.
    least_size = min((array.values.size for array in densities), default=2)
    has_own_times = any(is_time_title(array.heading) for array in chosen.values())
    for group, members in groups.items():
        # A group with densities of its own may be another satellite's, also on the same stamps.
        is_rival = has_rivals and has_own_times and any(array.heading.is_density for array in members)
        if (is_rival or _are_two_satellites(main, group)) and not any(array.path in named for array in members):
            continue
        series = [array for array in members if array.values.size >= least_size]
        clash = next((array for array in series if _clashes(array, chosen, has_rivals)), None)
        if clash is None:
            others = [array for array in members if not (has_rivals and array.heading.is_density)]
            chosen = {array.heading.text: array for array in others} | chosen
        elif clash.heading.text not in own_names:
            raise request.error(
                f"'{chosen[clash.heading.text].path}' and '{clash.path}' differ, and either could go with the track; "
                "save each track in a file of its own"
            )

    columns = {}
    for array in chosen.values():
        # The provenance must tell obs.density from msis.density.
        is_titled_in_full = array.path in named or (has_rivals and array.heading.is_density)
        title = array.path if is_titled_in_full else array.heading.text
        columns[ColumnHeading(title, array.heading.stated_unit)] = array.values
    return columns


def _main_group(arrays: list[GroupedArray], densities: list[GroupedArray], request: Request) -> str:
    """Find the group of the density that the user named, else of any named column, else of the only densities."""
    columns = request.spec.columns
    for wanted in (columns.get("density"), *columns.values()):
        groups = {array.group for array in arrays if array.path == (wanted or "").lstrip("/")}
        if not groups and wanted == columns.get("density"):
            groups = {array.group for array in arrays if wanted in (array.heading.text, array.group[:-1])}
        if len(groups) == 1:
            return groups.pop()
    groups = {array.group for array in densities}
    if len(groups) > 1 and request.purpose != "positions":
        paths = [array.path for array in densities]
        titles = ", ".join(f"'{path}'" for path in paths[:_MOST_NAMED])
        option = request.option("columns.density", *paths[:_MOST_NAMED])
        raise request.error(f"it has densities in several groups ({titles}); name one with {option}")
    if len(groups) == 1 and request.purpose != "positions":
        return groups.pop()
    return ""


def _are_two_satellites(group: str, other_group: str) -> bool:
    """Tell whether two groups are named after different satellites of the catalog, as swarmA and swarmB are."""
    names = {configs.satellite_name(group), configs.satellite_name(other_group)}
    return len(names) == 2 and names <= configs.satellites().keys()


def _clashes(array: GroupedArray, chosen: dict[str, GroupedArray], has_rivals: bool) -> bool:
    """Tell whether a series has the name of one that was chosen, and other values. Rival densities are meant to."""
    other = chosen.get(array.heading.text)
    if other is None or (has_rivals and array.heading.is_density):
        return False
    are_floats = array.values.dtype.kind == other.values.dtype.kind == "f"
    return not np.array_equal(array.values, other.values, equal_nan=are_floats)
