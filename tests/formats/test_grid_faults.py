"""What the models really write, and what goes wrong when it is taken at its word."""

from pathlib import Path

import netCDF4
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy.interpolate import RegularGridInterpolator

from tests.support import grids
from tests.support.cli import close, thermoscore
from tests.support.grids import fly
from tests.support.tracks import as_track
from thermoscore.catalog.schema import FileSpec
from thermoscore.core.errors import InputError
from thermoscore.core.track import Track
from thermoscore.formats.grids.detect import open_grid
from thermoscore.formats.reading import Request

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning", "ignore::xarray.SerializationWarning")

TRUTH = grids.real_track()
TRACK = as_track(TRUTH)


def load(path):
    parts = [xr.load_dataset(file) for file in (sorted(path.iterdir()) if path.is_dir() else [path])]
    return (xr.concat(parts, "time", data_vars="minimal") if len(parts) > 1 else parts[0]).drop_encoding()


def fly_saved(data, track=None, **encoding):
    data.to_netcdf("saved.nc", encoding=encoding)
    return fly("saved.nc", track)


@pytest.mark.parametrize("version", ["1.95", "2.0", "3.0"])
@pytest.mark.parametrize("every", [1, 2])
def test_tiegcms_top_layer_is_right_whether_or_not_its_top_den_is(version, every):
    data = load(grids.tiegcm("s.nc", version=version))[["DEN", "ZG"]].drop_attrs(deep=False)
    top = float(data["ZG"][0, -1].sel(lat=2.5, lon=0)) / 1e5 - 1
    track = Track(TRACK.time[:1], np.array([2.5]), np.zeros(1), np.array([top]))
    with netCDF4.Dataset("s.nc") as file:
        assert (file["DEN"][0, -1, 18, 36] > 0.9 * file["DEN"][0, -2, 18, 36]) == (version != "1.95")
    flat = data.assign(ZG=data["ZG"] * 0 + data["ZG"].sel(lat=2.5, lon=0, drop=True))
    flat["ZG"].attrs = data["ZG"].attrs
    density = fly_saved(flat.isel(ilev=slice(None, None, every)), track).density
    assert density == close(grids.true_density(np.datetime64(grids.START), 0.0, 2.5, track.altitude), 0.01)


def test_tiegcms_z_is_never_taken_for_height():
    data = load(grids.tiegcm("s.nc")).drop_attrs(deep=False)
    assert fly_saved(data[["Z", "DEN", "ZG"]]).density == close(fly("s.nc").density, 1e-9)
    with pytest.raises(InputError, match="has no ZG, which cannot be derived without TN, O2, O1"):
        fly_saved(data[["Z", "DEN"]])
    with pytest.raises(InputError, match="no variable 'Z' can be its altitude"):
        fly("s.nc", columns={"altitude": "Z"})
    with pytest.raises(InputError, match="from the model's bottom; keep ZG"):
        fly_saved(data.drop_vars("ZG").sel(lev=slice(0, 8), ilev=slice(0, 8)))


def test_a_tiegcm_subset_across_the_new_year_is_refused_without_its_own_clock():
    stamps = pd.date_range("2004-12-31 23:00", periods=5, freq="30min")
    with pytest.raises(InputError, match="lacks year and mtime"):
        fly_saved(load(grids.tiegcm("s.nc", stamps=stamps))[["DEN", "ZG"]])


def test_dry_airs_density_is_replaced_but_a_model_that_is_too_dense_is_not():
    dry = load(grids.waccmx("dry", density="ilev", dry_air=True))
    for kept in (["RHO_CLUBB", "Z3"], ["RHO_CLUBB", "Z3", "T"]):
        output = fly_saved(dry[kept])
        assert output.density == close(TRUTH["density"].to_numpy(), 0.03)
        assert "dry air" in output.notes[0]
    with pytest.raises(InputError, match=r"as in CESM 2\.1.*keep T"):
        fly_saved(dry[["RHO_CLUBB", "Z3"]].isel(lev=slice(25), ilev=slice(26)))
    dense = load(grids.waccmx("dense", density="ilev", scale=1.8))
    for data in (dense, dense[["RHO_CLUBB", "Z3"]]):
        assert fly_saved(data).density == close(1.8 * TRUTH["density"].to_numpy(), 0.01)


