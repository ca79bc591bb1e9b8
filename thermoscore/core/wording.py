"""Phrases that messages and reports share."""

from collections.abc import Iterable, Mapping


def counts_text(counts: Mapping[str, int]) -> str:
    """Word counts by their reasons, like '3 flagged; 1 duplicate', or 'none'."""
    if not counts:
        return "none"
    return "; ".join(f"{count:,} {reason}" for reason, count in counts.items())


def listed(words: Iterable[str]) -> str:
    """Join one or more words, like 'a, b and c'."""
    *first, last = words
    if not first:
        return last
    return f"{', '.join(first)} and {last}"


def counted(count: int, noun: str) -> str:
    """Put a count before a noun, like '1 event' or '1,200 events'."""
    ending = "" if count == 1 else "s"
    return f"{count:,} {noun}{ending}"
