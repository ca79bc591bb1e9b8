"""The public Python functions."""

import io
from collections.abc import Callable, Iterable, Mapping
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from thermoscore.catalog.schema import parse_end, parse_time
from thermoscore.core.errors import InputError
from thermoscore.core.named import NamedPath, Setting
from thermoscore.core.progress import log
from thermoscore.core.signals import clean_stop
from thermoscore.core.times import Floats
from thermoscore.models.function import UserFunction
from thermoscore.pipeline.options import Options
from thermoscore.results.event import Result
from thermoscore.scoring.metrics import FORMULAS
from thermoscore.scoring.moments import Moments
from thermoscore.store.tables import LABEL_COLUMNS, scores_csv
from thermoscore.workflows.in_memory import ObjectFiles, object_files
from thermoscore.workflows.run import results_only
from thermoscore.workflows.run import run as run_events

Models = str | Callable[..., Any] | Mapping[str, Any] | Iterable[Any]


def run(
    *events: str | Path,
    satellites: Iterable[str] = (),
    models: Models = (),
    add_models: Models = (),
    obs: Mapping[str, Any] | None = None,
    start: str | date | None = None,
    end: str | date | None = None,
    settings: Mapping[str, object] | None = None,
    drivers: Iterable[str] = (),
    out: str | Path | None = "scorecards",
    formats: Iterable[str] = ("html", "pdf"),
    offline: bool = False,
    allow_code: bool = False,
    jobs: int = 1,
    exact: bool = False,
) -> pd.DataFrame:
    """Score models on events, as `thermoscore run` does. Warnings go to the logger `thermoscore`.

    Args:
        *events: Catalog ids, suites or paths of YAML files. Without any, the span of `obs` is scored.
        satellites: The satellites to score, in place of the events' own.
        models: The models to score, in place of the events' own. It holds names, functions, and mappings from a name
            to a path, DataFrame, Series, xarray object or function. A function takes a DataFrame of the track and
            its drivers, and returns one density in kg/m³ for each row.
        add_models: More models, in the same forms. The events keep their own.
        obs: A mapping from each satellite to a path, DataFrame, Series or xarray object with its densities.
        start: The first time to score, in UTC.
        end: The time at which scoring ends, in UTC. A bare date includes that day.
        settings: Settings of satellites and models, such as `{"goce.scale": 1.24}`. An orbit may be an object too.
        drivers: Files of solar and geomagnetic indices, which are preferred to the bundled ones.
        out: The output folder. With None, no results are written.
        formats: The kinds of scorecard to write, among "html" and "pdf".
        offline: Whether to use only the cache and the bundled data.
        allow_code: Whether event files may run the programs and functions that they declare.
        jobs: The number of worker processes.
        exact: Whether to run MSIS at every sample of a long period too, which is slower.

    Returns:
        The rows of scores.csv, with the columns event, satellite, model, protocol, scope, metric, value, n, ci_low
        and ci_high. An undefined value is NaN.

    Raises:
        InputError: A file, name or argument is wrong.
        DataUnavailableError: Observations, drivers or a model's output cannot be had. If one of several events fails,
            the others are still written before its error is raised.

    Example:
        >>> table = run("storm-2005-135", models=["jb2008"], out=None, offline=True)
        >>> table.query("scope == 'total' and metric == 'std_oc'")["value"].round(3).item()
        0.373
    """
    formats = _as_tuple(formats)
    if not set(formats) <= {"html", "pdf"}:
        raise InputError("run() needs formats among 'html' and 'pdf'")
    functions: dict[str, UserFunction] = {}
    with clean_stop(), object_files() as files:
        options = Options(
            satellites=_as_tuple(satellites),
            models=tuple(_named_models(models, files, functions)),
            added_models=tuple(_named_models(add_models, files, functions)),
            functions=functions,
            obs=tuple(_named_file(str(name), data, files) for name, data in (obs or {}).items()),
            start=_time(start, parse_time, "start"),
            end=_time(end, parse_end, "end"),
            settings=tuple(_setting(key, value, files) for key, value in (settings or {}).items()),
            drivers=_as_tuple(drivers),
            out=Path(out or ""),
            formats=formats,
            offline=offline,
            allow_code=allow_code,
            jobs=jobs,
            exact=exact,
        )
        for model in (*options.models, *options.added_models):
            if model.path and model.name in functions:
                raise InputError(f"a function and a table are both named {model.name}; give each its own name")
        if out is None:
            results = results_only(list(events), options)
        else:
            results = _written_results(list(events), options)
    for result in results:
        for warning in result.warnings:
            log.warning("%s", warning)
    return _as_frame(results)


