"""The file of --save-weights."""

import json
from dataclasses import asdict, dataclass
from pathlib import Path

from thermoscore.core.files.writing import check_replaceable, write_file
from thermoscore.formats.blend_file import BlendWeights, is_weights_file
from thermoscore.methods.training import TrainedWeights
from thermoscore.store.versions import JsonFormat

WEIGHTS = JsonFormat("a file of --save-weights", TrainedWeights, version=1)


def check_weights_path(path: Path) -> None:
    """Refuse a path that holds a file of the user's. An empty one, as from mktemp, may be filled."""
    check_replaceable(path, _is_empty_or_weights, "--save-weights")


def _is_empty_or_weights(path: Path) -> bool:
    return path.stat().st_size == 0 or is_weights_file(path)


@dataclass(frozen=True)
class WeightsFile:
    """The file of one satellite's trained weights."""

    path: Path

    def read(self) -> TrainedWeights:
        """Read the weights, and check that they are whole and finite."""
        return WEIGHTS.read(self.path)

    def write(self, weights: TrainedWeights) -> None:
        """Replace the file, whole or not at all."""
        write_file(self.path, WEIGHTS.encode(weights))


@dataclass(frozen=True)
class BlendFile:
    """The file of the weights that --across-events fitted."""

    path: Path

    def write(self, weights: BlendWeights) -> None:
        """Replace the file, whole or not at all."""
        write_file(self.path, json.dumps(asdict(weights), indent=1) + "\n")
