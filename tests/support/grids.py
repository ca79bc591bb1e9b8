"""Synthetic model output in each gridded format, filled from a known field: NRLMSISE-00 with fixed drivers."""

import struct
from functools import cache
from pathlib import Path

import netCDF4
import numpy as np
import pandas as pd
import pymsis

from tests.support.tracks import as_track, grace
from thermoscore.catalog.schema import ModelSpec
from thermoscore.core.workers.executor import Executor
from thermoscore.models import registry
from thermoscore.models.base import Context

START = pd.Timestamp("2005-05-14")
TIMES = pd.date_range(START, periods=5, freq="30min")
MASSES = np.array([28.0, 32.0, 16.0, 4.0])
_UNIT_MASS, _BOLTZMANN = 1.66054e-27, 1.380649e-23
_HEIGHTS = np.concatenate([np.arange(85.0, 200, 5), np.arange(200.0, 901, 20)])


def _msis(time, longitude, latitude, height):
    """Number densities of N2, O2, O and He along the last axis, then temperature."""
    time, longitude, latitude, height = np.broadcast_arrays(time, longitude, latitude, height)
    flux, ap = np.full(time.size, 170.0), np.full((time.size, 7), 15.0)
    flat = (axis.ravel() for axis in (time, longitude, latitude, height))
    output = pymsis.calculate(*flat, flux, flux, ap, version=0).astype(float).reshape(*time.shape, 11)
    return output[..., 1:5], output[..., 10]


def true_density(time, longitude, latitude, height, helium=True):
    return _msis(time, longitude, latitude, height)[0] @ (MASSES * [1, 1, 1, helium]) * _UNIT_MASS


def real_track(helium=True):
    """Two hours of GRACE-A, over both poles and the date line, with the known field's density."""
    table = grace().set_index("time").loc[TIMES[0] : TIMES[-1]].reset_index()
    return table.assign(
        density=true_density(
            *(table[name].to_numpy() for name in ("time", "longitude", "latitude", "altitude")), helium
        )
    )


def on_heights(time, longitudes, latitudes, heights):
    """Density as (height, latitude, longitude)."""
    return true_density(np.datetime64(time), longitudes[None, :, None], latitudes[:, None, None], heights).transpose(
        2, 0, 1
    )


@cache
def _columns(time, longitudes, latitudes):
    numbers, temperature = _msis(
        np.datetime64(time), np.array(longitudes)[None, :, None], np.array(latitudes)[:, None, None], _HEIGHTS
    )
    return np.log(numbers), temperature, np.log(5e-5 / (numbers.sum(axis=-1) * _BOLTZMANN * temperature))


def on_pressures(time, longitudes, latitudes, levels):
    """Height (km), temperature and number densities at ln(5e-5 Pa / p), each as (level, latitude, longitude)."""
    logs, temperature, level = _columns(time, tuple(longitudes), tuple(latitudes))
    below = np.clip((level[:, :, None, :] < levels[:, None]).sum(axis=-1) - 1, 0, len(_HEIGHTS) - 2)

    def pair(values):
        return np.take_along_axis(values, below, 2), np.take_along_axis(values, below + 1, 2)

    share = (levels - pair(level)[0]) / (pair(level)[1] - pair(level)[0])

    def at(values):
        low, high = pair(values)
        return (low + share * (high - low)).transpose(2, 0, 1)

    return (
        at(np.broadcast_to(_HEIGHTS, level.shape)),
        at(temperature),
        np.exp([at(logs[..., gas]) for gas in range(4)]),
    )


def mass_density(numbers):
    return np.tensordot(MASSES, numbers, 1) * _UNIT_MASS


