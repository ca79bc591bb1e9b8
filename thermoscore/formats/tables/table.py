"""Named columns, whether they come from text, a spreadsheet or a binary file."""

from abc import ABC, abstractmethod

from thermoscore.core.errors import InputError
from thermoscore.core.times import Floats
from thermoscore.formats.reading import Request
from thermoscore.formats.tables.headings import ColumnHeading


class InputTable(ABC):
    """Columns that are converted only when asked for, so that unused ones cannot fail."""

    headings: list[ColumnHeading]
    request: Request
    # True where the format itself says that its clock is GPS time, or that a flag of 0 is good.
    gps: bool = False
    zero_is_good: bool = False

    @abstractmethod
    def numbers(self, column: int) -> Floats:
        """The column as float64, with NaN where it has no value."""

    @abstractmethod
    def texts(self, column: int) -> list[str] | None:
        """The column as text, or None if it holds numbers."""

    @abstractmethod
    def is_numeric(self, column: int) -> bool:
        """Whether `numbers` can read the column, judged by its first rows."""

    def error(self, row: int, cause: str) -> InputError:
        """An error that names the file and the row, which counts from 0."""
        return self.request.error(f"row {row + 1}: {cause}")

    def title(self, column: int) -> str:
        """The column's title, or its number if it has none."""
        return self.headings[column].text or str(column + 1)

    def disagreement(self, role: str, columns: tuple[int, int], how: str) -> InputError:
        """The refusal of two columns that could each have a role."""
        titles = [self.title(column) for column in columns]
        return self.request.error(
            f"'{titles[0]}' and '{titles[1]}' could each be the {role}, but {how}; name the right one with "
            f"{self.request.option(f'columns.{role}', *titles)}"
        )
