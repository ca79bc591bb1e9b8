"""One event's scorecard: the verdict, then pictures, then detail, then provenance."""

from thermoscore.catalog import configs
from thermoscore.catalog.added_models import CALIBRATED
from thermoscore.core.times import duration_text, iso_minute, span_text
from thermoscore.core.wording import counts_text
from thermoscore.report import forecasts, headline, map_figures, series_figures
from thermoscore.report.document import Block, Cell, Document, Heading, Table, Text
from thermoscore.report.map_figures import MapAxes
from thermoscore.report.published import published_table
from thermoscore.report.style import GRADE_KEY, LABELS, colours
from thermoscore.report.tables import Tables, blend_table
from thermoscore.report.taylor import polar_gallery, taylor_gallery
from thermoscore.results.event import Result, SatelliteResult
from thermoscore.results.provenance import Origin
from thermoscore.verdict import sentences

_HOW_SCORED = (
    "O is observed and C modelled density. Spread is the standard deviation of ln(O/C), which no calibration removes; "
    f"the RMS error includes the bias. The observations' own scale is uncertain by about 20%. {GRADE_KEY}"
)
_MOST_FILES = 6
_TU_DELFT = "TU Delft thermosphere data (Siemes et al. 2023, doi:10.1051/swsc/2023014, CC BY 4.0)"
_DATA_CREDITS = {
    "TU Delft": f"Observations: {_TU_DELFT}.",
    "VirES": f"Observations: ESA, through VirES; {_TU_DELFT}.",
    "CCMC track": f"Observations: {_TU_DELFT}, as prepared for NASA CCMC's storm assessment.",
    "Mehta": "Observations: Mehta et al. 2017.",
    "Sutton": "Observations: E. K. Sutton's accelerometer densities.",
}


def _summary(result: Result, part: SatelliteResult, palette: dict[str, str], narrow: bool) -> list[Block]:
    """The table and the density; with several satellites, under this one's own verdict."""
    blocks: list[Block] = []
    if len(result.satellites) > 1:
        blocks += [Heading(configs.satellite_title(part.satellite)), sentences.of_satellite(part, with_reach=False)]
    blocks.append(headline.event_table(part, palette, _HOW_SCORED * (part is result.satellites[0])))
    blocks.append(series_figures.density_picture(result, part, palette, narrow))
    blocks += [Text(part.warnings, "warning")] * bool(part.warnings)
    blocks += filter(None, [published_table(part)])
    blocks += forecasts.uncertainty_blocks(part, palette) + ([blend_table(part.blend, palette)] if part.blend else [])
    return blocks + (Tables(part, palette).ensemble(part.ensemble) if part.ensemble else [])


def _by_lead(result: Result) -> list[Block]:
    """A forecast's verdict and tables, which come before the scores in hindsight."""
    if not any(part.forecast for part in result.satellites):
        return []
    blocks: list[Block] = [sentences.of_event(result, by_lead=True)]
    for part in result.satellites:
        if len(result.satellites) > 1:
            title = f"{configs.satellite_title(part.satellite)}: Forecasts"
            blocks += [Heading(title), sentences.of_satellite(part, with_reach=False, by_lead=True)]
        blocks += forecasts.of_satellite(part, result.ballistic_coefficient)
    return [*blocks, Heading("In hindsight")]


def _pictures(result: Result, part: SatelliteResult, palette: dict[str, str], narrow: bool) -> list[Block]:
    blocks: list[Block] = [series_figures.ratio_picture(result, part, palette, narrow)]
    found = part.diagnostics
    blocks += [map_figures.pass_gallery(found.passes, list(palette))] if found.passes else []
    blocks += (
        [map_figures.scatter_picture(found.samples, palette, narrow)] if found.samples and found.samples.time else []
    )
    blocks += filter(None, [taylor_gallery(part, palette), polar_gallery(part, palette)])
    if summary := part.assimilation:
        settings = summary.settings
        how = (
            f"Ensemble Kalman filter with {settings.members} members, a window of {duration_text(settings.window)} "
            f"and seed {settings.seed}, with the {settings.prior} prior, after Forootan et al. (2023)."
        )
        blocks += [
            Heading("Assimilation", 3),
            Text([how], "small"),
            series_figures.parameter_picture(summary, palette[CALIBRATED], narrow),
        ]
        blocks.append(map_figures.lead_gallery(summary, palette))
        if summary.field:
            # Matplotlib takes half a second to import, and only these maps need it.
            from thermoscore.report.field_figures import field_galleries

            blocks += field_galleries(summary.field)
    return blocks


def _failings(result: Result, part: SatelliteResult, palette: dict[str, str], narrow: bool) -> list[Block]:
    found, tables = part.diagnostics, Tables(part, palette)
    means = LABELS[found.scope or "epoch"].lower()
    blocks = tables.drag(result.ballistic_coefficient) + tables.seasons()
    blocks += [map_figures.trend_gallery(found.trends, palette, means), *tables.slopes()] if found.trends else []
    if grid := found.activity:
        labels = MapAxes("F10.7 (sfu)", "Kp", grid.columns[1::3], [edge + 0.5 for edge in grid.rows[:-1:2]])
        blocks.append(
            map_figures.ratio_maps(
                "Kp by F10.7",
                f"O/C of {means}. Grey cells are empty.",
                grid,
                labels,
                list(palette),
                narrow,
                counts=True,
            )
        )
    if found.local_time:
        labels = MapAxes("Local time (h)", "Latitude (°N)", (6, 12, 18), (-60, 0, 60))
        caption = "Mean O/C of the samples in each cell. The satellite did not visit the grey ones."
        blocks.append(
            map_figures.ratio_maps("Latitude by local time", caption, found.local_time, labels, list(palette), narrow)
        )
    return blocks + tables.poles() + tables.explained()


