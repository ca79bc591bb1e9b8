"""The part of scores.json that says what the scores were made from."""

from dataclasses import dataclass, field
from typing import Literal


@dataclass(frozen=True)
class Column:
    """The column that was taken for a role, and the unit in which it was read."""

    role: str
    title: str
    unit: str


@dataclass(frozen=True)
class Origin:
    """A file that a result was made from."""

    name: str
    format: str
    sha256: str | None
    columns: list[Column] = field(default_factory=list)
    clock: str | None = None


@dataclass(frozen=True)
class DriverUse:
    """Provenance of one table. `digest` covers only the values in force during the run."""

    table: str
    files: list[Origin]
    digest: str
    repairs: list[str]
    release: str | None = None


@dataclass(frozen=True)
class ObservationRecord:
    """`digest` covers the times, places and densities that were scored."""

    satellite: str
    description: str
    samples: int
    cadence_s: float
    mean_altitude_km: float | None
    dropped: dict[str, int]
    files: list[Origin]
    digest: str
    bundled: bool = False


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
    """`software` holds each package's version."""

    software: dict[str, str]
    observations: list[ObservationRecord]
    models: list[ModelRecord]
    drivers: list[DriverUse]

    @property
    def set_release(self) -> str | None:
        """The release of SET's solar indices, if JB2008 or another model was given them."""
        for use in self.drivers:
            if use.table == "solfsmy":
                # Release 0.1 stored it with the file alone.
                return use.release or next((file.format.partition(", release ")[2] for file in use.files), None) or None
        return None
