"""Fetching over real HTTP, from a loopback server."""

import gzip
import socket
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tests.support.cli import FLAGSHIP, close, event_file, numbers, start, thermoscore, write
from tests.support.tracks import grace, save, synthetic_orbit, tudelft_text, zipped
from thermoscore.archive.client import Archive
from thermoscore.core.errors import DataUnavailableError
from thermoscore.core.locations import BUNDLE
from thermoscore.core.times import seconds
from thermoscore.drivers.store import Drivers

DATASET = "CH_OPER_DNS_ACC_2_"
ORBIT = synthetic_orbit("2007-06-28", "2007-07-04", 120)


def run(first="2007-06-30", last="2007-06-30", status=0):
    return numbers(event_file(first, last, "champ"), "--model", "jb2008", status=status)


def samples(ran):
    return ran.row("jb2008", "r")["n"]


def monthly_zip(table, name):
    return zipped("month.zip", {f"{name}.txt": tudelft_text(table, "GPS")}).read_bytes()


def serve_tudelft(archives):
    for month, table in ORBIT.groupby(ORBIT["time"].dt.strftime("%Y-%m")):
        archives.files[f"/tudelft/CHAMP_data/CH_DNS_ACC_{month}_v02.zip"] = monthly_zip(
            table, f"CH_DNS_ACC_{month}_v02"
        )


def cached_data():
    return [path for path in Path("cache").rglob("*") if path.suffix in (".csv", ".zip", ".part")]


def test_swarm_scores_are_equal_from_files_and_from_either_archive(archives, shared, swarm):
    expected = numbers("storm-2024-131", *swarm, "--offline", "--out", "files").scores
    assert set(expected["satellite"]) == {"swarm-a", "swarm-b"}
    paths = sorted((shared / "observations").glob("S?_DNS_POD*.zip"))
    archives.files = {f"/tudelft/Swarm_data/{path.name}": path.read_bytes() for path in paths}
    fetched = numbers("storm-2024-131", "--out", "tudelft")
    assert "full data from TU Delft" in fetched.stdout
    pd.testing.assert_frame_equal(fetched.scores, expected, check_exact=True)
    thermoscore("cache", "clear")
    for unit, path in zip("AB", paths, strict=True):
        rows = pd.read_csv(path, sep=r"\s+", comment="#", header=None)
        columns = {"altitude": rows[3] / 1000, "longitude": rows[4], "latitude": rows[5], "density": rows[8]}
        archives.datasets[f"SW_OPER_DNS{unit}POD_2_"] = pd.DataFrame(
            {"time": pd.to_datetime(rows[0] + " " + rows[1])} | columns
        )
    fetched = numbers("storm-2024-131", "--out", "vires")
    assert "full data from ESA VirES" in fetched.stdout
    pd.testing.assert_frame_equal(fetched.scores, expected, atol=0, rtol=1e-6)


def test_requests_keep_to_the_servers_limit_and_coverage(archives):
    archives.datasets[DATASET], archives.longest_days = ORBIT, 2
    ran = run("2007-06-25", "2007-07-08")
    assert samples(ran) == len(ORBIT) - 1
    assert "partial data from ESA VirES" in ran.stdout and "cover 43% of the event" in ran.stderr


def test_undeclared_fill_values_and_flags_are_dropped(archives):
    table = ORBIT.assign(flag=0)
    table.loc[1500:1509, "density"], table.loc[1520:1522, "flag"] = 9.99e32, [1, 1, 127]
    archives.datasets[DATASET] = table
    assert run().stored["provenance"]["observations"][0]["dropped"] == {"flagged": 3, "filled": 10}


