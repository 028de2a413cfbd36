"""The arguments `sizes` and `powers` of a limit, read exactly and checked."""

from collections.abc import Iterable
from fractions import Fraction
from itertools import pairwise

from flint import fmpq

from symaccel._advice import advice
from symaccel.algebra.balls import ball, midpoint, precision
from symaccel.algebra.rationals import to_fraction
from symaccel.errors import InputError
from symaccel.reading.entries import datum

WIDTHS = "The sizes are taken as step widths h that tend to 0, so that n is 1/h."
EXACT_BITS = 400  # of a size or a power that is irrational


def _exact(given: Iterable[object], name: str) -> list[fmpq]:
    """Positive real numbers. A float stands for the decimal that it prints as."""
    if isinstance(given, str | bytes) or not isinstance(given, Iterable):
        raise InputError(f"{name} must be a list of numbers, not {type(given).__name__}.")
    found = []
    for i, entry in enumerate(given):
        what = f"The entry of {name} at position {i}"
        read = datum(repr(float(entry)) if isinstance(entry, float) else entry, what)
        if not (read.value.is_number and read.value.is_positive):
            raise InputError(f"{what} is {read.value}, but it must be a positive number.")
        with precision(EXACT_BITS):
            x = read.number()
            found.append(x if isinstance(x, fmpq) else midpoint(ball(x).real))
    return found


def read_sizes(given: Iterable[object], count: int) -> tuple[list[fmpq], list[int], bool]:
    """The increasing n, the place of each in the list, and whether step widths were given.

    Sizes are step widths if none exceeds 1, or if they fall and are not all integers.
    """
    sizes = _exact(given, "sizes")
    if len(sizes) != count:
        raise InputError(
            f"There are {len(sizes)} sizes for {count} values. Give one size for each value."
        )
    for a, b in pairwise(sorted(sizes)):
        if a == b:
            raise InputError(
                f"The size {float(a):g} is repeated. Keep one value for each size, or their mean."
            )
    falling = all(a > b for a, b in pairwise(sizes))
    widths = max(sizes) <= 1 or (falling and any(x.q > 1 for x in sizes))
    sizes = [1 / x for x in sizes] if widths else sizes
    order = sorted(range(count), key=sizes.__getitem__)
    return [sizes[i] for i in order], order, widths


def read_powers(given: Iterable[object]) -> list[Fraction]:
    """The exponents of 1/n, in rising order."""
    powers = sorted(to_fraction(x) for x in _exact(given, "powers"))
    if not powers or len(set(powers)) < len(powers):
        raise InputError(
            "Each exponent of 1/n must be given once."
            + advice("list them as in `powers=[2, 4, 6]`")
        )
    return powers
