"""The user's own model as a program that reads and writes CSV."""

import io
import os
import shutil
import sys
import tempfile
from dataclasses import dataclass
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
# The D in 1.5D-12.
_FORTRAN_EXPONENT = r"(?<=\d)[dD]"


@dataclass(frozen=True)
class _ProgramOutput:
    """The densities that a program wrote, in its own unit, and the standard deviation of their logarithm as (n, 1)."""

    values: Floats
    unit: str | None
    uncertainty: Floats | None = None


@dataclass
class Command(Model):
    """A program that is given a CSV file of samples and drivers, and writes their densities.

    The program gets the table of `user_code.input_table`, with ISO 8601 times, on stdin and in the file `{input}`.
    It writes one density for each row, in order, to the file `{output}` if its command names that, or else to stdout.
    They are bare numbers, or CSV with a column `density` and, optionally, a standard deviation. `nan` means missing.

    Example:
        >>> import numpy as np
        >>> from thermoscore.archive.client import Archive
        >>> from thermoscore.core.workers.executor import Executor
        >>> from thermoscore.drivers.store import Drivers
        >>> program = "import csv, sys; [print(3e-12) for row in csv.DictReader(sys.stdin)]"
        >>> model = Command("mine", ModelSpec(name="mine", command=["{python}", "-c", program]))
        >>> track = Track(np.array([1.1e9]), latitude=np.zeros(1), longitude=np.zeros(1), altitude=np.array([400.0]))
        >>> model.evaluate(track, Context("champ", Drivers(Archive(offline=True)), Executor())).density
        array([3.e-12])
    """

    name: str
    spec: ModelSpec

    takes_drivers = True

    @property
    def _command(self) -> list[str]:
        assert self.spec.command
        return self.spec.command

    def evaluate(self, track: Track, context: Context) -> Output:
        """Run the program once for the whole track."""
        table = input_table(track, context.drivers, self.spec).assign(time=iso_array(track.time))
        # On Windows, a file that some process still has open cannot be removed. That must not hide the outcome.
        exchange = tempfile.TemporaryDirectory(prefix="thermoscore-", ignore_cleanup_errors=True)
        with exchange as folder, progress(f"Running {self.name}", None):
            input_path = Path(folder) / "input.csv"
            table.to_csv(input_path, index=False, float_format="%.10g", lineterminator="\n")
            answer_path = self._run(input_path)
            answer = _read_answer(answer_path, table["time"], self.spec)
        description = f"The user's program {Path(self._command[0]).name}"
        output = checked_output(answer.values, answer.unit, track, self.spec, description)
        output.uncertainty = answer.uncertainty
        return output

    def _arguments(self, input_path: Path, output_path: Path) -> list[str]:
        """Fill in the command's placeholders, and find a program that is given by a path."""
        arguments = [
            word.replace("{input}", str(input_path)).replace("{output}", str(output_path)) for word in self._command
        ]
        if arguments[0] == "{python}":
            arguments[0] = sys.executable
        elif os.sep in arguments[0] or "/" in arguments[0]:
            # Windows would start a relative path from our own folder. `which` adds a suffix such as .exe.
            program = str(Path(self.spec.workdir or ".", arguments[0]).absolute())
            arguments[0] = shutil.which(program) or program
        return arguments

    def _run(self, input_path: Path) -> Path:
        """Run the program, and return the file beside its input that holds its answer."""
        output_path = input_path.with_name("output.csv")
        stdout_path = input_path.with_name("out")
        stderr_path = input_path.with_name("err")
        program = f"model {self.name}: '{self._command[0]}'"

        arguments = self._arguments(input_path, output_path)
        with input_path.open("rb") as stdin, stdout_path.open("wb") as stdout, stderr_path.open("wb") as stderr:
            try:
                failure = run_process(
                    arguments, self.spec.timeout_s, stdin=stdin, stdout=stdout, stderr=stderr, cwd=self.spec.workdir
                )
            except (OSError, ValueError) as error:
                raise InputError(f"{program} cannot be started: {error}") from None

        answer_path = stdout_path
        if any("{output}" in word for word in self._command):
            answer_path = output_path
        if not failure:
            if answer_path.exists() and answer_path.stat().st_size:
                return answer_path
            failure = "wrote no densities"

        message = f"{program} {failure}"
        stderr_tail = stderr_path.read_bytes()[-_SHOWN_STDERR_BYTES:].decode(errors="replace").strip()
        if stderr_tail:
            message += f". Its stderr:\n{stderr_tail}"
        raise InputError(message)


def _read_answer(path: Path, times: pd.Series, spec: ModelSpec) -> _ProgramOutput:
    """Read a program's output. `times` are those of its input, which a time column must repeat."""
    request = Request(spec.name, spec, purpose="modelled", label=f"the output of model {spec.name}")
    lines = _data_lines(path)
    first_line = lines[0] if lines else ""
    separator = "," if "," in first_line else BLANKS
    headings = [ColumnHeading(cell) for cell in split_line(first_line, separator)]

    has_header = any(heading.is_density for heading in headings) or "density" in spec.columns
    if has_header:
        density_column = find_density(headings, request)[0]
        unit = headings[density_column].unit
        lines = lines[1:]
    elif len(headings) == 1:
        density_column = 0
        unit = None
    else:
        raise request.error("expected one density per line, or CSV with a column called density")

    std_columns = [column for column, heading in enumerate(headings) if is_std(heading)]
    try:
        cells = pd.read_csv(io.StringIO("\n".join(lines)), sep=separator, header=None, dtype=str)
        values = _numbers(cells[density_column])
        stds = [_numbers(cells[column]) for column in std_columns]
    except (ValueError, KeyError) as error:
        raise request.error(f"it is not a table of numbers ({str(error).strip()})") from None
    _check_times(cells, headings, times, request)

    if not stds:
        return _ProgramOutput(values, unit)
    density = to_density(values, unit, request)
    sigma = log_std(stds[0], headings[std_columns[0]], density, unit, request)
    return _ProgramOutput(values, unit, uncertainty=sigma[:, None])


def _data_lines(path: Path) -> list[str]:
    """Read a file's lines, without blank ones and comments."""
    lines = to_utf8(read_bytes(path)).decode().splitlines()
    return [line for line in lines if line.strip() and not line.lstrip().startswith("#")]


def _numbers(cells: pd.Series) -> Floats:
    """Parse a column of text, which may have Fortran's exponents."""
    return cells.str.replace(_FORTRAN_EXPONENT, "e", regex=True).to_numpy(float)


def _check_times(cells: pd.DataFrame, headings: list[ColumnHeading], times: pd.Series, request: Request) -> None:
    """Refuse a time column that differs from the input's. A wrong number of rows has its own error later."""
    if len(cells) != len(times):
        return
    for column, heading in enumerate(headings):
        if heading.name == "time" and not cells[column].str.strip().equals(times):
            raise request.error("its time column is not the input's; keep the rows in order and the times as given")
