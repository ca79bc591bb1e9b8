"""Which rows a table's quality flag marks as bad."""

import numpy as np

from thermoscore.core.times import Mask
from thermoscore.formats.tables.columns import Roles, rivals, why
from thermoscore.formats.tables.table import InputTable
from thermoscore.results.provenance import Column

_GOOD_WORDS = {"", "0", "false", "ok", "good", "nominal"}
_VALID_WORDS = {"1", "true", "yes", "y"}


def read_flags(table: InputTable, roles: Roles) -> tuple[Mask, Column]:
    """A flag of 0 is good, unless the title or the user says otherwise. A flag that would drop most rows is refused."""
    column, request = roles["flag"], table.request
    bad, good = _bad_rows(table, column)
    for rival in rivals(table.headings, "flag", roles, request):
        if differing := int(np.count_nonzero(bad != _bad_rows(table, rival)[0])):
            raise table.disagreement("flag", (column, rival), f"they differ in {differing:,} rows")
    if request.spec.good_flag is None and not table.zero_is_good and np.count_nonzero(bad) > len(bad) / 2:
        texts = table.texts(column) or [f"{value:g}" for value in table.numbers(column)]
        values, counts = np.unique(np.array(texts)[bad], return_counts=True)
        usual = str(values[np.argmax(counts)])
        raise request.error(
            f"'{table.title(column)}' would drop {bad.mean():.0%} of the rows, so {usual} may mean good, not bad; "
            f"name the good value with {request.option('good_flag', usual, good)}"
        )
    return bad, Column("flag", table.title(column), "", f"{why('flag', request)}; {good} is good")


def _bad_rows(table: InputTable, column: int) -> tuple[Mask, str]:
    """The rows to drop, and the value that means good."""
    chosen, texts = table.request.spec.good_flag, table.texts(column)
    means_valid = table.headings[column].name in ("valid", "is_valid")
    if chosen is not None:
        words = {word.strip().lower() for word in chosen.split(",")}
        words |= {"true"} if "1" in words else set()
        words |= {"1"} if "true" in words else set()
        words |= {"0", "false"} if words & {"0", "false"} else set()
    else:
        words = _VALID_WORDS if means_valid else _GOOD_WORDS
    good = chosen or ("1" if means_valid else "0")
    if texts is not None:
        return np.array([text.lower() not in words for text in texts], dtype=bool), good
    values, index = np.unique(np.nan_to_num(table.numbers(column)) + 0.0, return_inverse=True)
    return np.array([f"{value:g}" not in words for value in values], dtype=bool)[index], good
