"""Python's collection of reference cycles."""

import gc


def collect_less_often() -> None:
    """For processes of our own. The libraries' many lasting objects would be searched again and again."""
    gc.set_threshold(20_000, 20, 50)
