"""A reply that is cut at a row's end is never cached as whole, and a run tells what it will download."""

import re

import pytest

from tests.archive.test_downloads import DATASET, ORBIT, cached_data, run, samples, serve_tudelft
from tests.archive.test_sources import CCMC_TEXT, TRACK
from tests.support.archives import ROW_CUTS
from tests.support.cli import FLAGSHIP, event_file, numbers, thermoscore
from tests.support.tracks import synthetic_orbit
from thermoscore.archive import ccmc, hapi, indices, tudelft
from thermoscore.archive.client import Archive
from thermoscore.core.errors import DataUnavailableError
from thermoscore.core.times import seconds

DAY = seconds("2007-06-30"), seconds("2007-07-01")
TABLES = {
    "solfsmy": ("/set/SOLFSMY.TXT", b"", b"  1990 1 2447893.0 1 2 3\n"),
    "dtc": ("/set/DTCFILE.TXT", b"", b"DTC 1990 1 50 50\n"),
    "hp30": ("/gfz/Hp30_ap30_complete_series.txt", b"# Hp30\n", b"1990 01 01 00.0 00.25\n"),
    "f30": ("/lisird/cls_radio_flux_f30.csv", b"time,f30\n", b"1990 01 01,70\n"),
    "space-weather": ("/gfz/Kp_ap_Ap_SN_F107_since_1932.txt", b"# F10.7obs\n", b"1990 01 01 1 2\n"),
}


def vires_rows():
    (path,) = hapi.fetch(Archive(), "vires", DATASET, *DAY)
    return path.read_text().count("\n2007-")


@pytest.mark.parametrize("fault", ROW_CUTS)
def test_a_cut_reply_of_vires_is_asked_for_again(archives, fault):
    archives.datasets[DATASET], archives.faults["/vires/data"] = ORBIT, [fault]
    # The block of five days runs from 26 June to 1 July, and the data begin on 28 June.
    assert vires_rows() == 3 * 720


def test_a_server_that_always_cuts_leaves_nothing_cached(archives):
    archives.datasets[DATASET], archives.faults["/vires/data"] = ORBIT, ["rows, chunked"] * 99
    assert "it is cut short after 2007-06-29" in run(status=3).stderr and not cached_data()
    archives.faults.clear()
    assert samples(run()) == 720


def test_a_true_gap_at_a_blocks_end_is_confirmed_once_and_cached(archives):
    archives.datasets[DATASET] = ORBIT[~ORBIT["time"].between("2007-06-30", "2007-07-03")]
    assert [vires_rows(), vires_rows()] == [2 * 720] * 2 and archives.asked("/vires/data") == 2


def test_a_whole_block_costs_one_request_even_without_its_length(archives):
    archives.datasets[DATASET], archives.faults["/vires/data"] = ORBIT, ["no length"] * 9
    assert [vires_rows(), vires_rows()] == [3 * 720] * 2 and archives.asked("/vires/data") == 1


def test_a_cut_reply_of_kyoto_is_asked_for_again(archives, shared):
    replies = shared / "replies/kyoto"
    whole = (replies / "hour_dst_final_tail.csv").read_bytes()
    archives.files = {"/kyoto/info": (replies / "hour_dst_final_info.json").read_bytes(), "/kyoto/data": whole}
    archives.faults["/kyoto/data"] = ["rows, closed"]
    (path,) = indices.fetch(Archive(), "dst", seconds("2003-11-30"), seconds("2003-12-01"))
    assert path.read_bytes() == whole


@pytest.mark.parametrize("fault", ["rows, closed", "rows, chunked"])
@pytest.mark.parametrize("kind", TABLES)
def test_a_cut_driver_table_is_asked_for_again(archives, kind, fault):
    address, title, row = TABLES[kind]
    archives.files[address], archives.faults[address] = title + row * 20, [fault]
    (path,) = indices.fetch(Archive(), kind, *DAY)
    assert path.read_bytes() == title + row * 20


