import io
import shutil

import pypdf
import pytest

from tests.support.cli import event_file, thermoscore
from tests.support.tracks import grace, save
from thermoscore.report.style import level_words


def pdf_text(path):
    return " ".join(
        " ".join(page.extract_text() for page in pypdf.PdfReader(io.BytesIO(path.read_bytes())).pages).split()
    )


@pytest.mark.parametrize("width", [360, 1200])
def test_the_page_shows_its_verdict_and_fits_the_screen(flagship, page, width):
    page.set_viewport_size({"width": width, "height": 800})
    page.goto((flagship.folder / "scorecard.html").as_uri())
    assert page.locator(".verdict").inner_text().startswith("tiegcm-heelis ranks first")
    assert "bundled 120 s excerpt" in page.locator("header").inner_text()
    cells = page.locator("tbody").first.locator("tr").nth(2).inner_text().split()
    assert {"nrlmsise00", "0.394", "0.725", "0.890", "12%", "high"} <= set(cells)
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert page.locator(".scroll").first.evaluate("table => table.scrollWidth <= table.clientWidth")
    widths = page.evaluate("[...document.images].map(image => image.naturalWidth)")
    assert len(widths) >= 6 and min(widths) > 0 and (max(widths) < 400) == (width == 360)


def test_a_model_has_one_colour_in_every_table_and_figure(flagship, page):
    page.goto((flagship.folder / "scorecard.html").as_uri())
    colours = page.evaluate(
        "[...document.querySelectorAll('i')]"
        ".filter(i => i.parentNode.textContent.includes('jb2008')).map(i => i.style.background)"
    )
    assert len(colours) > 10 and set(colours) == {"rgb(213, 94, 0)"}
    assert "#d55e00" in page.evaluate("atob(document.images[0].src.split(',')[1])")


def test_the_pdf_holds_the_pages_content_as_text(flagship, page):
    page.goto((flagship.folder / "scorecard.html").as_uri())
    text = pdf_text(flagship.folder / "scorecard.pdf")
    for line in page.locator("h1, h2, h3, .title, summary, .verdict p").all_text_contents():
        assert "".join(line.split()) in text.replace(" ", "")
    assert all(part in text for part in ("0.314", "Siemes", "non-commercial", "model-transcribed", "Observed / model"))


def test_users_text_stays_text(page):
    title = r"""<script>alert(1)</script> #panic("x") $a_b$ *bold* \n &amp; 密度"""
    track = save(grace(), "<b>#let $x$.csv")
    event = event_file("2005-05-14", "2005-05-14", "mine", more=f"title: '{title}'\nsource: '[red]{title}'")
    ran = thermoscore("run", event, "--obs", f"mine={track}", "--model", "jb2008")
    page.goto((ran.folder / "scorecard.html").as_uri())
    assert page.locator("h1").inner_text() == title and page.locator("script, b").count() == 0
    text = pdf_text(ran.folder / "scorecard.pdf")
    assert title[:-3] in text and track in text and title in ran.stdout


def test_report_renders_the_same_cards_from_stored_results(flagship, tmp_path):
    (tmp_path / "kept").mkdir()
    shutil.copy(flagship.folder / "scores.json", "kept")
    thermoscore("report", "kept")
    for name in ("scorecard.html", "scorecard.pdf"):
        assert (tmp_path / "kept" / name).read_bytes() == (flagship.folder / name).read_bytes()


@pytest.mark.parametrize("rows", [1, 2, 40, 100])
def test_very_little_data_still_gives_a_card(rows):
    track = save(grace()[500 : 500 + rows], "few.csv")
    ran = thermoscore(
        "run",
        "storm-2005-135",
        "--obs",
        f"grace-a={track}",
        "--model",
        "jb2008",
        "--model",
        "nrlmsis2",
        "--format",
        "html",
    )
    assert ran.row("jb2008", "mean_oc")["n"] == rows and "The observations cover" in ran.stderr


def test_over_and_underestimation_are_said_the_right_way_round():
    assert [level_words(ratio) for ratio in (2, 0.5, 1.004)] == ["50% too low", "100% too high", "within 1%"]


@pytest.mark.parametrize(("title", "warned"), [("Tempête Ω", False), ("Storm \U00013000\U0010fffd", True)])
def test_a_title_that_no_font_can_draw_is_warned_of_even_from_a_worker(title, warned):
    days = [
        event_file(f"2005-05-{n}", f"2005-05-{n}", "grace-a", more=f"title: {title}", name=f"{n}.yaml")
        for n in (14, 15)
    ]
    ran = thermoscore("run", *days, "--model", "jb2008", "--format", "pdf", "--jobs", "2")
    assert ran.stderr.count("No installed font") == 2 * warned
