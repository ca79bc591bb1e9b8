"""Element sets and ephemerides in every notation, and whose orbit they are."""

import csv
import io
import json

import erfa
import numpy as np
import pandas as pd
import pytest
from sgp4 import exporter
from sgp4.api import Satrec

from tests.observations.test_orbits import DAYS, FIXED, J2000, ORBIT, TLE, assert_on_orbit
from tests.support.cli import numbers, thermoscore, write
from tests.support.tracks import read, save
from thermoscore.core.errors import InputError

# sgp4's own exporter gives the fields, so that they do not come from our reader.
FIELDS = exporter.export_omm(Satrec.twoline2rv(*TLE.splitlines()[1:]), "DELTA 1 DEB")
LINE_1, LINE_2 = TLE.splitlines()[1:]


def as_csv(*sets, **dialect):
    text = io.StringIO()
    writer = csv.DictWriter(text, list(sets[0]), **dialect)
    writer.writeheader()
    writer.writerows(sets)
    return text.getvalue()


def as_kvn(*sets):
    units = {"INCLINATION": " [deg]", "BSTAR": " [1/ER]"}
    lines = [f"{key:20} = {value}{units.get(key, '')}" for fields in sets for key, value in fields.items()]
    return "CCSDS_OMM_VERS = 2.0\nCREATION_DATE  = \nCOMMENT a = b\n\n" + "\n".join(lines)


def as_xml(*sets, namespace=""):
    segments = ["".join(f"<{key}>{value}</{key}>" for key, value in fields.items()) for fields in sets]
    messages = "".join(f"<omm><body><segment><data>{segment}</data></segment></body></omm>" for segment in segments)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n<ndm{namespace}>{messages}</ndm>'


def orbit(text, satellite="mine", name="orbit.txt", **settings):
    return read(write(name, text), satellite, purpose="positions", **settings)


def assert_same(one, other, km=0.001):
    assert np.array_equal(one.track.time, other.track.time) and len(one.track)
    assert np.abs(one.track.cartesian() - other.track.cartesian()).max() < km


OTHER = FIELDS | {"NORAD_CAT_ID": 270000123, "INCLINATION": 97.0}


@pytest.mark.parametrize(
    "text",
    [
        as_csv(OTHER, FIELDS),
        as_csv(OTHER, quoting=csv.QUOTE_ALL) + as_csv(FIELDS, quoting=csv.QUOTE_ALL),
        as_csv({key: str(value).replace(".", ",") for key, value in FIELDS.items()}, delimiter=";"),
        as_csv(FIELDS).encode("utf-16"),
        json.dumps([OTHER, FIELDS]),
        json.dumps({key: str(value) for key, value in FIELDS.items()} | {"DECAY_DATE": None}, indent=2),
        as_kvn(OTHER, FIELDS | {"MEAN_ELEMENT_THEORY": "SGP/SGP4", "EPOCH": "2006-176T19:46:43.980096Z"}),
        as_xml(FIELDS, OTHER),
        as_xml(FIELDS, namespace=' xmlns="urn:ccsds:schema:ndmxml"').encode("utf-16"),
        "\n".join("\t".join(line.split()) for line in TLE.splitlines()),
        "\n".join(" ".join(line.split()) for line in TLE.splitlines()),
        TLE.replace(" ", "\t"),
    ],
)
def test_every_notation_gives_the_orbit_of_the_tle(text):
    assert_same(orbit(text, select="06251"), orbit(TLE, name="a.tle"))


def test_a_number_that_no_tle_can_hold_is_selected():
    flown = orbit(as_csv(FIELDS, OTHER), select="270000123")
    assert flown.track.latitude.max() == pytest.approx(83, abs=0.2)
    assert_same(orbit(as_csv(FIELDS, OTHER), satellite="norad-270000123"), flown)


def test_space_tracks_real_csv_gives_the_orbit_of_its_own_tles(shared):
    path = shared / "decay/starlink-58214-omm.csv"
    table = pd.read_csv(path)
    lines = "".join(f"{one}\n{two}\n" for one, two in zip(table["TLE_LINE1"], table["TLE_LINE2"], strict=True))
    # The CSV has one more digit of eccentricity and several more of B*.
    assert_same(read(path, purpose="positions"), orbit(lines), km=0.05)


def test_real_tles_are_read_alike_with_tabs(shared):
    for name in ("explorer-7-2025.tle", "grace-b-2002-2004.tle"):
        lines = (shared / "decay" / name).read_text().splitlines()[:60]
        assert_same(orbit("\n".join("\t".join(line.split()) for line in lines)), orbit("\n".join(lines)), km=1e-9)


