"""Cron, overlapping runs, kills, failing writes, workers and Ctrl-C, in real processes."""

import os
import resource
import signal
import subprocess
import sys
from pathlib import Path

import psutil
import pytest
from distributed import Client

from tests.support.cli import FLAGSHIP, event_file, has_ended, numbers, start, thermoscore, wait_until, write
from tests.support.tracks import save, synthetic_orbit, tudelft_text

CARD = Path("scorecards") / FLAGSHIP


def contents(folder=CARD):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


@pytest.fixture
def previous():
    thermoscore("run", FLAGSHIP, "--model", "jb2008", "--format", "html")
    return contents()


def test_quiet_prints_nothing_but_errors():
    assert start("run", FLAGSHIP, "--format", "none", "--quiet").communicate() == ("", "")
    failing = start("run", "year-2002", "--quiet")
    assert failing.communicate()[1].startswith("Error: no observations") and failing.returncode == 3


def test_an_ascii_locale_is_enough():
    run = start(
        "run", FLAGSHIP, "--model", "jb2008", "--format", "none", env=os.environ | {"PYTHONIOENCODING": "ascii"}
    )
    assert "jb2008" in run.communicate()[0] and run.returncode == 0


@pytest.mark.parametrize("moment", ["track-grace-a.nc", "scores.json"])
def test_a_kill_while_writing_leaves_the_previous_scorecard_whole(previous, moment):
    run = start("run", FLAGSHIP)
    wait_until((Path("scorecards/.thermoscore") / FLAGSHIP / "staging" / moment).exists, run)
    run.kill()
    run.communicate()
    assert contents() == previous
    assert numbers(FLAGSHIP).scores["model"].nunique() == 5


@pytest.mark.parametrize("limit", [100_000, 400_000])
def test_a_failing_write_leaves_the_previous_scorecard_whole(previous, limit):
    run = start(
        "run",
        FLAGSHIP,
        "--format",
        "html",
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit)),
    )
    message = run.communicate()[1]
    assert run.returncode == 2 and "cannot be written" in message and "Traceback" not in message
    assert contents() == previous


def test_no_old_card_stays_beside_new_scores_but_the_users_files_do(previous):
    write(CARD / "notes.txt", "mine")
    numbers(FLAGSHIP, "--model", "jb2008")
    assert "scorecard.html" in contents()
    numbers(FLAGSHIP, "--model", "nrlmsis2")
    assert "scorecard.html" not in contents() and "notes.txt" in contents()


def test_overlapping_runs_leave_one_runs_files():
    models = ["jb2008", "nrlmsise00"]
    for run in [start("run", FLAGSHIP, "--model", model, "--format", "html") for model in models]:
        run.communicate()
        assert run.returncode == 0
    written = contents()
    (last,) = (model for model in models if model.encode() in written["scores.csv"])
    assert all(last.encode() in content for content in written.values())


@pytest.fixture
def month():
    """Arguments for 30 days at 10 s of synthetic data, which is eleven chunks for each model."""
    write("synthetic.txt", tudelft_text(synthetic_orbit("2010-03-01", "2010-03-31")))
    return ["run", event_file("2010-03-01", "2010-03-30", "mine"), "--obs", "mine=synthetic.txt", "--format", "none"]


def test_results_are_identical_for_any_number_of_jobs(month, monkeypatch):
    monkeypatch.setattr("thermoscore.core.workers.executor.Executor.least_cost", 0.1)
    for jobs in ("1", "2"):
        monkeypatch.setenv("THERMOSCORE_CACHE", f"cache-{jobs}")
        assert "Running nrlmsis2" in thermoscore(*month, "--jobs", jobs, "--out", jobs).stderr
    assert contents("1/event") == contents("2/event")


def has_finished_a_chunk():
    """The cache's first entry is the parsed file."""
    return len(list(Path("cache").glob("computed-v1/[!.]*"))) > 1


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_stopping_a_run_stops_its_workers_and_keeps_what_was_finished(month, stop):
    # An interpolated month is too little work to start workers for.
    models = ["--model", "nrlmsis2", "--model", "nrlmsis2-daily", "--exact"]
    run = start(
        *month,
        *models,
        "--jobs",
        "2",
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    )
    wait_until(has_finished_a_chunk, run)
    workers = psutil.Process(run.pid).children()
    # A terminal sends Ctrl-C to the whole group; a kill reaches the parent alone.
    (os.killpg if stop == signal.SIGINT else os.kill)(run.pid, stop)
    message = run.communicate(timeout=60)[1]
    assert len(workers) >= 2 and "Traceback" not in message, message
    wait_until(lambda: all(has_ended(worker.pid) for worker in workers), seconds=10)
    assert run.returncode == (130 if stop == signal.SIGINT else -9)
    assert has_finished_a_chunk() and not Path("scorecards/event").exists()


@pytest.fixture
def cluster(tmp_path):
    """A real scheduler and two worker processes, all on loopback."""

    def dask(part, *arguments):
        command = [
            sys.executable,
            "-m",
            f"distributed.cli.dask_{part}",
            "--host",
            "127.0.0.1",
            "--scheduler-file",
            tmp_path / "scheduler.json",
        ]
        processes.append(
            subprocess.Popen(
                [*command, "--no-dashboard", "--dashboard-address", "127.0.0.1:0", *arguments],
                stderr=subprocess.DEVNULL,
                cwd="/",
            )
        )

    processes = []
    try:
        dask("scheduler", "--port", "0")
        for _ in range(2):
            dask("worker", "--no-nanny", "--nthreads", "1", "--local-directory", tmp_path / "dask")
        wait_until((tmp_path / "scheduler.json").exists, *processes)
        with Client(scheduler_file=tmp_path / "scheduler.json", set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
            yield client, processes[1:]
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_a_cluster_gives_the_local_scores_though_a_worker_is_killed(cluster, monkeypatch):
    client, workers = cluster
    save(synthetic_orbit("2010-03-01", "2010-05-01", 30), "synthetic.csv")
    long = event_file("2010-03-01", "2010-04-30", "mine", more="observations: {mine: synthetic.csv}")
    events = [
        long,
        FLAGSHIP,
        *(event_file(f"2005-05-{n}", f"2005-05-{n}", "grace-a", name=f"day-{n}.yaml") for n in (14, 15, 16)),
    ]
    run = start("run", *events, "--format", "none", "--scheduler", client.scheduler.address, "--out", "cluster")
    wait_until(lambda: len(busy := client.processing()) == 2 and all(busy.values()), run)
    workers[0].kill()
    assert run.communicate(timeout=240) and run.returncode == 0
    assert len(client.nthreads()) == 1
    monkeypatch.setenv("THERMOSCORE_CACHE", "local-cache")
    numbers(*events, "--out", "local")
    assert Path("cluster/scores.csv").read_bytes() == Path("local/scores.csv").read_bytes()
