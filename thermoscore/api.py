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
from thermoscore.core.progress import log
from thermoscore.core.signals import clean_stop
from thermoscore.pipeline.options import Options
from thermoscore.results.event import Result
from thermoscore.scoring.metrics import FORMULAS
from thermoscore.scoring.moments import Moments
from thermoscore.store.tables import SCORE_COLUMNS, scores_csv
from thermoscore.workflows.in_memory import staging
from thermoscore.workflows.run import results_only
from thermoscore.workflows.run import run as run_events

Models = str | Callable[..., Any] | Mapping[str, Any] | Iterable[Any]


def _words(values: str | Iterable[str]) -> tuple[str, ...]:
    return (values,) if isinstance(values, str) else tuple(values)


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
    """Does what `thermoscore run` does, and returns the rows of scores.csv.

    `obs` maps each satellite to a path, a DataFrame or an xarray object; without events, their span is scored.
    `models` holds names, functions, and mappings from a name to a path, DataFrame, xarray object or function.
    With `out=None`, nothing is written. If an event fails, the others are still written and then its error is raised.
    """
    if not set(kinds := _words(formats)) <= {"html", "pdf"}:
        raise InputError("run() needs formats among 'html' and 'pdf'")
    named, added = _named_models(models), _named_models(add_models)
    functions = {name: model for name, model in named + added if callable(model)}
    if len(functions) < sum(callable(model) for _, model in named + added):
        raise InputError("two functions have one name; name them with models={'old': ..., 'new': ...}")
    with clean_stop(), staging() as files:

        def texts(pairs: list[tuple[str, Any]]) -> tuple[str, ...]:
            return tuple(
                name if given is None or callable(given) else f"{name}={files.path_of(name, given)}"
                for name, given in pairs
            )

        options = Options(
            satellites=_words(satellites),
            models=texts(named),
            added_models=texts(added),
            functions=functions,
            obs=texts(list((obs or {}).items())),
            start=_time(start, parse_time, "start"),
            end=_time(end, parse_end, "end"),
            settings=tuple(
                f"{key}={files.path_of(key, value) if key.endswith('.orbit') else value}"
                for key, value in (settings or {}).items()
            ),
            drivers=_words(drivers),
            out=Path(out or ""),
            formats=kinds,
            offline=offline,
            allow_code=allow_code,
            jobs=jobs,
            exact=exact,
        )
        results = results_only(list(events), options) if out is None else _written(list(events), options)
    for warning in (warning for result in results for warning in result.warnings):
        log.warning("%s", warning)
    types = dict.fromkeys(SCORE_COLUMNS[:6], "str") | dict.fromkeys(("value", "ci_low", "ci_high"), "float64")
    return pd.read_csv(io.StringIO(scores_csv(results)), dtype=types, keep_default_na=False, na_values=[""])


def _written(events: list[str | Path], options: Options) -> list[Result]:
    outcome = run_events(events, options)
    for _, error in outcome.errors:
        raise error
    return [finished.result for finished in outcome.finished]


def _named_models(models: Models) -> list[tuple[str, Any]]:
    """Each model's name and what was given for it, which is None for a bare name."""
    if isinstance(models, str):
        return [(models, None)]
    if isinstance(models, Mapping) and not hasattr(models, "dims"):
        return list(models.items())
    if callable(models):
        name = getattr(models, "__name__", type(models).__name__).strip("<>_")
        return [(name, models)]
    if not isinstance(models, Iterable) or hasattr(models, "shape") or hasattr(models, "dims"):
        raise InputError(f"a {type(models).__name__} needs a name to be a model: models={{'mine': ...}}")
    return [pair for model in models for pair in _named_models(model)]


def _time(value: str | date | None, parse: Callable[[str], float], what: str) -> float | None:
    try:
        return None if value is None else parse(str(value))
    except ValueError as error:
        raise InputError(f"{what}: {error}") from None


def score(observed: ArrayLike, modelled: ArrayLike) -> dict[str, float]:
    """Every metric of the timescale protocol for two equally long series of positive densities; NaN if undefined."""
    series = np.asarray(observed, dtype=np.float64), np.asarray(modelled, dtype=np.float64)
    if series[0].ndim != 1 or series[0].shape != series[1].shape:
        raise InputError(
            f"observed and modelled must be series of one length, not {series[0].shape} and {series[1].shape}"
        )
    if not all(np.all(np.isfinite(values) & (values > 0)) for values in series):
        raise InputError("densities must be finite and positive; drop the other samples from both series first")
    moments = Moments.of_samples(*series).merged()
    return {name: metric(moments).item() for name, metric in FORMULAS.items()}
