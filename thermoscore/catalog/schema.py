"""What event, suite and model files may say."""

import re
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, ValidationInfo, model_validator

from thermoscore.catalog.configs import model_name, satellite_name
from thermoscore.catalog.yaml_files import YamlMapping
from thermoscore.core.dates import DateError, has_time_of_day, parse_dates
from thermoscore.core.errors import InputError
from thermoscore.core.times import DAY, EARLIEST, LATEST, iso, parse_duration

EVENT_FORMAT = 1


def parse_time(value: Any) -> float:
    """Parse a date in any usual spelling into UTC seconds, or raise ValueError. A float is taken as such seconds."""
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
    """Parse the exclusive end of a span into UTC seconds. A bare date includes that day."""
    time = parse_time(value)
    if isinstance(value, float) or has_time_of_day(str(value)):
        return time
    return time + DAY


def _duration(value: Any) -> float:
    """Parse a duration such as 27d into seconds. A float is taken as seconds."""
    if isinstance(value, float):
        return value
    try:
        return parse_duration(str(value))
    except InputError as error:
        raise ValueError(str(error)) from None


def _average(value: Any) -> Any:
    """Parse "orbit", "none" or a duration."""
    word = _lower(value)
    if word in ("orbit", "none"):
        return word
    return _duration(value)


def _height(value: Any) -> Any:
    """Parse "none", or a height such as 400 or 400 km."""
    word = _lower(value)
    if word == "none":
        return word
    try:
        height = float(str(word).removesuffix("km"))
    except ValueError:
        height = 0.0
    if not 100 <= height <= 2000:
        raise ValueError(f"'{value}' is not a height from 100 to 2000 km; write it like 400, or none")
    return height


def _window(value: Any) -> Any:
    """Accept the American spelling of "centred" too."""
    word = _lower(value)
    return "centred" if word == "centered" else word


def _name(name: str) -> str:
    """Check that a name is fit for a file, a netCDF variable and a CSV cell."""
    if not re.fullmatch(r"[^\W_][\w.+-]{0,63}", name):
        raise ValueError(f"'{name}' is not a usable name: start with a letter or digit, then those and . _ + -")
    return name


def _event_id(name: str) -> str:
    """Check that an id is fit to name a folder on any system."""
    if not re.fullmatch(r"\w[^\x00-\x1f/\\:*?\"<>|]{0,99}", name):
        raise ValueError(f"'{name}' cannot name a folder: start with a letter or digit and avoid / \\ : * ? \" < > |")
    return name


def _in_folder(path: str, info: ValidationInfo) -> str:
    """Let a relative path start from the folder of the YAML file that holds it, if a file does."""
    if not info.context or not info.context.get("folder"):
        return path
    return str(info.context["folder"] / Path(path).expanduser())


def _as_list(value: Any) -> Any:
    """Split text at commas and semicolons. Leave anything else to be validated as a list."""
    if isinstance(value, str):
        return [part.strip() for part in re.split("[,;]", value)]
    return value


def _as_list_of_one(value: Any) -> Any:
    """Take text as a list of one, without splitting it, since a path may hold commas."""
    return [value] if isinstance(value, str) else value


def _lower(value: Any) -> Any:
    return value.strip().lower() if isinstance(value, str) else value


def _lower_case_keys(data: Any) -> set[str]:
    """Return the keys of a mapping that is not yet validated; none for anything else."""
    if not isinstance(data, dict):
        return set()
    return {str(key).lower() for key in data}


def _known_format(version: int) -> int:
    """Refuse a file that was written for a later release."""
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
OneOrMore = BeforeValidator(_as_list_of_one)
Lower = BeforeValidator(_lower)
Role = Literal[
    "time", "time_of_day", "latitude", "longitude", "altitude", "radius", "x", "y", "z", "density", "flag", "satellite",
    "issue_time", "density_std", "member",
]  # fmt: skip
AngleUnit = Annotated[Literal["deg", "rad"], Lower]
Driver = Annotated[Literal["f30", "dst", "jb2008", "hpo", "hp30", "hp60"], Lower]
ArchiveName = Annotated[Literal["vires", "tudelft", "ccmc"], Lower]
# The length in seconds of the span that each value is a mean over; or one orbit, or none.
Average = float | Literal["orbit", "none"]