def write_netcdf(path, variables, form="NETCDF4", **attributes):
    """Each variable is (dimensions, values) or (dimensions, values, attributes)."""
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    with netCDF4.Dataset(path, "w", format=form) as dataset:
        dataset.setncatts({"comment": "SYNTHETIC test data"} | attributes)
        for name, (dimensions, values, *more) in variables.items():
            values = np.asarray(values)
            for dimension, size in zip(dimensions.split(), values.shape, strict=True):
                if dimension not in dataset.dimensions:
                    dataset.createDimension(dimension, None if dimension == "time" and form != "NETCDF4" else size)
            kind = "i4" if values.dtype.kind == "i" else "f4" if values.ndim > 2 else "f8"
            variable = dataset.createVariable(name, kind, dimensions.split())
            variable[...] = values
            variable.setncatts(more[0] if more else {})
    return Path(path)


def _seconds(times):
    return np.array([time.timestamp() for time in times])


def tiegcm(path, times=TIMES, stamps=None, version="2.0", without=(), step=5.0, **changes):
    """`stamps` relabels the times, so that one field serves for any date."""
    stamps = pd.DatetimeIndex(times if stamps is None else stamps)
    lon, lat, ilev = (np.arange(-180, 180, step), np.arange(-90 + step / 2, 90, step), np.arange(-7, 7.01, 0.25))
    height, temperature, numbers = map(
        np.array, zip(*(on_pressures(time, lon, lat, ilev) for time in times), strict=True)
    )
    _, middle_t, middle_n = map(
        np.array, zip(*(on_pressures(time, lon, lat, ilev + 0.125) for time in times), strict=True)
    )
    fraction = middle_n * MASSES[:, None, None, None]
    fraction /= fraction.sum(axis=1, keepdims=True)
    middle_t[:, -1] = 1e36
    # The model's Z has gravity fixed at 870 cm/s², anchored at the bottom.
    potential = 9.80665 * height / (1 + height / 6371)
    geopotential = height[:, :1] + (potential - potential[:, :1]) / 8.7
    elapsed = np.where(stamps.year == stamps[0].year, _seconds(stamps) - stamps[0].normalize().timestamp(), 0)
    unit, size = ("seconds", 1) if version == "3.0" else ("minutes", 60)
    mtime = np.column_stack([stamps.day_of_year, stamps.hour, stamps.minute, *[stamps.second] * (version == "3.0")])

    density = np.array([mass_density(n) for n in numbers]) / 1000
    if not version.startswith("1."):
        # src/dt.F takes the top density with the pressure of the interface below.
        density[:, -1] *= np.exp(0.25)

    def field(levels, values, units):
        return f"time {levels} lat lon", values, {"units": units, "missing_value": 1e36}

    variables = {
        "time": (
            "time",
            elapsed / size,
            {"units": f"{unit} since {stamps[0].year}-{stamps[0].month}-{stamps[0].day} 0:0:0"},
        ),
        "lon": ("lon", lon, {"units": "degrees_east"}),
        "lat": ("lat", lat, {"units": "degrees_north"}),
        "lev": ("lev", ilev + 0.125),
        "ilev": ("ilev", ilev),
        "mtime": ("time mtimedim", mtime),
        "year": ("time", stamps.year),
        "calendar_advance": ("time", np.ones(len(stamps), dtype=int)),
        "TN": field("lev", middle_t, "K"),
        "O2": field("lev", fraction[:, 1], "mmr"),
        "O1": field("lev", fraction[:, 2], "mmr"),
        "HE": field("lev", fraction[:, 3], "mmr"),
        "TLBC": ("time lat lon", temperature[:, 0]),
        "Z": field("ilev", geopotential * 1e5, "cm"),
        "ZG": field("ilev", height * 1e5, "cm"),
        "DEN": field("ilev", density, "g/cm3"),
    }
    variables = {name: variable for name, variable in (variables | changes).items() if name not in without}
    form = "NETCDF4" if version == "3.0" else "NETCDF3_64BIT_OFFSET"
    return write_netcdf(
        path, variables, form, model_name="tiegcm", model_version=f"tiegcm{version}", history_type="secondary"
    )


