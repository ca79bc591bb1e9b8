"""The regression gate's findings as tables, Markdown and JUnit XML."""

import re
from collections import Counter
from dataclasses import dataclass
from xml.etree import ElementTree

from thermoscore.gate.checks import Check
from thermoscore.gate.paired import PairedChange

COLUMNS = ("Result", "Event, satellite", "Model", "Score", "Baseline", "Candidate", "Why")
CAMPAIGN_COLUMNS = ("Model", "Score", "Better in", "Slipped in", "Mean change", "95% interval", "Verdict")
CAMPAIGN_TITLE = "Over the campaign, paired by event (a change under 0 is a smaller error)"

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
        """One event is no campaign, unless it is judged as one."""
        return [change for change in self.changes if change.events > 1 or self.campaign_decides]


def summary(findings: GateResult) -> str:
    """The outcome in a sentence or two."""
    counts, total = Counter(check.outcome for check in findings.checks), len(findings.checks)
    text = "Regression found" if findings.failed else "No regression"
    text += f": {counts['failed']} of {total} checks failed, {counts['improved']} improved"
    if findings.campaign_decides:
        broken = f"{len(findings.breaches)} of {len(findings.changes)} scores break their rule"
        return f"{text}, {counts['slipped']} slipped. Over the campaign, {broken}."
    only_tolerances = all(check.growth is not None for check in findings.checks if check.outcome == "failed")
    if findings.failed and only_tolerances and not any(change.breach for change in findings.changes):
        return f"{text}. The campaign as a whole keeps to the rules, and would pass with --judge campaign."
    return f"{text}."


def rows(checks: list[Check], outcomes: tuple[str, ...] = ("failed", "slipped", "improved")) -> list[Row]:
    """The checks that have these outcomes, in their order."""
    return [
        (
            check.outcome,
            f"{check.subject.event}, {check.subject.satellite}",
            check.subject.model,
            check.what,
            _number(check.baseline),
            _number(check.candidate),
            check.detail,
        )
        for outcome in outcomes
        for check in checks
        if check.outcome == outcome
    ]


def campaign_rows(findings: GateResult) -> list[Row]:
    """A row for each model and score."""
    return [
        (
            change.model,
            change.what,
            f"{change.better} of {change.events}",
            str(change.slips),
            f"{change.mean:+.3g}",
            f"{change.interval[0]:+.2g} to {change.interval[1]:+.2g}" if change.interval else "",
            f"failed: {change.breach}" if change in findings.breaches else change.direction,
        )
        for change in findings.shown_changes
    ]


def _number(value: float | None) -> str:
    return "" if value is None else f"{value:.4g}"


def _markdown_text(text: str) -> str:
    return re.sub(r"[\\`*\[\]<>|&~$@#!]|(?<![^\W_])_|_(?![^\W_])", lambda mark: "\\" + mark[0], " ".join(text.split()))


def _markdown_table(columns: Row, body: list[Row]) -> list[str]:
    lines = [f"| {' | '.join(map(_markdown_text, row))} |" for row in (columns, *body)]
    return [lines[0], "|---|---|---|---|--:|--:|---|", *lines[1:], ""] if body else []


def markdown(findings: GateResult) -> str:
    """A summary for a pull request."""
    lines = [f"### thermoscore: {summary(findings)}", "", *(f"> {_markdown_text(note)}\n" for note in findings.notes)]
    if changes := campaign_rows(findings):
        lines += [f"{CAMPAIGN_TITLE}:", "", *_markdown_table(CAMPAIGN_COLUMNS, changes)]
    lines += _markdown_table(COLUMNS, rows(findings.checks))
    if passed := _markdown_table(COLUMNS, rows(findings.checks, ("passed",))):
        lines += ["<details><summary>Checks within their tolerance</summary>", "", *passed, "</details>", ""]
    return "\n".join(lines)


def _xml_text(text: str) -> str:
    return re.sub("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]", "\ufffd", text)


def junit(findings: GateResult) -> bytes:
    """One test case for each check, and for each score over the campaign if that decides."""
    root = ElementTree.Element("testsuites")
    suite = ElementTree.SubElement(root, "testsuite", name="thermoscore")
    for check in findings.checks:
        case = ElementTree.SubElement(suite, "testcase", classname=_xml_text(".".join(check.subject)), name=check.what)
        if check.outcome == "failed":
            values = f"baseline {_number(check.baseline) or 'none'}, candidate {_number(check.candidate) or 'none'}"
            ElementTree.SubElement(case, "failure", message=_xml_text(check.detail)).text = values
    if findings.campaign_decides:
        for change in findings.changes:
            case = ElementTree.SubElement(
                suite, "testcase", classname=_xml_text(f"campaign.{change.model}"), name=change.what
            )
            if change.breach:
                ElementTree.SubElement(case, "failure", message=change.breach)
    counts = {"tests": str(len(suite)), "failures": str(len(suite.findall("*/failure"))), "errors": "0"}
    root.attrib |= counts
    suite.attrib |= counts
    ElementTree.SubElement(suite, "system-out").text = _xml_text("\n".join(findings.notes))
    ElementTree.indent(root)
    return ElementTree.tostring(root, "utf-8", xml_declaration=True)
