"""The regression gate's findings as tables, Markdown and JUnit XML."""

import re
from collections import Counter
from dataclasses import dataclass
from xml.etree import ElementTree

from thermoscore.gate.checks import Check
from thermoscore.gate.paired import PairedChange

CHECK_COLUMNS = ("Result", "Event, satellite", "Model", "Score", "Baseline", "Candidate", "Why")
CAMPAIGN_COLUMNS = ("Model", "Score", "Better in", "Slipped in", "Mean change", "95% interval", "Verdict")
CAMPAIGN_TITLE = "Over the campaign, paired by event (a change under 0 is a smaller error)"
# An underscore within a word means nothing in Markdown, and metrics' names have many.
_MARKDOWN_MARKS = re.compile(r"[\\`*\[\]<>|&~$@#!]|(?<![^\W_])_|_(?![^\W_])")

Row = tuple[str, ...]


@dataclass(frozen=True)
class GateResult:
    """The checks of single scores, their changes over the events, and what makes the sides hard to compare."""

    checks: list[Check]
    changes: list[PairedChange]
    campaign_decides: bool
    notes: list[str]

    @property
    def breaches(self) -> list[PairedChange]:
        """The changes that fail the gate."""
        return [change for change in self.changes if change.breach and self.campaign_decides]

    @property
    def failed(self) -> bool:
        """Whether there is a regression."""
        return bool(self.breaches) or any(check.outcome == "failed" for check in self.checks)

    @property
    def shown_changes(self) -> list[PairedChange]:
        """The changes that are worth a row. One event is no campaign, unless it is judged as one."""
        return [change for change in self.changes if change.events > 1 or self.campaign_decides]

    def having(self, *outcomes: str) -> list[Check]:
        """Return the checks that have these outcomes, grouped in that order."""
        return [check for outcome in outcomes for check in self.checks if check.outcome == outcome]


def summary(result: GateResult) -> str:
    """Say the outcome in a sentence or two."""
    counts = Counter(check.outcome for check in result.checks)
    outcome = "Regression found" if result.failed else "No regression"
    tally = f"{counts['failed']} of {len(result.checks)} checks failed, {counts['improved']} improved"
    if result.campaign_decides:
        broken = f"{len(result.breaches)} of {len(result.changes)} scores break their rule"
        tally += f", {counts['slipped']} slipped"
        # What failed the gate comes first.
        if result.breaches:
            return f"{outcome}: over the campaign, {broken}. In single events, {tally}."
        return f"{outcome}: {tally}. Over the campaign, {broken}."
    text = f"{outcome}: {tally}"
    only_tolerances = all(check.growth is not None for check in result.having("failed"))
    if result.failed and only_tolerances and not any(change.breach for change in result.changes):
        return f"{text}. The campaign as a whole keeps to the rules, and would pass with --judge campaign."
    return f"{text}."


def check_row(check: Check) -> Row:
    """Return a check's cells, under CHECK_COLUMNS."""
    where = f"{check.case.event}, {check.case.satellite}"
    values = _number(check.baseline), _number(check.candidate)
    return check.outcome, where, check.case.model, check.what, *values, check.detail


def campaign_rows(result: GateResult) -> list[Row]:
    """Return the cells of each model's change in each score, under CAMPAIGN_COLUMNS."""
    rows: list[Row] = []
    for change in result.shown_changes:
        interval = f"{change.interval[0]:+.2g} to {change.interval[1]:+.2g}" if change.interval else ""
        verdict = f"failed: {change.breach}" if change in result.breaches else change.direction
        better = f"{change.better} of {change.events}"
        rows.append((change.model, change.what, better, str(change.slips), f"{change.mean:+.3g}", interval, verdict))
    return rows


def markdown(result: GateResult) -> str:
    """Write a summary for a pull request."""
    lines = [f"### thermoscore: {summary(result)}", ""]
    lines += [f"> {_markdown_text(note)}\n" for note in result.notes]
    if changes := campaign_rows(result):
        lines += [f"{CAMPAIGN_TITLE}:", "", *_markdown_table(CAMPAIGN_COLUMNS, changes)]
    if notable := result.having("failed", "slipped", "improved"):
        lines += _markdown_table(CHECK_COLUMNS, [check_row(check) for check in notable])
    if passed := result.having("passed"):
        table = _markdown_table(CHECK_COLUMNS, [check_row(check) for check in passed])
        lines += ["<details><summary>Checks within their tolerance</summary>", "", *table, "</details>", ""]
    return "\n".join(lines)


def junit(result: GateResult) -> bytes:
    """Write JUnit XML: one test case for each check, and for each score over the campaign if that decides."""
    root = ElementTree.Element("testsuites")
    suite = ElementTree.SubElement(root, "testsuite", name="thermoscore")
    for check in result.checks:
        case = ElementTree.SubElement(suite, "testcase", classname=_xml_text(".".join(check.case)), name=check.what)
        if check.outcome == "failed":
            failure = ElementTree.SubElement(case, "failure", message=_xml_text(check.detail))
            failure.text = f"baseline {_number(check.baseline, 'none')}, candidate {_number(check.candidate, 'none')}"
    if result.campaign_decides:
        for change in result.changes:
            name = _xml_text(f"campaign.{change.model}")
            case = ElementTree.SubElement(suite, "testcase", classname=name, name=change.what)
            if change.breach:
                ElementTree.SubElement(case, "failure", message=_xml_text(change.breach))
    counts = {"tests": str(len(suite)), "failures": str(len(suite.findall("*/failure"))), "errors": "0"}
    root.attrib |= counts
    suite.attrib |= counts
    ElementTree.SubElement(suite, "system-out").text = _xml_text("\n".join(result.notes))
    ElementTree.indent(root)
    return ElementTree.tostring(root, "utf-8", xml_declaration=True)


def _number(value: float | None, absent: str = "") -> str:
    return absent if value is None else f"{value:.4g}"


def _markdown_text(text: str) -> str:
    """Put text on one line, and escape what Markdown would take for markup."""
    return _MARKDOWN_MARKS.sub(lambda mark: "\\" + mark[0], " ".join(text.split()))


def _markdown_table(columns: Row, rows: list[Row]) -> list[str]:
    header, *body = [f"| {' | '.join(_markdown_text(cell) for cell in row)} |" for row in (columns, *rows)]
    return [header, "|---|---|---|---|--:|--:|---|", *body, ""]


def _xml_text(text: str) -> str:
    """Replace the characters that XML cannot hold."""
    return re.sub("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]", "\ufffd", text)