def test_a_history_in_several_files_is_flown_as_one(shared):
    lines = (shared / "decay/iss-2024.tle").read_text().splitlines(keepends=True)[:24]
    for number in range(0, len(lines), 6):
        write(f"daily/{number}.tle", "".join(lines[number : number + 6]))
    whole = orbit("".join(lines))
    times = pd.to_datetime(whole.track.time[::97], unit="s")
    given = ["--obs", f"a={save(pd.DataFrame({'time': times, 'density': 1e-12}), 'a.csv')}", "--set=a.average=none"]
    track = numbers(*given, "--set=a.orbit=daily", "--model", "nrlmsise00").track("a")
    assert track["altitude"].to_numpy() == pytest.approx(whole.track.altitude[::97], abs=1e-3)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (as_csv(FIELDS | {"MEAN_ELEMENT_THEORY": "DSST"}), "MEAN_ELEMENT_THEORY is DSST"),
        (as_csv(FIELDS | {"EPHEMERIS_TYPE": 4}), "SGP4-XP"),
        (as_csv(FIELDS | {"TIME_SYSTEM": "TAI"}), "TIME_SYSTEM is TAI"),
        (as_csv(FIELDS, FIELDS | {"BSTAR": "n/a"}), "element set 2: BSTAR is 'n/a'"),
        (as_csv(FIELDS | {"EPOCH": "46:44.0"}), "element set 1: EPOCH"),
        (as_csv(FIELDS)[:-40], "line 2: the row has"),
        (json.dumps([FIELDS])[:-5], "JSON is damaged"),
        (as_xml(FIELDS)[:-9], "XML is damaged"),
        ('<!DOCTYPE a [<!ENTITY b "c">]>' + as_xml(FIELDS), "XML entities"),
        (as_kvn(FIELDS).partition("BSTAR")[0], "BSTAR is missing"),
        ("\t".join(LINE_1.split()) + "\n" + "\t".join(LINE_2.replace("58.0579", "58.0578").split()), "checksum"),
        (f"{LINE_1[:62]}4{LINE_1[63:68]}\n{LINE_2}", "SGP4-XP"),
    ],
)
def test_a_fault_in_element_sets_is_named(text, words):
    with pytest.raises(InputError, match=words):
        orbit(text)


def oem(position=J2000, frame="EME2000", system="UTC", ahead_s=0.0, rows=slice(None), keys="", created="2010-03-02"):
    stamps = (ORBIT["time"] + pd.Timedelta(seconds=ahead_s)).dt.strftime("%Y-%jT%H:%M:%S.%f")
    states = [f"{stamp} {x} {y} {z} 0 0 0" for stamp, (x, y, z) in zip(stamps, position / 1000, strict=True)][rows]
    return "\n".join(
        [
            f"CCSDS_OEM_VERS = 2.0\nCREATION_DATE = {created}T00:00:00\nORIGINATOR = SYNTHETIC\nMETA_START",
            f"OBJECT_NAME = CHAMP\nOBJECT_ID = 2000-039B\nCENTER_NAME = Earth\nREF_FRAME = {frame}",
            f"TIME_SYSTEM = {system}\n{keys}\nMETA_STOP\nCOMMENT states follow",
            *states,
            "COVARIANCE_START\nEPOCH = 2010-060T00:00:00\n1\n1 2\n1 2 3\nCOVARIANCE_STOP\n",
        ]
    )


TEME = np.einsum("nji,nj->ni", erfa.rz(erfa.gmst82(2440587.5, DAYS), np.eye(3)), FIXED)


@pytest.mark.parametrize(
    "text",
    [
        oem(),
        # In March 2010, TAI was 34 s ahead of UTC and GPS time 15 s.
        oem(FIXED, "ITRF2014", "TAI", 34),
        oem(TEME, "TEME", "GPS", 15),
        oem(J2000, "ICRF", "TT", 66.184),
        oem(rows=slice(0, 700)) + "META_START" + oem(FIXED, "ITRF-97", rows=slice(699, None)).split("META_START")[1],
    ],
)
def test_an_oem_is_read_in_its_frame_and_time_system(text):
    series = orbit(text, "champ")
    assert_on_orbit(vars(series.track), km=0.02)
    assert np.array_equal(series.track.time, np.round(DAYS * 86400))


def test_an_oem_in_xml_and_its_usable_times():
    states = "".join(
        f"<stateVector><EPOCH>{time.isoformat()}</EPOCH><X units='km'>{x}</X><Y>{y}</Y><Z>{z}</Z></stateVector>"
        for time, (x, y, z) in zip(ORBIT["time"], J2000 / 1000, strict=True)
    )
    keys = "<REF_FRAME>GCRF</REF_FRAME><TIME_SYSTEM>UTC</TIME_SYSTEM>"
    keys += "<USEABLE_START_TIME>2010-03-01T01:00:00</USEABLE_START_TIME>"
    text = f"<oem><body><segment><metadata>{keys}</metadata><data>{states}</data></segment></body></oem>"
    assert_on_orbit(vars(orbit(text).track), ORBIT[60:], km=0.02)
    assert len(orbit(oem(keys="USEABLE_STOP_TIME = 2010-03-01T00:59:00")).track) == 60


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (oem(frame="RTN"), "REF_FRAME RTN is not read"),
        (oem(system="MET"), "time system MET is not read"),
        (oem().replace("= Earth", "= MOON"), "CENTER_NAME is MOON"),
        (oem().partition("\nCOVARIANCE")[0][:-6], "line 1452: this is not a whole state"),
        (oem(1000 * J2000), "heights come to about"),
    ],
)
def test_a_fault_in_an_oem_is_named(text, words):
    with pytest.raises(InputError, match=words):
        orbit(text)


