"""What event, suite and model files may say."""

import re
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, ValidationInfo, model_validator

from thermoscore.catalog.configs import model_name, satellite_name
from thermoscore.catalog.yaml_files import Record
from thermoscore.core.dates import DateError, has_time_of_day, parse_dates
from thermoscore.core.errors import InputError
from thermoscore.core.times import DAY, EARLIEST, LATEST, iso, parse_duration

EVENT_FORMAT = 1


def parse_time(value: Any) -> float:
    """UTC seconds of a date in any usual spelling; raises ValueError with advice."""
    if isinstance(value, float):
        return value
    try:
        time = float(parse_dates([str(value)])[0])
    except DateError as error:
        raise ValueError(f"{error}; write it like 2005-05-14 or 2005-05-14T06:00") from None
    if not EARLIEST <= time <= LATEST:
        raise ValueError(f"'{value}' is not between 1957 and 2100")
    return time


def parse_end(value: Any) -> float:
    """A bare date includes that day."""
    return parse_time(value) + (0 if isinstance(value, float) or has_time_of_day(str(value)) else DAY)


def _duration(value: Any) -> float:
    try:
        return value if isinstance(value, float) else parse_duration(str(value))
    except InputError as error:
        raise ValueError(str(error)) from None


def _average(value: Any) -> Any:
    word = _lower(value)
    return word if word in ("orbit", "none") else _duration(value)


def _window(value: Any) -> Any:
    return "centred" if _lower(value) == "centered" else _lower(value)


def _name(name: str) -> str:
    # Names become file names, netCDF variables and CSV cells.
    if not re.fullmatch(r"[^\W_][\w.+-]{0,63}", name):
        raise ValueError(f"'{name}' is not a usable name: start with a letter or digit, then those and . _ + -")
    return name


def _event_id(name: str) -> str:
    if not re.fullmatch(r"\w[^\x00-\x1f/\\:*?\"<>|]{0,99}", name):
        raise ValueError(f"'{name}' cannot name a folder: start with a letter or digit and avoid / \\ : * ? \" < > |")
    return name


def _in_folder(path: str, info: ValidationInfo) -> str:
    folder = (info.context or {}).get("folder")
    return str(folder / Path(path).expanduser()) if folder else path


def _as_list(value: Any) -> Any:
    return [part.strip() for part in re.split("[,;]", value)] if isinstance(value, str) else value


def _lower(value: Any) -> Any:
    return value.strip().lower() if isinstance(value, str) else value


def _known_format(version: int) -> int:
    if version > EVENT_FORMAT:
        raise ValueError(f"format {version} needs a newer thermoscore; this one reads format {EVENT_FORMAT}")
    return version


Time = Annotated[float, BeforeValidator(parse_time)]
EndTime = Annotated[float, BeforeValidator(parse_end)]
Duration = Annotated[float, BeforeValidator(_duration)]
Positive = Annotated[float, Field(gt=0)]
Name = Annotated[str, AfterValidator(_name)]
Satellite = Annotated[str, AfterValidator(satellite_name), AfterValidator(_name)]
FilePath = Annotated[str, Field(min_length=1), AfterValidator(_in_folder)]
Format = Annotated[int, Field(ge=1), AfterValidator(_known_format)]
Listed = BeforeValidator(_as_list)
OneOrMore = BeforeValidator(lambda value: [value] if isinstance(value, str) else value)
Lower = BeforeValidator(_lower)
Role = Literal[
    "time", "time_of_day", "latitude", "longitude", "altitude", "radius", "x", "y", "z", "density", "flag", "satellite",
    "issue_time", "density_std", "member",
]  # fmt: skip
AngleUnit = Annotated[Literal["deg", "rad"], Lower]
# The length in seconds of the span that each value is a mean over; or one orbit, or none.
Average = float | Literal["orbit", "none"]


class Interval(Record):
    """From `start` up to, but without, `end`."""

    start: Time
    end: EndTime

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        _check_order(self.start, self.end)
        return self


def _check_order(start: float, end: float) -> None:
    if end <= start:
        raise ValueError(f"end ({iso(end)}) is not after start ({iso(start)})")


class FileSpec(Record):
    """Where a series is, and whatever its files leave open."""

    path: Annotated[list[FilePath], OneOrMore] = Field(default_factory=list)
    columns: dict[Annotated[Role, Lower], str] = Field(default_factory=dict)
    density_unit: str | None = None
    altitude_unit: str | None = None
    date_order: Annotated[Literal["dmy", "mdy"], Lower] | None = None
    decimal: Literal["point", "comma"] | None = None
    clock: str | None = None
    latitude_unit: AngleUnit | None = None
    longitude_unit: AngleUnit | None = None
    frame: Annotated[Literal["ecef", "j2000", "teme"], Lower] | None = None
    good_flag: str | None = None
    select: str | None = None
    average: Annotated[Average, BeforeValidator(_average)] | None = None
    scale: Positive = 1.0

    @property
    def where(self) -> str:
        """The paths, for messages."""
        return ", ".join(self.path)