def _file_rows(use: str, files: list[Origin]) -> list[list[Cell]]:
    rows = [
        [Cell(use), Cell(file.name, file.format), Cell(file.sha256[:16] if file.sha256 else "not hashed")]
        for file in files[:_MOST_FILES]
    ]
    return rows + [[Cell(use), Cell(f"and {len(files) - _MOST_FILES:,} more, listed in scores.json"), Cell("")]] * (
        len(files) > _MOST_FILES
    )


def _columns_read(result: Result) -> list[Block]:
    """One row for each way in which a series' files were read."""
    provenance = result.provenance
    uses = [(record.satellite, record.files) for record in provenance.observations]
    uses += [(record.model, record.files) for record in provenance.models]
    ways = {
        (
            use,
            "; ".join(f"{c.role}: {c.title}" + (f" [{c.unit}]" if c.unit else "") for c in file.columns),
            file.clock,
        ): None
        for use, files in uses
        for file in files
        if file.columns
    }
    rows = [[Cell(use), Cell(columns), Cell(clock or "")] for use, columns, clock in ways]
    return (
        [Table("Columns read", [Cell("For"), Cell("Role: column [unit]"), Cell("Clock")], rows, labels=3)]
        if rows
        else []
    )


def _credits(result: Result) -> list[str]:
    provenance = result.provenance
    formats = {file.format for record in provenance.observations for file in record.files}
    lines = [credit for mark, credit in _DATA_CREDITS.items() if any(name.startswith(mark) for name in formats)]
    if any(record.bundled for record in provenance.observations):
        lines.append("The bundled tables are model-transcribed excerpts of CCMC's files: one sample in twelve.")
    for record in provenance.models:
        info = configs.models().get(record.model)
        lines += [info.credit] if info and info.credit and record.description.startswith(info.title) else []
    return [*dict.fromkeys(lines), "Kp, ap and F10.7: CelesTrak; GFZ Potsdam; NRC Canada."]


def _provenance(result: Result) -> list[Block]:
    provenance = result.provenance
    series, files = [], []
    for record in provenance.observations:
        series.append([Cell(record.satellite, "observed"), Cell(record.description), Cell(counts_text(record.dropped))])
        files += _file_rows(record.satellite, record.files)
    for model in provenance.models:
        series.append(
            [Cell(model.model, f"on {model.satellite}"), Cell(model.description), Cell(counts_text(model.missing))]
        )
        files += _file_rows(model.model, model.files)
    files += [row for use in provenance.drivers for row in _file_rows("drivers", use.files)]
    lines = [f"Event: {result.event.source}"] * bool(result.event.source)
    if repairs := [repair for use in provenance.drivers for repair in use.repairs]:
        lines.append(f"Radio bursts repaired: {'; '.join(repairs)}.")
    lines.append("Software: " + ", ".join(f"{name} {version}" for name, version in provenance.software.items()) + ".")
    return [
        Heading("Provenance", folded=True),
        Table("Series", [Cell("Name"), Cell("What it is"), Cell("Samples dropped or missing")], series, labels=3),
        *_columns_read(result),
        Table("Files", [Cell("For"), Cell("File"), Cell("SHA-256 begins")], files, labels=3),
        Text(lines + _credits(result), "small"),
    ]


def scorecard(result: Result, narrow: bool = True) -> Document:
    """With `narrow`, the wide figures get a second layout for phones."""
    event, parts = result.event, result.satellites
    shared = colours(standing.model for part in parts for standing in part.standings)
    palettes = [{standing.model: shared[standing.model] for standing in part.standings} for part in parts]
    blocks: list[Block] = [*_by_lead(result), sentences.of_event(result)]
    for part, palette in zip(parts, palettes, strict=True):
        blocks += _summary(result, part, palette, narrow)
    blocks += [
        Text([f"{configs.satellite_title(name)} is not scored: {why}." for name, why in result.absent.items()], "small")
    ] * bool(result.absent)
    for part, palette in zip(parts, palettes, strict=True):
        name, tables = (f"{configs.satellite_title(part.satellite)}: " * (len(parts) > 1), Tables(part, palette))
        blocks += [Heading(f"{name}Pictures", folded=part is not parts[0]), *_pictures(result, part, palette, narrow)]
        if failings := _failings(result, part, palette, narrow):
            blocks += [Heading(f"{name}Where the models fail", folded=True), *failings]
        blocks += [Heading(f"{name}Scores by protocol", folded=True), *[Text(part.notes, "small")] * bool(part.notes)]
        blocks += tables.phases() + tables.baseline() + tables.timescale()
    when = span_text(event.start, event.end) + (f"; peak ap {event.peak_ap:.0f}" if event.peak_ap is not None else "")
    when += f"; storm t0 {iso_minute(event.storm.t0)} UTC." if event.storm else "."
    subtitle = [when, *(headline.data_sentence(result, record.satellite) for record in result.provenance.observations)]
    if release := result.provenance.set_release:
        subtitle.append(f"JB2008's solar indices: SET's release {release}.")
    if result.cautions:
        blocks.insert(0, Text(result.cautions, "warning"))
    footer = f"thermoscore {result.provenance.software['thermoscore']} · {event.id}"
    return Document(
        f"Density model scorecard · {event.id}", event.title, subtitle, blocks + _provenance(result), footer
    )
