"""Options that several commands share."""

import logging
import math
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from thermoscore.core.errors import InputError
from thermoscore.core.named import NamedPath, Setting

Decorator = Callable[[Any], Any]
FILE = click.Path(dir_okay=False, path_type=Path)


def _together(*decorators: Decorator) -> Decorator:
    """Combine options into one decorator. The help lists them in this order."""

    def decorate(command: Any) -> Any:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


def _formats(context: click.Context, parameter: click.Parameter, text: str) -> tuple[str, ...]:
    names = tuple(dict.fromkeys(name.strip().lower() for name in text.split(",")))
    if names == ("none",):
        return ()
    if not set(names) <= {"html", "pdf"}:
        raise click.BadParameter(f"'{text}' is not html, pdf, html,pdf or none")
    return names


def _named_paths(context: click.Context, parameter: click.Parameter, texts: tuple[str, ...]) -> tuple[NamedPath, ...]:
    return tuple(NamedPath.parse(text) for text in texts)


def as_settings(context: click.Context, parameter: click.Parameter, texts: tuple[str, ...]) -> tuple[Setting, ...]:
    """Split each --set into its key and its value."""
    return tuple(Setting.parse(text) for text in texts)


def parsed(kind: str) -> Callable[[click.Context, click.Parameter, str | None], float | None]:
    """Make a callback that reads a "time" or an "end" as Unix seconds, or a "duration" in seconds."""

    def callback(context: click.Context, parameter: click.Parameter, text: str | None) -> float | None:
        if text is None:
            return None
        from thermoscore.catalog.schema import parse_end, parse_time
        from thermoscore.core.times import parse_duration

        try:
            return {"time": parse_time, "end": parse_end, "duration": parse_duration}[kind](text)
        except (ValueError, InputError) as error:
            raise click.BadParameter(str(error)) from None

    return callback


class Between(click.FloatRange):
    """A range of numbers that also refuses NaN."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        """Return the number, or raise a usage error."""
        number = super().convert(value, param, ctx)
        if math.isnan(number):
            self.fail("it is not a number", param, ctx)
        return number


class _Stderr(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        from thermoscore.cli.terminal import printable

        text = printable(record.getMessage())
        if record.levelno >= logging.WARNING:
            text = f"Warning: {text}"
        # sys.stderr is looked up each time, because a progress bar replaces it.
        print(text, file=sys.stderr)


def _set_up_logging(context: click.Context, parameter: click.Parameter, silent: bool) -> None:
    log = logging.getLogger("thermoscore")
    log.handlers = [_Stderr()]
    log.setLevel(logging.ERROR if silent else logging.INFO)


events = click.argument("events", nargs=-1, required=True, metavar="EVENT...")
events_or_files = click.argument("events", nargs=-1, metavar="[EVENT]...")
dates = _together(
    click.option("--from", "start", metavar="TIME", callback=parsed("time"), help="Leave out what is earlier."),
    click.option(
        "--to", "end", metavar="TIME", callback=parsed("end"), help="Leave out what is later than this time or day."
    ),
)
quiet = click.option(
    "--quiet", "-q", is_flag=True, expose_value=False, callback=_set_up_logging, help="Print errors only."
)
satellite = click.option(
    "--satellite", "satellites", multiple=True, metavar="NAME", help="Use this satellite only. Repeatable."
)
formats = click.option(
    "--format",
    "formats",
    default="html,pdf",
    show_default=True,
    callback=_formats,
    metavar="LIST",
    help="html, pdf, html,pdf, or none for numbers only.",
)
published = click.option(
    "--published",
    multiple=True,
    metavar="ccmc|PATH",
    help="Show CCMC's scores beside ours: downloaded, or from these files.",
)
offline = click.option("--offline", is_flag=True, help="Never download; use the cache and the bundled data.")
drivers = _together(
    click.option(
        "--drivers",
        multiple=True,
        metavar="PATH",
        help="A file of Kp, ap and F10.7, SET indices, Dst, F30 or Hpo. Repeatable.",
    ),
    click.option("--fresh-drivers", is_flag=True, help="Prefer the publishers' latest drivers to the bundled ones."),
)
observations = _together(
    satellite,
    click.option(
        "--obs",
        multiple=True,
        metavar="SATELLITE=PATH",
        callback=_named_paths,
        help="Observations from a file, folder or glob. Repeatable.",
    ),
    click.option(
        "--set",
        "settings",
        multiple=True,
        metavar="NAME.KEY=VALUE",
        callback=as_settings,
        help="A setting of a satellite or model, as in an event file: goce.scale=1.24.",
    ),
)


def out(default: str = "scorecards") -> Decorator:
    """Make the option --out, with this default."""
    return click.option(
        "--out",
        type=click.Path(file_okay=False, path_type=Path),
        default=default,
        show_default=True,
        metavar="DIR",
        help="Output folder.",
    )


of_run = _together(
    events_or_files,
    click.option(
        "--model",
        "models",
        multiple=True,
        metavar="NAME[=PATH]",
        callback=_named_paths,
        help="A known model, or your own output or model file. Repeatable; replaces the event's list.",
    ),
    click.option(
        "--add-model",
        "added_models",
        multiple=True,
        metavar="NAME[=PATH]",
        callback=_named_paths,
        help="As --model, but keeps the event's list.",
    ),
    observations,
    out(),
    formats,
    offline,
    drivers,
    published,
    click.option(
        "--ballistic-coefficient",
        type=Between(1e-6, 100),
        default=0.01,
        show_default=True,
        metavar="B",
        help="Cd·A/m in m²/kg, for the along-track error.",
    ),
    click.option(
        "--allow-code", is_flag=True, help="Let event files run the programs and functions that they declare."
    ),
    click.option("--exact", is_flag=True, help="Run MSIS at every sample of a long period too, which is slower."),
    click.option("--jobs", type=click.IntRange(1, 1024), metavar="N", help="Worker processes.  [default: all cores]"),
    click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler's workers."),
    quiet,
)
