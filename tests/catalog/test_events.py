from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tests.support.cli import thermoscore, write
from thermoscore.archive.client import Archive
from thermoscore.catalog.events import catalog, read_entry, resolve
from thermoscore.catalog.schema import Event
from thermoscore.core.errors import InputError
from thermoscore.core.times import seconds
from thermoscore.drivers.store import Drivers, hours_between
from thermoscore.pipeline.observe import ap_record
from thermoscore.scoring.storms import storm_of

CLEAN = "kind: storm\nstart: 2005-05-14\nend: 2005-05-17\nsatellites: [grace-a, champ]\n"


@pytest.fixture(scope="module")
def ap_table():
    return Drivers(Archive()).table("space-weather", np.array([seconds("2005-05-15")]))


def storm(event, table):
    return storm_of(*ap_record(table, event.start, event.end), event.start, event.end, event.t0)


def test_each_storms_stated_peak_is_in_the_bundled_ap(ap_table):
    entries = [read_entry(path) for path in catalog().values()]
    assert all(entry.source for entry in entries)
    storms = [entry for entry in entries if entry.kind == "storm"]
    for event in storms:
        # A detected storm's last phase may hold the start of the next.
        end = storm(event, ap_table).t_last + 9 * 3600 * 4 if event.t0 else event.end
        assert ap_table.at("ap", hours_between(event.t0 or event.start, end)).max() == event.peak_ap, event.id
    onsets = [found.t0 for event in storms if (found := storm(event, ap_table))]
    assert len(set(onsets)) == len(onsets) > 150


def test_the_suites_hold_the_papers_events():
    sizes = {
        "bruinsma-2018-storms": 14,
        "bruinsma-2018": 17,
        "kalafatoglu-2019": 6,
        "forootan-2023": 7,
        "elvidge-2023": 2,
        "kodikara-2018": 1,
    }
    assert {name: len(resolve([name])) for name in sizes} == sizes
    assert len(resolve(["bruinsma-2018-storms", "kalafatoglu-2019", "forootan-2023"])) == 14 + 6 + 7 - 3
    assert all(event.assimilation for event in resolve(["forootan-2023"]))
    assert all(event.training.end == event.start for event in resolve(["elvidge-2023"]))


def test_detection_finds_ccmcs_storms_and_made_the_suite(shared, ap_table):
    thermoscore("events", "detect", "--from", "2001-09-01", "--to", "2023-12-31", "--out", "found")
    found = {event.t0: storm(event, ap_table) for event in resolve(["found/detected.yaml"])}
    suite = {storm(event, ap_table).t0: event for event in resolve(["ccmc"])}
    assert suite.keys() == found.keys() and len(found) == 155
    for row in pd.read_csv(shared / "ccmc/events_151.csv").itertuples():
        ours = found[seconds(row.t_peak)]
        assert (ours.category, suite[ours.t0].ccmc_id) == (row.category, row.TP)
        assert [*ours.phases["pre_storm"], *ours.phases["post_storm"]] == [
            seconds(t) for t in (row.t1, row.t2, row.t3, row.t4)
        ]
        assert ours.phases["total"] == (seconds(row.t2), seconds(row.t4))


def test_detection_keeps_a_file_that_the_user_edited():
    edited = write("events/storm-2005-135.yaml", CLEAN)
    ran = thermoscore("events", "detect", "--from", "2005-05-10", "--to", "2005-05-31")
    assert edited.read_text() == CLEAN and "is kept" in ran.stderr and Path("events/storm-2005-150.yaml").exists()
    assert (
        "no ap from" in thermoscore("events", "detect", "--from", "1989-01-01", "--to", "1989-12-31", status=3).stderr
    )


SAVED = {
    **{encoding: ("# é\n" + CLEAN).encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "cp1252")},
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "upper case": CLEAN.upper(),
    "markers": f"---\n{CLEAN}...\n",
    "tabs": CLEAN.replace("[grace-a, champ]", "\n\t- grace-a\n\t- champ"),
    "code fence": f"```yaml\n{CLEAN}```\n",
    "no brackets": CLEAN.replace("[grace-a, champ]", "GRACE A, CHAMP"),
    "no-break spaces": CLEAN.replace(" ", "\u00a0"),
    "curly quotes": CLEAN.replace("storm", "“storm”"),
    "empty value": CLEAN + "title:\n",
    "day first": CLEAN.replace("2005-05-14", "14/05/2005").replace("2005-05-17", "17.5.2005"),
    "month names": CLEAN.replace("2005-05-14", "May 14th, 2005").replace("2005-05-17", "17 May 2005"),
    "compact": CLEAN.replace("2005-05-14", "20050514").replace("2005-05-17", "2005-137"),
    "zones": CLEAN.replace("2005-05-14", "2005-05-14T02:00+02:00").replace("2005-05-17", "2005-05-17 20:00 EDT"),
    "exclusive end": CLEAN.replace("2005-05-17", "2005-05-18T00:00:00Z"),
    "JSON": '{"kind": "storm", "start": "2005-05-14", "end": "2005-05-17", "satellites": ["grace-a", "champ"]}',
}


