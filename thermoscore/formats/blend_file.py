"""The file of an ensemble that was fitted across events."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

import numpy as np

from thermoscore.core.errors import InputError
from thermoscore.core.files.decoding import to_utf8
from thermoscore.core.files.json_files import as_record, load_json
from thermoscore.core.files.unpacking import peek

VERSION = 1
# Each member's orbit mean, its variation within the orbit, and the rise of its orbit mean over two spans.
TERMS = ("orbit_mean", "within_orbit", "rise_3h", "rise_12h")
# A key that only our files of weights have. Strict, since a file that matches may be replaced.
_OWN_KEY = re.compile(rb'"within_orbit"\s*:|"schemes"\s*:\s*\{\s*"ew"')
_WHAT = "a file of 'ensemble --across-events --save-weights'"


@dataclass(frozen=True)
class Fitted:
    """One satellite of one event that the weights were fitted on, with its span in UTC seconds."""

    event: str
    satellite: str
    start: float
    end: float


@dataclass(frozen=True)
class BlendWeights:
    """A fitted blend of models: ln(density in kg/m³) is `offset` plus each member's terms times its weights.

    Attributes:
        weights: By member, the weight of each of TERMS.
        offset: The constant in ln(density).
        fitted_on: The training data, on which the blend's scores are not out of sample.
        kind: Marks the file as a blend's.
        format_version: The version of the file's format.
    """

    weights: dict[str, dict[str, float]]
    offset: float
    fitted_on: list[Fitted] = field(default_factory=list)
    kind: Literal["blend"] = "blend"
    format_version: int = VERSION

    def __post_init__(self) -> None:
        if not self.weights or any(set(terms) != set(TERMS) for terms in self.weights.values()):
            raise ValueError(f"each member needs the weights {', '.join(TERMS)}")
        total = sum(terms["orbit_mean"] for terms in self.weights.values())
        if not (abs(total - 1) < 1e-6 and np.isfinite(self.offset)):
            raise ValueError("the weights of orbit_mean must add up to 1, and the offset be a number")


def is_weights_file(path: Path) -> bool:
    """Tell whether --save-weights wrote the file, with or without --across-events."""
    if not path.is_file():
        return False
    first_bytes, _ = peek(path)
    head = to_utf8(first_bytes).lstrip()
    return head.startswith(b"{") and bool(_OWN_KEY.search(head))


def read_blend(path: Path) -> BlendWeights:
    """Read a blend's weights. Raise InputError for a file of another kind or a later format, or one with a fault."""
    data = load_json(path, _WHAT)
    if "schemes" in data:
        raise InputError(f"{path}: these weights go with 'ensemble --weights'; a model needs {_WHAT}")
    version = data.get("format_version")
    if isinstance(version, int) and version > VERSION:
        raise InputError(f"{path}: format {version} needs a newer thermoscore; this one reads {VERSION}")
    return as_record(BlendWeights, data, path, _WHAT)
