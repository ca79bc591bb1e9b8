"""The part of scores.json that says what the scores were made from."""

from dataclasses import dataclass
from typing import Annotated, Literal

from pydantic import Field


@dataclass(frozen=True)
class Column:
    """The column of a file that was taken for a role, and the unit in which it was read."""

    role: str
    title: str
    unit: str
    # Why it was taken. `inspect` shows this, and scores.json does not hold it.
    reason: Annotated[str, Field(exclude=True)] = ""


@dataclass(frozen=True)
class Origin:
    """A file that a result was made from, and how it was read."""

    name: str
    format: str
    sha256: str | None
    columns: tuple[Column, ...] = ()
    clock: str | None = None

    def column(self, role: str) -> str | None:
        """Return the title of the column that was taken for a role, or None."""
        for column in self.columns:
            if column.role == role:
                return column.title
        return None


@dataclass(frozen=True)
class DriverUse:
    """The provenance of one driver table. `digest` covers only the values in force during the run."""

    table: str
    files: list[Origin]
    digest: str
    repairs: list[str]
    release: str | None = None


@dataclass(frozen=True)
class ObservationRecord:
    """One satellite's observations. `digest` is a checksum of the times, places and densities that were scored."""

    satellite: str
    description: str
    samples: int
    cadence_s: float
    mean_altitude_km: float | None
    dropped: dict[str, int]
    files: list[Origin]
    digest: str
    bundled: bool = False

    @property
    def was_described_as_global_mean(self) -> bool:
        """Whether it has the words by which alone releases 0.1 and 0.2 marked global means. They cannot change."""
        return self.description.startswith("daily global means from ")


@dataclass(frozen=True)
class ModelRecord:
    """One model on one satellite, with the samples that it lacks counted by reason."""

    satellite: str
    model: str
    description: str
    missing: dict[str, int]
    files: list[Origin]
    evaluation: Literal["exact", "interpolated"] = "exact"


@dataclass(frozen=True)
class Provenance:
    """What a result was made from. `software` holds each package's version."""

    software: dict[str, str]
    observations: list[ObservationRecord]
    models: list[ModelRecord]
    drivers: list[DriverUse]

    @property
    def set_release(self) -> str | None:
        """The release of SET's solar indices, if JB2008 or another model was given them."""
        for use in self.drivers:
            if use.table != "solfsmy":
                continue
            if use.release or not use.files:
                return use.release
            # Release 0.1 stored it only at the end of the file's format.
            return use.files[0].format.partition(", release ")[2] or None
        return None
