from dataclasses import dataclass
from pathlib import Path

import pytest

from tests.store.schemas import all_lines
from tests.support.cli import write
from thermoscore.core.errors import InputError
from thermoscore.store.versions import JsonFormat


@dataclass
class Orbit:
    height_km: float


ORBIT = JsonFormat(
    "an orbit", Orbit, 3, {1: lambda old: {"height_m": old["h"]}, 2: lambda old: {"height_km": old["height_m"] / 1000}}
)


@pytest.mark.parametrize("text", ['1, "h": 4e5', '2, "height_m": 4e5', '3, "height_km": 400'])
def test_each_older_version_takes_the_steps_that_it_needs(text):
    assert ORBIT.read(write("a.json", f'{{"format_version": {text}}}')) == Orbit(400)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"format_version": 4}', "format 4 needs a newer thermoscore"),
        ('{"format_version": 1}', "not an orbit in format 1"),
        ('{"format_version": 3, "height_km": "high"}', "height_km"),
        ('{"height_km": 400}', "no format_version"),
        ("[1]", "no format_version"),
    ],
)
def test_any_other_file_is_refused_by_name(text, message):
    with pytest.raises(InputError, match=f"a.json: .*{message}"):
        ORBIT.read(write("a.json", text))


def test_no_stored_format_changes_by_accident():
    """A renamed field of a record is a renamed key in users' files. docs/architecture.md says what may change."""
    assert all_lines() == Path(__file__).with_name("schemas.txt").read_text().splitlines()
