"""A progress line on a terminal or in a notebook, for work that has already taken a second."""

import sys
import time
from collections.abc import Iterable, Iterator, Sized
from typing import TypeVar

T = TypeVar("T")
PATIENCE = 1.0  # seconds
WIDTH = 50  # characters that a notebook overwrites, since it knows no code to clear a line


def _clearing() -> str | None:
    """The text that clears the line, or None if no one watches the error stream."""
    if type(sys.stderr).__module__.startswith("ipykernel"):
        return "\r" + " " * WIDTH + "\r"
    return "\r\x1b[K" if sys.stderr is not None and sys.stderr.isatty() else None


def track(items: Iterable[T], label: str) -> Iterator[T]:
    """Yield the items. A file or a pipe never sees the line, and it is wiped at the end."""
    due, clear = time.monotonic() + PATIENCE, None
    try:
        for done, item in enumerate(items):
            if time.monotonic() >= due and (clear := _clearing()):
                how_far = (
                    f"{100 * done // len(items)}%" if isinstance(items, Sized) else f"step {done:,}"
                )
                sys.stderr.write(f"{clear}{label}: {how_far}")
                sys.stderr.flush()
                due = time.monotonic() + 0.1
            yield item
    finally:
        if clear:
            sys.stderr.write(clear)
            sys.stderr.flush()