_LON, _LAT = np.arange(0.0, 360, 5), np.arange(-90.0, 91, 5)
_HORIZONTAL = {"lon": ("lon", _LON, {"units": "degrees_east"}), "lat": ("lat", _LAT, {"units": "degrees_north"})}


def _days_without_leaps(time):
    return (time.year - 1) * 365 + (time - pd.Timestamp(time.year, 1, 1)) / pd.Timedelta(days=1)


def waccmx(folder, density="lev", height="Z3", stream="h1", scale=1.0, dry_air=False):
    """`density` is lev, ilev or None. One file per time, top level first."""
    interfaces = np.arange(7.0, -7.01, -0.25)
    midpoints = interfaces[:-1] - 0.125
    for time in TIMES:
        km, temperature, numbers = on_pressures(time, _LON, _LAT, midpoints)
        pressure = 5e-5 * np.exp(-midpoints)
        fields = {
            "T": temperature,
            "H": 0 * temperature,
            height: 1000 * (km / (1 + km / 6371) if height == "Z3" else km),
        }
        fields |= dict(zip(("O2", "O", "HE"), numbers[1:] / numbers.sum(axis=0), strict=True))
        variables = _HORIZONTAL | {name: ("time lev lat lon", values[None]) for name, values in fields.items()}
        variables |= {
            "time": (
                "time",
                [_days_without_leaps(time)],
                {"units": "days since 0001-01-01 00:00:00", "calendar": "noleap"},
            ),
            "date": ("time", [int(f"{time:%Y%m%d}")]),
            "datesec": ("time", [time.hour * 3600 + time.minute * 60]),
            "lev": ("lev", pressure / 100),
            "ilev": ("ilev", 5e-7 * np.exp(-interfaces)),
            "hyam": ("lev", pressure / 1e5),
            "hybm": ("lev", 0 * pressure),
            "P0": ("", 1e5),
            "PS": ("time lat lon", np.full((1, len(_LAT), len(_LON)), 1e5)),
        }
        if density:
            rho = pressure[:, None, None] / (287.04 * temperature) if dry_air else mass_density(numbers)
            if density == "ilev":
                # clubb_intr.F90 fills the interfaces with the midpoints' values, and the last with the surface's.
                rho = np.concatenate([rho, np.full((1, *rho.shape[1:]), 1.2)])
            variables["RHO_CLUBB"] = (f"time {density} lat lon", scale * rho[None], {"units": "kg/m3"})
        write_netcdf(
            f"{folder}/run.cam.{stream}.{time:%Y-%m-%d}-{time.hour * 3600 + time.minute * 60:05d}.nc", variables
        )
    return Path(folder)


def ctipe(folder, kinds=("density", "height")):
    lon, lat = np.arange(0.0, 360, 18), np.arange(-90.0, 91, 2)
    km, _, numbers = map(
        np.array, zip(*(on_pressures(time, lon, lat, np.arange(-7.0, 8)) for time in TIMES), strict=True)
    )
    axes = {"time": ("time", _seconds(TIMES)), "lon": ("lon", lon), "lat": ("lat", lat)}
    levels, shape = (
        {"plev": ("plev", np.arange(1, 16)), "height": ("time plev lat lon", km * 1000)},
        "time plev lat lon",
    )
    gases = ("molecular_nitrogen_density", "molecular_oxygen_density", "atomic_oxygen_density")
    contents = {
        "density": levels | {"density": (shape, [mass_density(n) for n in numbers])},
        "neutral": levels
        | {"neutral_density": (shape, km)}
        | {gas: (shape, numbers[:, n]) for n, gas in enumerate(gases)},
        "height": {"ht": ("ht", np.arange(15.0)), "electron_density": ("time ht lat lon", km)},
    }
    for kind in kinds:
        write_netcdf(f"{folder}/2005-05-14-plot-{kind}.nc", axes | contents[kind], "NETCDF3_CLASSIC")
    return Path(folder)


_WAM_LON, _WAM_LAT = np.arange(0.0, 360, 4), np.arange(-90.0, 91, 2)


