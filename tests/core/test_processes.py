"""Workers, signals and closed pipes, in real processes."""

import importlib.util
import os
import shutil
import signal
import subprocess
import sys
import sysconfig
import threading
import venv
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pandas as pd
import pymsis
import pytest

from tests.support.cli import (
    FLAGSHIP,
    ROOT,
    close,
    event_file,
    has_ended,
    numbers,
    start,
    thermoscore,
    wait_until,
    write,
)
from tests.support.tracks import save, synthetic_orbit
from thermoscore.core.workers.imports import foreign_import, passing_on_the_search_path
from thermoscore.core.workers.local_pool import LocalPool


def finish(process, seconds=150):
    """Its output; a hang is a failure, and leaves no process behind."""
    try:
        return process.communicate(timeout=seconds)
    finally:
        if process.poll() is None:
            os.killpg(process.pid, signal.SIGKILL)


@pytest.fixture
def long_event():
    save(synthetic_orbit("2010-03-01", "2010-04-17", 20), "synthetic.csv")
    return event_file("2010-03-01", "2010-04-16", "mine", more="observations: {mine: synthetic.csv}")


def test_workers_that_start_after_a_pdf_was_made_do_not_hang(long_event):
    run = start("run", FLAGSHIP, long_event, "--model", "nrlmsis2", "--exact", "--jobs", "2", start_new_session=True)
    assert "Running nrlmsis2" in finish(run)[1] and run.returncode == 0
    assert Path("scorecards/event/scorecard.pdf").stat().st_size


def test_a_script_may_run_twice_with_workers_and_needs_no_guard():
    call = f"thermoscore.run(*{two_days()}, models=['jb2008'], formats=['pdf'], jobs=2, out=out)"
    write("script.py", f"import thermoscore\nfor out in 'ab':\n    print(len({call}))\n")
    run = subprocess.Popen([sys.executable, "script.py"], stdout=subprocess.PIPE, text=True, start_new_session=True)
    first, second = finish(run)[0].split()
    assert run.returncode == 0 and first == second


def two_days():
    return [str(event_file(f"2005-05-{n}", f"2005-05-{n}", "grace-a", name=f"{n}.yaml")) for n in (14, 15)]


def edited_clone(folder):
    """A copy of the package in which every built-in model is twice too high."""
    for name in ("thermoscore", "configs", "events"):
        shutil.copytree(ROOT / name, Path(folder, name), ignore=shutil.ignore_patterns("__pycache__"))
    source = Path(folder, "thermoscore/models/builtin.py")
    text = source.read_text()
    assert text.count("return Output(density,") == 1
    source.write_text(text.replace("return Output(density,", "return Output(2 * density,"))


def mean_ratios(out):
    table = pd.read_csv(Path(out, "scores.csv"))
    return table.query("scope == 'epoch' and metric == 'mean_oc'")["value"].to_numpy()


@pytest.mark.parametrize("flags", [[], ["-E"]])
def test_workers_import_nothing_from_the_current_folder(flags):
    edited_clone(".")
    for name in ("calendar", "signal", "loky", "numpy"):
        write(f"{name}.py", "open('was-imported', 'w').close()")
    program = write("bin/program.py", "from thermoscore.cli import main; main()")
    for jobs in ("1", "2"):
        command = [sys.executable, *flags, program, "run", *two_days(), "--model", "jb2008"]
        options = ["--format", "none", "--jobs", jobs, "--out", jobs]
        run = subprocess.Popen([*command, *options], stderr=subprocess.PIPE, text=True, start_new_session=True)
        assert ("Scoring events" in finish(run)[1]) == (jobs == "2") and run.returncode == 0
    assert Path("1/scores.csv").read_bytes() == Path("2/scores.csv").read_bytes()
    assert not Path("was-imported").exists()


def test_workers_run_the_edited_clone_that_their_parent_runs():
    numbers(*two_days(), "--model", "jb2008", "--out", "installed")
    edited_clone(".")
    run = start("run", *two_days(), "--model", "jb2008", "--format", "none", "--jobs", "2", start_new_session=True)
    assert "Scoring events" in finish(run)[1] and run.returncode == 0
    assert mean_ratios("scorecards") == close(mean_ratios("installed") / 2)