class Interval(YamlMapping):
    """A span in UTC seconds, from `start` up to, but without, `end`."""

    start: Time
    end: EndTime

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        _check_order(self.start, self.end)
        return self


def _check_order(start: float, end: float) -> None:
    if end <= start:
        raise ValueError(f"end ({iso(end)}) is not after start ({iso(start)})")


class FileSpec(YamlMapping):
    """The files of a series, and the user's answers to whatever they leave open. None means that the file decides.

    Attributes:
        path: Files, folders or globs.
        columns: The title, one word of the title, or the number from 1 of the column for each role.
        density_unit: Such as "g/cm3", "1e-12 kg/m3" or "log10 kg/m3".
        altitude_unit: "km", "m" or "cm".
        date_order: Whether the day or the month comes first in dates that end with the year.
        decimal: The decimal mark.
        clock: "utc", "gps", or an offset such as "+02:00".
        latitude_unit: Degrees or radians.
        longitude_unit: Degrees or radians.
        frame: The frame of x, y and z.
        good_flag: The flag's good value, or several with commas between them.
        select: The satellite's label or NORAD number, in a file that has several.
        average: What each value is a mean over: so many seconds, "orbit", or "none" for single samples.
        normalised_km: The fixed height to which the densities were normalised, or "none".
        scale: A factor on the densities.
    """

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
    normalised_km: Annotated[float | Literal["none"], BeforeValidator(_height)] | None = None
    scale: Positive = 1.0

    @property
    def where(self) -> str:
        """The paths, for messages."""
        return ", ".join(self.path)


class ObservationSpec(FileSpec):
    """A satellite's files and settings. Without a path, its data come from the archives.

    Attributes:
        preprocess: Whether to average over 80 s and keep one sample per 80 s.
        make_means: The window over which single samples are averaged before they are scored: seconds, or "orbit".
        orbit: The file, folder or glob of the orbit, whose positions then stand for any that the densities have.
        orbit_file: How the orbit's files are read, where they leave something open.
        window: Where a mean's window lies about its time stamp; centred if None.
        check_orbit: Whether to refuse positions that are no orbit.
        vires_dataset: Another VirES dataset than the satellite's usual one.
    """

    preprocess: bool = False
    make_means: Annotated[Average, BeforeValidator(_average)] | None = None
    orbit: FilePath | None = None
    orbit_file: FileSpec = FileSpec()
    window: Annotated[Literal["centred", "trailing", "leading"], BeforeValidator(_window)] | None = None
    check_orbit: bool = True
    vires_dataset: Name | None = None


class ModelSpec(FileSpec):
    """A model: a known name, or the user's files, program or function.

    Attributes:
        format: The version of the model file's format.
        name: The name under which it is scored.
        satellite: The only satellite on which it is scored, if not all.
        interpolation: How a grid is interpolated horizontally.
        max_gap_s: The longest gap in its times that is interpolated across.
        command: A program and its arguments.
        callable: A Python function, as MODULE:FUNCTION.
        needs: The further drivers that the program or function is given.
        timeout_s: The time after which it is killed. A function has no limit unless this is set.
        workdir: Where the program runs, and where the function's modules are found.
    """

    format: Format = EVENT_FORMAT
    name: Name
    satellite: Satellite | None = None
    interpolation: Annotated[Literal["linear", "cubic"], Lower] = "linear"
    max_gap_s: Positive | None = None
    command: Annotated[list[str], Field(min_length=1)] | None = None
    callable: Annotated[str, Field(pattern=r"^.+:[\w.]+$")] | None = None
    needs: Annotated[list[Driver], Listed] = Field(default_factory=list)
    timeout_s: Positive = 3600.0
    workdir: FilePath | None = None

    @model_validator(mode="before")
    @classmethod
    def _runs_beside_its_file(cls, data: Any, info: ValidationInfo) -> Any:
        """Let the user's code run in the folder of its YAML file, unless `workdir` is given."""
        keys = _lower_case_keys(data)
        if keys & {"command", "callable"} and "workdir" not in keys:
            return {"workdir": "."} | data
        return data

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if sum(bool(source) for source in (self.path, self.command, self.callable)) > 1:
            raise ValueError("give only one of path, command and callable")
        return self


