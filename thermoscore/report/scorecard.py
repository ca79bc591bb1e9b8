"""One event's scorecard: the verdict, then pictures, then detail, then provenance."""

from dataclasses import replace

from thermoscore.catalog import configs
from thermoscore.catalog.added_models import CALIBRATED
from thermoscore.core.times import duration_text, iso_minute, span_text
from thermoscore.report import diagnostic_tables, forecasts, headline, map_figures, series_figures
from thermoscore.report.document import Block, Document, Heading, Text
from thermoscore.report.ensemble_tables import blend_table, ensemble_table
from thermoscore.report.provenance import provenance_section
from thermoscore.report.published import published_table
from thermoscore.report.style import GRADE_KEY, SCOPE_TITLES, Palette, colours
from thermoscore.report.tables import ProtocolTables
from thermoscore.report.taylor import taylor_galleries
from thermoscore.results.event import Result, SatelliteResult
from thermoscore.results.summaries import AssimilationSummary
from thermoscore.verdict import sentences
from thermoscore.verdict.evidence import joined
from thermoscore.verdict.questions import AT_THE_PEAK, FOR_AN_ORBIT

_HOW_SCORED = (
    "O is observed and C modelled density. Spread is the standard deviation of ln(O/C), which no calibration removes; "
    "the RMS error includes the bias. Both are about the relative error, so 0.2 is about 20%. The observations' own "
    "scale is uncertain by about 20%."
)


def scorecard(result: Result, narrow: bool = True) -> Document:
    """Lay out an event's scorecard. With `narrow`, the wide figures get a second layout for phones."""
    palettes = _palettes(result)
    blocks: list[Block] = []
    if result.cautions:
        blocks.append(Text(result.cautions, "warning"))
    if any(part.forecast for part in result.satellites):
        blocks += _forecasts(result)
        blocks.append(Heading("In hindsight"))
    blocks.append(sentences.of_event(result))
    for part, palette in zip(result.satellites, palettes, strict=True):
        blocks += _summary(result, part, palette, narrow)
    if result.absent:
        reasons = [f"{configs.satellite_title(name)} is not scored: {why}." for name, why in result.absent.items()]
        blocks.append(Text(reasons, "small"))
    for part, palette in zip(result.satellites, palettes, strict=True):
        blocks += _detail(result, part, palette, narrow)
    blocks += provenance_section(result)
    return Document(
        kicker=f"Density model scorecard · {result.event.id}",
        title=result.event.title,
        subtitle=_subtitle(result),
        blocks=blocks,
        footer=f"thermoscore {result.provenance.software['thermoscore']} · {result.event.id}",
    )


def _palettes(result: Result) -> list[Palette]:
    """Make each satellite's palette, in the order of its standings. A model has one colour on all satellites."""
    shared = colours(standing.model for part in result.satellites for standing in part.standings)
    palettes = []
    for part in result.satellites:
        palettes.append({standing.model: shared[standing.model] for standing in part.standings})
    return palettes


def _subtitle(result: Result) -> list[str]:
    """Say when the event was, how strong it was, and what the data are."""
    event = result.event
    when = span_text(event.start, event.end)
    if event.peak_ap is not None:
        when += f"; peak ap {event.peak_ap:.0f}"
    if event.storm:
        when += f"; storm t0 {iso_minute(event.storm.t0)} UTC"
    lines = [f"{when}."]
    lines += [headline.data_sentence(result, record.satellite) for record in result.provenance.observations]
    if result.provenance.set_release:
        lines.append(f"JB2008's solar indices: SET's release {result.provenance.set_release}.")
    return lines


def _forecasts(result: Result) -> list[Block]:
    """Show the verdict and the tables by lead."""
    blocks: list[Block] = [sentences.of_event(result, by_lead=True)]
    for part in result.satellites:
        if len(result.satellites) > 1:
            blocks.append(Heading(f"{configs.satellite_title(part.satellite)}: Forecasts"))
            blocks.append(sentences.of_satellite(result, part, by_lead=True))
        blocks += forecasts.of_events([replace(result, satellites=[part])])
    return blocks


def _summary(result: Result, part: SatelliteResult, palette: Palette, narrow: bool) -> list[Block]:
    """Show a satellite's headline table and its density. One of several satellites gets its own verdict first."""
    blocks: list[Block] = []
    if len(result.satellites) > 1:
        blocks.append(Heading(configs.satellite_title(part.satellite)))
        blocks.append(sentences.of_satellite(result, part))
    caption = _how_scored(result, part) if part is result.satellites[0] else ""
    blocks += headline.event_tables(part, palette, caption)
    blocks.append(series_figures.density_picture(result, part, palette, narrow))
    if part.warnings:
        blocks.append(Text(part.warnings, "warning"))
    among_published = published_table(part)
    if among_published:
        blocks.append(among_published)
    blocks += forecasts.uncertainty_blocks(part, palette)
    if part.blend:
        blocks.append(blend_table(part.blend, palette))
    if part.ensemble:
        blocks.append(ensemble_table(part.ensemble, part, palette))
    return blocks


