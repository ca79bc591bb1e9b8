"""The same command scores the same data, and says so whenever it cannot."""

import gzip
import json
import re
import socket
import time
from pathlib import Path

import httpx
import pandas as pd
import pytest
import yaml

from tests.support.cli import FLAGSHIP, close, event_file, numbers, thermoscore, write
from tests.support.tracks import save, synthetic_orbit
from thermoscore.archive import ccmc, hapi
from thermoscore.archive.client import Archive
from thermoscore.archive.transfer import SourceError
from thermoscore.catalog import configs
from thermoscore.core.errors import DataUnavailableError
from thermoscore.core.locations import BUNDLE

DATASET, TRACK = "CH_OPER_DNS_ACC_2_", "X/X_CHAMP_CHAMP.dat"
ORBIT = synthetic_orbit("2007-06-28", "2007-07-04", 120)
# Twice the density of the other archive, so that the scores tell which was used.
CCMC_TEXT = "".join(
    f"{r.time:%FT%TZ}  {r.altitude}  {r.latitude}  {r.longitude}  {r.density / 500:.5E}  CHAMP\n"
    for r in ORBIT.itertuples()
).encode()


def event(order="ccmc, vires", name="event.yaml", storm="X"):
    return event_file("2007-06-30", "2007-06-30", "champ", more=f"archives: [{order}]\nccmc_id: {storm}", name=name)


def run(*more, order="ccmc, vires", status=0):
    return numbers(event(order), "--model", "jb2008", *more, status=status)


@pytest.fixture
def both(archives):
    archives.datasets[DATASET], archives.files[f"/ccmc/{TRACK}"] = ORBIT, CCMC_TEXT
    return archives


def point_at(name, url):
    sources = yaml.safe_load(Path("sources.yaml").read_text())
    sources["sources"][name] = {"title": sources["sources"][name]["title"], "url": url, "backoff_s": 0}
    write("sources.yaml", yaml.safe_dump(sources))


def test_the_declared_order_holds_whatever_the_cache_has(both):
    lesser = run(order="vires").value("jb2008", "mean_oc")
    offline = run("--offline")
    assert "from ESA VirES, in place of CCMC's published tracks" in offline.stderr and "offline" in offline.stderr
    online = run()
    assert online.value("jb2008", "mean_oc") == close(2 * lesser, 1e-4) and "in place of" not in online.stderr
    assert run(order="vires, ccmc").value("jb2008", "mean_oc") == lesser


def test_one_refused_connection_is_retried(both, monkeypatch):
    stream, refusals = httpx.stream, [httpx.ConnectError("refused")]

    def flaky(*arguments, **options):
        if refusals:
            raise refusals.pop()
        return stream(*arguments, **options)

    monkeypatch.setattr(httpx, "stream", flaky)
    assert "from CCMC's published tracks" in run().stdout and not refusals


def test_a_fallback_is_on_the_card_and_does_not_last(both):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        point_at("ccmc", f"http://127.0.0.1:{closed.getsockname()[1]}")
        ran = thermoscore("run", event(), "--model", "jb2008", "--format", "html")
    for text in (ran.stderr, (ran.folder / "scorecard.html").read_text()):
        assert "from ESA VirES, in place of" in text and "cannot connect" in text
    point_at("ccmc", f"{both.url}/ccmc")
    assert "from CCMC's published tracks" in run().stdout


@pytest.mark.parametrize(("fault", "minutes"), [(429, 30), ((429, {"Retry-After": "7200"}), 120)], ids=str)
def test_a_429_pauses_the_host_for_other_workers_and_later_runs(both, monkeypatch, fault, minutes):
    both.faults["/ccmc/"] = [fault]
    until = pd.Timestamp(re.search(r"until (.{16}) UTC", run().stderr)[1]).timestamp()
    assert until - time.time() == pytest.approx(60 * minutes, abs=120)
    events = [event(name=f"{name}.yaml", storm=name) for name in "XYZ"]
    thermoscore("run", *events, "--model", "jb2008", "--format", "none", "--jobs", "2", "--out", "many")
    assert "left alone until" in run("--published", "ccmc", status=3).stderr
    stopped = thermoscore("fetch", *events, status=3).stderr
    assert stopped.count("Error") == 1 and "remaining 3 events" in stopped and both.asked("/ccmc") == 1
    now = time.time
    monkeypatch.setattr(time, "time", lambda: now() + 60 * minutes + 1)
    assert "from CCMC's published tracks" in run().stdout


@pytest.mark.parametrize("fault", [403, 404, 429, 500], ids=str)
def test_a_failure_that_begins_with_the_title_is_a_source_error(both, fault):
    both.faults["/ccmc/"] = [fault] * 9
    # The second failure may come from what was remembered of the first.
    for _ in range(2):
        with pytest.raises(SourceError, match=f"^{configs.source('ccmc').title}: "):
            ccmc.fetch(Archive(), "X", "champ")


