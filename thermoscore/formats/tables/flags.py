"""Which rows a table's quality flag marks as bad."""

import numpy as np

from thermoscore.core.times import Mask
from thermoscore.formats.tables.columns import Roles, reason_for, rivals
from thermoscore.formats.tables.table import InputTable
from thermoscore.results.provenance import Column

# The values that keep a row: of a flag, and of a column that is titled as validity.
_GOOD_WORDS = {"", "0", "false", "ok", "good", "nominal"}
_VALID_WORDS = {"1", "true", "yes", "y"}
_SYNONYMS = ({"1", "true"}, {"0", "false"})


def read_flags(table: InputTable, roles: Roles) -> tuple[Mask, Column]:
    """Read the flag column as a mask of the bad rows. Also return the record of how it was read.

    A flag of 0 is good, unless the title or the user says otherwise. One that would drop most rows is refused.
    """
    request = table.request
    column = roles["flag"]
    bad = _bad_rows(table, column)
    for rival in rivals(table.headings, "flag", roles, request):
        if differing := int(np.count_nonzero(bad != _bad_rows(table, rival))):
            raise table.disagreement("flag", (column, rival), f"they differ in {differing:,} rows")

    good = _good_value(table, column)
    sense_is_known = request.spec.good_flag is not None or table.zero_is_good
    if not sense_is_known and np.count_nonzero(bad) > len(bad) / 2:
        usual = _commonest_value(table, column, bad)
        raise request.error(
            f"'{table.title(column)}' would drop {bad.mean():.0%} of the rows, so {usual} may mean good, not bad; "
            f"name the good value with {request.option('good_flag', usual, good)}"
        )
    return bad, Column("flag", table.title(column), "", f"{reason_for('flag', request)}; {good} is good")


def _is_validity(table: InputTable, column: int) -> bool:
    """Tell whether a column's title says that true is good."""
    return table.headings[column].name in ("valid", "is_valid")


def _good_value(table: InputTable, column: int) -> str:
    """Return the value that means good, for messages."""
    if table.request.spec.good_flag:
        return table.request.spec.good_flag
    return "1" if _is_validity(table, column) else "0"


def _good_words(table: InputTable, column: int) -> set[str]:
    """Return every spelling, in lower case, of the values that mean good."""
    chosen = table.request.spec.good_flag
    if chosen is None:
        return _VALID_WORDS if _is_validity(table, column) else _GOOD_WORDS
    words = {word.strip().lower() for word in chosen.split(",")}
    for synonyms in _SYNONYMS:
        if words & synonyms:
            words |= synonyms
    return words


def _bad_rows(table: InputTable, column: int) -> Mask:
    """Mark the rows whose flag is not a good one. Among numbers, an empty flag counts as 0."""
    good_words = _good_words(table, column)
    texts = table.texts(column)
    if texts is not None:
        return np.array([text.lower() not in good_words for text in texts], dtype=bool)
    # Adding 0 turns -0 into 0.
    values, index = np.unique(np.nan_to_num(table.numbers(column)) + 0.0, return_inverse=True)
    is_bad_value = np.array([f"{value:g}" not in good_words for value in values], dtype=bool)
    return is_bad_value[index]


def _commonest_value(table: InputTable, column: int, rows: Mask) -> str:
    """Return, as text, the value that a column has most often in these rows."""
    texts = table.texts(column)
    if texts is None:
        texts = [f"{value:g}" for value in table.numbers(column)]
    values, counts = np.unique(np.array(texts)[rows], return_counts=True)
    return str(values[np.argmax(counts)])
