import re
import shutil
import tracemalloc
from pathlib import Path

import netCDF4
import numpy as np
import pandas as pd
import pytest

from tests.support import grids
from tests.support.cli import FLAGSHIP, close, numbers, thermoscore, write
from tests.support.grids import fly
from tests.support.tracks import as_track, read, zipped
from thermoscore.core.errors import InputError
from thermoscore.core.track import Track
from thermoscore.formats.grids.field import Field
from thermoscore.models import grid_files as grid_model
from thermoscore.models.sampling import sample

TRUTH = grids.real_track()
TRACK = as_track(TRUTH)


def worst_error(output, truth=TRUTH["density"]):
    assert not output.missing
    return np.abs(output.density / truth - 1).max()


# The bounds are those of docs/models.md. They grow with the grid's steps; without ZG, MSIS is not quite hydrostatic.
BUILT = {
    "TIE-GCM 1.95": (lambda: grids.tiegcm("run/s.nc", version="1.95", without=["HE"]), "TIE-GCM", 0.01),
    "TIE-GCM 2": (lambda: grids.tiegcm("run/s.nc"), "TIE-GCM", 0.01),
    "TIE-GCM 3": (lambda: grids.tiegcm("run/s.nc", version="3.0"), "TIE-GCM", 0.01),
    "TIE-GCM without DEN": (lambda: grids.tiegcm("run/s.nc", without=["DEN"]), "TIE-GCM", 0.01),
    "TIE-GCM without DEN or ZG": (lambda: grids.tiegcm("run/s.nc", without=["DEN", "ZG"]), "TIE-GCM", 0.03),
    "WACCM-X": (lambda: grids.waccmx("run"), "WACCM-X", 0.01),
    "WACCM-X on interfaces": (lambda: grids.waccmx("run", density="ilev"), "WACCM-X", 0.01),
    "WACCM-X derived": (lambda: grids.waccmx("run", density=None, height="Z3GM"), "WACCM-X", 0.01),
    "CTIPe": (lambda: grids.ctipe("run", ("density", "neutral", "height")), "CTIPe", 0.02),
    "CTIPe neutral file": (lambda: grids.ctipe("run", ("neutral",)), "CTIPe", 0.02),
    "WAM-IPE": (lambda: grids.wam_fixed_height("run"), "WAM-IPE", 0.01),
    "WAM-IPE native": (lambda: grids.wam_native("run"), "WAM-IPE native", 0.01),
    "HASDM text": (lambda: write("run/a", grids.hasdm_text()), "HASDM text", 0.025),
    "HASDM zip without longitude": (lambda: zipped("run", {"a": grids.hasdm_text(False)}), "HASDM text", 0.025),
    "HASDM netCDF": (lambda: grids.hasdm_netcdf("run/HASDM_2005.nc"), "HASDM", 0.025),
    "CF": (lambda: grids.cf_grid("run/a.nc"), "CF netCDF", 0.01),
    "CF geopotential": (lambda: grids.cf_grid("run/a.nc", geopotential=True), "CF netCDF", 0.01),
    "GITM big-endian": (lambda: grids.gitm_binary("run", ">"), "GITM", 0.01),
    "GITM 3DHME": (lambda: grids.gitm_binary("run", kind="3DHME"), "GITM", 0.01),
    "Aether in four blocks": (lambda: grids.aether("run"), "Aether", 0.01),
    "WAM-IPE native, 2020 to 2023": (lambda: grids.wam_native("run", "wam_height_levels"), "WAM-IPE native", 0.01),
    "WACCM-X of CESM 2.1": (lambda: grids.waccmx("run", density="ilev", dry_air=True), "WACCM-X", 0.01),
    "GITM species": (lambda: grids.gitm_binary("run", species=True), "GITM", 0.01),
}


@pytest.mark.parametrize("name", BUILT)
def test_known_field_is_recovered_along_a_real_track(name):
    build, detected, bound = BUILT[name]
    build()
    output = fly("run")
    assert output.origins[0].format == detected
    lacks_helium = name.startswith(("CTIPe neutral file", "WAM-IPE native"))
    assert worst_error(output, grids.real_track(helium=not lacks_helium)["density"]) < bound


