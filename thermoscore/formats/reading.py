"""What every reader returns, and the settings that it may be given."""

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


@dataclass(frozen=True)
class Request:
    """One file to be read as the satellite or model `name`."""

    name: str
    spec: FileSpec
    purpose: Purpose = "observed"
    label: str = ""
    file_name: str = ""
    # The times that are wanted, for formats that compute their rows.
    span: Span = (EARLIEST, LATEST)
    # What stands between the name and the key in this file's settings.
    key_prefix: str = ""

    def error(self, cause: str, line: int | None = None) -> InputError:
        """An error that names the file, and the line if it is known."""
        return InputError(f"{self.label}{f', line {line}' if line else ''}: {cause}")

    def option(self, key: str, *values: str) -> str:
        """The words that tell the user how to settle a doubt."""
        others = f" (or {', '.join(values[1:])})" if values[1:] else ""
        return f"--set {self.name}.{self.key_prefix}{key}={values[0]}{others}"


@dataclass(frozen=True)
class Reading:
    """A file's rows in UTC, degrees, km and kg/m³, not yet sorted or cleaned. Absent positions are NaN."""

    time: Floats
    latitude: Floats
    longitude: Floats
    altitude: Floats
    density: Floats
    flagged: Mask | None = None
    # One label for the whole file, or one per row.
    satellite: str | NDArray[np.str_] | None = None
    sampling: Sampling = "point"
    average: WindowLength | None = None
    notes: list[str] = field(default_factory=list)
    choices: tuple[Column, ...] = ()
    # The clock of the file's stamps.
    clock: str = "UTC"
    # The titles of the other columns that could be a density.
    spare_densities: tuple[str, ...] = ()
    # When each row's forecast was issued.
    issued: Floats | None = None
    # A row each: the standard deviation of ln(density) alone, or ln(member / density) for each member.
    uncertainty: Floats | None = None
    # Whether the rows were worked out for the request's span alone, and so must not be kept for another.
    is_computed: bool = False

    def rows(self, chosen: Mask | Ints) -> "Reading":
        """The chosen rows alone."""
        arrays: dict[str, Any] = {
            name: value[chosen] for name, value in vars(self).items() if isinstance(value, np.ndarray)
        }
        return replace(self, **arrays)


def laid_out(**columns: tuple[str, str]) -> tuple[Column, ...]:
    """The choices of a format with a fixed layout, from each role's column and unit."""
    return tuple(Column(role, column, unit, "the format's layout") for role, (column, unit) in columns.items())
