"""What goes wrong on Windows, made to go wrong here."""

import os
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import netCDF4
import numpy as np
import pytest

from tests.support import grids
from tests.support.cli import FLAGSHIP, ROOT, has_ended, numbers, start, thermoscore, write
from thermoscore.cli.spelling import spelt_for
from thermoscore.formats.netcdf import DamagedNetcdfError, open_netcdf
from thermoscore.models import processes
from thermoscore.store.netcdf import read_track, write_track


@pytest.fixture
def ascii_paths_only(monkeypatch):
    """Makes the netCDF library take a path's UTF-8 bytes for Windows-1252, as it does on Windows."""
    dataset = netCDF4.Dataset

    def misread(path, *arguments, **options):
        return dataset(str(path).encode().decode("cp1252"), *arguments, **options)

    monkeypatch.setattr(netCDF4, "Dataset", misread)


@pytest.mark.parametrize("name", ["Zürich/grid.nc", "Zürich/größe.nc"])
def test_netcdf_is_read_and_written_in_a_folder_that_is_not_ascii(request, name):
    grid = grids.cf_grid("plain.nc")
    expected = grids.fly(grid).density
    write(name, Path(grid).read_bytes())
    request.getfixturevalue("ascii_paths_only")
    np.testing.assert_array_equal(grids.fly(name).density, expected)

    here = Path.cwd()
    ran = numbers(FLAGSHIP, "--model", "jb2008", "--out", "Zürich/out")
    track, observed, modelled = read_track(ran.folder / "track-grace-a.nc", "jb2008")
    write_track(Path("Zürich/bahn-ü.nc"), "mine", track, {"observed": observed, "m": modelled})
    np.testing.assert_array_equal(read_track(Path("Zürich/bahn-ü.nc"), "m")[2], modelled)
    assert {path.name for path in Path("Zürich").iterdir()} == {Path(name).name, "out", "bahn-ü.nc"}
    assert Path.cwd() == here


@pytest.mark.parametrize("content", [b"", b"\x89HDF\r\n\x1a\n cut"])
def test_a_damaged_file_is_still_called_damaged_there(ascii_paths_only, content):
    with pytest.raises(DamagedNetcdfError, match="größe"), open_netcdf(write("größe.nc", content)):
        pass


@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
def test_piped_output_keeps_its_signs_in_a_narrow_encoding(encoding):
    arguments = "run", FLAGSHIP, "--model", "nrlmsise00", "--format", "none", "--jobs", "1"
    wide = thermoscore(*arguments).stdout
    assert "\N{MINUS SIGN}" in wide
    process = start(*arguments, env=os.environ | {"PYTHONIOENCODING": encoding}, encoding=encoding)
    narrow, _ = process.communicate(timeout=120)
    signed = [word.replace("\N{MINUS SIGN}", "-") for word in wide.split() if "\N{MINUS SIGN}" in word]
    assert process.returncode == 0 and "?" not in narrow and all(word in narrow for word in signed)


@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
def test_errors_keep_their_signs_too(encoding):
    process = start("inspect", "\N{MINUS SIGN}1-ж.csv", env=os.environ | {"PYTHONIOENCODING": encoding})
    assert "-1-\\u0436.csv" in process.communicate(timeout=120)[1]


def test_every_sign_in_the_source_has_a_spelling():
    sources = [*(ROOT / "thermoscore").rglob("*.py"), *(ROOT / "configs").iterdir(), *(ROOT / "events").rglob("*.yaml")]
    signs = {sign for path in sources for sign in path.read_text("utf-8") if not sign.isascii()}
    assert {sign for sign in signs if "\\" in spelt_for("ascii", sign)} == set()
    assert (
        spelt_for("cp1252", "3 ± 1 \N{MULTIPLICATION SIGN} 10⁻⁷ kg/m³") == "3 ± 1 \N{MULTIPLICATION SIGN} 10^-7 kg/m³"
    )


def test_a_program_is_found_beside_its_model_file(monkeypatch):
    write("my model/driver", "#!/bin/sh\ntail -n +2 | sed 's/.*/5e-13/'\n").chmod(0o755)
    model = write("my model/m.yaml", "command: [./driver]\n")
    popen = subprocess.Popen

    def from_our_folder(arguments, **options):
        return popen(arguments, executable=Path(arguments[0]).absolute(), **options)

    monkeypatch.setattr(subprocess, "Popen", from_our_folder)
    assert set(numbers(FLAGSHIP, "--model", f"m={model}").track()["density_m"]) == {5e-13}


@pytest.mark.parametrize(("parent_sleeps", "failure"), [(60, "did not finish within its timeout_s of 2"), (0.8, None)])
def test_children_have_ended_on_return_without_the_help_of_a_process_group(monkeypatch, parent_sleeps, failure):
    monkeypatch.setattr(processes, "sys", SimpleNamespace(platform="win32"))
    program = (
        "import subprocess, time\n"
        "child = subprocess.Popen(['sleep', '20'], start_new_session=True)\n"
        f"open('pid', 'w').write(str(child.pid))\ntime.sleep({parent_sleeps})"
    )
    assert processes.run_process([sys.executable, "-c", program], 2 if failure else None) == failure
    assert has_ended(int(Path("pid").read_text()))