def _bare_path(value: Any) -> Any:
    """Take bare text for a satellite's observations as their path."""
    return {"path": value} if isinstance(value, str) else value


def _named_model(value: Any) -> Any:
    """Take bare text as a model's name. One with a blank, such as MSIS 2.0, can only be the catalog's."""
    if not isinstance(value, str):
        return value
    if " " in value.strip():
        return {"name": model_name(value)}
    return {"name": value}


class AssimilationSpec(YamlMapping):
    """An event's own choice of satellites and days for `assimilate`.

    Attributes:
        source: The satellite whose densities are assimilated; `from` in the file.
        validation: The satellites on which the result is scored; `validate` in the file.
        interval: The span to use in place of the event's.
    """

    source: Satellite = Field(alias="from")
    validation: Annotated[list[Satellite], Listed] = Field(alias="validate", min_length=1)
    interval: Interval | None = None


class Event(YamlMapping):
    """An event file: a storm or a period, and what is scored on it. Times are UTC seconds.

    Attributes:
        format: The version of the file's format.
        id: The name of its output folder.
        kind: "storm" or "period".
        title: Its name in reports.
        source: Where its definition comes from.
        start: Its first moment.
        end: The first moment after it.
        last: In place of `start` and `end`: the seconds of a rolling period that ends where the data do.
        satellites: The satellites on which the models are scored.
        models: The models, in place of the default ones.
        observations: The user's files and settings, by satellite.
        archives: The order in which the archives are tried.
        ccmc_id: CCMC's name for the storm, which makes its published tracks available.
        t0: The storm's onset, if not that of the strongest storm in the event.
        headline: What a storm's verdict is about: the "storm" from its onset on, or the whole "event".
        peak_ap: The peak that the source states, for `list`.
        quiet: The quiet span of the baseline protocol.
        quiet_threshold: That protocol's threshold in kg/m³, by satellite.
        training: A span before the event, on which `ensemble` fits its weights.
        assimilation: The satellites and days for `assimilate`.
    """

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
    observations: dict[Satellite, Annotated[ObservationSpec, BeforeValidator(_bare_path)]] = Field(default_factory=dict)
    archives: Annotated[list[ArchiveName], Listed] = Field(default=["vires", "tudelft"], min_length=1)
    ccmc_id: Name | None = None
    t0: Time | None = None
    headline: Annotated[Literal["storm", "event"], Lower] = "storm"
    peak_ap: int | None = None
    quiet: Interval | None = None
    quiet_threshold: dict[Satellite, Positive] = Field(default_factory=dict)
    training: Interval | None = None
    assimilation: AssimilationSpec | None = None

    @model_validator(mode="before")
    @classmethod
    def _rolling_has_no_dates(cls, data: Any) -> Any:
        """Refuse `last` beside `start` or `end`, and fill those in for a rolling period."""
        keys = _lower_case_keys(data)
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


class Suite(YamlMapping):
    """A list of events and suites, by id or path."""

    format: Format = EVENT_FORMAT
    kind: Annotated[Literal["suite"], Lower]
    title: str | None = None
    source: str | None = None
    events: Annotated[list[str], Listed] = Field(min_length=1)
