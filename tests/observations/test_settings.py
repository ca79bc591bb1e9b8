"""Every setting against every kind of source: it changes what is scored, or it is refused."""

import sys

import numpy as np
import pandas as pd
import pytest
import xarray

from tests.formats.test_orbit_formats import FIELDS, as_csv, oem, sp3, starlink
from tests.observations.test_orbits import EPOCH, J2000, ORBIT, TLE, with_axes
from tests.support import grids
from tests.support.cli import FLAGSHIP, ROOT, event_file, numbers, write
from tests.support.tracks import grace, save, synthetic_orbit, tudelft_text, unix
from thermoscore.archive.client import Archive
from thermoscore.catalog.events import resolve
from thermoscore.catalog.schema import FileSpec, ModelSpec, ObservationSpec
from thermoscore.core.errors import ThermoscoreError
from thermoscore.core.named import NamedPath, Setting
from thermoscore.core.times import EARLIEST, LATEST
from thermoscore.core.workers.executor import Executor
from thermoscore.observations.observer import Observer
from thermoscore.pipeline.evaluate import evaluate
from thermoscore.pipeline.observe import observe
from thermoscore.pipeline.options import Options
from thermoscore.pipeline.plan import plan

# Each value is untrue of every source, so a reader that obeys it must give something else, or fail.
ROLES = "time time_of_day latitude longitude altitude radius x y z density flag satellite issue_time density_std member"
OF_FILES = [
    *(f"columns.{role}=absent" for role in ROLES.split()),
    *(
        "density_unit=g/m3",
        "altitude_unit=cm",
        "decimal=comma",
        "clock=+03:00",
        "latitude_unit=rad",
        "longitude_unit=rad",
    ),
    *("frame=teme", "good_flag=7", "select=other", "average=5h", "normalised_km=380", "scale=1.5", "date_order=mdy"),
]
OF_OBSERVATIONS = [
    *OF_FILES,
    *(f"orbit_file.{setting}" for setting in [*OF_FILES, "path=higher.csv"]),
    *("preprocess=true", "make_means=2h", "orbit=higher.csv", "window=trailing", "vires_dataset=OTHER"),
]
OF_MODELS = [*OF_FILES, "interpolation=cubic", "max_gap_s=1", "needs=dst", "timeout_s=1e-6", "workdir=absent"]
# The order of day and month decides nothing in dates that begin with the year, and is true of them whatever it says.
DAY_FIRST = {"date_format": "%d/%m/%Y %H:%M:%S", "index": False}
TRUE_OF_ISO_DATES = {"date_order=mdy", "orbit_file.date_order=mdy"}


def test_no_key_is_left_out():
    def keys(settings):
        return {setting.split("=")[0].split(".")[0] for setting in settings}

    assert keys(OF_FILES) == set(FileSpec.model_fields) - {"path"}
    # check_orbit only waives a refusal, and the others say which model it is.
    assert keys(OF_OBSERVATIONS) == set(ObservationSpec.model_fields) - {"path", "check_orbit"}
    assert keys(OF_MODELS) == set(ModelSpec.model_fields) - {
        "path",
        "name",
        "format",
        "command",
        "callable",
        "satellite",
    }


def saved_text(table, name, **options):
    table.to_csv(name, **options)
    return name


def netcdf(table):
    xarray.Dataset.from_dataframe(table.set_index("time")).to_netcdf("a.nc")
    return "a.nc"


