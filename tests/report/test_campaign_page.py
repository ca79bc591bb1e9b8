"""A campaign's plot of the gaps and its tables by condition, for scores that can be checked by hand."""

import re

import pytest

from tests.report.cards import Drawing, row_of, titled
from tests.verdict.cases import campaign_of, event, satellite
from thermoscore.report.index import campaign_index

# Peak F10.7, height in km and peak ap, and then the spreads of a and jb2008.
EVENTS = [
    (99, 349, 80, 0.10, 0.20),
    (70, 300, 131, 0.30, 0.40),
    (100, 350, 132, 0.20, 0.30),
    (149, 550, 400, 0.20, 0.15),
]


@pytest.fixture(scope="module")
def index():
    events = []
    for n, (f107, km, ap, a, b) in enumerate(EVENTS):
        events.append(event(satellite(a=(1, a), jb2008=(1, b)), event_id=str(n), f107=f107, altitude_km=km, ap=ap))
    return campaign_index(*campaign_of(*events))


@pytest.mark.parametrize(
    ("title", "expected"),
    [
        ("By solar flux", {"under 100": ("a", "0.200", "2 of 2"), "100 to 149": ("a", "0.200", "1 of 2")}),
        (
            "By height",
            {
                "under 350": ("a", "0.200", "2 of 2"),
                "350 to 449": ("a", "0.200", "1 of 1"),
                "550 or more": ("jb2008", "0.150", "1 of 1"),
            },
        ),
        (
            "By storm strength",
            {
                "80 to 131": ("a", "0.200", "2 of 2"),
                "132 to 206": ("a", "0.200", "1 of 1"),
                "207 or more": ("jb2008", "0.150", "1 of 1"),
            },
        ),
    ],
)
def test_each_class_has_its_own_leader(index, title, expected):
    first_rows = [row for row in titled(index, title).rows if row[0].text]
    found = {row[0].text: (row[1].text, row[3].text, row[3].detail.removeprefix("best; ")) for row in first_rows}
    assert found == expected


def test_the_table_and_the_plot_show_the_interval_of_the_gap(index):
    # The logarithms of 2, 4/3, 3/2 and 3/4 have a mean of 0.2747 and a standard error of 0.2059, and t is 3.482.
    row = row_of(titled(index, "Every sample"), "jb2008")
    assert (row["Spread"].detail, row["Model"].detail) == ("gap −36% to +170%", "fitted or checked on CHAMP")

    svg = titled(index, "Gaps to the leader").svgs[1]
    drawing = Drawing(svg)
    ((zero, _),), ((hundred, _),), ((_, name_y),) = (drawing.places(text) for text in ("0", "100", "jb2008"))
    left, y, right = map(float, re.search(r'd="M(\S+) (\S+) (\S+) \S+" stroke="#D55E00"', svg).groups())
    assert [100 * (x - zero) / (hundred - zero) for x in (left, right)] == pytest.approx([-36, 170], abs=1)
    assert y == pytest.approx(name_y, abs=4)


def test_global_means_are_not_called_satellites():
    heights = [satellite(f"global-mean-{km}km", a=(1, 0.1), b=(1, 0.2)) for km in (250, 400)]
    page = campaign_index(*campaign_of(*(event(*heights, event_id=name, ap=20) for name in "abcd")))
    texts = [*page.subtitle, *page.blocks[0].after]
    texts += [getattr(block, field, "") for block in page.blocks for field in ("text", "title", "caption")]
    assert [text for text in texts if "satellite" in text and "for an orbit" not in text] == []
    assert "Each height" in texts
