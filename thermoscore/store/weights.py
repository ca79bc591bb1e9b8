"""The file of --save-weights."""

import json
from dataclasses import asdict, dataclass
from pathlib import Path

import numpy as np

from thermoscore.core.files.writing import check_replaceable, write_file
from thermoscore.formats.blend_file import BlendWeights, is_weights_file
from thermoscore.methods.training import TrainedWeights
from thermoscore.methods.weighting import Weights
from thermoscore.store.versions import JsonFormat

_SCHEMES = {"ew", "pw", "pwb", "rea", "iw", "nnls"}


@dataclass(frozen=True)
class _Scheme:
    weights: list[float]
    biases: list[float]
    epsilon: float | None = None


@dataclass(frozen=True)
class _Saved:
    """`levels` are the members' mean densities in training. They, the biases and epsilon are in kg/m³."""

    event: str
    satellite: str
    start: float
    end: float
    members: list[str]
    levels: list[float]
    schemes: dict[str, _Scheme]

    def __post_init__(self) -> None:
        lists = [self.levels]
        for scheme in self.schemes.values():
            lists += [scheme.weights, scheme.biases]
        if set(self.schemes) != _SCHEMES or any(len(values) != len(self.members) for values in lists):
            raise ValueError("it needs all six schemes, each with one weight and one bias per member")
        if not np.isfinite(lists).all() or min(self.levels, default=0) <= 0:
            raise ValueError("its numbers must be finite, and its levels positive")


WEIGHTS = JsonFormat("a file of --save-weights", _Saved, version=1)


def check_weights_path(path: Path) -> None:
    """Refuses a path that holds a file of the user's. An empty one, as from mktemp, may be filled."""
    check_replaceable(path, lambda file: not file.stat().st_size or is_weights_file(file), "--save-weights")


@dataclass(frozen=True)
class WeightsFile:
    """Trained weights at a path."""

    path: Path

    def read(self) -> TrainedWeights:
        """The weights, checked to be whole and finite."""
        saved = WEIGHTS.read(self.path)
        schemes = {name: Weights(s.weights, s.biases, s.epsilon) for name, s in saved.schemes.items()}
        return TrainedWeights(
            saved.event, saved.satellite, saved.start, saved.end, saved.members, saved.levels, schemes
        )

    def write(self, weights: TrainedWeights) -> None:
        """Replaces the file, whole or not at all."""
        schemes = {name: _Scheme(s.weights, s.biases, s.epsilon) for name, s in weights.schemes.items()}
        saved = _Saved(
            weights.event, weights.satellite, weights.start, weights.end, weights.members, weights.levels, schemes
        )
        write_file(self.path, WEIGHTS.encode(saved))


@dataclass(frozen=True)
class BlendFile:
    """The weights of --across-events at a path."""

    path: Path

    def write(self, weights: BlendWeights) -> None:
        """Replaces the file, whole or not at all."""
        write_file(self.path, json.dumps(asdict(weights), indent=1) + "\n")
