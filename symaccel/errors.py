"""The exception family."""

from typing import Any


class SymaccelError(Exception):
    """Base of every error that symaccel raises on purpose."""


class InputError(SymaccelError, ValueError):
    """The input is malformed, ambiguous, undefined or past a limit."""


class TooLarge(InputError):
    """The input, or the work that it needs, is past a limit."""


class UnsupportedError(SymaccelError):
    """The input is sound, but this question cannot be answered for it."""


class ConvergenceError(SymaccelError):
    """The digits asked for were not reached. ``best`` is the best attempt, or None."""

    def __init__(self, message: str, best: Any = None) -> None:
        super().__init__(message)
        self.best = best