def score(observed: ArrayLike, modelled: ArrayLike) -> dict[str, float]:
    """Compute every metric of the timescale protocol for two series of densities.

    Args:
        observed: Positive densities, of shape (n,). Any unit will do, if both series have the same.
        modelled: The model's densities at the same samples, of shape (n,). Samples are paired by position, not by
            an index. If either series is a masked array, its masked samples are left out of both.

    Returns:
        Each metric's value by its name in scores.csv, with NaN where it is undefined. `bias`, `error_std`, `rmse` and
        `mae` are in the densities' unit.

    Raises:
        InputError: The series differ in length, or a density that is not masked is not a positive number.

    Example:
        >>> metrics = score(observed=[1e-12, 2e-12, 4e-12], modelled=[2e-12, 4e-12, 8e-12])
        >>> round(metrics["mean_oc"], 3), round(metrics["r"], 3)
        (0.5, 1.0)
    """
    observations = np.ma.asarray(observed, dtype=np.float64)
    model = np.ma.asarray(modelled, dtype=np.float64)
    if observations.ndim != 1 or observations.shape != model.shape:
        raise InputError(
            f"observed and modelled must be series of one length, not {observations.shape} and {model.shape}"
        )
    unmasked = ~(np.ma.getmaskarray(observations) | np.ma.getmaskarray(model))
    moments = Moments.of_samples(_densities(observations.data[unmasked]), _densities(model.data[unmasked])).merged()
    return {name: formula(moments).item() for name, formula in FORMULAS.items()}


def _densities(values: Floats) -> Floats:
    if not np.all(np.isfinite(values) & (values > 0)):
        raise InputError("densities must be finite and positive; drop the other samples from both series first")
    return values


def _as_tuple(values: str | Iterable[str]) -> tuple[str, ...]:
    if isinstance(values, str):
        return (values,)
    return tuple(values)


def _named_models(models: Models, files: ObjectFiles, functions: dict[str, UserFunction]) -> list[NamedPath]:
    """Name each model in `models`. A table gets a file, and a function is entered in `functions`."""
    is_array_or_dataset = hasattr(models, "shape") or hasattr(models, "dims")
    if isinstance(models, str):
        return [NamedPath.parse(models)]
    if isinstance(models, Mapping) and not is_array_or_dataset:
        return [_named_model(str(name), given, files, functions) for name, given in models.items()]
    if callable(models):
        name = getattr(models, "__name__", type(models).__name__).strip("<>_")
        return [_named_model(name, models, files, functions)]
    if not isinstance(models, Iterable) or is_array_or_dataset:
        raise InputError(f"a {type(models).__name__} needs a name to be a model: models={{'mine': ...}}")
    named = []
    for model in models:
        named += _named_models(model, files, functions)
    return named


def _named_model(name: str, given: Any, files: ObjectFiles, functions: dict[str, UserFunction]) -> NamedPath:
    name = name.strip()
    if given is None:
        return NamedPath(name)
    if not callable(given):
        return _named_file(name, given, files)
    if name in functions:
        raise InputError("two functions have one name; name them with models={'old': ..., 'new': ...}")
    functions[name] = given
    return NamedPath(name)


def _named_file(name: str, data: Any, files: ObjectFiles) -> NamedPath:
    return NamedPath(name.strip(), files.path_of(name, data))


def _setting(key: str, value: object, files: ObjectFiles) -> Setting:
    if key.endswith(".orbit"):
        return Setting(key, files.path_of(key, value))
    # As text, a value means what it does in an event file.
    return Setting(key, str(value))


def _time(value: str | date | None, parse: Callable[[str], float], argument: str) -> float | None:
    if value is None:
        return None
    try:
        return parse(str(value))
    except ValueError as error:
        raise InputError(f"{argument}: {error}") from None


def _written_results(events: list[str | Path], options: Options) -> list[Result]:
    outcome = run_events(events, options)
    if outcome.errors:
        _, first_error = outcome.errors[0]
        raise first_error
    return [finished.result for finished in outcome.finished]


def _as_frame(results: list[Result]) -> pd.DataFrame:
    """Return the results' scores with exactly the digits that scores.csv has."""
    types = dict.fromkeys(LABEL_COLUMNS, "str") | dict.fromkeys(("value", "ci_low", "ci_high"), "float64")
    return pd.read_csv(io.StringIO(scores_csv(results)), dtype=types, keep_default_na=False, na_values=[""])
