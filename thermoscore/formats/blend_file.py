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
# Strict, since a file that matches may be replaced.
_OWN_KEY = re.compile(rb'"within_orbit"\s*:|"schemes"\s*:\s*\{\s*"ew"')
_WHAT = "a file of 'ensemble --across-events --save-weights'"


@dataclass(frozen=True)
class Fitted:
    """One satellite of one event that the weights were fitted on."""

    event: str
    satellite: str
    start: float
    end: float


@dataclass(frozen=True)
class BlendWeights:
    """ln(density in kg/m³) is `offset` plus each member's terms times its weights."""

    weights: dict[str, dict[str, float]]
    offset: float
    fitted_on: list[Fitted] = field(default_factory=list)
    kind: Literal["blend"] = "blend"
    format_version: int = VERSION

    def __post_init__(self) -> None:
        if not self.weights or any(set(terms) != set(TERMS) for terms in self.weights.values()):
            raise ValueError(f"each member needs the weights {', '.join(TERMS)}")
        if not abs(sum(terms[TERMS[0]] for terms in self.weights.values()) - 1) < 1e-6 or not np.isfinite(self.offset):
            raise ValueError(f"the weights of {TERMS[0]} must add up to 1, and the offset be a number")


def is_weights_file(path: Path) -> bool:
    """Whether the file is one of --save-weights, of either kind."""
    head = to_utf8(peek(path)[0]).lstrip() if path.is_file() else b""
    return head.startswith(b"{") and bool(_OWN_KEY.search(head))


def read_blend(path: Path) -> BlendWeights:
    """The weights, checked to be whole."""
    data = load_json(path, _WHAT)
    if "schemes" in data:
        raise InputError(f"{path}: these weights go with 'ensemble --weights'; a model needs {_WHAT}")
    if isinstance(data.get("format_version"), int) and data["format_version"] > VERSION:
        raise InputError(f"{path}: format {data['format_version']} needs a newer thermoscore; this one reads {VERSION}")
    return as_record(BlendWeights, data, path, _WHAT)
