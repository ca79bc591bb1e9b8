"""Tracks in NASA's CDF, as ESA's products are."""

import re
import tempfile
from pathlib import Path

import numpy as np

from thermoscore.core.errors import InputError
from thermoscore.formats.reading import Reading, Request
from thermoscore.formats.tables.arrays import UNIX_SECONDS, ArrayTable
from thermoscore.formats.tables.headings import ColumnHeading
from thermoscore.formats.tables.interpret import to_reading
from thermoscore.formats.tracks.sizes import SizeBudget

# The first bytes of a file of version 3 and of version 2.6, and where each has its size if it is compressed whole.
_UNPACKED_SIZE_AT = {b"\xcd\xf3\x00\x01": (28, 36), b"\xcd\xf2\x60\x02": (20, 24)}
_COMPRESSED = b"\xcc\xcc\x00\x01"


def is_cdf(content: bytes) -> bool:
    """Tell whether the content is a CDF file."""
    return content[:4] in _UNPACKED_SIZE_AT


def read_cdf(content: bytes, request: Request) -> Reading:
    """Read the file's one-dimensional variables as the columns of a table."""
    if content[4:8] == _COMPRESSED:
        start, end = _UNPACKED_SIZE_AT[content[:4]]
        SizeBudget(content, request).take("the unpacked file", [1], int.from_bytes(content[start:end], "big"))
    # cdflib reads from disk only, and the content may have come out of a zip.
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "track.cdf"
        path.write_bytes(content)
        columns = _read_variables(path, request, SizeBudget(content, request))
    table = ArrayTable(columns, request)
    table.zero_is_good = any(heading.name == "validity_flag" for heading in table.headings)
    return to_reading(table)


def _read_variables(path: Path, request: Request, budget: SizeBudget) -> dict[ColumnHeading, np.ndarray]:
    """Read the one-dimensional variables, with CDF's time types as Unix seconds."""
    import cdflib

    columns = {}
    try:
        file = cdflib.CDF(path)
        for name in file.cdf_info().zVariables:
            declared = file.varinq(name)
            budget.take(name, [declared.Last_Rec + 1, *declared.Dim_Sizes], declared.Num_Elements)
            values = np.asarray(file.varget(name))
            default_unit = "m" if name == "altitude" else ""
            unit = str(file.varattsget(name).get("UNITS", default_unit))
            if re.search("EPOCH|TT2000", declared.Data_Type_Description):
                values = cdflib.cdfepoch.to_datetime(values).astype("datetime64[ms]").astype(float) / 1000
                unit = UNIX_SECONDS
            if values.ndim == 1:
                columns[ColumnHeading(name, unit)] = values
    except InputError:
        raise
    except Exception as error:  # A damaged file makes cdflib fail in many ways.
        raise request.error(f"the CDF file is damaged or cut short ({error})") from None
    return columns
