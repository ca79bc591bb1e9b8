"""Each map is read as a reader would: find a place by the axes' labels, and look its colour up in the key."""

import re

import numpy as np
import pytest

from tests.report.cards import HOUR, START, Drawing, card, hue, lightness, scores, titled
from thermoscore.report.field_figures import field_galleries
from thermoscore.results.diagnostics import Diagnostics, PassMap, RatioMap
from thermoscore.results.summaries import Component, FieldSummary

# The O/C of a model that is 30% too high, and of one that is 15% too low.
TOO_HIGH = 1 / 1.3
TOO_LOW = 1 / 0.85
RATIO_KEY = "model too high +← +O/C +→ +model too low"
PERCENT_KEY = r"Calibrated against plain \(%\)"


def assert_reads(drawing, x, y, key_title, value):
    """Check that the key gives `value` for the colour at a place, and return that colour."""
    # The place is moved off the cells' edges, on which ticks may lie.
    colour = drawing.colour_at(x + 1.3, y - 1.3)
    left, right = drawing.key_range(colour, key_title)
    assert left <= value <= right
    return colour


def assert_ratio(drawing, x, y, ratio):
    assert hue(assert_reads(drawing, x, y, RATIO_KEY, ratio)) == ("orange" if ratio < 1 else "purple")


def north_and_south(drawing, panel=0):
    """Return the heights of the labels 60 and −60 on a panel's latitude axis."""
    axis_x, south = drawing.places("−60")[panel]
    north = [y for x, y in drawing.places("60") if x == axis_x][panel]
    assert north < south
    return north, south


@pytest.mark.parametrize("layout", ["svg", "narrow_svg"])
def test_the_local_time_map_shows_a_model_that_is_too_high_in_the_northern_morning(layout):
    ratios = RatioMap([-90, 0, 90], [0, 12, 24], [9] * 4, {"mine": [TOO_LOW, TOO_LOW, TOO_HIGH, TOO_LOW]})
    picture = titled(card(["mine"], diagnostics=Diagnostics(local_time=ratios)), "Latitude by local time")
    drawing = Drawing(getattr(picture, layout))
    north, south = north_and_south(drawing)
    morning, evening = drawing.places("6")[0][0], drawing.places("18")[0][0]
    assert_ratio(drawing, morning, north, TOO_HIGH)
    assert_ratio(drawing, evening, north, TOO_LOW)
    assert_ratio(drawing, morning, south, TOO_LOW)


def test_the_activity_map_shows_a_model_that_is_too_high_at_high_kp_and_low_flux():
    ratio = np.full((3, 6), TOO_LOW)
    ratio[2, :3] = TOO_HIGH
    ratios = RatioMap([3.5, 4.5, 5.5, 6.5], list(range(70, 140, 10)), [9] * 18, {"mine": ratio.ravel().tolist()})
    drawing = Drawing(titled(card(["mine"], diagnostics=Diagnostics(activity=ratios)), "Kp by F10.7").svg)
    quiet, stormy = drawing.places("4")[0][1], drawing.places("6")[0][1]
    low_flux, high_flux = drawing.places("80")[0][0], drawing.places("110")[0][0]
    assert_ratio(drawing, low_flux, stormy, TOO_HIGH)
    assert_ratio(drawing, high_flux, stormy, TOO_LOW)
    assert_ratio(drawing, low_flux, quiet, TOO_LOW)


@pytest.fixture(scope="module")
def pass_maps():
    """In the north, on ascending passes, before noon, the air is densest and the model too high."""
    # By pass, latitude and time.
    ratio = np.full((2, 2, 2), TOO_LOW)
    ratio[0, 1, 0] = TOO_HIGH
    observed = np.array([[[2, 2], [8, 4]], [[1, 1], [3, 3]]]) * 1e-12
    passes = PassMap(
        latitudes=[-90, 0, 90],
        times=[START, START + 12 * HOUR, START + 24 * HOUR],
        local_times=[9.0, 21.0],
        observed=observed.ravel().tolist(),
        ratio={"mine": ratio.ravel().tolist()},
    )
    return [
        Drawing(svg) for svg in titled(card(["mine"], diagnostics=Diagnostics(passes=passes)), "Latitude by time").svgs
    ]