def test_workers_find_libraries_that_the_caller_put_on_its_path():
    venv.create("bare")
    call = f"thermoscore.run(*{two_days()}, models=['jb2008'], formats=[], jobs=2)"
    libraries = [str(ROOT), sysconfig.get_path("purelib")]
    script = f"import sys; sys.path[:0] = {libraries}; import thermoscore; {call}"
    run = subprocess.Popen(["bare/bin/python", "-c", script], start_new_session=True)
    finish(run)
    assert run.returncode == 0 and len(mean_ratios("scorecards")) == 2


FORKED_MSIS = """
from . import msis
def calculate(*arguments, **options):
    return 2 * msis.calculate(*arguments, **options)
"""


@pytest.mark.parametrize(
    ("before_imports", "after_imports", "factor", "warning"),
    [
        ("os.chdir('fork')", "", 2, ""),
        ("sys.path.insert(0, 'fork')", "", 2, ""),
        ("", "sys.path.insert(0, pathlib.Path('fork').absolute())", 1, ""),
        ("", "sys.path.insert(0, 'fork')", 1, "fork/pymsis/__init__.py"),
        ("", "os.chdir('fork')", 1, "fork/pymsis/__init__.py"),
        ("sys.path.insert(0, 'fork')", "sys.path.remove('fork')", 2, "site-packages/pymsis/__init__.py"),
        ("sys.path.insert(0, 'hooked')", "", 1, "hooked/sitecustomize.py"),
        ("", "multiprocessing.current_process().daemon = True", 1, "a daemon process"),
    ],
)
def test_the_callers_own_copy_of_a_library_is_the_one_that_is_run(before_imports, after_imports, factor, warning):
    numbers(*two_days(), "--model", "nrlmsis2", "--out", "installed")
    shutil.copytree(Path(pymsis.__file__).parent, "fork/pymsis")
    for libraries in Path(pymsis.__file__).parents[1].glob("pymsis.libs"):
        shutil.copytree(libraries, "fork/pymsis.libs")
    with Path("fork/pymsis/__init__.py").open("a") as file:
        file.write(FORKED_MSIS)
    write("hooked/sitecustomize.py", "import os; os._exit(1)")
    events = [str(Path(event).absolute()) for event in two_days()]
    script = f"""
import logging, multiprocessing, os, pathlib, sys
logging.basicConfig()
{before_imports}
from thermoscore import run
{after_imports}
run(*{events}, models=["nrlmsis2"], formats=[], jobs=2, out={str(Path("out").absolute())!r})
"""
    settings = os.environ | {"THERMOSCORE_CACHE": str(Path("empty-cache").absolute())}
    command = [sys.executable, "-c", script]
    run = subprocess.Popen(command, stderr=subprocess.PIPE, text=True, env=settings, start_new_session=True)
    said = finish(run)[1]
    assert run.returncode == 0, said
    assert said.count("Only one core") == bool(warning) and warning in said
    assert mean_ratios("out") == close(mean_ratios("installed") / factor)


def test_looking_at_the_imports_runs_no_lazy_module(monkeypatch):
    spec = importlib.util.spec_from_file_location("unused", write("unused.py", "open('was-run', 'w').close()"))
    spec.loader = importlib.util.LazyLoader(spec.loader)
    monkeypatch.setitem(sys.modules, "unused", importlib.util.module_from_spec(spec))
    spec.loader.exec_module(sys.modules["unused"])
    foreign_import()
    assert not Path("was-run").exists()


def test_threads_that_start_workers_at_once_leave_the_environment_as_it_was():
    def start_later_and_end_later():
        with passing_on_the_search_path():
            has_entered.set()
            first_has_left.wait()

    has_entered, first_has_left = threading.Event(), threading.Event()
    before = dict(os.environ), list(sys.path)
    with ThreadPoolExecutor(1) as thread:
        with passing_on_the_search_path():
            second = thread.submit(start_later_and_end_later)
            has_entered.wait(timeout=0.5)
        first_has_left.set()
        second.result()
    assert (dict(os.environ), sys.path) == before


def test_code_that_is_edited_after_its_import_is_not_run_by_workers():
    edited_clone(".")
    script = f"""
from thermoscore import run
with open("thermoscore/models/builtin.py", "a") as file:
    file.write("CHUNK = 10")
run(*{two_days()}, models=["jb2008"], formats=[], jobs=2)
"""
    run = subprocess.Popen([sys.executable, "-c", script], stderr=subprocess.PIPE, text=True, start_new_session=True)
    assert "start Python again" in finish(run)[1] and run.returncode == 1