def test_z3gm_alone_brings_a_note():
    assert "only Z3GM" in fly(grids.waccmx("old", height="Z3GM")).notes[0]
    assert not fly(grids.waccmx("new")).notes


@pytest.mark.parametrize("unit", ["days", "hours", "seconds"])
def test_means_stand_at_the_middle_of_their_intervals_in_any_unit(unit):
    data = load(grids.waccmx("run"))[["RHO_CLUBB", "Z3"]]
    ends, half = grids.TIMES + pd.Timedelta("15min"), pd.Timedelta("15min")
    data = data.assign_coords(time=ends).assign(time_bnds=(("time", "nbnd"), np.column_stack([ends - 2 * half, ends])))
    data["RHO_CLUBB"].attrs["cell_methods"] = "time: mean"
    data["time"].attrs["bounds"] = "time_bnds"
    output = fly_saved(data, time={"units": f"{unit} since 2005-01-01", "dtype": "f8"})
    assert output.density == close(fly("run").density, 1e-9)
    with pytest.raises(InputError, match="time means but lacks time_bnds"):
        fly_saved(data.drop_vars("time_bnds"))


def test_a_reference_time_is_not_the_time():
    data, whole = load(grids.cf_grid("a.nc")), fly("a.nc").density
    start = ((), grids.START - pd.Timedelta("6h"), {"standard_name": "forecast_reference_time"})
    assert fly_saved(xr.Dataset(coords={"reftime": start}).merge(data)).density == close(whole, 1e-9)
    leads = ("step", 6 + 0.5 * np.arange(5), {"units": "hours", "standard_name": "forecast_period"})
    forecast = data.drop_vars("when").rename(when="step").assign_coords(time=start, step=leads)
    assert fly_saved(forecast).density == close(whole, 1e-9)
    with pytest.raises(InputError, match="no variable of valid times"):
        fly_saved(forecast.isel(step=0, drop=True))


@pytest.mark.parametrize("calendar", ["proleptic_gregorian", "standard", "noleap"])
def test_days_since_year_1_follow_their_calendar(calendar):
    data = load(grids.cf_grid("a.nc"))
    attributes = {"units": "days since 0001-01-01", "calendar": calendar}
    days = netCDF4.date2num(list(grids.TIMES.to_pydatetime()), **attributes)
    assert fly_saved(data.assign_coords(when=("when", days, attributes))).density == close(fly("a.nc").density, 1e-9)
    with pytest.raises(InputError, match="stored in 32 bits"):
        fly_saved(data.assign_coords(when=("when", days.astype("f4"), attributes)))


@pytest.mark.parametrize("interpolation", ["linear", "cubic"])
@pytest.mark.parametrize("centre", [0, 180])
def test_a_region_across_a_seam_is_not_interpolated_over_its_hole(centre, interpolation):
    data = load(grids.cf_grid("a.nc"))
    data = data.assign_coords(x=data["x"].copy(data=(data["x"] + centre) % 360 - centre)).sortby("x")
    data.isel(x=np.abs((data["x"] - centre + 180) % 360 - 180) <= 80).to_netcdf("part.nc")
    inside = np.abs((TRACK.longitude - centre + 180) % 360 - 180) <= 80
    output = fly("part.nc", interpolation=interpolation)
    assert inside.any() and output.missing == {"outside the model's region": (~inside).sum()}
    assert output.density[inside] == close(TRUTH["density"].to_numpy()[inside], 0.01)


def test_levels_that_were_cut_out_are_not_interpolated_over():
    output = fly(grids.cf_grid("a.nc", heights=(200.0, 220.0, 240.0, 700.0, 720.0)))
    assert output.missing == {"outside the model's region": len(TRACK)}


