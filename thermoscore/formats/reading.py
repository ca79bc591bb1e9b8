"""What every reader returns, and the settings that it may be given."""

from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from thermoscore.catalog.schema import FileSpec
from thermoscore.core.errors import InputError
from thermoscore.core.times import Floats, Ints, Mask

Sampling = Literal["point", "orbit-mean", "global-mean"]
Purpose = Literal["observed", "modelled", "positions"]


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

    def error(self, cause: str, line: int | None = None) -> InputError:
        """An error that names the file, and the line if it is known."""
        return InputError(f"{self.label}{f', line {line}' if line else ''}: {cause}")

    def option(self, key: str, *values: str) -> str:
        """The words that tell the user how to settle a doubt."""
        return f"--set {self.name}.{key}={values[0]}" + (f" (or {', '.join(values[1:])})" if values[1:] else "")


@dataclass(frozen=True)
class Reading:
    """A file's rows in UTC, degrees, km and kg/m³, not yet sorted or cleaned. Absent positions are NaN."""

    time: Floats
    latitude: Floats
    longitude: Floats
    altitude: Floats
    density: Floats
    flagged: Mask | None = None
    # One name for the whole file, or one per row.
    satellite: str | NDArray[np.str_] | None = None
    sampling: Sampling = "point"
    notes: list[str] = field(default_factory=list)

    def rows(self, chosen: Mask | Ints) -> "Reading":
        """The chosen rows alone."""
        arrays: dict[str, Any] = {
            name: value[chosen] for name, value in vars(self).items() if isinstance(value, np.ndarray)
        }
        return replace(self, **arrays)