def test_an_empty_reply_falls_back_to_tudelft_in_gps_time_and_its_newest_version(archives):
    archives.datasets[DATASET] = synthetic_orbit("2007-01-01", "2007-12-31", 360 * 86400)
    serve_tudelft(archives)
    newest = monthly_zip(ORBIT[ORBIT["time"] < "2007-07"].assign(density=2e-12), "CH_DNS_ACC_2007_06_v02c")
    archives.files |= {
        "/tudelft/CHAMP_data/CH_DNS_ACC_2007_06_v02c.zip": newest,
        "/tudelft/CHAMP_data/CH_WND_ACC_2007-06_v03.zip": b"",
    }
    track = run().track("champ")
    assert archives.asked("/vires/data") == 1 and not archives.asked("2007-06_v0")
    assert set(track["density_observed"][:-1]) == {2e-12}
    # The day's last sample is the first row of July's file.
    assert track["time"].iloc[-1] == seconds("2007-07-01") - 14


def test_vires_is_tudelfts_fallback_too(archives):
    archives.datasets[DATASET], archives.faults["/tudelft"] = ORBIT, [503] * 9
    ran = numbers(
        event_file("2007-06-30", "2007-06-30", "champ", more="archives: [tudelft, vires]"), "--model", "jb2008"
    )
    assert archives.asked("/tudelft") == 3 and "from ESA VirES" in ran.stdout


FAULTS = ["cut", "cut silently", "error at the end", "html", 500, 503, (429, {"Retry-After": "0"})]


@pytest.mark.parametrize("fault", FAULTS, ids=str)
def test_a_passing_fault_is_retried_and_a_lasting_one_leaves_nothing_cached(archives, fault):
    archives.datasets[DATASET], archives.faults["/vires/data"] = ORBIT, [fault] * 4
    assert "--obs champ=PATH" in run(status=3).stderr
    assert archives.asked("/vires/data") == 3 and not cached_data()
    assert samples(run()) == 720


@pytest.mark.parametrize("fault", ["cut", "cut silently", "html"])
def test_a_broken_zip_is_fetched_again(archives, fault):
    serve_tudelft(archives)
    archives.faults["2007-06_v02.zip"] = [fault]
    assert samples(run()) == 720 and archives.asked("2007-06_v02.zip") == 2


@pytest.mark.parametrize("fault", [403, (429, {"Retry-After": "3600"})], ids=str)
def test_a_refusal_is_shown_and_not_retried(archives, fault):
    archives.faults["/vires"] = [fault] * 9
    assert "You were told to wait" in run(status=3).stderr
    assert archives.asked("/vires") == 1


def test_retry_after_is_obeyed(archives, monkeypatch):
    waits = []
    monkeypatch.setattr("time.sleep", waits.append)
    archives.datasets[DATASET], archives.faults["/vires/data"] = ORBIT, [(429, {"Retry-After": "7"})]
    run()
    assert 7 in waits


def test_a_stalled_server_times_out(archives):
    write(
        "sources.yaml",
        Path("sources.yaml").read_text().replace("backoff_s: 0.01", "read_timeout_s: 0.2\n    backoff_s: 0"),
    )
    archives.faults["/vires"] = ["stall"] * 3
    assert "timed out" in run(status=3).stderr


def test_without_a_network_the_run_says_what_is_missing(archives):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        write(
            "sources.yaml",
            Path("sources.yaml").read_text().replace(archives.url, f"http://127.0.0.1:{closed.getsockname()[1]}"),
        )
        message = run(status=3).stderr
    assert (
        "ESA VirES: cannot connect" in message
        and "TU Delft: cannot connect" in message
        and "--obs champ=PATH" in message
    )


def test_offline_asks_nothing(archives, monkeypatch):
    archives.datasets[DATASET] = ORBIT
    numbers(event_file("2007-06-30", "2007-06-30", "champ"), "--offline", status=3)
    monkeypatch.setenv("THERMOSCORE_OFFLINE", "1")
    thermoscore("fetch", "event.yaml", status=3)
    assert not archives.requests


def test_a_proxy_is_used(archives, monkeypatch):
    archives.datasets[DATASET] = ORBIT
    monkeypatch.setenv("HTTP_PROXY", archives.url)
    run()
    assert all(request.startswith("http://") for request in archives.requests)


