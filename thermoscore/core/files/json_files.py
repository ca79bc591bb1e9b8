"""Reading JSON into typed records, with errors that name the file, place and cause."""

import json
import math
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import pydantic

from thermoscore.core.errors import InputError
from thermoscore.core.files.decoding import to_utf8
from thermoscore.core.files.unpacking import read_bytes

T = TypeVar("T")


def _finite(text: str) -> float | None:
    """Parse a JSON number, giving None for NaN and infinity."""
    number = float(text)
    return number if math.isfinite(number) else None


def load_json(path: Path, what: str) -> Any:
    """Read a JSON file's plain values, with None for NaN and infinity.

    `what` says in errors what the file should have been, such as "a scores file".
    """
    try:
        return json.loads(to_utf8(read_bytes(path)), parse_float=_finite, parse_constant=_finite)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: not {what}: the JSON is damaged ({error})") from None


@cache
def _adapter(kind: Any) -> pydantic.TypeAdapter:
    """Build the validator of a tuple of one `kind`, which refuses NaN and infinity.

    The tuple is needed because pydantic lets a dataclass take its configuration only from the type around it.
    """
    return pydantic.TypeAdapter(tuple[kind], config={"allow_inf_nan": False})


def to_json(record: Any) -> bytes:
    """Serialise a dataclass as compact JSON."""
    in_brackets = _adapter(cast(Any, type(record))).dump_json((record,))
    return in_brackets[1:-1]


def as_record(kind: type[T], data: Any, path: Path, what: str) -> T:
    """Validate plain values from `path` as a `kind`. Raise InputError with the first fault, saying it is not `what`."""
    try:
        return _adapter(cast(Any, kind)).validate_python((data,))[0]
    except pydantic.ValidationError as error:
        first = error.errors()[0]
        # The first part of the location is the index in the adapter's tuple.
        place = ".".join(map(str, first["loc"][1:]))
        raise InputError(f"{path}: not {what}: {place}: {first['msg']}") from None
