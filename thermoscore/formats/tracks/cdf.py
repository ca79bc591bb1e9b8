"""Tracks in NASA's CDF, as ESA's products are."""

import re
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from thermoscore.core.errors import InputError
from thermoscore.formats.reading import Reading, Request
from thermoscore.formats.tables.arrays import UNIX_SECONDS, ArrayTable
from thermoscore.formats.tables.headings import ColumnHeading
from thermoscore.formats.tables.interpret import to_reading


def read_cdf(content: bytes, request: Request) -> Reading:
    """The file's one-dimensional variables as a table."""
    import cdflib

    columns: dict[ColumnHeading, np.ndarray] = {}
    # cdflib reads from disk only, and the content may have come out of a zip.
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "track.cdf"
        path.write_bytes(content)
        try:
            file = cdflib.CDF(path)
            for name in file.cdf_info().zVariables:
                values: Any = np.asarray(file.varget(name))
                unit = str(file.varattsget(name).get("UNITS", "m" if name == "altitude" else ""))
                if re.search("EPOCH|TT2000", file.varinq(name).Data_Type_Description):
                    values, unit = (
                        cdflib.cdfepoch.to_datetime(values).astype("datetime64[ms]").astype(float) / 1000,
                        UNIX_SECONDS,
                    )
                if values.ndim == 1:
                    columns[ColumnHeading(name, unit)] = values
            del file
        except Exception as error:  # A damaged file makes cdflib fail in many ways.
            raise InputError(f"{request.label}: the CDF file is damaged or cut short ({error})") from None
    table = ArrayTable(columns, request)
    table.zero_is_good = any(heading.name == "validity_flag" for heading in table.headings)
    return to_reading(table)