def test_the_real_track_crosses_both_poles_and_the_date_line():
    assert TRACK.latitude.max() > 87.5 and TRACK.latitude.min() < -87.5
    assert np.abs(np.diff(TRACK.longitude)).max() > 180


@pytest.mark.parametrize("header", ["secondary_v1.94", "secondary_v2.0", "primary_v2.0"])
def test_built_tiegcm_files_follow_the_real_headers(shared, header):
    text = (shared / "models" / "tiegcm-headers" / f"{header}.ncdump.txt").read_text()
    with netCDF4.Dataset(grids.tiegcm("s.nc", grids.TIMES[:1])) as built:
        in_both = [variable for name, variable in built.variables.items() if f" {name}(" in text]
        assert {"TN", "O1", "O2", "Z", "mtime", "year", "ilev"} <= {variable.name for variable in in_both}
        for variable in in_both:
            assert f" {variable.name}({', '.join(variable.dimensions)})" in text
            assert variable.ndim < 4 or re.search(rf'\b{variable.name}:units = "{variable.units}"', text)


def test_height_without_zg_matches_the_closed_form_for_an_isothermal_atmosphere():
    shape, dimensions = (5, 57, 36, 72), "time lev lat lon"
    pure_nitrogen = {"TN": 600.0, "O1": 0.0, "O2": 0.0, "HE": 0.0}
    changes = {name: (dimensions, np.full(shape, value)) for name, value in pure_nitrogen.items()}
    radius, gravity = 6356.36e3, 9.80616
    rise = 8.314462 * 600 / 0.028 * 0.25 * np.arange(57)
    # The model takes gravity halfway up to the next Z, which is exact only where Z is the true height.
    heights = 1 / (1 / (radius + 1e5) - rise / (gravity * radius**2)) - radius
    changes["Z"] = ("time ilev lat lon", np.broadcast_to(heights[:, None, None] * 100, shape), {"units": "cm"})
    grids.tiegcm("s.nc", without=["DEN", "ZG"], **changes)
    track = Track(TRACK.time[:1], np.array([45.0]), np.zeros(1), np.array([300.0]))

    potential = gravity * radius**2 * (1 / (radius + 1e5) - 1 / (radius + 3e5))
    expected = 5e-5 * np.exp(7 - potential * 0.028 / (8.314462 * 600)) * 0.028 / (8.314462 * 600)
    assert fly("s.nc", track).density == close([expected], 0.001)


@pytest.mark.parametrize("first", ["2004-12-31 23:00", "2004-02-28 23:00", "2004-02-29 23:00"])
def test_files_are_bridged_across_the_new_year_and_a_leap_day(first):
    stamps = grids.TIMES + (pd.Timestamp(first) - grids.START)
    grids.tiegcm("run/b.nc", grids.TIMES[:3], stamps[:3])
    grids.tiegcm("run/a.nc", grids.TIMES[3:], stamps[3:], version="3.0")
    moved = Track(TRACK.time + (stamps[0] - grids.START).total_seconds(), *TRACK.columns[1:])
    assert fly("run", moved).density == close(fly(grids.tiegcm("whole.nc")).density, 1e-12)


def test_cubic_interpolation_is_exact_for_a_cubic_and_better_on_a_coarse_grid():
    lon, lat = np.arange(0.0, 360, 20), np.arange(-80.0, 81, 20)
    logs = -27 + (lat[:, None] / 50) ** 3 + (lon / 200) ** 3
    field = Field(lon, lat, np.array([300.0, 500.0]), np.exp([logs, logs - 4]))
    values, _ = sample(field, np.array([33.0]), np.array([147.0]), np.array([350.0]), cubic=True)
    assert values == close([-28 + 0.66**3 + 0.735**3], 1e-12)
    coarse = grids.tiegcm("s.nc", step=15.0)
    assert worst_error(fly(coarse, interpolation="cubic")) < 0.6 * worst_error(fly(coarse))