@cache
def _wam_field(time):
    return on_heights(time, _WAM_LON, _WAM_LAT, np.arange(440.0, 541, 10))


def wam_fixed_height(folder, cycle="00", scale=1.0, holes=False):
    for time in TIMES:
        density = scale * _wam_field(time)
        density[:, [0, -1]] = 0
        if holes and time == TIMES[0]:
            density[:, ::2] = np.inf
        variables = {
            "time": ("time", [time.timestamp() / 86400], {"units": "days since 1970-01-01"}),
            "hlevs": ("hlevs", np.arange(440.0, 541, 10), {"units": "km"}),
            "lat": ("lat", _WAM_LAT),
            "lon": ("lon", _WAM_LON),
            "den": ("time hlevs lat lon", density[None], {"units": "kg m^-3"}),
        }
        write_netcdf(
            f"{folder}/wam_fixed_height.wfs.t{cycle}z.wam10.{time:%Y%m%d_%H%M%S}.nc", variables, "NETCDF3_CLASSIC"
        )
    return Path(folder)


def wam_native(folder, height="height"):
    for time in TIMES:
        km, _, numbers = on_pressures(time, _LON, _LAT, np.arange(-7, 7.01, 0.25))
        fields = {height: km * 1000} | dict(zip(("N2_Density", "O2_Density", "O_Density"), numbers, strict=False))
        variables = {name: ("x03 x02 x01", values[:, :, ::2]) for name, values in fields.items()}
        variables |= {"lon": ("x01", _LON[::2]), "lat": ("x02", _LAT)}
        write_netcdf(f"{folder}/wfs.t00z.gsm10.{time:%Y%m%d_%H%M%S}.nc", variables, fcst_date=f"{time:%Y%m%d_%H%M%S}")
    return Path(folder)


_HASDM_TIMES = pd.date_range(START, periods=2, freq="3h")
_HASDM_HEIGHTS, _HASDM_LAT = np.arange(425.0, 551, 25), np.arange(-90.0, 91, 10)


def hasdm_text(with_longitude=True):
    lines = [":Product: SYNTHETIC test data", f"# YYYYMMDDhhmm JulianDay HTM LAT {'LON ' * with_longitude}LST RHO"]
    for time in _HASDM_TIMES:
        lon = (np.arange(24) - time.hour) * 15.0 % 360
        for (level, row, hour), rho in np.ndenumerate(on_heights(time, lon, _HASDM_LAT, _HASDM_HEIGHTS)):
            stamp = f"{time:%Y%m%d%H%M} 20223.0" if with_longitude else f"{time:%Y%m%d%H} null"
            lines.append(
                f"{stamp} {_HASDM_HEIGHTS[level]} {_HASDM_LAT[row]} {f'{lon[hour]} ' * with_longitude}{hour} {rho:.5e}"
            )
    return "\n".join(lines) + "\n"


def hasdm_netcdf(path):
    lon = np.arange(0.0, 360, 15)
    variables = {"time": ("time", _seconds(_HASDM_TIMES)), "alts": ("altitude", _HASDM_HEIGHTS)}
    variables |= {"lats": ("latitude", _HASDM_LAT), "lons": ("longitude", lon)}
    rho = [on_heights(time, lon, _HASDM_LAT, _HASDM_HEIGHTS) for time in _HASDM_TIMES]
    return write_netcdf(path, variables | {"rho": ("time altitude latitude longitude", rho)})