class ObservationSpec(FileSpec):
    """A satellite's files and settings. Without a path, its data come from the archives."""

    preprocess: bool = False
    orbit: FilePath | None = None
    # How the orbit's files are read, where they leave something open.
    orbit_file: FileSpec = FileSpec()
    window: Annotated[Literal["centred", "trailing", "leading"], BeforeValidator(_window)] | None = None
    check_orbit: bool = True
    vires_dataset: Name | None = None


class ModelSpec(FileSpec):
    """A model: a known name, or the user's files, program or function."""

    format: Format = EVENT_FORMAT
    name: Name
    satellite: Satellite | None = None
    interpolation: Annotated[Literal["linear", "cubic"], Lower] = "linear"
    max_gap_s: Positive | None = None
    command: Annotated[list[str], Field(min_length=1)] | None = None
    callable: Annotated[str, Field(pattern=r"^.+:[\w.]+$")] | None = None
    needs: Annotated[list[Annotated[Literal["f30", "dst", "jb2008", "hpo", "hp30", "hp60"], Lower]], Listed] = Field(
        default_factory=list
    )
    timeout_s: Positive = 3600.0
    workdir: FilePath | None = None

    @model_validator(mode="before")
    @classmethod
    def _runs_beside_its_file(cls, data: Any, info: ValidationInfo) -> Any:
        keys = {str(key).lower() for key in data} if isinstance(data, dict) else set()
        return {"workdir": "."} | data if keys & {"command", "callable"} and "workdir" not in keys else data

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if sum(bool(source) for source in (self.path, self.command, self.callable)) > 1:
            raise ValueError("give only one of path, command and callable")
        return self


def _short_for(key: str) -> BeforeValidator:
    return BeforeValidator(lambda value: {key: value} if isinstance(value, str) else value)


def _named_model(value: Any) -> Any:
    """A bare name stands for its model. One with a blank, such as MSIS 2.0, can only be the catalog's."""
    if not isinstance(value, str):
        return value
    return {"name": model_name(value) if " " in value.strip() else value}


class AssimilationSpec(Record):
    """An event's own choice of satellites and days for `assimilate`."""

    source: Satellite = Field(alias="from")
    validation: Annotated[list[Satellite], Listed] = Field(alias="validate", min_length=1)
    interval: Interval | None = None


class Event(Record):
    """An event file. Times are UTC seconds, and `end` is exclusive."""

    format: Format = EVENT_FORMAT
    id: Annotated[str, AfterValidator(_event_id)]
    kind: Annotated[Literal["storm", "period"], Lower]
    title: str | None = None
    source: str | None = None
    start: Time
    end: EndTime
    last: Duration | None = None
    satellites: Annotated[list[Satellite], Listed] = Field(min_length=1)
    models: Annotated[list[Annotated[ModelSpec, BeforeValidator(_named_model)]], Listed] = Field(default_factory=list)
    observations: dict[Satellite, Annotated[ObservationSpec, _short_for("path")]] = Field(default_factory=dict)
    archives: Annotated[list[Annotated[Literal["vires", "tudelft", "ccmc"], Lower]], Listed] = Field(
        default=["vires", "tudelft"], min_length=1
    )
    ccmc_id: Name | None = None
    t0: Time | None = None
    peak_ap: int | None = None
    quiet: Interval | None = None
    quiet_threshold: dict[Satellite, Positive] = Field(default_factory=dict)
    training: Interval | None = None
    assimilation: AssimilationSpec | None = None

    @model_validator(mode="before")
    @classmethod
    def _rolling_has_no_dates(cls, data: Any) -> Any:
        keys = {str(key).lower() for key in data} if isinstance(data, dict) else set()
        if "last" not in keys:
            return data
        if keys & {"start", "end"}:
            raise ValueError("give either last, or start and end")
        # Until the pipeline learns where the data end, a rolling period spans all time.
        return data | {"start": EARLIEST, "end": LATEST}

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        _check_order(self.start, self.end)
        if self.training and self.training.end > self.start:
            raise ValueError("training must end by the event's start, or the scores are not out of sample")
        if self.t0 is not None and not self.start <= self.t0 < self.end:
            raise ValueError(f"t0 ({iso(self.t0)}) is outside the event")
        return self


class Suite(Record):
    """A list of events and suites, by id or path."""

    format: Format = EVENT_FORMAT
    kind: Annotated[Literal["suite"], Lower]
    title: str | None = None
    source: str | None = None
    events: Annotated[list[str], Listed] = Field(min_length=1)
