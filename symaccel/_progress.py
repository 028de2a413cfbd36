"""A progress line on a terminal, for work that has already taken a second."""

import sys
import time
from collections.abc import Iterator, Sequence
from typing import TypeVar

T = TypeVar("T")
PATIENCE = 1.0  # seconds


def track(items: Sequence[T], label: str) -> Iterator[T]:
    """Yield the items. Only a terminal ever sees the line, and it is wiped at the end."""
    due, shown = time.monotonic() + PATIENCE, False
    try:
        for done, item in enumerate(items):
            if time.monotonic() >= due and sys.stderr is not None and sys.stderr.isatty():
                sys.stderr.write(f"\r\x1b[K{label}: {100 * done // len(items)}%")
                sys.stderr.flush()
                due, shown = time.monotonic() + 0.1, True
            yield item
    finally:
        if shown:
            sys.stderr.write("\r\x1b[K")
            sys.stderr.flush()
