"""The regression gate's findings as Markdown and as JUnit XML."""

import re
from collections import Counter
from xml.etree import ElementTree

from thermoscore.scoring.regression import Check

COLUMNS = ("Result", "Event, satellite", "Model", "Score", "Baseline", "Candidate", "Why")


def summary(checks: list[Check]) -> str:
    """The outcome in one sentence."""
    counts = Counter(check.outcome for check in checks)
    verdict = "Regression found" if counts["failed"] else "No regression"
    return f"{verdict}: {counts['failed']} of {len(checks)} checks failed, {counts['improved']} improved."


def rows(checks: list[Check], everything: bool = False) -> list[tuple[str, ...]]:
    """Failures first, then improvements, and with `everything` the rest."""
    shown = [
        check
        for outcome in ("failed", "improved", *["passed"] * everything)
        for check in checks
        if check.outcome == outcome
    ]
    return [
        (
            c.outcome,
            f"{c.subject.event}, {c.subject.satellite}",
            c.subject.model,
            c.what,
            _number(c.baseline),
            _number(c.candidate),
            c.detail,
        )
        for c in shown
    ]


def _number(value: float | None) -> str:
    return "" if value is None else f"{value:.4g}"


def _markdown_text(text: str) -> str:
    return re.sub(r"[\\`*\[\]<>|&~$@#!]|(?<![^\W_])_|_(?![^\W_])", lambda mark: "\\" + mark[0], " ".join(text.split()))


def markdown(checks: list[Check], notes: list[str]) -> str:
    """A summary for a pull request."""

    def table(body: list[tuple[str, ...]]) -> list[str]:
        lines = [f"| {' | '.join(map(_markdown_text, row))} |" for row in (COLUMNS, *body)]
        return [lines[0], "|---|---|---|---|--:|--:|---|", *lines[1:], ""] if body else []

    lines = [
        f"### thermoscore: {summary(checks)}",
        "",
        *(f"> {_markdown_text(note)}\n" for note in notes),
        *table(rows(checks)),
    ]
    if passed := table(rows([check for check in checks if check.outcome == "passed"], everything=True)):
        lines += ["<details><summary>Checks within their tolerance</summary>", "", *passed, "</details>", ""]
    return "\n".join(lines)


def junit(checks: list[Check], notes: list[str]) -> bytes:
    """One test case for each check."""

    def xml_text(text: str) -> str:
        return re.sub("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]", "\ufffd", text)

    counts = {
        "tests": str(len(checks)),
        "failures": str(sum(check.outcome == "failed" for check in checks)),
        "errors": "0",
    }
    root = ElementTree.Element("testsuites", counts)
    suite = ElementTree.SubElement(root, "testsuite", {"name": "thermoscore"} | counts)
    for check in checks:
        case = ElementTree.SubElement(suite, "testcase", classname=xml_text(".".join(check.subject)), name=check.what)
        if check.outcome == "failed":
            failure = ElementTree.SubElement(case, "failure", message=check.detail)
            failure.text = (
                f"baseline {_number(check.baseline) or 'none'}, candidate {_number(check.candidate) or 'none'}"
            )
    ElementTree.SubElement(suite, "system-out").text = xml_text("\n".join(notes))
    ElementTree.indent(root)
    return ElementTree.tostring(root, "utf-8", xml_declaration=True)
