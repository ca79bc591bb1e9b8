"""The interface of a track reader: it takes a file's bytes and a `Request`, and returns a `Reading`.

A reader converts to the package's units. It need not sort the rows, drop bad ones, or check that they are plausible.
It raises `request.error(...)` for a fault in the file, and NoDensityError for a file that holds no track.
To add one, list it in `formats/tracks/detect.py`.

Example:
    >>> def read_hourly(text: bytes, request: Request) -> Reading:
    ...     rows = np.loadtxt(text.splitlines(), ndmin=2)
    ...     if rows.shape[1] != 5:
    ...         raise request.error("a row must have 5 fields")
    ...     hours, latitude, longitude, metres, grams_per_cm3 = rows.T
    ...     return Reading(
    ...         time=hours * 3600,
    ...         latitude=latitude,
    ...         longitude=longitude,
    ...         altitude=metres / 1000,
    ...         density=grams_per_cm3 * 1000,
    ...         choices=fixed_columns(altitude=("field 4", "m"), density=("field 5", "g/cm3")),
    ...     )
    >>> request = Request("champ", FileSpec(), label="may.txt")
    >>> read_hourly(b"310000 45 120 405000 2e-15", request).altitude
    array([405.])
    >>> read_hourly(b"310000 45", request)
    Traceback (most recent call last):
    thermoscore.core.errors.InputError: may.txt: a row must have 5 fields
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from thermoscore.catalog.schema import FileSpec
from thermoscore.core.errors import InputError
from thermoscore.core.times import EARLIEST, LATEST, Floats, Ints, Mask, Span
from thermoscore.results.provenance import Column

# Single samples; means over a window at each stamp; and UTC days' means along an orbit, or over the globe.
Sampling = Literal["point", "mean", "orbit-mean", "global-mean"]
Purpose = Literal["observed", "modelled", "positions"]
# The window of a "mean": seconds, or one orbit.
WindowLength = float | Literal["orbit"]


class NoDensityError(InputError):
    """The file is of no known format or holds no density; among other files, it can be passed over."""


class OrbitOnlyError(NoDensityError):
    """The file is of a format that holds an orbit and never a density."""


@dataclass(frozen=True)
class Request:
    """All that a reader is told about a file, apart from its bytes.

    Attributes:
        name: The satellite or model that the file is read as.
        spec: The user's settings for it. They override what the file says.
        purpose: What is wanted: "observed" or "modelled" densities, which decides among several density columns, or
            "positions" alone, for which the file needs no density.
        label: How messages name the file, such as "data/may.zip (day1.txt)".
        file_name: The name of the file, or of the file inside an archive, for formats that keep a date in it.
        span: The UTC seconds that are wanted. A reader need not heed this.
        key_prefix: What stands between the name and the key in the file's --set options, such as "orbit_file.".
    """

    name: str
    spec: FileSpec
    purpose: Purpose = "observed"
    label: str = ""
    file_name: str = ""
    span: Span = (EARLIEST, LATEST)
    key_prefix: str = ""

    def error(self, cause: str, line: int | None = None) -> InputError:
        """Build an error that names the file, for the caller to raise.

        Args:
            cause: What is wrong and how to mend it, in lower case and without a full stop.
            line: The number, from 1, of the line at fault, if it is known.

        Returns:
            An error such as "may.txt, line 7: CAUSE".
        """
        if line:
            return InputError(f"{self.label}, line {line}: {cause}")
        return InputError(f"{self.label}: {cause}")

    def option(self, key: str, *values: str) -> str:
        """Word the --set option with which the user can settle a doubt about the file.

        Args:
            key: A field of FileSpec, or "columns.ROLE".
            *values: One or more values to offer, the likeliest first.

        Returns:
            Words to put in a message.

        Example:
            >>> Request("champ", FileSpec()).option("altitude_unit", "km", "m")
            '--set champ.altitude_unit=km (or m)'
        """
        first, *others = values
        words = f"--set {self.name}.{self.key_prefix}{key}={first}"
        if others:
            words += f" (or {', '.join(others)})"
        return words


@dataclass(frozen=True)
class Reading:
    """A file's n rows in the package's units, not yet sorted or cleaned.

    Arrays have the shape (n,) unless stated otherwise, with NaN for a position or density that the file lacks.

    Attributes:
        time: Seconds since 1970-01-01 UTC. For a UTC day's mean, the midnight that begins it.
        latitude: Geodetic degrees north.
        longitude: Degrees east, from -180 or from 0.
        altitude: km above the ellipsoid.
        density: kg/m³.
        flagged: True for the rows that the file marks as bad; None if it has no flags.
        satellite: The file's own label for its satellite, or an array of one a row; None if it names none.
        sampling: What a row stands for: one sample ("point"), a mean over the window `average` ("mean"), or a UTC day's
            mean along the orbit ("orbit-mean") or over the globe at one height ("global-mean").
        average: The window of a "mean": seconds, or "orbit".
        notes: Sentences that warn the user of something in the file.
        choices: The column and unit that were taken for each role, for `inspect` and the provenance.
        clock: The clock that the file's stamps were on, such as "GPS". It is only reported; `time` is always UTC.
        spare_densities: The titles of the other columns that could be a density.
        issued: For forecasts, the UTC seconds at which each row's was issued.
        uncertainty: Of shape (n, 1), the standard deviation of ln(density); or of shape (n, members),
            ln(member / density).
        elements: For rows that are element sets and not positions, SGP4's elements, of shape (n, 9). `time` is then
            their epochs.
        created: When an ephemeris was made, in UTC seconds. Where several overlap, the latest counts.
        density_attributes: What the file says of its density besides the title, by the attribute's name in lower case.
        normalised_km: The fixed height to which the densities were normalised, if they are not the satellite's own.
        settings_used: The keys of the settings that the reader obeyed for this file, such as "clock" and
            "columns.time". The user's other settings are refused.
    """

    time: Floats
    latitude: Floats
    longitude: Floats
    altitude: Floats
    density: Floats
    flagged: Mask | None = None
    satellite: str | NDArray[np.str_] | None = None
    sampling: Sampling = "point"
    average: WindowLength | None = None
    notes: list[str] = field(default_factory=list)
    choices: tuple[Column, ...] = ()
    clock: str = "UTC"
    spare_densities: tuple[str, ...] = ()
    issued: Floats | None = None
    uncertainty: Floats | None = None
    elements: Floats | None = None
    created: float | None = None
    density_attributes: Mapping[str, object] = field(default_factory=dict)
    normalised_km: float | None = None
    settings_used: frozenset[str] = frozenset()

    def using(self, *keys: str) -> "Reading":
        """Return a reading that has these keys among its `settings_used` too."""
        return replace(self, settings_used=self.settings_used.union(keys))

    @property
    def density_title(self) -> str:
        """The title of the column that was taken for the density; empty for an orbit."""
        return next((choice.title for choice in self.choices if choice.role == "density"), "")

    def rows(self, chosen: Mask | Ints) -> "Reading":
        """Return a reading of the rows that a mask, or an array of indices, chooses."""
        arrays: dict[str, Any] = {}
        for name, value in vars(self).items():
            if isinstance(value, np.ndarray):
                arrays[name] = value[chosen]
        return replace(self, **arrays)


def fixed_columns(**columns: tuple[str, str]) -> tuple[Column, ...]:
    """Build `Reading.choices` for a format with a fixed layout. Each keyword is a role, given (title, unit)."""
    return tuple(Column(role, title, unit, "the format's layout") for role, (title, unit) in columns.items())