UNPLACED = ORBIT[["time", "density"]][100:1300]
AT_EPOCH = pd.DataFrame({"time": EPOCH + pd.to_timedelta(np.arange(200), "min"), "density": 1e-12})
DAYS = pd.DataFrame({"date": pd.date_range("2010-03-01", periods=1), "density": 1e-12})
OBSERVATIONS = {
    "CSV": lambda: ("a", saved_text(synthetic_orbit("2010-03-13", "2010-03-14", 60), "a.csv", **DAY_FIRST)),
    "stamps with a zone": lambda: ("a", save(ORBIT.assign(time=ORBIT["time"].dt.tz_localize("UTC")), "a.csv")),
    "flags and labels": lambda: ("a", save(ORBIT.assign(flag=0, satellite="mine"), "a.csv")),
    "x, y and z": lambda: ("a", save(with_axes(J2000), "a.csv")),
    "netCDF": lambda: ("a", netcdf(ORBIT)),
    "TU Delft": lambda: ("a", write("a.txt", tudelft_text(ORBIT))),
    "no positions": lambda: ("a", save(UNPLACED, "a.csv")),
    "on a table's orbit": lambda: ("a", save(UNPLACED, "a.csv"), f"orbit={save(ORBIT, 'o.csv')}"),
    "on SP3": lambda: ("a", save(UNPLACED, "a.csv"), f"orbit={write('o.sp3', sp3('L06'))}"),
    "on an OEM": lambda: ("a", save(UNPLACED, "a.csv"), f"orbit={write('o.oem', oem())}"),
    "on Starlink's": lambda: ("a", save(UNPLACED, "a.csv"), f"orbit={write('o', starlink(J2000, slice(None), ''))}"),
    "on TLEs": lambda: ("a", save(AT_EPOCH, "a.csv"), f"orbit={write('o.tle', TLE)}"),
    "on OMM": lambda: ("a", save(AT_EPOCH, "a.csv"), f"orbit={write('o.csv', as_csv(FIELDS))}"),
    "means": lambda: ("a", save(UNPLACED, "a.csv"), f"orbit={save(ORBIT, 'o.csv')}", "average=1h"),
    "means without an orbit": lambda: ("a", save(UNPLACED, "a.csv"), "average=1h"),
    "daily means": lambda: ("a", save(DAYS, "a.csv"), f"orbit={save(ORBIT, 'o.csv')}"),
    "global means": lambda: ("global-mean", save(DAYS.rename(columns={"density": "density_400km"}), "a.csv")),
    "global means by rows": lambda: ("global-mean", save(DAYS.assign(altitude=400), "a.csv")),
    "the bundle": lambda: ("grace-a", None),
}


def silently_ignored(outcome, settings):
    """The settings that neither change the outcome nor raise an error."""
    plain = outcome()
    ignored = set()
    for setting in settings:
        try:
            if outcome(setting) == plain:
                ignored.add(setting)
        except ThermoscoreError:
            pass
    return ignored


def observed_with(name, path, *fixed):
    save(ORBIT.assign(altitude=ORBIT["altitude"] + 5), "higher.csv")

    def outcome(*more):
        settings = tuple(Setting.parse(f"{name}.{setting}") for setting in (*fixed, *more))
        options = Options(satellites=(name,), obs=(NamedPath(name, str(path)),) if path else (), settings=settings)
        (event,) = plan(resolve([FLAGSHIP]), options, with_models=False)
        if path:
            event = event.model_copy(update={"start": EARLIEST, "end": LATEST})
        observer = Observer(event, Archive(offline=True), Executor())
        (observed,) = observer.observe(name, (event.start, event.end), further_checks=lambda observed: [])
        return observed.digest, observed.model_track.cartesian().tobytes(), observed.series.average

    return outcome


@pytest.mark.parametrize("source", OBSERVATIONS)
def test_a_setting_of_observations_is_used_or_refused(source):
    allowed = set() if source in ("CSV", "netCDF", "TU Delft") else TRUE_OF_ISO_DATES
    if source == "the bundle":
        allowed = {*allowed, "preprocess=true"}
        assert "too sparse to preprocess" in numbers(FLAGSHIP, "--set=grace-a.preprocess=true", "--model=jb2008").stderr
    assert silently_ignored(observed_with(*OBSERVATIONS[source]()), OF_OBSERVATIONS) <= allowed


@pytest.mark.parametrize("pattern", ["observations/CHAMP_Density_04_022*", "observations/Density_3deg*"])
def test_a_setting_of_real_files_is_used_or_refused(shared, pattern):
    assert not silently_ignored(observed_with("a", shared / pattern), OF_OBSERVATIONS)


def kamodo(table):
    header = "#Model files used:,a\n#Model used:,M\n#Coordinates:,GDZ,sph\n"
    header += "#utc_time,c1,c2,c3,rho\n#[s],[deg],[deg],[km],[kg/m3]\n"
    rows = table.assign(time=unix(table["time"]))[["time", "longitude", "latitude", "altitude", "density"]]
    return write("kamodo.csv", header + rows.to_csv(header=False, index=False))