def test_the_cache_serves_a_second_run_and_mends_a_damaged_file(archives):
    archives.datasets[DATASET] = ORBIT
    first, asked = run().scores, len(archives.requests)
    run()
    assert len(archives.requests) == asked
    (path,) = cached_data()
    path.write_bytes(path.read_bytes().replace(b"e-12", b"e-11"))
    pd.testing.assert_frame_equal(run().scores, first, check_exact=True)
    assert len(archives.requests) == asked + 1


def test_the_cache_is_shown_and_cleared_without_touching_other_files(archives):
    archives.datasets[DATASET] = ORBIT
    run()
    mine = write("cache/mine.txt", "keep")
    assert "vires" in thermoscore("cache").stdout
    assert "Did you mean 'vires'" in thermoscore("cache", "clear", "vire", status=2).stderr
    assert "Removed 3 files" in thermoscore("cache", "clear").stdout
    assert "is empty" in thermoscore("cache").stdout and mine.exists()


def test_two_runs_at_once_download_once(archives):
    archives.datasets[DATASET], archives.delay = ORBIT, 0.5
    event = event_file("2007-06-30", "2007-06-30", "champ")
    runs = [start("run", event, "--model", "jb2008", "--format", "none") for _ in range(2)]
    outputs = [run.communicate(timeout=120) for run in runs]
    assert [run.returncode for run in runs] == [0, 0], outputs
    assert archives.asked("/vires/data") == 1


def test_fetch_brings_the_full_data_and_the_current_ccmc_models_onto_the_card(archives):
    # Synthetic stand-ins for the 10 s files: the excerpt's rows, with one more a minute after each.
    table = pd.concat([grace(), grace().assign(time=grace()["time"] + pd.Timedelta(seconds=60))]).sort_values("time")
    text = "".join(
        f"{r.time:%FT%TZ}  {r.altitude}  {r.latitude}  {r.longitude}  {r.density / 1000:.5E}  GRACE-A\n"
        for r in table.itertuples()
    )
    nine = "DTM2013 DTM2020 GITM JB2008 MSIS20 MSISE00 TIEGCM-Heelis WACCMX-Heelis WACCMX-Weimer"
    for name in ["GRACE-A", *(f"{model}-01" for model in nine.split())]:
        archives.files[f"/ccmc/2005-05-TP-02/2005-05-TP-02_{name}_GRACE-A.dat"] = text.encode()
    said = thermoscore("fetch", FLAGSHIP, "--satellite", "grace-a").stdout
    assert said.startswith("Up to 9 of CCMC's tracks are still to be fetched: about 1") and "7 of CCMC's model" in said
    asked = len(archives.requests)
    assert "still to be" not in thermoscore("fetch", FLAGSHIP, "--satellite", "grace-a").stdout
    assert not archives.asked("MSIS") and not archives.asked("CTIPe")
    ran = numbers(FLAGSHIP)
    assert len(archives.requests) == asked and "excerpt" not in ran.stdout
    assert ran.scores["model"].nunique() == 4 + 7
    assert (ran.row("dtm2020", "r", "total")["n"], ran.value("tiegcm-heelis", "mean_oc")) == (2 * 2696, 1)
    assert "nrlmsis2-ccmc is an obsolete track" in numbers(FLAGSHIP, "--model", "nrlmsis2-ccmc").stderr


def test_a_rolling_period_ends_with_the_archive(archives):
    archives.datasets[DATASET] = ORBIT[:-100]
    ran = numbers(write("latest.yaml", "kind: period\nlast: 3d\nsatellites: champ\n"), "--model", "jb2008")
    assert "2007-06-30 00:00 to 2007-07-03 00:00 UTC" in ran.stdout


def test_without_vires_a_rolling_period_ends_with_tudelfts_last_month(archives):
    serve_tudelft(archives)
    ran = numbers(write("latest.yaml", "kind: period\nlast: 30d\nsatellites: champ\n"), "--model", "jb2008")
    assert "2007-07-02 00:00 to 2007-08-01 00:00 UTC" in ran.stdout


