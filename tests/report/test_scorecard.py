import gzip
import io
import shutil
from pathlib import Path

import pandas as pd
import pypdf
import pytest

from tests.support.cli import ROOT, event_file, thermoscore, write
from tests.support.tracks import grace, save
from thermoscore.core.numbers import level_words


def pdf_text(path):
    return " ".join(
        " ".join(page.extract_text() for page in pypdf.PdfReader(io.BytesIO(path.read_bytes())).pages).split()
    )


@pytest.mark.parametrize("width", [360, 1200])
def test_the_page_shows_its_verdict_and_fits_the_screen(flagship, page, width):
    page.set_viewport_size({"width": width, "height": 800})
    page.goto((flagship.folder / "scorecard.html").as_uri())
    for_an_orbit = "tiegcm-heelis (but jb2008 is far better on the worst day)"
    assert page.locator(".answer").all_inner_texts() == ["tiegcm-heelis", "tiegcm-heelis", for_an_orbit, "jb2008"]
    assert "within 1% on average, and 42% too low at the peak" in page.locator(".verdict").inner_text()
    assert "An earlier release" not in page.locator(".verdict").inner_text()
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
    assert "#D55E00" in page.evaluate("atob(document.images[0].src.split(',')[1])")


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
    assert page.locator("h1").inner_text() == title and page.locator("h1 *, td script, b").count() == 0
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


def test_page_one_is_the_verdict_the_table_and_the_density(flagship):
    text = " ".join(pypdf.PdfReader(flagship.folder / "scorecard.pdf").pages[0].extract_text().split())
    assert all(part in text for part in ("At the peak", "0.314", "Orbit means of the observed and modelled density"))
    assert " to 1.04" not in text and flagship.row("jb2008", "std_oc", "total")["ci_high"] > 0


def test_the_reader_can_unfold_zoom_read_values_and_hide_a_model(flagship, page):
    page.goto((flagship.folder / "scorecard.html").as_uri())
    table = page.get_by_text("Spread by storm phase")
    assert not table.is_visible()
    page.locator("nav a", has_text="Scores by protocol").click()
    assert table.is_visible()
    page.get_by_text("Zoom and read values").click()
    plot = page.locator(".u-over").first
    plot.scroll_into_view_if_needed()
    box, values = plot.bounding_box(), page.locator(".u-legend").first.locator(".u-value")
    left, middle = box["x"], box["y"] + 100

    def time_at(share):
        page.mouse.move(left + share * box["width"], middle)
        page.wait_for_timeout(100)
        return values.first.inner_text()

    assert time_at(0.98).startswith("2005-05-18") and float(values.nth(1).inner_text()) == pytest.approx(0.3, abs=0.03)
    time_at(0.3)
    page.mouse.down()
    time_at(0.4)
    page.mouse.up()
    assert time_at(0.98).startswith("2005-05-15")
    page.locator(".u-label", has_text="jb2008").first.click()
    assert [text.split(":")[0].strip() for text in page.locator(".u-off .u-label").all_text_contents()] == [
        "jb2008"
    ] * 2


def test_the_page_is_whole_without_scripts(flagship, browser):
    page = browser.new_page(java_script_enabled=False)
    page.goto((flagship.folder / "scorecard.html").as_uri())
    page.locator("summary", has_text="Provenance").click()
    assert page.get_by_alt_text("Density").is_visible() and page.get_by_text("Siemes").is_visible()
    assert page.locator("button").count() == 0
    page.close()


def test_may_2024_has_one_verdict_that_counts_the_bias(swarm, page):
    ran = thermoscore("run", "storm-2024-131", *swarm, "--format", "html")
    for part in ran.stored["satellites"]:
        assert part["verdict"] == {"as_is": "jb2008", "calibrated": "nrlmsise00", "orbit": "jb2008", "peak": "jb2008"}
    page.goto((ran.folder / "scorecard.html").as_uri())
    on_top = page.locator(".verdict").first.locator(".answer").all_inner_texts()
    assert on_top == ["jb2008", "nrlmsise00 (nrlmsis2 is within 5% here)", "jb2008", "jb2008"]


def test_a_result_of_release_0_1_gets_todays_verdict(page):
    old = gzip.decompress((ROOT / "tests/release/scores-format-1.json.gz").read_bytes())
    write("old/scores.json", old)
    thermoscore("report", "old", "--format", "html")
    page.goto(Path("old/scorecard.html").absolute().as_uri())
    assert page.locator(".answer").all_inner_texts() == [*["tiegcm-heelis"] * 3, "jb2008"]
    assert "An earlier release scored the peak" in page.locator(".verdict").inner_text()
    assert Path("old/scores.json").read_bytes() == old


def test_a_campaign_leads_with_its_answers_and_sums_up_its_warnings(storms, page):
    assert storms.stderr.count("swarm-a is not scored") == storms.stderr.count("The observations cover") == 1
    assert "7 more warnings of this kind" in storms.stderr and "The storm's peak is missing" in storms.stderr
    shutil.copytree(storms.out, "all")
    thermoscore("report", "all", "--format", "html")
    page.set_viewport_size({"width": 360, "height": 800})
    page.goto(Path("all/index.html").absolute().as_uri())
    assert page.locator(".question").all_inner_texts() == ["As it is", "Once calibrated", "For an orbit", "At the peak"]
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    titles = [title.split(" (")[0] for title in page.locator(".title:visible").all_inner_texts()[:11]]
    assert titles == [
        "Gaps to the leader",
        "Whole storm",
        "In orbit after 24 h",
        "The peak",
        "By solar flux",
        "By height",
        "By storm strength",
        "Head to head",
        "Spread in each event",
        "Error against storm strength",
        "O/C around the storm's onset",
    ]
    spreads = (
        pd.read_csv("all/scores.csv")
        .query("scope == 'total' and metric == 'std_oc'")
        .pivot(index="event", columns="model", values="value")
    )
    rows = [row.split("\t") for row in page.get_by_label("Spread in each event").locator("tbody tr").all_inner_texts()]
    spreads = spreads.loc[[row[0].split()[0] for row in rows if row[2] != "–"]]
    first, second = spreads.mean().sort_values().index[:2]
    assert page.get_by_label("Head to head").locator("td").nth(2).inner_text() == str(
        (spreads[first] < spreads[second]).sum()
    )
