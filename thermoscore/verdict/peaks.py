"""The models whose peak cannot be compared: those that have none, and those whose samples lack it."""

from thermoscore.core.wording import counted, listed
from thermoscore.results.event import Result, SatelliteResult
from thermoscore.verdict.evidence import level_text

_MOST_NAMED = 5


def has_no_peak(part: SatelliteResult, model: str) -> bool:
    """Tell whether a model has a height at the observed peak, but no maximum that answers it."""
    ratio_max, delay_h = part.peak(model)
    return ratio_max is not None and delay_h is None and not part.caveats


def _with_hidden_peak(part: SatelliteResult) -> list[str]:
    """List the models whose peak falls in a gap, though the observed one does not."""
    if part.caveats or not any(score.protocol == "baseline" for score in part.scores):
        return []
    return [standing.model for standing in part.standings if not part.peak(standing.model)[0]]


def never_peaks(results: list[Result], model: str) -> bool:
    """Tell whether a model has no peak in any of the storms in which that can be told."""
    parts = [part for result in results for part in result.satellites if part.peak(model)[0] and not part.caveats]
    return all(has_no_peak(part, model) for part in parts)


def peak_remarks(part: SatelliteResult) -> list[str]:
    """Say which models take no part in the peak's question and why, in one paragraph."""
    sentences = []
    for standing in part.standings:
        ratio_max, _ = part.peak(standing.model)
        if ratio_max and has_no_peak(part, standing.model):
            sentences.append(
                f"{standing.model} has no peak in these data within three days of the observed one, and is "
                f"{level_text(1 / ratio_max)} at that time."
            )
    if lacking := _with_hidden_peak(part):
        sentences.append(
            f"Samples are missing at the peak of {listed(lacking)}, in the model or in the observations, so it is not "
            "scored."
        )
    return [" ".join(sentences)] if sentences else []


def campaign_peak_remarks(results: list[Result]) -> list[str]:
    """Count the events in which each model has no peak, and name those in which a gap hides one."""
    events: dict[str, set[str]] = {}
    hidden = []
    for result in results:
        for part in result.satellites:
            hidden += [f"{model} in {result.event.id}" for model in _with_hidden_peak(part)]
            for standing in part.standings:
                if has_no_peak(part, standing.model):
                    events.setdefault(standing.model, set()).add(result.event.id)
    remarks = []
    if events:
        counts = listed(f"{model} in {counted(len(ids), 'event')}" for model, ids in events.items())
        remarks.append(
            f"Without a peak: {counts}. There its height at the observed peak counts, with a delay of three days, or "
            "until the data end if it is still climbing then."
        )
    if hidden:
        hidden = list(dict.fromkeys(hidden))
        if len(hidden) > _MOST_NAMED:
            hidden[_MOST_NAMED:] = [f"{len(hidden) - _MOST_NAMED} more"]
        remarks.append(
            f"A gap in the samples hides the peak of {listed(hidden)}. The models are compared at the peak only where "
            "all that are ranked have one to compare."
        )
    return remarks