def test_beyond_the_last_row_the_far_side_of_the_pole_is_used():
    lon, lat = np.array([0.0, 90, 180, 270]), np.array([-60.0, 0, 60])
    logs = np.zeros((2, 3, 4))
    logs[:, 2] = [1, 2, 7, 4]
    values, _ = sample(
        Field(lon, lat, np.array([300.0, 500.0]), np.exp(logs)),
        np.array([75.0, 60]),
        np.array([0.0, -45]),
        np.full(2, 400.0),
        False,
    )
    assert values == close([0.75 * 1 + 0.25 * 7, (4 + 1) / 2])


def test_samples_are_never_extrapolated_and_are_counted_by_reason():
    high, low = TRACK.altitude > 500, TRACK.altitude < 475
    output = fly(grids.cf_grid("a.nc", heights=(500.0, 475.0)))
    assert output.missing == {"above the model's top": high.sum(), "below the model's bottom": low.sum()}
    assert np.array_equal(np.isnan(output.density), high | low)
    minutes = (TRACK.time - TRACK.time[0]) / 60
    assert fly(grids.cf_grid("b.nc", times=slice(1, 4))).missing == {
        "outside the run": ((minutes < 30) | (minutes > 90)).sum()
    }
    gappy = grids.cf_grid("c.nc", times=[0, 1, 2, 4])
    assert fly(gappy).missing == {"in a gap": ((minutes > 60) & (minutes < 120)).sum()}
    assert not fly(gappy, max_gap_s=3600).missing
    elsewhere = TRACK.longitude % 360 > 175
    assert fly(grids.cf_grid("d.nc", columns=slice(0, 36))).missing == {"outside the model's region": elsewhere.sum()}
    assert fly(grids.wam_fixed_height("wam", holes=True)).missing == {"without a valid value": (minutes < 30).sum()}


def test_the_fill_level_is_never_used():
    path = grids.tiegcm("s.nc", without=["DEN"])
    with netCDF4.Dataset(path) as dataset:
        dataset.set_auto_mask(False)
        top = dataset["ZG"][0, -2:, 18, 36] / 1e5
    altitude = np.array([top.mean(), top[1] + 50])
    track = Track(TRACK.time[:1].repeat(2), np.full(2, 2.5), np.zeros(2), altitude)
    output = fly(path, track)
    assert output.density[0] == close(grids.true_density(np.datetime64(grids.START), 0.0, 2.5, altitude[:1])[0], 0.05)
    assert output.missing == {"above the model's top": 1}


@pytest.mark.parametrize("name", ["TIE-GCM 2", "TIE-GCM 3", "GITM big-endian", "HASDM text"])
@pytest.mark.parametrize("lost", [17, 100_000])
def test_a_truncated_file_is_refused(name, lost):
    BUILT[name][0]()
    path = max(Path("run").iterdir())
    content = path.read_bytes()[:-lost]
    path.write_bytes(content[: content.rindex(b" ")] if name == "HASDM text" else content)
    with pytest.raises(InputError, match=f"{path.name}.*cut short"):
        fly("run")


def test_wrong_units_and_a_frozen_calendar_are_refused():
    with pytest.raises(InputError, match=r"times too low.*mine\.density_unit=g/cm3"):
        fly(grids.cf_grid("a.nc", unit="kg m-3"))
    with pytest.raises(InputError, match="their unit is wrong"):
        fly(grids.tiegcm("b.nc"), altitude_unit="m")
    with pytest.raises(InputError, match="calendar does not advance"):
        fly(grids.tiegcm("c.nc", calendar_advance=("time", np.zeros(5, dtype=int))))


def test_streams_are_not_merged_and_the_latest_forecast_cycle_wins():
    grids.waccmx("waccm")
    grids.waccmx("other", stream="h2", scale=3.0)
    shutil.move(min(Path("other").iterdir()), "waccm")
    assert worst_error(fly("waccm")) < 0.01
    grids.wam_fixed_height("wam", cycle="18", scale=3.0)
    assert worst_error(fly(grids.wam_fixed_height("wam"))) < 0.01


