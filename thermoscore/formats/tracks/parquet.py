"""Tracks in Parquet."""

import io
from typing import Any

from thermoscore.formats.reading import Reading, Request
from thermoscore.formats.tables.arrays import ArrayTable
from thermoscore.formats.tables.headings import ColumnHeading
from thermoscore.formats.tables.interpret import to_reading
from thermoscore.formats.tracks.sizes import NUMBER_BYTES, SizeBudget


def read_parquet(content: bytes, request: Request) -> Reading:
    """Read the file's columns, a stored pandas index among them. Times with a zone come as UTC."""
    try:
        import pyarrow
    except ImportError:
        raise request.error(
            "Parquet needs pyarrow: install thermoscore with its 'parquet' extra, or save the table as CSV"
        ) from None
    try:
        table = _read_within_limits(content, SizeBudget(content, request))
        columns = {ColumnHeading(name): table[name].to_numpy() for name in table.column_names}
    except (pyarrow.ArrowException, OSError, ValueError, KeyError) as error:
        raise request.error(f"the Parquet file is damaged or cut short ({error})") from None
    return to_reading(ArrayTable(columns, request))


def _read_within_limits(content: bytes, budget: SizeBudget) -> Any:
    """Read the file as one of pyarrow's tables, after counting the sizes that it declares."""
    import pyarrow
    from pyarrow import compute, parquet

    metadata = parquet.read_metadata(io.BytesIO(content))
    texts = set()
    for group in map(metadata.row_group, range(metadata.num_row_groups)):
        for column in map(group.column, range(group.num_columns)):
            values = max(column.num_values, group.num_rows, column.total_uncompressed_size // NUMBER_BYTES)
            budget.take(column.path_in_schema, [values])
            if column.physical_type == "BYTE_ARRAY":
                texts.add(column.path_in_schema)

    # A text that repeats is stored once, so its size shows only in the dictionary.
    table = parquet.ParquetFile(io.BytesIO(content), read_dictionary=sorted(texts)).read(use_threads=False)
    for name, column in zip(table.column_names, table.columns, strict=True):
        if pyarrow.types.is_dictionary(column.type) and name in texts:
            for chunk in column.chunks:
                lengths = compute.binary_length(chunk.dictionary).take(chunk.indices)
                budget.take(name, [1], compute.sum(lengths).as_py() or 0)
    return table
