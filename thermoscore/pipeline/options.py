"""What the user asked for."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from thermoscore.methods.base import Method
from thermoscore.methods.plain import Plain
from thermoscore.models.function import UserFunction


@dataclass(frozen=True)
class Options:
    """The command line's options as they were typed: `obs` holds NAME=PATH, and `settings` NAME.KEY=VALUE."""

    satellites: tuple[str, ...] = ()
    models: tuple[str, ...] = ()
    added_models: tuple[str, ...] = ()
    # Function objects from Python's `run`, by the model's name.
    functions: Mapping[str, UserFunction] = field(default_factory=dict)
    start: float | None = None
    end: float | None = None
    obs: tuple[str, ...] = ()
    settings: tuple[str, ...] = ()
    drivers: tuple[str, ...] = ()
    fresh_drivers: bool = False
    out: Path = Path("scorecards")
    formats: tuple[str, ...] = ("html", "pdf")
    offline: bool = False
    jobs: int | None = None
    scheduler: str | None = None
    allow_code: bool = False
    ballistic_coefficient: float = 0.01
    exact: bool = False
    published: tuple[str, ...] = ()
    method: Method = field(default_factory=Plain)
