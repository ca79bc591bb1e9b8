"""Reading YAML into typed records, with errors that name the file, line, key and cause."""

import re
from pathlib import Path
from typing import Any, TypeVar

import pydantic
import yaml

from thermoscore.core.errors import InputError, suggestion
from thermoscore.core.files.decoding import is_code_page, to_utf8
from thermoscore.core.files.unpacking import read_bytes
from thermoscore.core.progress import log

MAX_YAML_BYTES = 256 << 10
MAX_DEPTH = 20
MAX_VALUES = 50_000

_Loader = getattr(yaml, "CBaseLoader", yaml.BaseLoader)


class Record(pydantic.BaseModel):
    """A mapping whose keys are all known. Their letter case is free, and an empty value is an absent one."""

    model_config = pydantic.ConfigDict(
        extra="forbid", frozen=True, str_strip_whitespace=True, allow_inf_nan=False, defer_build=True
    )

    @pydantic.model_validator(mode="before")
    @classmethod
    def _known_keys(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        known = [field.alias or name for name, field in cls.model_fields.items()]
        result = {}
        for key, value in data.items():
            name = _plain_key(key)
            if name not in known:
                raise UnknownKeyError(key, f"unknown key.{suggestion(name, known)}")
            if name in result:
                raise UnknownKeyError(key, "this key is given twice")
            if value is not None:
                result[name] = value
        return result


class UnknownKeyError(ValueError):
    """A key that is unknown or repeated. It is kept so that its line can be named."""

    def __init__(self, key: str, message: str) -> None:
        super().__init__(message)
        self.key = key


R = TypeVar("R", bound=pydantic.BaseModel)
Lines = dict[tuple[str, ...], int]


def _plain_key(key: object) -> str:
    return re.sub(r"[ -]", "_", str(key).strip().lower())


def load_yaml(path: Path) -> tuple[dict[str, Any], Lines]:
    """The file's mapping and the line of each key. Scalars stay text, so 'no' and 12:30 keep their meaning."""
    content = read_bytes(path, MAX_YAML_BYTES)
    text = re.sub(r"(?m)^```.*", "", to_utf8(content).decode())
    if is_code_page(re.sub(rb"(?m)(^| )#.*", b"", content)):
        log.warning("%s is not UTF-8 and was read as Windows-1252; if its text looks wrong, save it as UTF-8.", path)
    text = re.sub("[\x80-\x9f]", "\ufffd", text).replace("\u00a0", " ").replace("\u200b", "")
    text = re.sub(r"(?<=[\s\[,])[“‘„]([^\"“”\n]*?)[”’“](?=[ \t]*(?:$|[,\]#]))", r'"\1"', text, flags=re.MULTILINE)
    lines: Lines = {}
    try:
        documents = _compose(path, text)
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise InputError(f"{path}{line}: not valid YAML: {error.problem}") from None
    except yaml.YAMLError:
        raise InputError(f"{path}: not a YAML text file") from None
    if len(documents) != 1 or not isinstance(documents[0], yaml.MappingNode):
        raise InputError(f"{path}: expected one set of 'key: value' lines")
    return _plain(documents[0], (), lines, path), lines


def _compose(path: Path, text: str, tab_widths: tuple[int, ...] = (2, 4, 8)) -> list[yaml.Node]:
    """YAML forbids tabs as indentation; they are taken at the first usual width that gives a valid file."""
    spaced = re.sub(r"(?m)^[ \t]+", lambda indent: indent[0].expandtabs(tab_widths[0]), text)
    try:
        _check_depth(path, spaced)
        return [node for node in yaml.compose_all(spaced, _Loader) if node.value]
    except yaml.MarkedYAMLError:
        if spaced == text or len(tab_widths) == 1:
            raise
        return _compose(path, text, tab_widths[1:])


def _check_depth(path: Path, text: str) -> None:
    # The composer recurses, so depth is counted on the flat event stream first.
    depth = 0
    for event in yaml.parse(text, _Loader):
        depth += isinstance(event, yaml.CollectionStartEvent) - isinstance(event, yaml.CollectionEndEvent)
        if depth > MAX_DEPTH:
            raise InputError(f"{path}: nested deeper than the limit of {MAX_DEPTH} levels")


def _plain(node: yaml.Node, place: tuple[str, ...], lines: Lines, path: Path) -> Any:
    lines.setdefault(place, node.start_mark.line + 1)
    if len(place) > MAX_DEPTH or len(lines) > MAX_VALUES:
        raise InputError(f"{path}: its aliases expand past the limit of {MAX_VALUES:,} values or {MAX_DEPTH} levels")
    if isinstance(node, yaml.SequenceNode):
        return [_plain(item, (*place, str(index)), lines, path) for index, item in enumerate(node.value)]
    if isinstance(node, yaml.ScalarNode):
        return None if not node.style and node.value in ("", "~", "null", "Null", "NULL") else node.value
    mapping = {}
    for key, value in node.value:
        where = f"{path}, line {key.start_mark.line + 1}"
        if not isinstance(key, yaml.ScalarNode):
            raise InputError(f"{where}: a key must be a plain word")
        inner = (*place, _plain_key(key.value))
        if inner in lines:
            raise InputError(f"{where}: {key.value}: this key is given twice")
        lines[inner] = key.start_mark.line + 1
        mapping[key.value] = _plain(value, inner, lines, path)
    return mapping


def validate(kind: type[R], data: object, where: str | Path, lines: Lines | None = None) -> R:
    """`data` as a `kind`. Relative paths in a file's records start from the file's folder."""
    try:
        return kind.model_validate(data, context={"folder": where.parent if isinstance(where, Path) else None})
    except pydantic.ValidationError as failure:
        raise InputError("\n".join(_describe(error, where, lines or {}) for error in failure.errors()[:5])) from None


def _describe(error: Any, where: str | Path, lines: Lines) -> str:
    keys = [str(key) for key in error["loc"] if key != "[key]"]
    cause = error.get("ctx", {}).get("error")
    if isinstance(cause, UnknownKeyError):
        keys.append(cause.key)
    if cause is None and error["type"] == "missing":
        cause = "this key is required"
    elif cause is None:
        cause = f"{error['msg'].replace('Input should', 'should')}, not {str(error['input'])[:60]!r}"
    line = lines.get(tuple(map(_plain_key, keys))) if keys else None
    return f"{where}{f', line {line}' if line else ''}: {'.'.join(keys) + ': ' if keys else ''}{cause}"


def read_record(kind: type[R], path: Path) -> R:
    """A YAML file as a `kind`."""
    data, lines = load_yaml(path)
    return validate(kind, data, path, lines)
