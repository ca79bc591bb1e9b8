"""GITM's merged binary files: 3-D snapshots, and columns along a satellite's track.

They consist of Fortran records, each between two markers that give its length. For each time there are the version, the
grid's size, the number of variables, each variable's name, the date, and then each variable's values.
"""

import math
import re
import struct
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

import numpy as np

from thermoscore.core.times import HOUR, MINUTE, Floats, calendar_seconds
from thermoscore.formats.grids.arranging import (
    GHOST_CELLS,
    cropped,
    ghosts_were_cut,
    in_rising_order,
    without_horizontal_ghosts,
    without_vertical_ghosts,
)
from thermoscore.formats.grids.field import Field, GridFile
from thermoscore.formats.grids.limits import SizeLimits, within_memory
from thermoscore.formats.reading import NoDensityError, Request, fixed_columns

# The model's own mass unit, which is 0.7% above the true one.
MASS_UNIT_KG = 1.6726e-27
# The masses of the species, by their names without blanks.
_SPECIES = {"[O(!U3!NP)]": 16, "[O!D2!N]": 32, "[N!D2!N]": 28, "[N(!U4!NS)]": 14, "[NO]": 30, "[He]": 4}

_MARKER_BYTES = 4
_FLOAT_BYTES = 8
# The header's parts, as `struct` reads them. The first gives the version's marker, the three sizes and the count.
_SIZES_RECORDS = "i16x3i8xi4x"
_NAME_RECORD_BYTES = 48
_DATE_RECORD = "4x7i4x"

# Every file begins with these variables, in radians and m.
_COORDINATES = range(3)
_LONGITUDE, _LATITUDE, _ALTITUDE = _COORDINATES
_PLAUSIBLE_VARIABLE_COUNTS = range(3, 1000)
# Two of the model's own, between the ghost cells.
_LEAST_LEVELS = 2 + 2 * GHOST_CELLS
_SAME_RADIANS = 1e-6


def is_gitm_binary(head: bytes) -> bool:
    """Tell whether a file begins with a Fortran record of one 64-bit number, in either byte order."""
    markers = (_FLOAT_BYTES.to_bytes(_MARKER_BYTES, "little"), _FLOAT_BYTES.to_bytes(_MARKER_BYTES, "big"))
    return head[:4] in markers and head[:4] == head[12:16]


@dataclass(frozen=True)
class _GitmHeader:
    """The header of one time in a file.

    Attributes:
        time: In UTC seconds.
        shape: The numbers of levels, latitudes and longitudes.
        names: The variables' names, without blanks.
        byte_order: "<" or ">".
        data_start: The position in the file of the first variable's record.
    """

    time: float
    shape: tuple[int, int, int]
    names: list[str]
    byte_order: str
    data_start: int

    @property
    def _array_bytes(self) -> int:
        return _FLOAT_BYTES * self.shape[0] * self.shape[1] * self.shape[2]

    def _record_start(self, variable: int) -> int:
        return self.data_start + variable * (self._array_bytes + 2 * _MARKER_BYTES)

    @property
    def data_end(self) -> int:
        """The position in the file just after the last variable's record."""
        return self._record_start(len(self.names))

    def read(self, file: BinaryIO, variable: int) -> Floats:
        """Read the variable of this number, as an array of shape (level, latitude, longitude)."""
        file.seek(self._record_start(variable) + _MARKER_BYTES)
        return np.frombuffer(file.read(self._array_bytes), f"{self.byte_order}f8").reshape(self.shape)

    @property
    def density_terms(self) -> dict[int, float]:
        """The number and weight of each variable in the sum that gives kg/m³; empty if the file has no density."""
        for variable, name in enumerate(self.names):
            if name in ("Rho", "Rho(kg/m3)"):
                return {variable: 1.0}
        if not all(name in self.names for name in _SPECIES):
            return {}
        return {self.names.index(name): mass * MASS_UNIT_KG for name, mass in _SPECIES.items()}