PROGRAM = "import sys\nfor line in list(sys.stdin)[1:]:\n    print(1e-12)\n"
FUNCTION = "def density(table):\n    return 1e-12 + 0 * table['ap']\n"
TRACK = grids.real_track()
EVERY_MINUTE = TRACK.set_index("time").resample("60s").interpolate().shift(20, freq="s").reset_index()
MODELS = {
    "CSV": lambda: save(EVERY_MINUTE[["time", "density"]], "m.csv"),
    "Kamodo": lambda: kamodo(TRACK),
    "CF grid": lambda: grids.cf_grid("m.nc"),
    "GITM": lambda: grids.gitm_binary("gitm"),
    "Aether": lambda: grids.aether("aether"),
    "HASDM": lambda: write("hasdm.txt", grids.hasdm_text()),
    "program": lambda: write("m.yaml", f"command: ['{sys.executable}', {write('m.py', PROGRAM)}]"),
    "function": lambda: write("m.yaml", f"callable: {write('m.py', FUNCTION)}:density"),
    "function object": lambda: "",
    "blend": lambda: ROOT / "tests/release/dbb4df0/blend.json",
    "jb2008": lambda: None,
    "tiegcm-heelis": lambda: None,
}


@pytest.mark.parametrize("source", MODELS)
def test_a_setting_of_a_model_is_used_or_refused(source):
    path = MODELS[source]()
    name = source if path is None else "m"
    functions = {name: lambda table: 1e-12 + 0 * table["ap"]} if path == "" else {}
    given = {"models": (NamedPath(name, str(path) if path else None),), "functions": functions, "offline": True}
    given |= {"satellites": ("grace-a",), "obs": (NamedPath("grace-a", save(grace()[15:76], "observed.csv")),)}

    def outcome(*settings):
        options = Options(settings=tuple(Setting.parse(f"{name}.{setting}") for setting in settings), **given)
        (event,) = plan(resolve([FLAGSHIP]), options)
        (satellite,) = evaluate(observe(event, options, Executor()), options, Executor()).scored
        return satellite.outputs[name].density.tobytes()

    # Rows at the observations' own times leave no gap to interpolate over.
    allowed = {
        "CSV": TRUE_OF_ISO_DATES,
        "Kamodo": {"max_gap_s=1"},
        "tiegcm-heelis": {"max_gap_s=1", *TRUE_OF_ISO_DATES},
    }
    assert silently_ignored(outcome, OF_MODELS) <= allowed.get(source, set())


def test_a_refusal_says_what_the_setting_is_for():
    given = [f"--obs=a={write('a.txt', tudelft_text(ORBIT))}", "--model=nrlmsise00"]
    said = numbers(*given, "--set=a.good_flag=1", status=2).stderr
    assert "a.good_flag has no effect on a.txt, so remove it. It is for a table's flag column" in said
    numbers(
        *given, "--set=a.average=none", "--set=a.check_orbit=false", "--set=a.preprocess=false", "--set=a.clock=utc"
    )


@pytest.mark.parametrize(
    ("source", "settings"),
    [
        ("CSV", "columns.time=1 density_unit=kg/m3 altitude_unit=km latitude_unit=deg date_order=dmy decimal=point"),
        ("stamps with a zone", "clock=utc check_orbit=false average=none normalised_km=none make_means=none"),
        ("flags and labels", "columns.flag=flag good_flag=0 columns.satellite=satellite select=mine"),
        ("x, y and z", "frame=j2000 altitude_unit=m"),
        ("TU Delft", "clock=utc altitude_unit=m density_unit=kg/m3"),
        ("on a table's orbit", "altitude_unit=km orbit_file.columns.time=time orbit_file.longitude_unit=deg"),
        ("on an OEM", "frame=j2000 select=champ orbit_file.clock=utc"),
        ("on OMM", "select=6251"),
        ("means", "window=centred"),
        ("global means", "average=1d columns.density=density"),
    ],
)
def test_a_setting_that_is_true_of_its_source_is_accepted_and_changes_nothing(source, settings):
    outcome = observed_with(*OBSERVATIONS[source]())
    assert outcome(*settings.split()) == outcome()


def test_files_take_the_place_of_an_events_dataset():
    event = event_file("2010-03-01", "2010-03-01", "champ", more="observations: {champ: {vires_dataset: OTHER}}")
    numbers(event, f"--obs=champ={save(ORBIT, 'a.csv')}", "--model=nrlmsise00")
