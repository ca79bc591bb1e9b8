"""Tracks in Parquet."""

import io

from thermoscore.formats.reading import Reading, Request
from thermoscore.formats.tables.arrays import ArrayTable
from thermoscore.formats.tables.headings import ColumnHeading
from thermoscore.formats.tables.interpret import to_reading


def read_parquet(content: bytes, request: Request) -> Reading:
    """Read the file's columns, a stored pandas index among them. Times with a zone come as UTC."""
    try:
        import pyarrow
        from pyarrow import parquet
    except ImportError:
        raise request.error(
            "Parquet needs pyarrow: install thermoscore with its 'parquet' extra, or save the table as CSV"
        ) from None
    try:
        table = parquet.read_table(io.BytesIO(content))
        columns = {ColumnHeading(name): table[name].to_numpy() for name in table.column_names}
    except (pyarrow.ArrowException, OSError) as error:
        raise request.error(f"the Parquet file is damaged or cut short ({error})") from None
    return to_reading(ArrayTable(columns, request))
