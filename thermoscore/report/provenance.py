"""The scorecard's last section: what the scores were made from, and who is credited for it."""

from thermoscore.catalog import configs
from thermoscore.core.wording import counts_text
from thermoscore.report.document import Block, Cell, Heading, Table, Text
from thermoscore.results.event import Result
from thermoscore.results.provenance import Column, ModelRecord, Origin, Provenance

_MOST_FILES = 6
_HASH_DIGITS = 16
_CCMC_TRACK = "CCMC track"
_TU_DELFT = "TU Delft thermosphere data (Siemes et al. 2023, doi:10.1051/swsc/2023014, CC BY 4.0)"
# The credit for observations whose stored format name begins with the key.
_DATA_CREDITS = {
    "TU Delft": f"Observations: {_TU_DELFT}.",
    "VirES": f"Observations: ESA, through VirES; {_TU_DELFT}.",
    _CCMC_TRACK: f"Observations: {_TU_DELFT}, as prepared for NASA CCMC's storm assessment.",
    "Mehta": "Observations: Mehta et al. 2017.",
    "Sutton": "Observations: E. K. Sutton's accelerometer densities.",
}


def provenance_section(result: Result) -> list[Block]:
    """List the series, the columns and files that were read, the software and the credits."""
    provenance = result.provenance
    blocks: list[Block] = [Heading("Provenance", folded=True), _series_table(provenance)]
    columns_read = _columns_table(provenance)
    if columns_read.rows:
        blocks.append(columns_read)
    blocks.append(_files_table(provenance))
    blocks.append(Text(_notes(result) + _credits(provenance), "small"))
    return blocks


def _series_table(provenance: Provenance) -> Table:
    rows = []
    for record in provenance.observations:
        rows.append([Cell(record.satellite, "observed"), Cell(record.description), Cell(counts_text(record.dropped))])
    for model in provenance.models:
        name = Cell(model.model, f"on {model.satellite}")
        rows.append([name, Cell(model.description), Cell(counts_text(model.missing))])
    return Table("Series", [Cell("Name"), Cell("What it is"), Cell("Samples dropped or missing")], rows, labels=3)


def _files_by_series(provenance: Provenance) -> list[tuple[str, list[Origin]]]:
    """Pair the name of each satellite and each model with the files that were read for it."""
    observed = [(record.satellite, record.files) for record in provenance.observations]
    modelled = [(record.model, record.files) for record in provenance.models]
    return observed + modelled


def _columns_table(provenance: Provenance) -> Table:
    """Make a table with one row for each way in which a series' files were read."""
    rows = []
    for name, files in _files_by_series(provenance):
        for file in files:
            if not file.columns:
                continue
            columns = "; ".join(_column_text(column) for column in file.columns)
            row = [Cell(name), Cell(columns), Cell(file.clock if file.clock else "")]
            if row not in rows:
                rows.append(row)
    return Table("Columns read", [Cell("For"), Cell("Role: column [unit]"), Cell("Clock")], rows, labels=3)


def _column_text(column: Column) -> str:
    text = f"{column.role}: {column.title}"
    if column.unit:
        text += f" [{column.unit}]"
    return text


def _files_table(provenance: Provenance) -> Table:
    rows = []
    for name, files in _files_by_series(provenance):
        rows += _file_rows(name, files)
    for driver in provenance.drivers:
        rows += _file_rows("drivers", driver.files)
    return Table("Files", [Cell("For"), Cell("File"), Cell("SHA-256 begins")], rows, labels=3)


def _file_rows(used_for: str, files: list[Origin]) -> list[list[Cell]]:
    """Make a row for each of the first few files, and one that counts the rest."""
    rows = []
    for file in files[:_MOST_FILES]:
        checksum = file.sha256[:_HASH_DIGITS] if file.sha256 else "not hashed"
        rows.append([Cell(used_for), Cell(file.name, file.format), Cell(checksum)])
    if len(files) > _MOST_FILES:
        rows.append([Cell(used_for), Cell(f"and {len(files) - _MOST_FILES:,} more, listed in scores.json"), Cell("")])
    return rows


def _notes(result: Result) -> list[str]:
    """Name the event's source, any repairs to the drivers, and the software's versions."""
    lines = []
    if result.event.source:
        lines.append(f"Event: {result.event.source}")
    repairs = [repair for driver in result.provenance.drivers for repair in driver.repairs]
    if repairs:
        lines.append(f"Radio bursts repaired: {'; '.join(repairs)}.")
    versions = ", ".join(f"{name} {version}" for name, version in result.provenance.software.items())
    lines.append(f"Software: {versions}.")
    return lines


def _credits(provenance: Provenance) -> list[str]:
    """Credit the observations, the models and the drivers, each once."""
    formats = {file.format for record in provenance.observations for file in record.files}
    lines = []
    for prefix, data_credit in _DATA_CREDITS.items():
        if any(name.startswith(prefix) for name in formats):
            lines.append(data_credit)
    if any(record.bundled for record in provenance.observations):
        lines.append("The bundled tables are model-transcribed excerpts of CCMC's files: one sample in twelve.")
    for record in provenance.models:
        info = configs.models().get(record.model)
        if info and info.credit and info.credit not in lines and _is_catalog_model(record, info):
            lines.append(info.credit)
    lines.append("Kp, ap and F10.7: CelesTrak; GFZ Potsdam; NRC Canada.")
    return lines


def _is_catalog_model(record: ModelRecord, info: configs.ModelInfo) -> bool:
    """Check that a record is of the catalog's model, and not of a user's own that has the same name."""
    if info.ccmc:
        return {file.format for file in record.files} == {_CCMC_TRACK}
    # A built-in model is run here, and reads no files.
    return not record.files
