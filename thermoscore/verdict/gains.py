"""What a method has gained, said against its strongest simple reference."""

from thermoscore.catalog import configs
from thermoscore.catalog.added_models import BEST, BLEND, BLEND_OF_ONE, CALIBRATED, FILTERED_MEMBER, PERSISTENCE, SCALED
from thermoscore.core.wording import counted, listed
from thermoscore.results.campaign import PUBLISHED
from thermoscore.results.event import SatelliteResult
from thermoscore.results.summaries import AssimilationSummary, BlendSummary, EnsembleSummary


def _change(percent: float | None) -> str:
    return "not comparable with" if percent is None else f"{abs(percent):.0f}% {'below' if percent >= 0 else 'above'}"


def _ensemble_sentence(summary: EnsembleSummary) -> str:
    gains = {name: gain for name, gain in summary.improvement_pct.items() if name != BEST and gain is not None}
    text = f"{BEST} sees the observations up to {summary.lead_h} h before. Its squared error is "
    if references := summary.over_references_pct:
        text += (
            f"{_change(references[PERSISTENCE])} that of persistence, which needs no model, and "
            f"{_change(references[FILTERED_MEMBER])} that of {summary.filtered_member} alone in the same filter."
        )
    else:
        text += f"{_change(summary.improvement_pct[BEST])} that of {summary.best_member}, which sees none."
    if gains:
        best, losers = max(gains, key=gains.__getitem__), sum(gain < 0 for gain in gains.values())
        text += f" That of the best published scheme, {best}, is {_change(gains[best])} the best member's"
        text += f"; {losers} of the 6 {'loses' if losers == 1 else 'lose'} to that member." if losers else "."
    return text


def blend_gain(spreads: dict[str, float]) -> str:
    """A sentence on the blend, from each model's spread; empty if there is no blend."""
    members = {
        model: spread
        for model, spread in spreads.items()
        if model not in (BLEND, BLEND_OF_ONE) and not model.endswith(PUBLISHED)
    }
    if not members or not spreads.get(BLEND_OF_ONE) or BLEND not in spreads or not min(members.values()):
        return ""
    best = min(members, key=members.__getitem__)
    over_member, over_one = (_change(100 * (1 - spreads[BLEND] / spreads[model])) for model in (best, BLEND_OF_ONE))
    return (
        f"The spread of {BLEND} is {over_member} that of the best member, {best}, and {over_one} that of one member "
        "with the same corrections."
    )


def _blend_sentence(part: SatelliteResult, summary: BlendSummary) -> str:
    spreads = part.answers["calibrated"].losses if "calibrated" in part.answers else {}
    return f"The weights come from {counted(summary.events, 'other event')}. {blend_gain(spreads)}".strip()


def _assimilation_sentence(summary: AssimilationSummary) -> str:
    lead = summary.leads_h.index(summary.settings.lead_h)
    calibrated, scaled = (_change(summary.improvement_pct[name][lead]) for name in (CALIBRATED, SCALED))
    sources = listed(map(configs.satellite_title, (summary.source, *summary.further_sources)))
    return (
        f"Calibrated on {sources}, the {summary.settings.lead_h} h forecast's RMSE is "
        f"{calibrated} that of nrlmsise00. Merely scaling by the latest mean ratio leaves it {scaled}."
    )


def gain_sentences(part: SatelliteResult) -> list[str]:
    """One for the satellite's method, if that adds models."""
    sentences = [_ensemble_sentence(part.ensemble)] if part.ensemble else []
    sentences += [_assimilation_sentence(part.assimilation)] if part.assimilation else []
    return sentences + ([_blend_sentence(part, part.blend)] if part.blend else [])