@pytest.mark.parametrize("form", SAVED)
def test_an_event_file_as_people_save_it(form):
    expected = Event(id="e", kind="storm", start=1116028800.0, end=1116374400.0, satellites=["grace-a", "champ"])
    assert read_entry(write("e.yaml", SAVED[form])).model_dump() == expected.model_dump()


def test_tabs_beside_spaces_and_a_guessed_code_page(caplog):
    text = CLEAN + "title: Été\nmodels:\n\t- name: mine\n\t\tscale: 2\n"
    event = read_entry(write("e.yaml", text.encode("cp1252")))
    assert (event.title, event.models[0].scale) == ("Été", 2) and "save it as UTF-8" in caplog.text


LAUGHS = "a0: &a0 [x, x]\n" + "".join(f"a{n}: &a{n} [{f'*a{n - 1}, ' * 9}]\n" for n in range(1, 12))
BAD = {
    CLEAN + "satelites: [goce]": "line 5: satelites: unknown key. Did you mean 'satellites'",
    CLEAN + "observations: {champ: {scael: 2}}": "observations.champ.scael: unknown key. Did you mean 'scale'",
    CLEAN + "observations: {champ: {scale: -1}}": "line 5: observations.champ.scale: should be greater than 0",
    CLEAN + "end: 2005-05-18": "line 5: end: this key is given twice",
    CLEAN + "format: 2": "needs a newer thermoscore",
    CLEAN + "id: ../up": "cannot name a folder",
    CLEAN + "models: ['=cmd()']": "not a usable name",
    CLEAN + "training: {start: 2005-05-10, end: 2005-05-15}": "training must end by the event's start",
    CLEAN.replace("storm", "strom"): "line 1: kind: should be 'storm' or 'period', not 'strom'",
    CLEAN.replace("2005-05-17", "2005-05-01"): "end .* is not after start",
    CLEAN.replace("2005-05-14", "2005-02-30"): "line 2: start: '2005-02-30' is not a date",
    CLEAN.replace("2005-05-14", "04/05/2005"): "day/month or month/day; write it like",
    CLEAN.replace("start: 2005-05-14\n", ""): "start: this key is required",
    CLEAN.replace("]", ""): "not valid YAML",
    "": "expected one set of",
    "a: " + "[" * 50_000: "nest",
    "a: " + "[" * 21 + "]" * 21: "nested deeper than the limit of 20",
    "a: &a [*a]": "limit",
    LAUGHS: "limit",
    "#" * 300_000: "larger than the limit",
}


@pytest.mark.parametrize("text", BAD, ids=range(len(BAD)))
def test_a_bad_event_file_names_its_key_and_cause(text):
    with pytest.raises(InputError, match=rf"^e\.yaml.*{BAD[text]}"):
        read_entry(write("e.yaml", text))


def test_a_suite_cannot_contain_itself():
    with pytest.raises(InputError, match="contains itself"):
        resolve([write("s.yaml", "kind: suite\nevents: [s.yaml]")])


# CCMC's published class, t0 and end of the post-storm phase.
@pytest.mark.parametrize(
    ("category", "t0", "end"),
    [
        ("multiple_peak", "2001-09-23T19:30", "2001-09-27T22:30"),
        ("single_peak", "2003-10-21T22:30", "2003-10-23T22:30"),
        ("single_peak", "2003-10-24T16:30", "2003-10-26T16:30"),
        ("multiple_peak", "2005-05-15T07:30", "2005-05-18T07:30"),
        ("single_peak", "2015-03-17T13:30", "2015-03-19T13:30"),
        ("single_peak", "2023-04-23T19:30", "2023-04-25T19:30"),
    ],
)
def test_detection_gives_ccmcs_published_phases(category, t0, end):
    listing = thermoscore("events", "detect", "--from", t0[:10], "--to", t0[:10], "--out", "found").stdout
    (event,) = resolve(["found/detected.yaml"])
    assert (event.t0, event.end) == (seconds(t0), seconds(end)) and category.replace("_", " ") in listing
