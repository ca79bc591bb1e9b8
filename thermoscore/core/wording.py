"""Phrases that messages and reports share."""

from collections.abc import Iterable, Mapping


def counts_text(counts: Mapping[str, int]) -> str:
    """Like '3 flagged; 1 duplicate', or 'none'."""
    return "; ".join(f"{count:,} {reason}" for reason, count in counts.items()) or "none"


def listed(words: Iterable[str]) -> str:
    """Like 'a, b and c'."""
    *first, last = words
    return f"{', '.join(first)} and {last}" if first else last


def counted(count: int, noun: str) -> str:
    """Like '1 event' or '1,200 events'."""
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"
