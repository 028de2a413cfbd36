"""The exception family."""

from typing import Any


class SymaccelError(Exception):
    """The base of every error that symaccel raises on purpose.

    Examples
    --------
    >>> import symaccel as sa
    >>> try:
    ...     sa.Series("1/2n")
    ... except sa.SymaccelError as error:
    ...     print(str(error).splitlines()[0])
    This is ambiguous. Write 1/(2*n) or (1/2)*n.
    """


class InputError(SymaccelError, ValueError):
    """The input is malformed, ambiguous, undefined or past a limit.

    It is also a `ValueError`. The limits are those that `limits` changes, but for "sum_terms", past
    which a sum ends in a `ConvergenceError`.

    Examples
    --------
    >>> import symaccel as sa
    >>> sa.Series("")
    Traceback (most recent call last):
    symaccel.errors.InputError: The formula is empty. ...
    """


class TooLarge(InputError):
    """The input, or the work that it needs, is past a limit."""


class Undefined(InputError):
    """The term at n = `at` has no value."""

    at: int


class UnsupportedError(SymaccelError):
    """The input is sound, but this question cannot be answered for it.

    Examples
    --------
    >>> import symaccel as sa
    >>> sa.nsum(lambda n: 2**-n, prove=True)
    Traceback (most recent call last):
    symaccel.errors.UnsupportedError: No proof: it needs a formula, ...
    """


class ConvergenceError(SymaccelError):
    """The digits asked for were not reached, or need more terms than the limit "sum_terms".

    Parameters
    ----------
    message : str
        The cause, and what to change.
    best : Result, optional
        The best attempt, if there is one.

    Attributes
    ----------
    best : Result, Enclosure or None
        The best attempt with its error, or None if there is none.

    Examples
    --------
    >>> import symaccel as sa
    >>> try:
    ...     sa.nsum(sa.Series.from_terms([(-1) ** n / (n + 1) for n in range(20)]), 30)
    ... except sa.ConvergenceError as error:
    ...     print(f"{error.best:.10f}")
    0.6931471806
    """

    def __init__(self, message: str, best: Any = None) -> None:
        super().__init__(message)
        self.best = best