def test_memory_does_not_grow_with_the_run():
    def peak(path):
        tracemalloc.start()
        fly(path)
        used = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return used

    stamps = pd.date_range(grids.START, periods=25, freq="5min")
    assert peak(grids.tiegcm("long.nc", grids.TIMES.repeat(5), stamps)) < 1.2 * peak(grids.tiegcm("short.nc"))


def test_a_cached_flythrough_is_not_reused_after_any_change(monkeypatch):
    monkeypatch.setattr(grid_model, "_WORTH_CACHING_BYTES", 0)
    path = grids.tiegcm("s.nc")
    first = fly(path).density
    with monkeypatch.context() as patch:
        patch.delattr(grid_model.flythrough, "fly_through")
        assert np.array_equal(fly(path).density, first)
    assert not np.array_equal(fly(path, interpolation="cubic").density, first)
    assert not np.array_equal(fly(path, Track(*TRACK.columns[:3], TRACK.altitude + 1)).density, first)
    with netCDF4.Dataset(path, "r+") as dataset:
        dataset["DEN"].set_auto_mask(False)
        dataset["DEN"][:] *= 2
    assert fly(path).density == close(2 * first, 1e-6)


def test_gitm_agrees_with_kamodo_at_all_62_points(shared):
    kamodo = pd.read_csv(shared / "models/gitm/kamodo_champ_from_3DLST.csv", comment="#", header=None).to_numpy()
    track = Track(kamodo[:, 0], kamodo[:, 2], kamodo[:, 1], kamodo[:, 3])
    assert len(track) == 62
    for path in ("3DLST*.bin", ""):
        assert worst_error(fly(shared / "models/gitm" / path, track), kamodo[:, 5]) < 0.001


def test_gitm_binary_agrees_with_its_netcdf(shared):
    rng = np.random.default_rng(0)
    time = np.full(300, pd.Timestamp("2002-11-21 00:50").timestamp())
    track = Track(time, rng.uniform(-90, 90, 300), rng.uniform(-180, 180, 300), rng.uniform(150, 450, 300))
    binary, netcdf = (fly(shared / f"models/gitm/3DNEU_t021121_005000.{kind}", track) for kind in ("bin", "nc"))
    assert worst_error(netcdf, binary.density) < 1e-9


def test_gitm_satellite_columns_follow_their_own_satellite_only(shared):
    columns = shared / "models/gitm/champ_001_t021121_000000.bin"
    kamodo = read(shared / "models/gitm/kamodo_champ_from_3DLST.csv")
    output = fly(columns, kamodo.track)
    assert output.missing == {"outside the run": 2}
    # The columns are written each minute and the snapshots every ten, while the model is still spinning up.
    assert output.density[2:] == close(kamodo.density[2:], 0.05)
    with pytest.raises(InputError, match="another satellite"):
        fly(columns, read(shared / "observations/grace.test.rcmr_quick").track)


def test_gitm_without_density_is_refused(shared):
    with pytest.raises(InputError, match="no mass density"):
        fly(shared / "models/gitm/gitm_2D.bin")


def test_a_partial_run_is_shown_on_the_card_but_not_ranked(flagship):
    grids.tiegcm("output/s001.nc")
    ran = thermoscore("run", FLAGSHIP, "--model", "jb2008", "--model", "my-run=output/", "--format", "html")
    assert ran.row("my-run", "r")["n"] == len(TRACK)
    assert ran.value("jb2008", "r") == flagship.value("jb2008", "r")
    assert f"{3101 - len(TRACK):,} outside the run" in (ran.folder / "scorecard.html").read_text()
    assert "my-run covers 1% of the samples" in ran.stderr


def test_a_full_run_is_ranked_beside_the_others():
    stamps = pd.date_range("2005-05-14", "2005-05-18 09:00", freq="3h")
    grids.tiegcm("output/s001.nc", grids.TIMES[:1].repeat(len(stamps)), stamps, step=15.0)
    ran = numbers(FLAGSHIP, "--model", "jb2008", "--model", "my-run=output/")
    assert [(s["model"], s["rank"]) for s in ran.stored["satellites"][0]["standings"]] == [("jb2008", 1), ("my-run", 2)]
