"""Reading YAML into typed mappings, with errors that name the file, line, key and cause."""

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
_MOST_FAULTS_SHOWN = 5
_TAB_WIDTHS = (2, 4, 8)
_NULLS = ("", "~", "null", "Null", "NULL")
# A whole value within the curly quotation marks that word processors put in.
_CURLY_QUOTED = re.compile(r"(?<=[\s\[,])[“‘„]([^\"“”\n]*?)[”’“](?=[ \t]*(?:$|[,\]#]))", re.MULTILINE)

_Loader = getattr(yaml, "CBaseLoader", yaml.BaseLoader)

R = TypeVar("R", bound=pydantic.BaseModel)
# The keys, and the indices in lists, that lead from the top of a file to a value.
Place = tuple[str, ...]
# The line, from 1, of each place in a file.
Lines = dict[Place, int]


class YamlMapping(pydantic.BaseModel):
    """The base of every mapping that a YAML file may hold. A subclass declares its keys as pydantic fields.

    An unknown key is refused. A key's letter case is free, a blank or hyphen in it stands for an underscore, and an
    empty value counts as an absent one. Build one with `read_yaml` or `validate`, which word the faults for the user.

    Example:
        >>> class Limits(YamlMapping):
        ...     max_gap_s: float = 600.0
        >>> validate(Limits, {"Max-Gap-s": "90"}, "--set")
        Limits(max_gap_s=90.0)
        >>> validate(Limits, {"max_gap": "90"}, "--set")
        Traceback (most recent call last):
        thermoscore.core.errors.InputError: --set: max_gap: unknown key. Did you mean 'max_gap_s'?
    """

    model_config = pydantic.ConfigDict(
        extra="forbid", frozen=True, str_strip_whitespace=True, allow_inf_nan=False, defer_build=True
    )

    @pydantic.model_validator(mode="before")
    @classmethod
    def _known_keys(cls, data: Any) -> Any:
        """Spell each key as its field does, drop empty values, and refuse unknown and repeated keys."""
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


def _plain_key(key: object) -> str:
    """Spell a key in lower case, with underscores for blanks and hyphens."""
    return re.sub(r"[ -]", "_", str(key).strip().lower())


def load_yaml(path: Path) -> tuple[dict[str, Any], Lines]:
    """Read a YAML file's mapping, and the line of each key. Scalars stay text, so 'no' and 12:30 keep their meaning."""
    text = _read_text(path)
    try:
        documents = _compose(path, text)
    except yaml.MarkedYAMLError as error:
        where = str(path)
        if error.problem_mark:
            where += f", line {error.problem_mark.line + 1}"
        raise InputError(f"{where}: not valid YAML: {error.problem}") from None
    except yaml.YAMLError:
        raise InputError(f"{path}: not a YAML text file") from None
    if len(documents) != 1 or not isinstance(documents[0], yaml.MappingNode):
        raise InputError(f"{path}: expected one set of 'key: value' lines")
    lines: Lines = {}
    data = _plain_values(documents[0], (), lines, path)
    return data, lines


def _read_text(path: Path) -> str:
    """Read a YAML file's text, without what pasting from a web page or a word processor adds."""
    content = read_bytes(path, MAX_YAML_BYTES)
    text = to_utf8(content).decode()
    without_comments = re.sub(rb"(?m)(^| )#.*", b"", content)
    if is_code_page(without_comments):
        log.warning("%s is not UTF-8 and was read as Windows-1252; if its text looks wrong, save it as UTF-8.", path)
    text = re.sub(r"(?m)^```.*", "", text)  # Markdown's fences
    text = re.sub("[\x80-\x9f]", "\ufffd", text)  # Control characters, which YAML forbids
    text = text.replace("\u00a0", " ").replace("\u200b", "")  # No-break and zero-width spaces
    return _CURLY_QUOTED.sub(r'"\1"', text)


