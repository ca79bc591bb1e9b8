"""Naming the forecasts that are off by a factor of two or more."""

from statistics import fmean, geometric_mean

from thermoscore.catalog.added_models import CORRECTED, PERSISTENCE
from thermoscore.results.event import Result
from thermoscore.scoring.protocols import FORECAST, LEADS_H
from thermoscore.verdict.evidence import gross_error_sentence, joined


def gross_forecasts(results: list[Result]) -> list[str]:
    """Name each model that is so far off, with the shortest lead at which it is, in one paragraph."""
    values: dict[tuple[str, str, str], list[float]] = {}
    for result in results:
        for part in result.satellites:
            for score in part.scores:
                if score.protocol == FORECAST and score.value is not None:
                    values.setdefault((score.model, score.scope, score.metric), []).append(score.value)

    sentences = []
    for model in dict.fromkeys(model for model, _, _ in values):
        if model == PERSISTENCE or model.endswith(CORRECTED):
            continue
        for hours in LEADS_H:
            mean_oc = values.get((model, f"lead_{hours}h", "mean_oc"))
            rms_oc = values.get((model, f"lead_{hours}h", "rms_oc"))
            if not mean_oc or not rms_oc:
                continue
            if sentence := gross_error_sentence(model, geometric_mean(mean_oc), fmean(rms_oc)):
                sentences.append(f"{sentence.removesuffix('.')} at a lead of {hours} h.")
                break
    return [joined(*sentences)] if sentences else []
