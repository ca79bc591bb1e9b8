"""CCMC's published score files: one model's scores by storm, satellite and phase."""

from pathlib import Path

from pydantic import BaseModel, Field

from thermoscore.catalog.schema import Time
from thermoscore.core.files.json_files import as_record, load_json

_WHAT = "one of CCMC's score files"


class PublishedPhase(BaseModel):
    """A phase's scores, which may be absent, NaN or a fill value."""

    mean_oc: float | None = Field(None, alias="mean_OC")
    std_oc: float | None = Field(None, alias="stddev_OC")
    r: float | None = Field(None, alias="R")
    debiased_mean_oc: float | None = Field(None, alias="debias_mean_OC")

    @property
    def values(self) -> dict[str, float]:
        """The valid scores by our names: none unless the three main ones are."""
        if not self.are_valid:
            return {}
        scores = self.model_dump()
        if self.debiased_mean_oc is None or not self.debiased_mean_oc > 0:
            del scores["debiased_mean_oc"]
        return scores

    @property
    def are_valid(self) -> bool:
        """Whether mean, spread and correlation are there and possible."""
        if self.mean_oc is None or self.std_oc is None or self.r is None:
            return False
        return self.mean_oc > 0 and self.std_oc > 0 and abs(self.r) <= 1


class ScoredStorm(BaseModel):
    """One storm's published scores.

    Attributes:
        t_peak: The end of the main phase, in UTC seconds.
        t3: The end of the recovery phase, in UTC seconds.
        satellites: The scores by satellite and phase, under CCMC's names.
    """

    t_peak: Time
    t3: Time
    satellites: dict[str, dict[str, PublishedPhase]]


class ScoreFile(BaseModel):
    """One model's published scores. `solution` is CCMC's name for the model, and `events` has CCMC's storm ids."""

    solution: str
    events: dict[str, ScoredStorm]
    checksum: str = ""


def read_score_file(path: Path) -> ScoreFile:
    """Read one of CCMC's score files."""
    return as_record(ScoreFile, load_json(path, _WHAT), path, _WHAT)
