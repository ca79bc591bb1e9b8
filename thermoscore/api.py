"""The public Python functions."""

import io
from collections.abc import Iterable, Mapping
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from thermoscore.core.errors import InputError
from thermoscore.core.progress import log
from thermoscore.core.signals import clean_stop
from thermoscore.pipeline.options import Options
from thermoscore.scoring.metrics import METRICS
from thermoscore.scoring.moments import Moments
from thermoscore.store.tables import SCORE_COLUMNS, scores_csv
from thermoscore.workflows.run import run as run_events


def _words(values: str | Iterable[str]) -> tuple[str, ...]:
    return (values,) if isinstance(values, str) else tuple(values)


def run(
    *events: str | Path,
    satellites: Iterable[str] = (),
    models: Iterable[str] = (),
    obs: Mapping[str, str | Path] | None = None,
    settings: Mapping[str, object] | None = None,
    drivers: Iterable[str] = (),
    out: str | Path = "scorecards",
    formats: Iterable[str] = ("html", "pdf"),
    offline: bool = False,
    allow_code: bool = False,
    jobs: int = 1,
) -> pd.DataFrame:
    """Does what `thermoscore run` does, and returns the rows of scores.csv.

    If an event fails, the others are still written and then its error is raised.
    """
    if not events or not set(kinds := _words(formats)) <= {"html", "pdf"}:
        raise InputError("run() needs at least one event, and formats among 'html' and 'pdf'")
    options = Options(
        satellites=_words(satellites),
        models=_words(models),
        obs=tuple(f"{name}={path}" for name, path in (obs or {}).items()),
        settings=tuple(f"{key}={value}" for key, value in (settings or {}).items()),
        drivers=_words(drivers),
        out=Path(out),
        formats=kinds,
        offline=offline,
        allow_code=allow_code,
        jobs=jobs,
    )
    with clean_stop():
        outcome = run_events(list(events), options)
    for error in outcome.failed.values():
        raise error
    results = [finished.result for finished in outcome.finished]
    for warning in (warning for result in results for warning in result.warnings):
        log.warning("%s", warning)
    types = dict.fromkeys(SCORE_COLUMNS[:6], "str") | dict.fromkeys(("value", "ci_low", "ci_high"), "float64")
    return pd.read_csv(io.StringIO(scores_csv(results)), dtype=types, keep_default_na=False, na_values=[""])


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
    return {name: metric(moments).item() for name, metric in METRICS.items()}