def open_gitm(path: Path, request: Request) -> GridFile:
    """Describe a binary file from its headers. Only the variables that are needed are read later."""
    headers = _read_headers(path, request)
    first = headers[0]
    if not first.density_terms or first.shape[0] < _LEAST_LEVELS:
        raise NoDensityError(f"{request.label}: this GITM file holds no mass density on levels")
    limits = SizeLimits(path)
    for header in headers:
        limits.check_variable(header.names[_ALTITUDE], header.shape, chunk_shape=None)
        # Each cell's three coordinates are read along with its density.
        array_count = len(_COORDINATES) + len(header.density_terms)
        limits.check_at_once("one snapshot with its coordinates", array_count * math.prod(header.shape))
    holds_columns = first.shape[1:] == (1, 1)

    def snapshots(indices: list[int], lowest_km: float) -> Iterator[Field]:
        with within_memory(path), path.open("rb") as file:
            for index in indices:
                field = _read_field(file, headers[index], request)
                if holds_columns:
                    yield cropped(field, levels=slice(GHOST_CELLS, -GHOST_CELLS))
                else:
                    yield _without_ghosts(field, path.name)

    format_name = "GITM"
    stream = ""
    if holds_columns:
        format_name = "GITM satellite columns"
        # Each satellite has its own files, whose names differ only in the time.
        stream = re.sub(r"_t\d{6}_\d{6}.*", "", path.name)
    density_names = ", ".join(first.names[variable] for variable in first.density_terms)
    return GridFile(
        path=path,
        format=format_name,
        times=np.array([header.time for header in headers]),
        snapshots=snapshots,
        stream=stream,
        has_profiles=holds_columns,
        choices=fixed_columns(density=(density_names, "kg/m3"), altitude=("Altitude", "m")),
    )


def _read_headers(path: Path, request: Request) -> list[_GitmHeader]:
    """Read the header of each time in a file, and check that all their data are there."""
    headers = []
    size = path.stat().st_size
    position = 0
    with path.open("rb") as file:
        byte_order = "<" if file.read(1) == b"\x08" else ">"
        while position < size:
            try:
                header = _read_header(file, position, byte_order, request)
            except struct.error:
                raise request.error("the file is cut short") from None
            headers.append(header)
            position = header.data_end
    if position > size:
        raise request.error("the file is cut short")
    return headers


def _read_header(file: BinaryIO, position: int, byte_order: str, request: Request) -> _GitmHeader:
    """Read the header at a position. Raise struct.error if the file ends within it."""
    file.seek(position)
    marker, longitudes, latitudes, levels, variable_count = _read_integers(file, byte_order + _SIZES_RECORDS)
    shape = (levels, latitudes, longitudes)
    if marker != _FLOAT_BYTES or min(shape) < 1 or variable_count not in _PLAUSIBLE_VARIABLE_COUNTS:
        raise request.error(f"the GITM header at byte {position:,} is damaged")

    names = []
    for _ in range(variable_count):
        name = file.read(_NAME_RECORD_BYTES)[_MARKER_BYTES:-_MARKER_BYTES]
        names.append(name.decode("latin-1").replace(" ", ""))

    year, month, day, hour, minute, second, millisecond = _read_integers(file, byte_order + _DATE_RECORD)
    time = float(calendar_seconds(year, month, day)) + hour * HOUR + minute * MINUTE + second + millisecond / 1000
    return _GitmHeader(time=time, shape=shape, names=names, byte_order=byte_order, data_start=file.tell())


def _read_integers(file: BinaryIO, struct_format: str) -> tuple[int, ...]:
    return struct.unpack(struct_format, file.read(struct.calcsize(struct_format)))


def _read_field(file: BinaryIO, header: _GitmHeader, request: Request) -> Field:
    """Read one snapshot in the file's order, with its ghost cells."""
    longitude = header.read(file, _LONGITUDE)
    latitude = header.read(file, _LATITUDE)
    height = header.read(file, _ALTITUDE)
    terms = [header.read(file, variable) * weight for variable, weight in header.density_terms.items()]
    if np.ptp(longitude, axis=1).max() > _SAME_RADIANS or np.ptp(latitude, axis=2).max() > _SAME_RADIANS:
        raise request.error("its grid is not a product of longitudes and latitudes")
    return Field(
        longitude=np.degrees(longitude[0, 0]),
        latitude=np.degrees(latitude[0, :, 0]),
        height=height,
        density=np.sum(terms, axis=0),
        km_per_unit=1e-3,
    )


def _without_ghosts(field: Field, file_name: str) -> Field:
    """Sort a 3-D snapshot and drop its ghost cells. 3DHME files have them only above and below."""
    has_only_vertical_ghosts = ghosts_were_cut(field.longitude) or file_name.startswith("3DHME")
    field = without_vertical_ghosts(in_rising_order(field))
    if has_only_vertical_ghosts:
        return field
    return without_horizontal_ghosts(field)
