"""The models whose peak cannot be compared: those that have none, and those whose samples lack it."""

from thermoscore.core.wording import counted, listed
from thermoscore.results.event import Result, SatelliteResult
from thermoscore.verdict.evidence import level_text


def has_no_peak(part: SatelliteResult, model: str) -> bool:
    """Tell whether a model has a height at the observed peak, but no maximum that answers it."""
    ratio_max, delay_h = part.peak(model)
    return ratio_max is not None and delay_h is None and not part.caveats


def peak_remarks(part: SatelliteResult) -> list[str]:
    """Say which models take no part in the peak's question and why, in one paragraph."""
    if part.caveats or not any(score.protocol == "baseline" for score in part.scores):
        return []
    sentences = []
    lacking = []
    for standing in part.standings:
        ratio_max, _ = part.peak(standing.model)
        if not ratio_max:
            lacking.append(standing.model)
        elif has_no_peak(part, standing.model):
            sentences.append(
                f"{standing.model} has no peak within three days of the observed one, and is "
                f"{level_text(1 / ratio_max)} at that time."
            )
    if lacking:
        sentences.append(f"Samples are missing at the peak of {listed(lacking)}, so it is not scored.")
    return [" ".join(sentences)] if sentences else []


def campaign_peak_remarks(results: list[Result]) -> list[str]:
    """Count the events in which each model has no peak, and say what that costs it."""
    events: dict[str, set[str]] = {}
    for result in results:
        for part in result.satellites:
            for standing in part.standings:
                if has_no_peak(part, standing.model):
                    events.setdefault(standing.model, set()).add(result.event.id)
    if not events:
        return []
    counts = listed(f"{model} in {counted(len(ids), 'event')}" for model, ids in events.items())
    return [f"Without a peak: {counts}. There its height at the observed peak counts, with a delay of three days."]