def cf_grid(
    path, geopotential=False, columns=slice(None), times=slice(None), heights=(540.0, 500.0, 460.0), unit="g cm-3"
):
    """Awkward on purpose: falling latitudes and heights, metres, g/cm³, and axes known only by their units."""
    heights, lon, lat = np.array(heights), _LON[columns], _LAT[::-1]
    rho = np.array([on_heights(time, lon, lat, heights) for time in TIMES[times]]).transpose(0, 3, 2, 1) / 1000
    metres = 1000 * (heights / (1 + heights / 6371) if geopotential else heights)
    variables = {
        "when": (
            "when",
            (_seconds(TIMES[times]) - START.timestamp()) / 3600,
            {"units": "hours since 2005-05-14T00:00:00Z"},
        ),
        "x": ("x", lon, {"units": "degrees_east"}),
        "y": ("y", lat, {"units": "degrees_north"}),
        "level": (
            "level",
            metres,
            {"units": "m", "standard_name": "geopotential_height" if geopotential else "altitude"},
        ),
        "m": ("when x y level", rho, {"units": unit, "standard_name": "air_density"}),
    }
    return write_netcdf(path, variables)


def gitm_binary(folder, order="<", species=False, kind="3DALL"):
    lon, lat, heights = np.arange(-7.5, 370, 5), np.arange(-97.5, 100, 5), np.arange(400.0, 581, 20)
    if kind == "3DHME":
        lon, lat = lon[2:-2], lat[2:-2]
    for time in TIMES:
        rho = on_heights(time, lon, np.clip(lat, -90, 90), heights)
        z, y, x = np.meshgrid(heights * 1000, np.radians(lat), np.radians(lon), indexing="ij")
        fields = {"Longitude": x, "Latitude": y, "Altitude": z}
        absent = dict.fromkeys(("[O!D2!N   ]", "[N!D2!N   ]", "[N(!U4!NS)   ]", "[NO   ]", "[He   ]"), 0 * rho)
        fields |= {" [O(!U3!NP)   ]": rho / (16 * 1.6726e-27)} | absent if species else {"Rho": rho}
        records = [
            struct.pack(f"{order}d", 4.03),
            struct.pack(f"{order}3i", *rho.shape[::-1]),
            struct.pack(f"{order}i", len(fields)),
        ]
        records += [name.ljust(40).encode() for name in fields] + [struct.pack(f"{order}7i", *time.timetuple()[:6], 0)]
        records += [values.astype(f"{order}f8").tobytes() for values in fields.values()]
        Path(folder).mkdir(exist_ok=True)
        content = b"".join((marker := struct.pack(f"{order}i", len(record))) + record + marker for record in records)
        Path(f"{folder}/{kind}_t{time:%y%m%d_%H%M%S}.bin").write_bytes(content)
    return Path(folder)


def aether(folder):
    """Four blocks, each a quarter of the globe with two ghost cells around it, whose values are wrong on purpose."""
    heights = np.arange(400.0, 581, 20)
    spans = [
        (np.arange(-7.5, 190, 5) + west, np.arange(-7.5, 100, 5) + south) for west in (0, 180) for south in (-90, 0)
    ]
    shape = "block lon lat z"
    for time in TIMES:
        rho = np.array([on_heights(time, lon, np.clip(lat, -90, 90), heights).T for lon, lat in spans])
        rho[:, [0, 1, -2, -1]] *= 2
        x, y, z = np.stack([np.meshgrid(lon, lat, heights * 1000, indexing="ij") for lon, lat in spans], axis=1)
        variables = {"time": ("time", [(time - pd.Timestamp("1965-01-01")).total_seconds()])}
        variables |= {"lon": (shape, x), "lat": (shape, y), "z": (shape, z, {"units": "m"})}
        variables |= {gas: (shape, rho / 5 / mass / _UNIT_MASS) for gas, mass in _AETHER_GASES.items()}
        write_netcdf(f"{folder}/3DALL_{time:%Y%m%d_%H%M%S}.nc", variables)
    return Path(folder)


_AETHER_GASES = {"O": 16, "O2": 32, "N2": 28, "N_4S": 14, "He": 4}


def fly(path, track=None, **settings):
    """What the model in these files gives along a track, by default the real one."""
    model = registry.build(ModelSpec(name="mine", path=str(path), **settings), None, None)
    return model.evaluate(_real_positions() if track is None else track, Context("grace-a", None, Executor()))


@cache
def _real_positions():
    return as_track(real_track())
