"""Results that are built by hand, and the means to read their cards as a reader does."""

import re
from xml.etree import ElementTree

import numpy as np
from matplotlib.colors import to_rgb
from matplotlib.path import Path as Outline

from thermoscore.report.scorecard import scorecard
from thermoscore.results.diagnostics import Diagnostics, WindowSeries
from thermoscore.results.event import Activity, EventRecord, Result, SatelliteResult
from thermoscore.results.provenance import ObservationRecord, Provenance
from thermoscore.results.scores import Score, Standing

# 2005-05-14 00:00 UTC.
START = 1116028800.0
HOUR = 3600.0
EVENT = EventRecord(
    id="by-hand",
    kind="period",
    title="By hand",
    source=None,
    start=START,
    end=START + 24 * HOUR,
    ccmc_id=None,
    storm=None,
    peak_ap=None,
    peak_f107=None,
)


def scores(model, protocol="timescale", scope="epoch", **values):
    return [Score(model, protocol, scope, metric, value, n=100) for metric, value in values.items()]


def card(models, all_scores=(), model_records=(), **fields):
    """Lay out the card of one satellite on which `models` are ranked in that order. `fields` go to its result."""
    series = WindowSeries(
        scope="orbit",
        time=[START + hours * HOUR for hours in (6, 12, 18)],
        observed=[1e-12] * 3,
        modelled={model: [1e-12] * 3 for model in models},
        ratio={model: [1.0] * 3 for model in models},
    )
    fields.setdefault("diagnostics", Diagnostics())
    fields.setdefault("drag", [])
    part = SatelliteResult(
        satellite="champ",
        protocol="timescale",
        scope="epoch",
        standings=[Standing(model, coverage=1.0, rank=rank) for rank, model in enumerate(models, 1)],
        scores=list(all_scores),
        series=[series],
        **fields,
    )
    observations = ObservationRecord(
        satellite="champ",
        description="made up",
        samples=100,
        cadence_s=60.0,
        mean_altitude_km=400.0,
        dropped={},
        files=[],
        digest="",
    )
    result = Result(
        event=EVENT,
        satellites=[part],
        absent={},
        activity=Activity(START, 3 * HOUR, [5.0] * 8),
        ballistic_coefficient=0.01,
        provenance=Provenance({"thermoscore": "0"}, [observations], list(model_records), drivers=[]),
    )
    return scorecard(result)


def titled(document, beginning):
    """Find the first table or figure whose title begins so."""
    return next(block for block in document.blocks if getattr(block, "title", "").startswith(beginning))


def row_of(table, model):
    """Return a model's cells by the titles above them."""
    (row,) = [row for row in table.rows if model in [cell.text for cell in row[: table.labels]]]
    return {column.text: cell for column, cell in zip(table.columns, row, strict=True)}


def hue(colour):
    red, green, blue = to_rgb(colour)
    if red > green > blue:
        return "orange"
    if blue > red > green:
        return "purple"
    if blue > green > red:
        return "blue"
    return "other"


def lightness(colour):
    """Return 0 for black, and 1 for white or for a cell without a fill."""
    return 1.0 if colour is None else sum(to_rgb(colour)) / 3


class Drawing:
    """The texts and filled shapes of an SVG figure. Places are (x, y), with y downwards."""

    def __init__(self, svg):
        self.texts = []
        self.shapes = []
        for element in ElementTree.fromstring(svg).iter():
            tag = element.tag.rpartition("}")[2]
            # A fill is an attribute of its own, or a part of the style.
            fill = re.search(r"(?<=fill: )#\w{6}", f"fill: {element.get('fill')}; {element.get('style')}")
            if tag == "text" and element.get("x"):
                self.texts.append((element.text, float(element.get("x")), float(element.get("y"))))
            elif tag == "path" and fill:
                self.shapes.append((fill[0], _polygons(element.get("d", ""))))

    def places(self, pattern):
        """Find the texts that match, from the top down and then from the left."""
        found = [(x, y) for text, x, y in self.texts if re.fullmatch(pattern, text)]
        return sorted(found, key=lambda place: place[::-1])

    def colour_at(self, x, y):
        """Return the fill of the topmost shape at a place, or None."""
        for colour, polygons in reversed(self.shapes):
            # A polygon inside another is a hole.
            if sum(polygon.contains_point((x, y)) for polygon in polygons) % 2:
                return colour
        return None

    def key_range(self, colour, key_title):
        """Look a colour up in the key with this title, and return the numbers to its left and to its right."""
        ((_, title_y),) = self.places(key_title)
        marks_y = max(y for _, _, y in self.texts if y < title_y)
        marks = sorted((x, float(text.replace("−", "-"))) for text, x, y in self.texts if y == marks_y)
        # The bar is the first thing above the numbers that differs from the background.
        bar_y = marks_y
        while self.colour_at(marks[1][0] + 2, bar_y) == self.colour_at(1, bar_y):
            bar_y -= 1
            assert bar_y > 0, "the key has no bar"
        step = [x for x in range(1, 600, 2) if self.colour_at(x, bar_y - 1) == colour]
        assert step, f"the key lacks {colour}"
        left = [value for x, value in marks if x < np.mean(step)]
        right = [value for x, value in marks if x > np.mean(step)]
        return (left[-1] if left else -np.inf), (right[0] if right else np.inf)


def _polygons(path):
    """Read the straight lines of an SVG path."""
    polygons = []
    x = y = 0.0
    for command, arguments in re.findall(r"([MLHVhv])([^A-Za-z]*)", path):
        numbers = [float(number) for number in arguments.split()]
        if command == "M":
            polygons.append([])
        if command in "ML":
            x, y = numbers[:2]
        elif command == "H":
            x = numbers[0]
        elif command == "V":
            y = numbers[0]
        elif command == "h":
            x += numbers[0]
        else:
            y += numbers[0]
        polygons[-1].append((x, y))
    return [Outline(corners) for corners in polygons]