def starlink(position, rows, created):
    lines = [
        f"created:{created} UTC",
        "ephemeris_start:x ephemeris_stop:y step_size:60",
        "ephemeris_source:blend",
        "UVW",
    ]
    for time, (x, y, z) in list(zip(ORBIT["time"], position / 1000, strict=True))[rows]:
        lines += [f"{time:%Y%j%H%M%S}.000 {x} {y} {z} 1 2 3", *["1.0e-07 " * 7] * 3]
    return "\n".join(lines)


def test_the_latest_of_overlapping_ephemerides_counts():
    drifted = np.where(np.arange(len(J2000))[:, None] < 600, J2000, 0.9995 * J2000)
    write("all/MEME_58214_b.txt", starlink(drifted, slice(0, 1000), "2010-03-01 00:10:00"))
    write("all/MEME_58214_a.txt", starlink(J2000, slice(600, None), "2010-03-01 10:10:00"))
    given = ["--obs", f"a={save(ORBIT[['time', 'density']], 'a.csv')}", "--set=a.orbit=all", "--model", "nrlmsise00"]
    assert_on_orbit(numbers(*given).track("a"), km=0.02)


def numbered(number):
    return as_csv(FIELDS | {"NORAD_CAT_ID": number})


def sp3(label):
    epochs = [f"*  {time:%Y %m %d %H %M %S}.00000000" for time in ORBIT["time"]]
    positions = [f"P{label}{x:14.6f}{y:14.6f}{z:14.6f}" for x, y, z in FIXED / 1000]
    return "#cP2010  3  1\n## 1573\n" + "\n".join(map("\n".join, zip(epochs, positions, strict=True)))


@pytest.mark.parametrize(
    ("satellite", "own", "others"),
    [
        ("swarm-a", [numbered(39452), numbered(99999), sp3("L47")], [numbered(25544), numbered(22), numbered(39453)]),
        ("champ", [sp3("L06"), sp3("L99"), oem()], [sp3("L56"), sp3("L70"), oem().replace("2000-039B", "1998-067A")]),
        (
            "champ",
            [oem().replace("2000-039B", "2000-039-B"), oem().replace("2000-039B", "1001")],
            [oem().replace("2000-039B", "1998-067-A").replace("CHAMP", "ISS")],
        ),
        ("grace-fo", [sp3("L64"), sp3("L65")], [sp3("L06"), oem().replace("2000-039B", "unknown")]),
        (
            "swarm-b",
            [numbered("39451.0"), ORBIT.assign(NORAD_CAT_ID=39451).to_csv(index=False)],
            [numbered("43180.0"), ORBIT.assign(NORAD_CAT_ID=39452).to_csv(index=False)],
        ),
        ("norad-6251", [TLE, oem().replace("2000-039B", "1962-025E")], [numbered(25544), sp3("L06")]),
        ("mine", [TLE, sp3("L06"), oem()], []),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_another_satellites_orbit_is_refused(satellite, own, others):
    for text in own:
        assert len(orbit(text, satellite).track)
    for text in others:
        with pytest.raises(InputError, match="the orbit of another satellite"):
            orbit(text, satellite)


def test_a_wrong_label_can_be_overruled_and_a_doubtful_one_is_named():
    assert not orbit(numbered(25544), "swarm-a", select="25544").notes
    assert "second satellite (L65)" in orbit(sp3("L65"), "grace-fo").notes[0]
    unknown = oem().replace("2000-039B", "unknown").replace("CHAMP", "ISS")
    assert "is labelled 'iss'" in orbit(unknown, "swarm-a").notes[0]


def test_the_densities_own_label_says_whose_orbit_is_wanted():
    path = save(ORBIT[["time", "density"]].assign(satellite="Swarm A"), "a.csv")
    given = ["--obs", f"mine={path}", "--model", "nrlmsise00"]
    assert "another satellite, champ" in numbers(*given, f"--set=mine.orbit={write('a.oem', oem())}", status=2).stderr


def test_an_orbit_stands_for_the_files_own_positions_if_it_is_theirs():
    given = ["--obs", f"a={save(ORBIT.assign(altitude=ORBIT['altitude'] + 3), 'a.csv')}", "--model", "nrlmsise00"]
    ran = numbers(*given, f"--set=a.orbit={write('a.oem', oem())}")
    assert_on_orbit(ran.track("a"), km=0.02)
    assert "is typically 3 km from the positions in a.csv" in ran.stderr
    twin = write("b.oem", oem(FIXED, "ITRF", ahead_s=30))
    assert "another satellite's orbit" in numbers(*given, f"--set=a.orbit={twin}", status=2).stderr


def test_an_orbit_is_no_file_of_densities():
    for name, text in {"a.csv": as_csv(FIELDS), "a.oem": oem(), "a.json": json.dumps([FIELDS])}.items():
        assert "--set a.orbit=PATH" in numbers("--obs", f"a={write(name, text)}", status=2).stderr
        assert "an orbit, without densities" in thermoscore("inspect", name).stdout
