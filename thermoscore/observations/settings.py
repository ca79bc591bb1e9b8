"""Refusing a setting that nothing has used, since the user would take the result for one that has it."""

from collections.abc import Set

from thermoscore.catalog.schema import FileSpec
from thermoscore.core.errors import InputError

# These say what a spec is, and not how it is read.
_NO_SETTINGS = {"path", "name", "format", "command", "callable", "satellite"}
# The sources that each key is for.
_IS_FOR = {
    "columns": "a table's or grid's column that is read in that role",
    "density_unit": "densities that are read as they stand",
    "altitude_unit": "a column of heights",
    "latitude_unit": "a table's column of latitudes",
    "longitude_unit": "a table's column of longitudes",
    "date_order": "dates that are written as text in a table",
    "decimal": "numbers that are written with that mark in a table",
    "clock": "the time stamps of a track or an ephemeris, unless they name another zone themselves",
    "frame": "positions given as x, y and z in a table, an OEM or a Starlink ephemeris",
    "good_flag": "a table's flag column; name one with columns.flag",
    "select": "files that name their satellites",
    "average": "densities in track files",
    "normalised_km": "a satellite's densities in track files",
    "scale": "densities that are read from files or come from your own code",
    "preprocess": "single samples that are less than 80 s apart",
    "make_means": "single samples",
    "orbit": "a satellite's densities",
    "orbit_file": "the file that the setting orbit names",
    "window": "means over a window; say which with the setting average",
    "check_orbit": "a satellite's positions",
    "vires_dataset": "data from the archives",
    "interpolation": "gridded files",
    "max_gap_s": "files whose times are interpolated between",
    "needs": "a program or a function",
    "timeout_s": "a program, or a function that a model file names",
    "workdir": "a program, or a function that a model file names",
}


def given_keys(spec: FileSpec) -> list[str]:
    """List the keys that differ from their defaults, with each column's as columns.ROLE."""
    keys = []
    for key in spec.model_dump(exclude_defaults=True, exclude=_NO_SETTINGS):
        if key == "columns":
            keys += [f"columns.{role}" for role in spec.columns]
        else:
            keys.append(key)
    return keys


def refuse_unused(spec: FileSpec, used: Set[str], owner: str, source: str) -> None:
    """Raise InputError for the first setting whose key is not among those that were used.

    Args:
        spec: The settings.
        used: The keys that were obeyed.
        owner: What stands before a key in --set, such as "champ" or "champ.orbit_file".
        source: Words for what the settings were given to, such as a path.
    """
    for key in given_keys(spec):
        if key not in used:
            purpose = _IS_FOR[key.partition(".")[0]]
            raise InputError(f"{owner}.{key} has no effect on {source}, so remove it. It is for {purpose}")