def test_a_run_with_workers_leaves_the_callers_own_processes_alone():
    script = f"""
import multiprocessing, subprocess, sys, time
import loky, psutil, thermoscore
if __name__ == "__main__":
    own = multiprocessing.Process(target=time.sleep, args=(100,), daemon=True)
    own.start()
    program = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(100)"])
    pool = loky.get_reusable_executor(1)
    worker = pool.submit(psutil.os.getpid).result()
    thermoscore.run(*{two_days()}, models=["jb2008"], formats=[], jobs=2)
    print(own.is_alive(), program.poll() is None, pool.submit(psutil.os.getpid).result() == worker)
    program.kill()
"""
    write("script.py", script)
    run = subprocess.Popen([sys.executable, "script.py"], stdout=subprocess.PIPE, text=True, start_new_session=True)
    assert finish(run)[0].split() == ["True", "True", "True"]


def test_windows_gets_no_more_workers_than_it_can_wait_for(monkeypatch):
    assert LocalPool(128).workers == 128
    monkeypatch.setattr(sys, "platform", "win32")
    assert LocalPool(128).workers == 61


SLOW = """
import os, subprocess, sys, time
def f(table):
    child = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(60)"])
    open("pids.part", "w").write(f"{os.getpid()} {child.pid}")
    os.rename("pids.part", "pids")
    time.sleep(60)
if __name__ == "__main__":
    f(None)
"""


@pytest.mark.parametrize(
    ("declaration", "stop", "from_python"),
    [
        ("command: ['{python}', slow.py]", signal.SIGTERM, False),
        ("command: ['{python}', slow.py]", signal.SIGHUP, False),
        ("callable: slow.py:f", signal.SIGTERM, False),
        ("callable: slow.py:f", signal.SIGTERM, True),
    ],
)
def test_a_stop_signal_ends_the_users_program_and_leaves_nothing(declaration, stop, from_python):
    numbers(FLAGSHIP, "--model", "jb2008")
    write("slow.py", SLOW)
    write("slow.yaml", declaration)
    Path("tmp").mkdir()
    script = f"import thermoscore; thermoscore.run('{FLAGSHIP}', models=['m=slow.yaml'])"
    arguments = ["-c", script] if from_python else ["-m", "thermoscore", "run", FLAGSHIP, "--model", "m=slow.yaml"]
    run = subprocess.Popen(
        [sys.executable, *arguments],
        stderr=subprocess.PIPE,
        text=True,
        env=os.environ | {"TMPDIR": str(Path("tmp").absolute())},
        preexec_fn=lambda: signal.signal(stop, signal.SIG_DFL),
    )
    wait_until(Path("pids").exists, run)
    assert list(Path("tmp").iterdir())
    run.send_signal(stop)
    assert "Traceback" not in run.communicate(timeout=30)[1]
    assert run.returncode == (-stop if from_python else 128 + stop) and not list(Path("tmp").iterdir())
    wait_until(lambda: all(has_ended(int(pid)) for pid in Path("pids").read_text().split()), seconds=10)
    assert "it was stopped" in thermoscore("compare", "scorecards", "scorecards", status=1).stdout


@pytest.mark.parametrize(
    ("models", "status"), [(["nrlmsise00-daily", "tiegcm-heelis"], 0), (["jb2008", "nrlmsis2"], 1)]
)
@pytest.mark.parametrize("how", ["a closed pipe", "no stdout", "no stdout or stderr"])
def test_the_gates_status_does_not_depend_on_who_reads(flagship, models, status, how):
    reading, writing = os.pipe()
    os.close(reading)
    closed = {"a closed pipe": (1, 1), "no stdout": (1, 2), "no stdout or stderr": (1, 3)}[how]
    run = start("compare", flagship.out, "--models", *models, stdout=writing, preexec_fn=lambda: os.closerange(*closed))
    os.close(writing)
    assert run.communicate()[1] == "" and run.returncode == status


def test_results_lost_to_a_full_disk_are_an_error():
    with Path("/dev/full").open("w") as full:
        run = start("list", "models", stdout=full)
        assert "standard output: No space left" in run.communicate()[1] and run.returncode == 2
