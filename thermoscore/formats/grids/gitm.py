"""GITM's merged binary files: 3-D snapshots, and columns along a satellite's track."""

import re
import struct
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

import numpy as np

from thermoscore.core.times import Floats, calendar_seconds
from thermoscore.formats.grids.arranging import GHOST_CELLS, cropped, ghosts_were_cut, rising, without_ghosts
from thermoscore.formats.grids.field import Field, GridFile
from thermoscore.formats.reading import NoDensityError, Request, laid_out

# Species by their names without blanks, and the model's own mass unit, which is 0.7% above the true one.
_SPECIES = {"[O(!U3!NP)]": 16, "[O!D2!N]": 32, "[N!D2!N]": 28, "[N(!U4!NS)]": 14, "[NO]": 30, "[He]": 4}
MASS_UNIT_KG = 1.6726e-27


def is_gitm_binary(head: bytes) -> bool:
    """Whether a file begins with a Fortran record of one 64-bit number, in either byte order."""
    return any(head[:4] == head[12:16] == (8).to_bytes(4, order) for order in ("little", "big"))


@dataclass(frozen=True)
class _Record:
    """The header of one time in a file."""

    time: float
    shape: tuple[int, int, int]
    names: list[str]
    byte_order: str
    data_start: int

    @property
    def _stride(self) -> int:
        return 8 + 8 * self.shape[0] * self.shape[1] * self.shape[2]

    @property
    def end(self) -> int:
        return self.data_start + len(self.names) * self._stride

    def read(self, file: BinaryIO, variable: int) -> Floats:
        file.seek(self.data_start + variable * self._stride + 4)
        return np.frombuffer(file.read(self._stride - 8), f"{self.byte_order}f8").reshape(self.shape)

    @property
    def density_terms(self) -> dict[int, float]:
        """The variables whose weighted sum is the mass density."""
        for index, name in enumerate(self.names):
            if re.fullmatch(r"Rho(\(kg/m3\))?", name):
                return {index: 1.0}
        if not all(name in self.names for name in _SPECIES):
            return {}
        return {self.names.index(name): mass * MASS_UNIT_KG for name, mass in _SPECIES.items()}


def _records(path: Path, request: Request) -> list[_Record]:
    records: list[_Record] = []
    size = path.stat().st_size
    with path.open("rb") as file:
        order = "<" if file.read(1) == b"\x08" else ">"
        while (start := records[-1].end if records else 0) < size:
            file.seek(start)
            try:
                marker, lons, lats, levels, count = struct.unpack(f"{order}i16x3i8xi4x", file.read(48))
                if marker != 8 or min(lons, lats, levels) < 1 or not 3 <= count < 1000:
                    raise request.error(f"the GITM header at byte {start:,} is damaged")
                names = [file.read(48)[4:44].decode("latin-1").replace(" ", "") for _ in range(count)]
                year, month, day, hour, minute, second, millisecond = struct.unpack(f"{order}4x7i4x", file.read(36))
            except struct.error:
                raise request.error("the file is cut short") from None
            time = float(calendar_seconds(year, month, day)) + hour * 3600 + minute * 60 + second + millisecond / 1000
            records.append(_Record(time, (levels, lats, lons), names, order, file.tell()))
    if records[-1].end > size:
        raise request.error("the file is cut short")
    return records


def open_gitm(path: Path, request: Request) -> GridFile:
    """The times in a file. Only the variables that are needed are read later."""
    records = _records(path, request)
    first = records[0]
    if not first.density_terms or first.shape[0] < 6:
        raise NoDensityError(f"{request.label}: this GITM file holds no mass density on levels")
    columns = first.shape[1:] == (1, 1)

    def snapshots(indices: list[int], lowest_km: float) -> Iterator[Field]:
        with path.open("rb") as file:
            for record in (records[index] for index in indices):
                longitude, latitude, height = (record.read(file, variable) for variable in range(3))
                density = np.sum([record.read(file, i) * mass for i, mass in record.density_terms.items()], axis=0)
                if np.ptp(longitude, axis=1).max() > 1e-6 or np.ptp(latitude, axis=2).max() > 1e-6:
                    raise request.error("its grid is not a product of longitudes and latitudes")
                field = Field(np.degrees(longitude[0, 0]), np.degrees(latitude[0, :, 0]), height, density, 1e-3)
                if columns:
                    yield cropped(field, slice(GHOST_CELLS, -GHOST_CELLS))
                else:
                    # 3DHME files have ghost cells only above and below.
                    is_bare = ghosts_were_cut(field.longitude) or path.name.startswith("3DHME")
                    yield without_ghosts(rising(field), across=not is_bare)

    times = np.array([record.time for record in records])
    stream = re.sub(r"_t\d{6}_\d{6}.*", "", path.name) if columns else ""
    source = ", ".join(first.names[index] for index in first.density_terms)
    choices = laid_out(density=(source, "kg/m3"), altitude=("Altitude", "m"))
    name = "GITM satellite columns" if columns else "GITM"
    return GridFile(path, name, times, snapshots, stream, columns=columns, choices=choices)
