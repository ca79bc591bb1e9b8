"""Named columns, whether they come from text, a spreadsheet or a binary file."""

from abc import ABC, abstractmethod

from thermoscore.core.errors import InputError
from thermoscore.core.times import Floats
from thermoscore.formats.reading import Request
from thermoscore.formats.tables.headings import ColumnHeading


class InputTable(ABC):
    """Named columns of n rows. Each is converted only when asked for, so that unused ones cannot fail.

    A format with named columns wraps them in a subclass and calls `interpret.to_reading`, which works out what they
    mean. TextTable serves for text and ArrayTable for arrays, so a new subclass is seldom needed.

    Attributes:
        headings: The columns' titles and units. A column is known by its index in this list.
        request: The file's name and the user's settings.
        gps: Whether the format itself says that its clock is GPS time.
        zero_is_good: Whether the format itself says that a flag of 0 is good, however many rows that drops.

    Example:
        >>> import numpy as np
        >>> from thermoscore.catalog.schema import FileSpec
        >>> from thermoscore.formats.tables.interpret import to_reading
        >>> class NumberTable(InputTable):
        ...     def __init__(self, columns, request):
        ...         self.headings = [ColumnHeading(title) for title in columns]
        ...         self.request = request
        ...         self._columns = list(columns.values())
        ...     def numbers(self, column):
        ...         return np.array(self._columns[column], dtype=float)
        ...     def texts(self, column):
        ...         return None
        ...     def is_numeric(self, column):
        ...         return True
        >>> columns = {"mjd": [53504.25], "lat": [45], "lon": [120], "alt (m)": [405000], "density": [2e-12]}
        >>> to_reading(NumberTable(columns, Request("champ", FileSpec()))).altitude
        array([405.])
    """

    headings: list[ColumnHeading]
    request: Request
    gps: bool = False
    zero_is_good: bool = False

    @abstractmethod
    def numbers(self, column: int) -> Floats:
        """Convert a column to numbers.

        Args:
            column: An index into `headings`.

        Returns:
            float64 of shape (n,), in the file's own unit, with NaN where there is no value.

        Raises:
            InputError: A cell holds something else than a number.
        """

    @abstractmethod
    def texts(self, column: int) -> list[str] | None:
        """Convert a column to text.

        Args:
            column: An index into `headings`.

        Returns:
            The n cells without outer blanks, or None if the column holds numbers.
        """

    @abstractmethod
    def is_numeric(self, column: int) -> bool:
        """Tell whether `numbers` can read a column.

        Args:
            column: An index into `headings`.

        Returns:
            A judgement that may rest on the first rows alone.
        """

    def obeys_decimal(self) -> bool:
        """Tell whether the setting `decimal` bears on the table's numbers, or agrees with them."""
        return False

    def error(self, row: int, cause: str) -> InputError:
        """Build an error that names the file and a row. `row` counts from 0."""
        return self.request.error(f"row {row + 1}: {cause}")

    def title(self, column: int) -> str:
        """Return a column's title, or its number from 1 if it has none."""
        return self.headings[column].text or str(column + 1)

    def disagreement(self, role: str, columns: tuple[int, int], how: str) -> InputError:
        """Build the error for two columns that could each have a role. `how` says in what way they conflict."""
        first, second = map(self.title, columns)
        return self.request.error(
            f"'{first}' and '{second}' could each be the {role}, but {how}; name the right one with "
            f"{self.request.option(f'columns.{role}', first, second)}"
        )
