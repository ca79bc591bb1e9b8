"""Telling how much a command is about to download, without asking any server."""

from thermoscore.archive import ccmc
from thermoscore.archive.client import Archive
from thermoscore.catalog import configs
from thermoscore.catalog.schema import Event, ModelSpec
from thermoscore.core.files.unpacking import size_text
from thermoscore.core.wording import listed
from thermoscore.core.workers.executor import Executor
from thermoscore.models.registry import published_names
from thermoscore.observations.sources import SatelliteArchives


def observation_bytes(events: list[Event], archive: Archive, use_bundle: bool = True) -> dict[str, int]:
    """Estimate the bytes of each download that planned events need from their first archives, by a key for each."""
    sizes: dict[str, int] = {}
    for event in events:
        for satellite in event.satellites:
            if not event.observations[satellite].path:
                sizes |= SatelliteArchives(event, satellite, archive, Executor()).first_downloads(use_bundle)
    return sizes


def run_notice(events: list[Event], archive: Archive) -> str | None:
    """Say how much a run of these planned events will download. Return None if it needs no observations or tracks."""
    sizes = {
        "observations": sum(observation_bytes(events, archive).values()),
        "CCMC's model tracks": _named_track_count(events, archive) * ccmc.TRACK_BYTES,
    }
    wanted = [what for what, size in sizes.items() if size]
    if not wanted:
        return None
    return f"Downloading about {size_text(sum(sizes.values()))} of {listed(wanted)}, which the cache will keep."


def _named_track_count(events: list[Event], archive: Archive) -> int:
    """Count the tracks of CCMC's models that the events name, and that are neither here nor known not to exist."""
    if not archive.downloads_from("ccmc"):
        return 0
    count = 0
    for event in events:
        for spec in filter(_is_published_track, event.models):
            for satellite in _satellites_with_data(event):
                track = event.ccmc_id, satellite, spec.name
                if not ccmc.bundled(*track) and not ccmc.is_settled(*track):
                    count += 1
    return count


def _satellites_with_data(event: Event) -> list[str]:
    """List an event's satellites, without those of which the archives are known to hold nothing."""
    satellites = []
    for name in event.satellites:
        if event.observations[name].path or not configs.satellites()[name].known_gap(event.start, event.end):
            satellites.append(name)
    return satellites


def _is_published_track(spec: ModelSpec) -> bool:
    return spec.name in published_names() and not (spec.path or spec.command or spec.callable)