def test_parts_of_one_snapshot_are_refused_but_a_copy_beside_its_original_is_not():
    data = load(grids.cf_grid("run/a.nc"))
    whole = fly("run").density
    data.isel(x=slice(36)).to_netcdf("run/east.nc")
    data.isel(x=slice(36, None)).to_netcdf("run/west.nc")
    assert fly("run").density == close(whole, 1e-12)
    Path("run/a.nc").unlink()
    with pytest.raises(InputError, match="hold different levels or regions"):
        fly("run")


def test_several_members_are_refused_and_one_is_read():
    data = load(grids.cf_grid("a.nc"))
    assert fly_saved(data.expand_dims(member=1)).density == close(fly("a.nc").density, 1e-12)
    with pytest.raises(InputError, match="select one value of member"):
        fly_saved(data.expand_dims(member=3))


def test_packing_is_refused_only_where_it_is_too_coarse():
    def packed(variable):
        low, high = float(variable.min()), float(variable.max())
        return {
            "dtype": "i2",
            "scale_factor": (high - low) / 65000,
            "add_offset": (high + low) / 2,
            "_FillValue": -32768,
        }

    data = load(grids.tiegcm("s.nc"))[["DEN", "ZG"]]
    with pytest.raises(InputError, match="packed as integers in steps of"):
        fly_saved(data, DEN=packed(data["DEN"]))
    upper = data.sel(ilev=slice(3, None))
    assert fly_saved(upper, DEN=packed(upper["DEN"])).density == close(fly("s.nc").density, 0.002)
    logs = data.assign(DEN=np.log10(data["DEN"]).assign_attrs(units="log10(g/cm3)"))
    assert fly_saved(logs, DEN=packed(logs["DEN"])).density == close(fly("s.nc").density, 0.001)


@pytest.mark.parametrize(
    ("stale", "latest"),
    [("wfs.20050513/00", "wfs.20050513/18"), ("wfs.20050512/18", "wfs.20050513/06"), ("20050513/18", "20050514/00")],
)
def test_the_latest_forecast_cycle_is_known_by_its_folder(stale, latest):
    grids.wam_fixed_height(f"run/{stale}", cycle=stale[-2:], scale=1.3)
    grids.wam_fixed_height(f"run/{latest}", cycle=latest[-2:])
    assert fly("run").density == close(TRUTH["density"].to_numpy(), 0.01)


def test_a_cycle_also_holds_the_three_hours_before_it():
    grids.wam_fixed_height("run", cycle="18", scale=1.3)
    grids.wam_fixed_height("run", cycle="02")
    assert fly("run").density == close(TRUTH["density"].to_numpy(), 0.01)


def test_kamodos_copies_are_passed_over():
    whole = fly(grids.gitm_binary("run")).density
    for path in list(Path("run").iterdir()):
        variables = {"time": ("time", [0.5], {"units": "hr"}), "height": ("height", [400.0, 500.0], {"units": "deg"})}
        variables["rho"] = ("lon lat height", np.ones((3, 3, 2)), {"datascale": 1})
        grids.write_netcdf(path.with_suffix(".nc"), variables, model="GITM", filedate="2005-05-14 00:00:00")
    assert np.array_equal(fly("run").density, whole)
    with pytest.raises(InputError, match="Kamodo's converted copy"):
        fly("run/*.nc")