@pytest.mark.parametrize(("fault", "is_kept"), [("rows, closed", False), ("no length", True)])
def test_celestrak_is_asked_once_and_its_table_must_reach_the_forecast(archives, shared, fault, is_kept):
    archives.files["/celestrak/SW-All.csv"] = (shared / "drivers/SW-All.csv").read_bytes()
    archives.faults["/celestrak"] = [fault]
    if is_kept:
        indices.fetch(Archive(), "space-weather", *DAY)
    else:
        with pytest.raises(DataUnavailableError, match="may be cut short"):
            indices.fetch(Archive(), "space-weather", *DAY)
    assert archives.asked("/celestrak") == 1 and bool(cached_data()) == is_kept


def test_a_track_that_is_cut_twice_alike_is_fetched_again_by_the_next_run(archives):
    archives.files[f"/ccmc/{TRACK}"], archives.faults["/ccmc"] = CCMC_TEXT, ["rows, closed"] * 2
    first_run = Archive()
    assert ccmc.fetch(first_run, "X", "champ") == ccmc.fetch(first_run, "X", "champ") and archives.asked("/ccmc") == 2
    for _ in range(2):
        assert ccmc.fetch(Archive(), "X", "champ").read_bytes() == CCMC_TEXT and archives.asked("/ccmc") == 3


def test_a_cut_list_of_tudelfts_months_is_asked_for_again(archives):
    serve_tudelft(archives)
    archives.faults["CHAMP_data/"] = ["rows, closed"]
    assert list(tudelft.published(Archive(), "CHAMP_data/CH_DNS_ACC")) == ["2007-06", "2007-07"]


def told_mib(text):
    return float(re.search(r"bout ([\d.]+) MiB", text)[1])


def test_a_year_is_told_before_any_request_and_without_the_months_before_launch(archives):
    archives.faults["/"] = [403] * 9
    said = numbers("year-2002", "--model", "jb2008", status=3).stderr
    # CHAMP has 365 days and GRACE-A 272, of 8,640 rows. Real rows have about 135 bytes.
    assert told_mib(said.splitlines()[0]) == pytest.approx((365 + 272) * 8640 * 135 / 2**20, rel=0.03)
    assert "Asking TU Delft for champ instead: about" in said
    assert told_mib(thermoscore("fetch", "year-2002", status=3).stdout) == told_mib(said)


def test_the_size_is_near_what_comes_and_is_not_told_again(archives):
    archives.datasets[DATASET] = synthetic_orbit("2007-06-26", "2007-07-03", 10)
    told = told_mib(run().stderr)
    assert told == pytest.approx(sum(path.stat().st_size for path in cached_data()) / 2**20, rel=0.25)
    assert "Downloading" not in run().stderr


def test_no_size_is_told_if_nothing_will_be_downloaded(archives):
    assert "Downloading" not in numbers(FLAGSHIP, "--model", "tiegcm-heelis").stderr
    assert "Downloading" not in numbers("year-2002", "--offline", status=3).stderr and not archives.requests
    assert "of CCMC's model tracks" in numbers(FLAGSHIP, "--model", "dtm2020", status=3).stderr


@pytest.mark.parametrize(
    ("satellite", "dataset", "event", "data"),
    [
        ("grace-a", "GR_OPER_DNS1ACC_2_", ("2002-03-25", "2002-04-05"), ("2002-04-04", "2002-04-07")),
        ("champ", DATASET, ("2010-09-03", "2010-09-15"), ("2010-09-02", "2010-09-05")),
        ("champ", DATASET, ("2005-02-27", "2005-03-15"), ("2005-02-26", "2005-03-01")),
    ],
    ids=["launch", "end", "known gap"],
)
def test_no_second_archive_is_asked_for_days_that_the_mission_lacks(archives, satellite, dataset, event, data):
    archives.datasets[dataset] = synthetic_orbit(*data, 120)
    ran = numbers(event_file(*event, satellite), "--model", "jb2008")
    assert samples(ran) == pytest.approx(2 * 720, abs=1) and not archives.asked("/tudelft")
    assert "The observations cover 1" in ran.stderr and "partial data" in ran.stdout


def test_a_second_archive_is_still_asked_for_days_within_the_mission(archives):
    archives.datasets["GR_OPER_DNS1ACC_2_"] = synthetic_orbit("2002-04-04", "2002-04-06", 120)
    ran = numbers(event_file("2002-03-25", "2002-04-07", "grace-a"), "--model", "jb2008")
    assert archives.asked("/tudelft") and "partial data from ESA VirES" in ran.stdout