def test_a_rolling_period_ends_earlier_if_the_drivers_do():
    track = save(synthetic_orbit("2026-01-25", "2026-02-10", 120), "synthetic.csv")
    ran = numbers(
        write("latest.yaml", "kind: period\nlast: 3d\nsatellites: mine\n"),
        "--obs",
        f"mine={track}",
        "--model",
        "jb2008",
    )
    assert "2026-01-27 00:00 to 2026-01-30 00:00 UTC" in ran.stdout


class TestDrivers:
    OLD, BUNDLED = np.array([seconds("1989-03-14")]), np.array([seconds("2005-05-15")])

    def test_downloads_serve_only_where_the_bundle_does_not_reach(self, archives, shared):
        archives.files["/celestrak/SW-All.csv"] = (shared / "drivers/SW-All.csv").read_bytes()
        Drivers(Archive()).table("space-weather", self.BUNDLED)
        assert not archives.requests
        for _ in range(2):
            assert Drivers(Archive()).table("space-weather", self.OLD).at("ap", self.OLD) == 400
        assert len(archives.requests) == 1

    def test_fresh_drivers_replace_the_bundled_ones(self, archives):
        for name in ("SOLFSMY.TXT", "DTCFILE.TXT"):
            archives.files[f"/set/{name}"] = gzip.decompress((BUNDLE / f"{name}.gz").read_bytes()).replace(
                b"8_1_0", b"9_0_0"
            )
        archives.files["/set/DTCFILE.TXT"] = b"".join(
            b"DTC 2005 %d" % day + b" 0" * 24 + b"\n" for day in range(130, 140)
        )
        archives.files["/celestrak/SW-All.csv"] = b""
        assert "CelesTrak" in numbers(FLAGSHIP, "--model", "jb2008", "--fresh-drivers", status=3).stderr
        fresh = Drivers(Archive(), fresh=True)
        assert fresh.table("dtc", self.BUNDLED).at("dtc", self.BUNDLED) == 0
        fresh.table("solfsmy", self.BUNDLED)
        assert "release 9_0_0" in fresh.uses(self.BUNDLED[0], self.BUNDLED[0] + 1)[1].files[0].format

    @pytest.mark.parametrize("fault", [403, 500, (302, {"Location": "/celestrak/elsewhere"})], ids=str)
    def test_celestrak_is_never_asked_twice(self, archives, fault):
        archives.faults["/celestrak"] = [fault] * 9
        for _ in range(2):
            with pytest.raises(DataUnavailableError, match=r"CelesTrak: HTTP \d+.*You were told to wait"):
                Drivers(Archive()).table("space-weather", self.OLD)
        assert archives.asked("/celestrak") == 1

    def test_gfz_stands_in_for_celestrak(self, archives, shared):
        archives.files["/gfz/Kp_ap_Ap_SN_F107_since_1932.txt"] = (
            shared / "drivers/Kp_ap_Ap_SN_F107_since_2024.txt"
        ).read_bytes()
        drivers = Drivers(Archive(), fresh=True)
        drivers.table("space-weather", self.BUNDLED)
        assert drivers.uses(self.BUNDLED[0], self.BUNDLED[0] + 1)[0].files[0].format == "GFZ daily"

    def test_dst_and_f30_are_fetched(self, archives, shared):
        replies, time = shared / "replies/kyoto", np.array([seconds("2003-11-30T20:00")])
        archives.files["/kyoto/info"] = (replies / "hour_dst_final_info.json").read_bytes()
        archives.files["/kyoto/data"] = (replies / "hour_dst_final_tail.csv").read_bytes()
        days = "".join(f"{day:%Y %m %d},70.5\n" for day in pd.date_range("2003-01-01", "2003-12-31"))
        archives.files["/lisird/cls_radio_flux_f30.csv"] = f"time (yyyy MM dd),absolute_f30 (sfu)\n{days}".encode()
        drivers = Drivers(Archive())
        assert drivers.table("dst", time).at("dst", time) == -39 and archives.asked("id=hour_dst")
        assert drivers.table("f30", time).at("f30_trailing", time) == close([70.5])
