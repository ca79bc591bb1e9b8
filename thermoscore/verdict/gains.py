"""What a method has gained, said against its strongest simple reference."""

from thermoscore.catalog import configs
from thermoscore.catalog.added_models import (
    BEST,
    BLEND,
    BLEND_OF_ONE,
    CALIBRATED,
    FILTERED_MEMBER,
    GEOMETRIC_MEAN,
    PERSISTENCE,
    SCALED,
)
from thermoscore.core.wording import counted, listed
from thermoscore.results.campaign import PUBLISHED
from thermoscore.results.event import SatelliteResult
from thermoscore.results.summaries import AssimilationSummary, BlendSummary, EnsembleSummary
from thermoscore.verdict.questions import ONCE_CALIBRATED

_PUBLISHED_SCHEMES = 6


def gain_sentences(part: SatelliteResult) -> list[str]:
    """Say what the satellite's method has gained, if it adds models."""
    sentences = []
    if part.ensemble:
        sentences.append(_ensemble_gain(part.ensemble) + _published_schemes_gain(part.ensemble))
    if part.assimilation:
        sentences.append(_assimilation_gain(part.assimilation))
    if part.blend:
        sentences.append(_blend_origin_and_gain(part, part.blend))
    return sentences


def percent_text(percent: float) -> str:
    """Write a gain in whole percent, without rounding an error that remains down to none.

    Example:
        >>> percent_text(12.4), percent_text(99.8), percent_text(100)
        ('12%', 'over 99%', '100%')
    """
    if 99.5 <= percent < 100:
        return "over 99%"
    return f"{percent:.0f}%"


def _gain_words(gain_pct: float | None) -> str:
    """Put a fall of error in percent into words, like '12% below'."""
    if gain_pct is None:
        return "not comparable with"
    if gain_pct < 0:
        return f"{-gain_pct:.0f}% above"
    return f"{percent_text(gain_pct)} below"


def _ensemble_gain(summary: EnsembleSummary) -> str:
    """Compare the best ensemble with the references that see the same observations, or else with the best member."""
    opening = f"{BEST} sees the observations up to {summary.lead_h} h before. Its squared error is"
    references = summary.over_references_pct
    if not references:
        return f"{opening} {_gain_words(summary.improvement_pct[BEST])} that of {summary.best_member}, which sees none."
    return (
        f"{opening} {_gain_words(references[PERSISTENCE])} that of persistence, which needs no model, and "
        f"{_gain_words(references[FILTERED_MEMBER])} that of {summary.filtered_member} alone in the same filter."
    )


def _published_schemes_gain(summary: EnsembleSummary) -> str:
    """Compare the published weighting schemes with the best member, in a sentence that follows `_ensemble_gain`."""
    gains = {name: gain for name, gain in summary.improvement_pct.items() if name != BEST and gain is not None}
    if not gains:
        return ""
    best = max(gains, key=lambda name: gains[name])
    text = f" That of the best published scheme, {best}, is {_gain_words(gains[best])} the best member's"
    losers = sum(gain < 0 for gain in gains.values())
    if not losers:
        return f"{text}."
    verb = "loses" if losers == 1 else "lose"
    return f"{text}; {losers} of the {_PUBLISHED_SCHEMES} {verb} to that member."


def _assimilation_gain(summary: AssimilationSummary) -> str:
    """Compare the calibrated forecast, and the merely scaled one, with the plain model at the chosen lead."""
    lead = summary.leads_h.index(summary.settings.lead_h)
    calibrated = _gain_words(summary.improvement_pct[CALIBRATED][lead])
    scaled = _gain_words(summary.improvement_pct[SCALED][lead])
    sources = listed(configs.satellite_title(name) for name in (summary.source, *summary.further_sources))
    return (
        f"Calibrated on {sources}, the {summary.settings.lead_h} h forecast's RMSE is "
        f"{calibrated} that of nrlmsise00. Merely scaling by the latest mean ratio leaves it {scaled}."
    )


def _blend_origin_and_gain(part: SatelliteResult, summary: BlendSummary) -> str:
    origin = f"The weights come from {counted(summary.events, 'other event')}."
    calibrated = part.answers.get(ONCE_CALIBRATED.key)
    if calibrated and (gain := blend_gain(calibrated.losses)):
        return f"{origin} {gain}"
    return origin


def blend_gain(spreads: dict[str, float]) -> str:
    """Compare the blend's spread with its references' and the best member's; empty if there is no blend."""
    if BLEND not in spreads or not spreads.get(BLEND_OF_ONE):
        return ""
    added = (BLEND, BLEND_OF_ONE, GEOMETRIC_MEAN)
    members = [model for model in spreads if model not in added and not model.endswith(PUBLISHED)]
    if not members:
        return ""
    best = min(members, key=lambda model: spreads[model])
    if spreads[best] == 0:
        return ""

    def compared(model: str, reference: str) -> str:
        return _gain_words(100 * (1 - spreads[model] / spreads[reference]))

    over_members = (
        f"{compared(BLEND, best)} that of the best member, {best}, and {compared(BLEND, BLEND_OF_ONE)} that of one "
        "member with the same corrections."
    )
    # Release 0.2 did not score the geometric mean.
    if not spreads.get(GEOMETRIC_MEAN):
        return f"The spread of {BLEND} is {over_members}"
    return (
        f"The spread of {BLEND} is {compared(BLEND, GEOMETRIC_MEAN)} that of the members' plain geometric mean, which "
        f"needs no fit. It is {over_members} Plain averaging alone is {compared(GEOMETRIC_MEAN, best)} the best member."
    )