def _compose(path: Path, text: str, tab_widths: tuple[int, ...] = _TAB_WIDTHS) -> list[yaml.Node]:
    """Parse the documents that are not empty.

    YAML forbids tabs as indentation. They are taken at the first of `tab_widths` that gives a valid file.
    """
    spaced = re.sub(r"(?m)^[ \t]+", lambda indent: indent[0].expandtabs(tab_widths[0]), text)
    try:
        _check_depth(path, spaced)
        return [node for node in yaml.compose_all(spaced, _Loader) if node.value]
    except yaml.MarkedYAMLError:
        if spaced == text or len(tab_widths) == 1:
            raise
        return _compose(path, text, tab_widths[1:])


def _check_depth(path: Path, text: str) -> None:
    """Refuse deep nesting. It is counted on the flat stream of events, because the composer recurses."""
    depth = 0
    for event in yaml.parse(text, _Loader):
        if isinstance(event, yaml.CollectionStartEvent):
            depth += 1
        elif isinstance(event, yaml.CollectionEndEvent):
            depth -= 1
        if depth > MAX_DEPTH:
            raise InputError(f"{path}: nested deeper than the limit of {MAX_DEPTH} levels")


def _plain_values(node: yaml.Node, place: Place, lines: Lines, path: Path) -> Any:
    """Convert the node at `place` to dicts, lists, text and None, and note the line of each value in `lines`."""
    lines.setdefault(place, node.start_mark.line + 1)
    if len(place) > MAX_DEPTH or len(lines) > MAX_VALUES:
        raise InputError(f"{path}: its aliases expand past the limit of {MAX_VALUES:,} values or {MAX_DEPTH} levels")
    if isinstance(node, yaml.SequenceNode):
        return [_plain_values(item, (*place, str(index)), lines, path) for index, item in enumerate(node.value)]
    if isinstance(node, yaml.ScalarNode):
        is_quoted = bool(node.style)
        if node.value in _NULLS and not is_quoted:
            return None
        return node.value

    mapping = {}
    for key, value in node.value:
        line = key.start_mark.line + 1
        if not isinstance(key, yaml.ScalarNode):
            raise InputError(f"{path}, line {line}: a key must be a plain word")
        inner = (*place, _plain_key(key.value))
        if inner in lines:
            raise InputError(f"{path}, line {line}: {key.value}: this key is given twice")
        lines[inner] = line
        mapping[key.value] = _plain_values(value, inner, lines, path)
    return mapping


def validate(kind: type[R], data: object, where: str | Path, lines: Lines | None = None) -> R:
    """Check plain values and build a `kind` of them.

    Args:
        kind: A subclass of YamlMapping.
        data: Plain values, as from `load_yaml`.
        where: What messages name as their origin. If it is a Path, relative paths in `data` start from its folder.
        lines: The line of each key, as from `load_yaml`.

    Raises:
        InputError: With one line for each of the first five faults.
    """
    folder = where.parent if isinstance(where, Path) else None
    try:
        return kind.model_validate(data, context={"folder": folder})
    except pydantic.ValidationError as failure:
        faults = failure.errors()[:_MOST_FAULTS_SHOWN]
        raise InputError("\n".join(_describe(fault, where, lines or {}) for fault in faults)) from None


def _describe(fault: Any, where: str | Path, lines: Lines) -> str:
    """Word one of pydantic's faults as 'FILE, line N: KEY: CAUSE', leaving out what is not known."""
    keys = [str(key) for key in fault["loc"] if key != "[key]"]
    raised = fault.get("ctx", {}).get("error")
    if isinstance(raised, UnknownKeyError):
        keys.append(raised.key)

    if raised is not None:
        cause = str(raised)
    elif fault["type"] == "missing":
        cause = "this key is required"
    else:
        expected = fault["msg"].replace("Input should", "should")
        cause = f"{expected}, not {str(fault['input'])[:60]!r}"

    if not keys:
        return f"{where}: {cause}"
    if line := lines.get(tuple(map(_plain_key, keys))):
        where = f"{where}, line {line}"
    return f"{where}: {'.'.join(keys)}: {cause}"


def read_yaml(kind: type[R], path: Path) -> R:
    """Read a YAML file as a `kind`, a subclass of YamlMapping. Raise InputError for any fault in it."""
    data, lines = load_yaml(path)
    return validate(kind, data, path, lines)