def latitudes_under(drawing, label):
    """Return the heights of 60° north and south in the panel under a label."""
    ((_, label_y),) = drawing.places(label)
    panels = [north_and_south(drawing, panel) for panel in (0, 1)]
    return min(panel for panel in panels if panel[0] > label_y)


def test_the_pass_map_shows_a_model_that_is_too_high_on_northern_ascending_passes(pass_maps):
    drawing = pass_maps[1]
    early, late = drawing.places("06:00")[0][0], drawing.places("18:00")[0][0]
    north, south = latitudes_under(drawing, "ascending, local time 9.0 h")
    assert_ratio(drawing, early, north, TOO_HIGH)
    assert_ratio(drawing, late, north, TOO_LOW)
    assert_ratio(drawing, early, south, TOO_LOW)
    north, _ = latitudes_under(drawing, "descending, local time 21.0 h")
    assert_ratio(drawing, early, north, TOO_LOW)


def test_the_map_of_observed_density_agrees_with_its_key(pass_maps):
    drawing = pass_maps[0]
    early = drawing.places("06:00")[0][0]
    key = r"Density \(10⁻¹² kg/m³\)"
    north, south = latitudes_under(drawing, "ascending.*")
    assert_reads(drawing, early, north, key, 8)
    assert_reads(drawing, early, south, key, 2)
    _, south = latitudes_under(drawing, "descending.*")
    assert_reads(drawing, early, south, key, 1)


def field(south, north):
    """Make a field that has one value south of 30°S and another north of 30°N, in every kind of map."""
    latitude, longitude = [-90, -30, 30, 90], [-180, 0, 180]
    values = np.repeat([south, south, north, north], len(longitude)).astype(float)
    return FieldSummary(
        latitude=latitude,
        longitude=longitude,
        heights_km=[400],
        mean_pct=[values.tolist()],
        spread_pct=[np.abs(values).tolist()],
        component_height_km=400,
        component_time=[START, START + 24 * HOUR],
        components=[Component(0.9, (values * 1e-13).tolist(), [-1.0, 1.0])],
    )


def read_field_map(svg, key_title, south, north):
    """Check the values at 60°S and 60°N against the key, and return their colours."""
    drawing = Drawing(svg)
    x = drawing.places("−90")[0][0]
    north_y, south_y = north_and_south(drawing)
    return assert_reads(drawing, x, south_y, key_title, south), assert_reads(drawing, x, north_y, key_title, north)


def test_the_field_maps_show_a_calibration_that_adds_in_the_north_and_takes_in_the_south():
    by_height, components = field_galleries(field(south=-13, north=27))
    mean, spread = by_height.svgs
    assert [hue(colour) for colour in read_field_map(mean, PERCENT_KEY, -13, 27)] == ["purple", "orange"]
    south, north = read_field_map(spread, PERCENT_KEY, 13, 27)
    assert lightness(north) < lightness(south)
    pattern = read_field_map(components.svgs[0], r"Pattern \(10⁻¹² kg/m³\)", -1.3, 2.7)
    assert [hue(colour) for colour in pattern] == ["purple", "orange"]


@pytest.mark.parametrize(("sign", "expected"), [(1, "orange"), (-1, "purple")])
def test_a_field_map_of_one_sign_is_darkest_where_the_change_is_largest(sign, expected):
    mean = field_galleries(field(south=sign * 13, north=sign * 27))[0].svgs[0]
    south, north = read_field_map(mean, PERCENT_KEY, sign * 13, sign * 27)
    assert hue(north) == expected and lightness(north) < lightness(south)


@pytest.mark.parametrize(("bias", "expected"), [(3, "orange"), (-3, "purple")])
def test_the_taylor_diagram_fills_a_model_that_is_too_high_with_orange(bias, expected):
    document = card(["mine"], scores("mine", std_ratio=1.2, r=0.8, bias=bias * 1e-13))
    (svg,) = titled(document, "Modified Taylor diagrams").svgs
    (fill,) = re.findall(r'<circle [^>]*fill="(#\w+)"', svg)
    left, right = Drawing(svg).key_range(fill, r"Bias, model − observed \(10⁻¹³ kg/m³\)")
    assert left <= bias <= right and hue(fill) == expected
