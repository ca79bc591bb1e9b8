"""What a result was read from."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Choice:
    """The column that was taken for a role, the unit in which it was read, and why."""

    role: str
    column: str
    unit: str
    reason: str


@dataclass(frozen=True)
class Origin:
    """A file, and how it was read."""

    name: str
    format: str
    sha256: str | None
    choices: tuple[Choice, ...] = ()
    clock: str | None = None

    def column(self, role: str) -> str | None:
        """The title of the column that was taken for a role."""
        return next((choice.column for choice in self.choices if choice.role == role), None)
