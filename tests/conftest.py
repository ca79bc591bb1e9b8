import logging
import os
import shutil
import socket
from pathlib import Path

import pytest
import yaml
from hypothesis import settings

from tests.support.archives import Archives
from tests.support.cli import FLAGSHIP, ROOT, numbers, thermoscore

settings.register_profile("quick", max_examples=40, deadline=None, derandomize=True, database=None)
settings.load_profile("quick")

SHARED = Path(__file__).parents[2] / "shared" / "data"


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome, report.longrepr = "failed", f"a skip is a failure in CI: {report.longrepr}"
    return report


@pytest.fixture(scope="session", autouse=True)
def _isolated_session(tmp_path_factory):
    """No test can reach beyond this machine, or the user's cache."""
    resolve = socket.getaddrinfo

    def loopback_only(host, *args, **kwargs):
        assert host in ("127.0.0.1", "localhost", "::1"), f"a test tried to reach {host}"
        return resolve(host, *args, **kwargs)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(socket, "getaddrinfo", loopback_only)
        for name in [name for name in os.environ if name.lower().endswith("_proxy") or name.startswith("THERMOSCORE")]:
            patch.delenv(name)
        patch.setenv("THERMOSCORE_OFFLINE", "1")
        patch.setenv("THERMOSCORE_DEBUG", "1")
        patch.setenv("THERMOSCORE_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(autouse=True)
def _own_folder(tmp_path, monkeypatch):
    # A command that ran before has left its own handler and level.
    logging.getLogger("thermoscore").handlers.clear()
    logging.getLogger("thermoscore").setLevel(logging.NOTSET)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("THERMOSCORE_CACHE", str(tmp_path / "cache"))


@pytest.fixture(scope="session")
def shared():
    if not SHARED.is_dir():
        pytest.skip("the real files in ../shared/data are not here")
    return SHARED


@pytest.fixture(scope="session")
def flagship(tmp_path_factory):
    """The run of storm-2005-135, with its cards. Tests must not change its folder."""
    return thermoscore("run", FLAGSHIP, "--out", tmp_path_factory.mktemp("flagship"))


@pytest.fixture(scope="session")
def storm_options(shared):
    """The suite of 18 real storms, and the options that supply its observations."""
    return [shared / "storms/suite.yaml", *(f"--obs={name}={shared}/storms/{name}" for name in ("champ", "grace-fo"))]


@pytest.fixture(scope="session")
def storms(storm_options, tmp_path_factory):
    """Those storms, scored with the models that CCMC ran too. Tests must not change the folder."""
    models = [f"--model={name}" for name in ("jb2008", "nrlmsise00-daily", "nrlmsis2-daily")]
    return numbers(*storm_options, *models, "--out", tmp_path_factory.mktemp("storms"))


@pytest.fixture(scope="session")
def swarm(shared):
    """The options that supply Swarm A and B for May 2024."""
    folder = shared / "observations"
    return [f"--obs=swarm-{unit}={folder}/S{unit.upper()}_DNS_POD_2024_05_v02.zip" for unit in "ab"]


@pytest.fixture
def archives(tmp_path, monkeypatch):
    """Puts the run online, with every archive's address on a loopback server and its shipped policy kept."""
    server = Archives()
    sources = yaml.safe_load((ROOT / "configs/sources.yaml").read_text())["sources"]
    sources = {name: source | {"url": f"{server.url}/{name}", "backoff_s": 0.01} for name, source in sources.items()}
    (tmp_path / "sources.yaml").write_text(yaml.safe_dump({"sources": sources}))
    monkeypatch.setenv("THERMOSCORE_SOURCES", str(tmp_path / "sources.yaml"))
    monkeypatch.delenv("THERMOSCORE_OFFLINE")
    monkeypatch.setattr("thermoscore.archive.transfer._unreachable", {})
    yield server
    server.shutdown()
    server.server_close()


@pytest.fixture(scope="session")
def browser():
    from playwright.sync_api import sync_playwright

    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if not program:
        pytest.skip("no Chromium or Chrome is on the PATH")
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=program, args=[*quiet, "--host-resolver-rules=MAP * ~NOTFOUND"]
        )


@pytest.fixture
def page(browser):
    """A page that fails its test on a script error, or on any request but for local files."""
    opened, faults = browser.new_page(), []
    opened.on("request", lambda request: request.url.startswith(("file:", "data:")) or faults.append(request.url))
    opened.on("pageerror", faults.append)
    opened.on("console", lambda message: faults.append(message.text))
    yield opened
    opened.close()
    assert not faults
