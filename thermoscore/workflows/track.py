"""Writing the positions at which a modeller is to run a model."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from thermoscore.core.errors import InputError
from thermoscore.core.progress import log
from thermoscore.core.times import span_text
from thermoscore.core.workers.executor import Executor
from thermoscore.methods.covering import Covering
from thermoscore.methods.ensemble import Ensemble
from thermoscore.methods.plain import Plain
from thermoscore.pipeline.observe import observe
from thermoscore.pipeline.options import Options
from thermoscore.pipeline.plan import plan
from thermoscore.store.positions import write_positions
from thermoscore.workflows.choose_events import chosen_events


def write_tracks(names: list[str | Path], options: Options, kind: str) -> Iterator[Path]:
    """Write every position that `run` or `ensemble` would use, and yield each event's and satellite's file."""
    options = replace(options, method=Covering((Plain(), Ensemble())))
    events = chosen_events(names, options)
    for event in plan(events, options, with_models=False):
        observations = observe(event, options, Executor())
        for name, why in observations.absent.items():
            log.warning("%s, %s: %s.", event.id, name, why)
        for observed in observations.satellites:
            track = observed.model_track
            if not track.is_placed:
                raise InputError(f"{observed.satellite} has no positions; give --set {observed.satellite}.orbit=PATH")
            for note in observed.series.notes:
                log.warning("%s, %s: %s", event.id, observed.satellite, note)
            span = span_text(track.time[0], track.time[-1])
            log.info("%s: %s positions from %s, %s", observed.satellite, f"{len(track):,}", span, observed.description)
            yield write_positions(options.out / event.id, observed.satellite, track, kind)