def test_real_gitm_gives_the_same_without_its_ghosts_or_its_density(shared):
    path, rng = shared / "models/gitm/3DNEU_t021121_005000.nc", np.random.default_rng(1)
    time = np.full(300, pd.Timestamp("2002-11-21 00:50").timestamp())
    track = Track(time, rng.uniform(-90, 90, 300), rng.uniform(-180, 180, 300), rng.uniform(150, 800, 300))
    data, whole, inner = load(path), fly(path, track), slice(2, -2)
    assert whole.missing == {"above the model's top": (track.altitude > 763.8422).sum()}
    known = np.isfinite(whole.density)
    cuts = (
        data.isel(lon=inner, lat=inner, z=inner),
        data.isel(lon=inner, lat=inner),
        data[["rho"]],
        data.drop_vars("rho"),
    )
    for cut in cuts:
        output = fly_saved(cut, track)
        assert output.missing == whole.missing
        assert output.density[known] == close(whole.density[known], 1e-9 if "rho" in cut else 1e-3)


def test_real_aether_agrees_with_scipy(shared):
    masses = {"O": 16, "O_1D": 16, "O2": 32, "N2": 28, "NO": 30, "He": 4, "H": 1, "CO2": 44}
    masses |= dict.fromkeys(("N_4S", "N_2D", "N_2P"), 14)
    files = [xr.load_dataset(path).isel(block=0) for path in sorted((shared / "models/aether").glob("*.nc"))]
    logs = [
        np.log(sum(file[gas].to_numpy().astype(float) * m for gas, m in masses.items()) * 1.66054e-27) for file in files
    ]
    first, start = files[0], pd.Timestamp("2011-03-20").timestamp()
    # The ghost cells close the seam for scipy; the reader drops them and closes it itself.
    axes = (
        [0, 600],
        first["lon"].to_numpy()[:, 0, 0],
        first["lat"].to_numpy()[0, :, 0],
        first["z"].to_numpy()[0, 0] / 1000,
    )
    rng = np.random.default_rng(0)
    points = rng.uniform([0, 0, -84, 150], [600, 360, 84, 294], (500, 4))
    points = points[np.argsort(points[:, 0])]
    track = Track(start + points[:, 0], points[:, 2], points[:, 1], points[:, 3])
    output = fly(shared / "models/aether", track)
    assert output.density == close(np.exp(RegularGridInterpolator(axes, np.array(logs))(points)), 1e-4)
    above = Track(track.time[:1], track.latitude[:1], track.longitude[:1], np.array([298.0]))
    assert fly(shared / "models/aether", above).missing == {"above the model's top": 1}


def test_a_zarr_store_is_one_file_and_a_damaged_one_is_refused():
    load(grids.cf_grid("a.nc")).to_zarr("run/out.zarr")
    output = fly("run")
    assert [origin.name for origin in output.origins] == ["out.zarr"]
    assert np.array_equal(output.density, fly("a.nc").density)
    assert "CF netCDF" in thermoscore("inspect", "run/out.zarr").stdout
    next(path for path in Path("run/out.zarr/m/c").rglob("*") if path.is_file()).write_bytes(b"broken")
    with pytest.raises(InputError, match=r"out\.zarr: the Zarr store is damaged"):
        fly("run")


def test_only_an_hdf_file_that_cannot_be_opened_is_left_to_the_track_readers():
    request = Request("mine", FileSpec())
    for name in ("broken.h5", "broken.nc"):
        Path(name).write_bytes(b"\x89HDF" + bytes(100))
    assert open_grid(Path("broken.h5"), request) is None
    with pytest.raises(InputError, match="damaged or cut short"):
        open_grid(Path("broken.nc"), request)
    # The file's name is in every message, and must decide nothing.
    xr.Dataset({"wind": (("lev", "lat", "lon"), np.ones((2, 2, 2)))}).to_netcdf("damaged.h5", engine="netcdf4")
    with pytest.raises(InputError, match="no mass density on levels"):
        open_grid(Path("damaged.h5"), request)


def test_inspect_describes_a_grid(shared):
    said = " ".join(thermoscore("inspect", str(shared / "models/aether/3DALL_20110320_001000.nc")).stdout.split())
    for fact in (
        "Aether",
        "2011-03-20 00:10",
        "16, from 11.25° to 348.75°",
        "40 levels, from 100.0 to 295.0 km",
        "derived",
    ):
        assert fact in said
