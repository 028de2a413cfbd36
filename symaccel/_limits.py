"""Bounds on input and on work, so that a slip is refused at once instead of hanging."""

import difflib
import operator
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import SupportsIndex, cast

from symaccel._advice import advice, is_command
from symaccel.errors import InputError, TooLarge

DEFAULTS = {
    "formula_length": 10_000,
    "nesting": 50,
    "number_digits": 4_000,
    "order": 1_000,
    "terms": 500,
    "r": 120,
    "digits": 1_000_000,
    "file_bytes": 20_000_000,
    "sum_terms": 2_000_000,
    "closed_form_size": 3_000_000,
    "table_work": 10_000_000,
    "expansion_work": 500_000_000,
    "guess_coefficients": 250,
}
LIKENESS = 0.7  # one wrong letter in four
MOST_LISTED = 25  # names in an error: three lines or so
_current: ContextVar[dict[str, int]] = ContextVar("limits")


@contextmanager
def limits(**changes: int) -> Iterator[dict[str, int]]:
    """Change limits on input and on work inside a ``with`` block.

    Parameters
    ----------
    **changes : int
        New values, by name. Input is bounded by formula_length, nesting, number_digits and
        file_bytes; arguments by order, terms, r and digits; and work by sum_terms, table_work,
        closed_form_size, expansion_work and guess_coefficients.

    Returns
    -------
    context manager
        It gives a dict of all the limits in force, and puts the old ones back at its end.

    Raises
    ------
    InputError
        If a name is unknown, or a value is not a positive integer.

    Examples
    --------
    >>> import symaccel as sa
    >>> with sa.limits(order=5000) as now:
    ...     now["order"]
    5000
    """
    for name in changes.keys() - DEFAULTS.keys():
        raise InputError(f"There is no limit {name!r}.{near(name, DEFAULTS)}")
    merged = _current.get(DEFAULTS) | {key: as_integer(v, key, 1) for key, v in changes.items()}
    token = _current.set(merged)
    try:
        yield dict(merged)
    finally:
        _current.reset(token)


def limit(name: str) -> int:
    """Return the limit of this name that is in force."""
    return _current.get(DEFAULTS)[name]


def check(name: str, amount: float, what: str, *remedies: str, why: str = "") -> None:
    """Refuse an amount that is past the limit. The `remedies` are clauses for `advice`."""
    if amount > limit(name):
        raise TooLarge(
            f"{what} is too large: the limit '{name}' is {limit(name):,}.{why}"
            + advice(*remedies)
            + raising(name)
        )


def raising(*names: str) -> str:
    """A space, and the sentence that says how to raise a limit. No command can do that."""
    where = "In Python, " if is_command() else "The block "
    changes = ", ".join(f"{name}=..." for name in names)
    return f" {where}'with symaccel.limits({changes})' raises it."


def as_integer(value: object, what: str, least: int | None = 0, bound: str | None = None) -> int:
    """Return an argument as an int, if it is at least `least` and within the limit `bound`."""
    try:
        number = None if isinstance(value, bool) else operator.index(cast(SupportsIndex, value))
    except TypeError:
        number = None
    if number is None:
        raise InputError(f"{what} must be an integer, not {value!r}.")
    if bound:
        check(bound, number, f"The value of {what}")
    if least is not None and number < least:
        negative = " It cannot be negative." if number < 0 else ""
        raise InputError(f"{what} must be {least} or more, not {number}.{negative}")
    return number


def near(name: str, known: Iterable[str]) -> str:
    """Return a sentence that suggests the known name nearest to `name`, or else lists them."""
    lowered = {str(word).lower(): word for word in known}
    close = difflib.get_close_matches(name.lower(), lowered, n=1, cutoff=LIKENESS)
    if close:
        return f" Did you mean '{lowered[close[0]]}'?"
    return f" Choose from: {', '.join(map(str, known))}." if 0 < len(lowered) < MOST_LISTED else ""