def _how_scored(result: Result, part: SatelliteResult) -> str:
    """Explain the columns of a satellite's headline table."""
    along_track = ""
    if FOR_AN_ORBIT.key in part.answers:
        along_track = (
            "The along-track error is the median after 24 h, with the bias removed, for "
            f"Cd·A/m = {result.ballistic_coefficient:g} m²/kg."
        )
    peak = headline.PEAK_ERROR_KEY if AT_THE_PEAK.key in part.answers else ""
    return joined(_HOW_SCORED, along_track, peak, GRADE_KEY)


def _detail(result: Result, part: SatelliteResult, palette: Palette, narrow: bool) -> list[Block]:
    """Make a satellite's three sections: pictures, where the models fail, and the scores by protocol."""
    prefix = ""
    if len(result.satellites) > 1:
        prefix = f"{configs.satellite_title(part.satellite)}: "
    blocks: list[Block] = [Heading(f"{prefix}Pictures", folded=part is not result.satellites[0])]
    blocks += _pictures(result, part, palette, narrow)

    diagnostics = _diagnostics(result, part, palette, narrow)
    if diagnostics:
        blocks.append(Heading(f"{prefix}Where the models fail", folded=True))
        blocks += diagnostics

    blocks.append(Heading(f"{prefix}Scores by protocol", folded=True))
    if part.notes:
        blocks.append(Text(part.notes, "small"))
    tables = ProtocolTables(part, palette)
    return blocks + tables.phases() + tables.baseline() + tables.timescale()


def _pictures(result: Result, part: SatelliteResult, palette: Palette, narrow: bool) -> list[Block]:
    diagnostics = part.diagnostics
    blocks: list[Block] = [series_figures.ratio_picture(result, part, palette, narrow)]
    if diagnostics.passes:
        blocks.append(map_figures.pass_gallery(diagnostics.passes, list(palette)))
    if diagnostics.samples and diagnostics.samples.time:
        blocks.append(map_figures.scatter_picture(diagnostics.samples, palette, narrow))
    blocks += taylor_galleries(part, palette)
    if part.assimilation:
        blocks += _assimilation(part.assimilation, palette, narrow)
    return blocks


def _assimilation(summary: AssimilationSummary, palette: Palette, narrow: bool) -> list[Block]:
    """Show the filter's settings, its parameters, its skill by lead and the calibrated field."""
    settings = summary.settings
    method = (
        f"Ensemble Kalman filter with {settings.members} members, a window of {duration_text(settings.window)} "
        f"and seed {settings.seed}, with the {settings.prior} prior, after Forootan et al. (2023)."
    )
    blocks: list[Block] = [
        Heading("Assimilation", level=3),
        Text([method], "small"),
        series_figures.parameter_picture(summary, palette[CALIBRATED], narrow),
        map_figures.lead_gallery(summary, palette),
    ]
    if summary.field:
        # Matplotlib takes half a second to import, and only these maps need it.
        from thermoscore.report.field_figures import field_galleries

        blocks += field_galleries(summary.field)
    return blocks


def _diagnostics(result: Result, part: SatelliteResult, palette: Palette, narrow: bool) -> list[Block]:
    """Show the error in orbit, and against season, activity and place, as far as the data allow."""
    diagnostics = part.diagnostics
    scope = diagnostics.scope if diagnostics.scope else "epoch"
    means = SCOPE_TITLES[scope].lower()
    blocks = diagnostic_tables.along_track_errors(part, palette, result.ballistic_coefficient)
    blocks += diagnostic_tables.seasons(part, palette)
    if trends := diagnostic_tables.trends_to_show(result.event, part):
        blocks.append(map_figures.trend_gallery(trends, palette, means))
        blocks += diagnostic_tables.slopes(part, palette, trends)
    if diagnostics.activity:
        blocks.append(map_figures.activity_maps(diagnostics.activity, list(palette), means, narrow))
    if diagnostics.local_time:
        blocks.append(map_figures.local_time_maps(diagnostics.local_time, list(palette), narrow))
    blocks += diagnostic_tables.polar_scores(part, palette)
    blocks += diagnostic_tables.explained_by_drivers(part, palette)
    return blocks
