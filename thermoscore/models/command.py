"""The user's own model as a program that reads and writes CSV."""

import io
import sys
import tempfile
from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd

from thermoscore.catalog.schema import ModelSpec
from thermoscore.core.errors import InputError
from thermoscore.core.files.decoding import to_utf8
from thermoscore.core.files.unpacking import read_bytes
from thermoscore.core.progress import progress
from thermoscore.core.times import Floats, iso_array
from thermoscore.core.track import Track
from thermoscore.formats.reading import Request
from thermoscore.formats.tables.delimited import BLANKS, split_line
from thermoscore.formats.tables.densities import find_density
from thermoscore.formats.tables.forecasts import is_std, log_std
from thermoscore.formats.tables.headings import ColumnHeading
from thermoscore.formats.units import to_density
from thermoscore.models.base import Context, Model, Output
from thermoscore.models.processes import run_process
from thermoscore.models.user_code import checked_output, input_table

_SHOWN_STDERR_BYTES = 4000


@dataclass
class Command(Model):
    """A program that is given a CSV file of samples and drivers, and writes their densities."""

    name: str
    spec: ModelSpec

    takes_drivers = True

    def evaluate(self, track: Track, context: Context) -> Output:
        """Runs the program once for the whole track."""
        table = input_table(track, context.drivers, self.spec).assign(time=iso_array(track.time))
        with tempfile.TemporaryDirectory(prefix="thermoscore-") as name, progress(f"Running {self.name}", None):
            folder = Path(name)
            table.to_csv(folder / "input.csv", index=False, float_format="%.10g", lineterminator="\n")
            values, unit, sigma = self._read(self._run(folder), table["time"])
        description = f"The user's program {Path((self.spec.command or [''])[0]).name}"
        return replace(checked_output(values, unit, track, self.spec, description), uncertainty=sigma)

    def _run(self, folder: Path) -> Path:
        """Runs the program and returns the file that holds its answer."""
        command = self.spec.command or []
        source, answer = folder / "input.csv", folder / "output.csv"
        arguments = [word.replace("{input}", str(source)).replace("{output}", str(answer)) for word in command]
        arguments[0] = sys.executable if arguments[0] == "{python}" else arguments[0]
        with source.open("rb") as stdin, (folder / "out").open("wb") as stdout, (folder / "err").open("wb") as stderr:
            try:
                failure = run_process(
                    arguments, self.spec.timeout_s, stdin=stdin, stdout=stdout, stderr=stderr, cwd=self.spec.workdir
                )
            except (OSError, ValueError) as error:
                raise InputError(f"model {self.name}: '{command[0]}' cannot be started: {error}") from None
        answer = answer if any("{output}" in word for word in command) else folder / "out"
        if failure or not answer.exists() or not answer.stat().st_size:
            said = (folder / "err").read_bytes()[-_SHOWN_STDERR_BYTES:].decode(errors="replace").strip()
            raise InputError(
                f"model {self.name}: '{command[0]}' {failure or 'wrote no densities'}"
                + (f". Its stderr:\n{said}" if said else "")
            )
        return answer

    def _read(self, answer: Path, times: pd.Series) -> tuple[Floats, str | None, Floats | None]:
        request = Request(self.name, self.spec, "modelled", f"the output of model {self.name}")
        lines = [
            line for line in to_utf8(read_bytes(answer)).decode().splitlines() if line.strip()[:1] not in ("", "#")
        ]
        separator = "," if lines and "," in lines[0] else BLANKS
        headings = [ColumnHeading(cell) for cell in split_line(lines[0] if lines else "", separator)]
        has_header = any(heading.is_density for heading in headings) or "density" in self.spec.columns
        if not has_header and len(headings) != 1:
            raise request.error("expected one density per line, or CSV with a column called density")
        column = find_density(headings, request)[0] if has_header else 0
        try:
            frame = pd.read_csv(io.StringIO("\n".join(lines[has_header:])), sep=separator, header=None, dtype=str)
            wanted = [column, *(index for index, heading in enumerate(headings) if is_std(heading))]
            values, *stds = (
                frame[index].str.replace(r"(?<=\d)[dD]", "e", regex=True).to_numpy(float) for index in wanted
            )
        except (ValueError, KeyError) as error:
            raise request.error(f"it is not a table of numbers ({str(error).strip()})") from None
        for index, heading in enumerate(headings):
            if heading.name == "time" and len(frame) == len(times) and not frame[index].str.strip().equals(times):
                raise request.error("its time column is not the input's; keep the rows in order and the times as given")
        unit = headings[column].unit if has_header else None
        if not stds:
            return values, unit, None
        return (
            values,
            unit,
            log_std(stds[0], headings[wanted[1]], to_density(values, unit, request), unit, request)[:, None],
        )