def test_a_failure_that_does_not_begin_with_the_title_is_no_source_error(both):
    fetches = {
        "CCMC's repository has no tracks": lambda: ccmc.fetch(Archive(), None, "champ"),
        "not in the cache": lambda: ccmc.fetch(Archive(offline=True), "X", "champ"),
        f"{DATASET} covers": lambda: hapi.fetch(Archive(), "vires", DATASET, 0, 1),
    }
    for start, fetch in fetches.items():
        with pytest.raises(DataUnavailableError, match=f"^{start}") as caught:
            fetch()
        assert not isinstance(caught.value, SourceError)


def test_a_404_at_a_pinned_commit_is_remembered(archives):
    archives.datasets[DATASET] = ORBIT
    first = run()
    assert run().stderr.count("HTTP 404") == first.stderr.count("HTTP 404") == 1 and archives.asked("/ccmc") == 1
    archives.files[f"/other/{TRACK}"] = CCMC_TEXT
    point_at("ccmc", f"{archives.url}/other")
    assert "from CCMC's published tracks" in run().stdout


@pytest.mark.parametrize("as_url", [False, True])
def test_a_local_clone_serves_offline(archives, as_url):
    write(f"my clone/{TRACK}", CCMC_TEXT)
    point_at("ccmc", Path("my clone").absolute().as_uri() if as_url else "my clone")
    assert "from CCMC's published tracks" in run("--offline").stdout and not archives.requests
    point_at("ccmc", "elsewhere")
    assert "elsewhere: no such folder" in numbers(event(storm="Y"), status=2).stderr


def test_an_old_driver_table_serves_when_its_refresh_fails(archives, shared):
    archives.files["/celestrak/SW-All.csv"] = (shared / "drivers/SW-All.csv").read_bytes()
    arguments = (
        "--obs",
        f"mine={save(synthetic_orbit('1989-06-01', '1989-06-02', 120), 'old.csv')}",
        "--model",
        "nrlmsise00",
    )
    first = numbers(*arguments).scores
    record = next(Path("cache").rglob("SW-All.csv.meta"))
    record.write_text(json.dumps(json.loads(record.read_text()) | {"fetched": time.time() - 86400}))
    archives.faults["/celestrak"] = [503]
    ran = thermoscore("run", *arguments, "--format", "html")
    assert "SW-All.csv could not be refreshed (CelesTrak: HTTP 503" in ran.stderr
    assert "could not be refreshed" in (ran.folder / "scorecard.html").read_text()
    pd.testing.assert_frame_equal(ran.scores, first, check_exact=True)


def test_a_model_without_drivers_does_not_lose_the_others():
    arguments = "--obs", f"mine={save(synthetic_orbit('2026-06-01', '2026-06-02', 120), 'new.csv')}", "--format", "html"
    for _ in range(2):
        ran = thermoscore("run", *arguments, status=3)
        assert (
            set(ran.scores["model"]) == {"nrlmsise00", "nrlmsis2"}
            and "Error: jb2008 is not scored: no JB" in ran.stderr
        )
    assert "jb2008 is not scored" in (ran.folder / "scorecard.html").read_text()


def test_tracks_that_ccmc_does_not_have_are_not_promised():
    assert re.search(r"ctipe +scores only", listing := thermoscore("list", "models").stdout) and "obsolete" in listing
    for arguments in ((FLAGSHIP, "--model", "ctipe"), ("storm-2017-270", "--satellite", "swarm-b", "--model", "gitm")):
        assert "thermoscore fetch" not in numbers(*arguments, status=3).stderr


def test_published_ccmc_puts_the_twelve_on_a_single_card(archives, shared):
    for path in (shared / "ccmc").glob("*.json"):
        archives.files[f"/ccmc-scores/data/thermosphere_data/{path.name}"] = path.read_bytes()
    ran = thermoscore("run", FLAGSHIP, "--model", "jb2008", "--published", "ccmc", "--format", "html")
    card = (ran.folder / "scorecard.html").read_text()
    assert archives.asked("_scores.json") == 12 == ran.stdout.count("-01 (published)") == card.count("-01 (published)")
    assert re.search(r"JB2008-01 \(published\) +0\.371 +0\.824 +1\.021.*\n\d+ +jb2008 +0\.373", ran.stdout)
    assert "release 8_1_0" in card and "by up to 39%" in ran.stderr and "by up to 39%" in card
    assert "39%" not in numbers(FLAGSHIP, "--model", "nrlmsis2", "--published", "ccmc", "--offline").stderr


def test_the_gate_names_a_change_of_sets_release():
    write("newer.txt", gzip.decompress((BUNDLE / "SOLFSMY.TXT.gz").read_bytes()).replace(b"8_1_0", b"9_0_0"))
    numbers(FLAGSHIP, "--model", "jb2008", "--out", "old")
    numbers(FLAGSHIP, "--model", "jb2008", "--out", "new", "--drivers", "newer.txt")
    ran = thermoscore("compare", "old", "new")
    assert "release 8_1_0 of SET's indices and the candidate 9_0_0." in " ".join((ran.stdout + ran.stderr).split())
