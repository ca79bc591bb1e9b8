"""Printing a run's warnings, without repeating one for every event of a campaign."""

import re
from dataclasses import dataclass

from thermoscore.core.progress import log
from thermoscore.core.wording import counted
from thermoscore.results.event import Result

# A campaign with more warnings prints alike ones once.
_MOST_IN_FULL = 6


@dataclass(frozen=True)
class _Warning:
    """One warning of an event. `lead` names its satellite, if it has one."""

    event: str
    lead: str
    text: str

    @property
    def without_figures(self) -> str:
        """Its words. Two warnings are alike only if they differ in nothing but their figures."""
        return re.sub(r"\d[\d,.]*", "", self.text)


def show_warnings(results: list[Result], is_campaign: bool) -> None:
    """Log the results' warnings. Of many alike, log the first with their number; the results hold them all."""
    warnings = [
        _Warning(result.event.id, lead, text) for result in results for lead, text in result.warnings_with_leads
    ]
    is_folded = len(results) > 1 and len(warnings) > _MOST_IN_FULL
    groups: dict[object, list[_Warning]] = {}
    for warning in warnings:
        groups.setdefault(warning.without_figures if is_folded else warning, []).append(warning)
    for first, *alike in groups.values():
        line = first.lead + first.text
        if is_campaign:
            line = f"{first.event}, {line}"
        if alike:
            line += f" ({counted(len(alike), 'more warning')} of this kind; see the cards or scores.json.)"
        log.warning("%s", line)
