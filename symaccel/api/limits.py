"""The public `nprod` and `nlimit`, which read their input and hand it on."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from typing import cast

import sympy as sp
from flint import arb

from symaccel._advice import advice
from symaccel._calls import exclusive
from symaccel._limits import as_integer
from symaccel.algebra.balls import bits_for
from symaccel.api.nsum import noted, value_of
from symaccel.errors import InputError
from symaccel.extrapolation.sampling import Extrapolated, from_list
from symaccel.extrapolation.sizes import WIDTHS, read_powers, read_sizes
from symaccel.reading.expressions import (
    ExprLike,
    around_sums,
    as_read,
    is_series,
    sequence_index,
    spelled,
)
from symaccel.reading.ranges import released
from symaccel.reading.recurrences import is_recurrence
from symaccel.results.contribution import DIRECT, Contribution, Evaluated
from symaccel.results.result import Result, result
from symaccel.results.tolerance import DEFAULT_DIGITS, Attempt, read_tolerance
from symaccel.series.data import Data
from symaccel.series.derived import Logarithms, Steps, ZeroFactor
from symaccel.series.series import Series, SeriesLike, source_of, with_index
from symaccel.series.source import Source
from symaccel.summation.limits import BY_EXPAND, limit_of, require_limit
from symaccel.summation.products import exponentiated, product_of


def _with_range(given: object, range_type: type[sp.Expr], start: int | None) -> sp.Expr | None:
    """The input as an expression, if it spells out the product or the limit itself."""
    expr = around_sums(given, 1 if range_type is sp.Limit else start)
    if expr is None or not released(expr).has(range_type):
        return None
    if start is not None:
        raise InputError("The formula has its own range." + advice("leave out `start=`"))
    return expr


def _from_values(
    source: Source, finish: Callable[[Contribution, int], Contribution], asked: int | None
) -> Attempt:
    """Extrapolate the sum of a series, which `finish` turns into the product or the limit."""
    wanted = asked or DEFAULT_DIGITS
    total, floats = Extrapolated(source).sampled(bits_for(wanted) + 10)
    status = "antilimit" if total.diverges else "converged"
    found = result(finish(total, bits_for(wanted)), wanted, status)
    return Attempt(found, asked if floats else wanted)


def _from_formula(compute: Callable[[int], Evaluated], asked: int | None) -> Attempt:
    digits = asked or DEFAULT_DIGITS
    total = compute(digits)
    return Attempt(result(total.contribution, digits, total.status), digits)


@exclusive
def nprod(
    factor: SeriesLike,
    digits: int | None = None,
    *,
    start: int | None = None,
    atol: ExprLike | None = None,
    index: ExprLike | None = None,
) -> Result:
    """Compute an infinite product to a given number of significant digits.

    It is the exponential of the sum of the logarithms of the factors, which are summed as in
    `nsum`. Factors may be negative or complex.

    Parameters
    ----------
    factor : str, SymPy expression, callable or Series
        The factor, as a formula or a function of n, or a whole product with its own range.
    digits : int, optional
        The significant digits wanted. The default is 30, or all that a callable's floats carry.
    start : int, optional
        The index of the first factor. The default is 0.
    atol : number or str, optional
        An absolute error that will do, such as 1e-40 or "1e-500". The result is accepted once its
        error is at most max(atol, 10^(−digits) |value|), so that the value may be 0.
    index : str or Symbol, optional
        The letter that is the index, if that is unclear.

    Returns
    -------
    Result
        The product, with its estimated error. It is exactly 0 if a factor is.

    Raises
    ------
    ConvergenceError
        If the product diverges, to 0 or otherwise, or the digits cannot be reached.
    InputError
        If the input is malformed, is a list or a sum, or has an undefined factor.
    UnsupportedError
        If no method applies to the sum of the logarithms.

    Examples
    --------
    Wallis's product is π/2.

    >>> import symaccel as sa
    >>> f"{sa.nprod('4n^2/(4n^2 - 1)', start=1) * 2:.20f}"
    '3.14159265358979323846'
    """
    tolerance = read_tolerance(digits, atol)
    if index is None and (expr := _with_range(factor, sp.Product, start)) is not None:
        return noted(value_of(expr, tolerance, False), as_read(factor, start))
    _refuse_series(factor, "A product takes a factor", start)
    source = source_of(with_index(factor, start, index), start)
    source.require_numbers()
    if source.explicit:
        found = tolerance.met(partial(_from_formula, partial(product_of, source.explicit)))
        return noted(found, as_read(factor, start))
    logarithms = Logarithms(source.start, source)
    try:
        return tolerance.met(
            partial(_from_values, logarithms, lambda x, bits: exponentiated(x, source, bits))
        )
    except ZeroFactor:
        return result(Contribution(arb(0), DIRECT, 0), tolerance.digits or DEFAULT_DIGITS, "exact")


def _refuse_series(given: object, what: str, start: int | None) -> None:
    """Raise an InputError for a list or a whole sum. The message begins with `what`."""
    listed = isinstance(given, list | tuple) or hasattr(given, "shape")
    if listed or (isinstance(given, Series) and given.term is None):
        raise InputError(
            f"{what} as a formula or a callable."
            + advice("for a list, give its partial products to `nlimit()`")
        )
    if is_series(given, start):
        raise InputError(f"{what}, but this is a whole sum." + advice("`nsum()` gives its value"))


@exclusive
def nlimit(
    sequence: SeriesLike | Iterable[object],
    digits: int | None = None,
    *,
    sizes: Iterable[object] | None = None,
    powers: Iterable[object] | None = None,
    start: int | None = None,
    atol: ExprLike | None = None,
    index: ExprLike | None = None,
) -> Result:
    """Compute the limit of a sequence as n → ∞ through the integers.

    The limit of a formula is the constant term of its asymptotic expansion, or else comes from
    bounds that close in on it. A list, a callable, or a formula that has neither, is extrapolated:
    models of the remainder in powers, logarithms and geometric parts compete to predict its last
    values. A note names the model that won.

    Parameters
    ----------
    sequence : str, SymPy expression, callable, Series or iterable of numbers
        The n-th member, as a formula or a function of n = 1, 2, …, or a list of the first members.
    digits : int, optional
        The significant digits wanted. The default is 30 for a formula, and all that the values
        carry for a list or for a callable that returns floats.
    sizes : iterable of numbers, optional
        The n at which each value of a list was computed, such as 4, 8, 16. They count as exact.
        They are taken as step widths h = 1/n if none exceeds 1, or if they fall and are not all
        integers. Four values are then enough.
    powers : iterable of numbers, optional
        The known exponents p in vₙ = s + Σ c n^(−p), such as 2, 4, 6. Three values are then enough.
    start : int, optional
        The index of the first member, if there are no `sizes`. The default is 1.
    atol : number or str, optional
        An absolute error that will do, such as 1e-40 or "1e-500". The result is accepted once its
        error is at most max(atol, 10^(−digits) |value|), so that the value may be 0.
    index : str or Symbol, optional
        The letter that is the index, if that is unclear.

    Returns
    -------
    Result
        The limit, with its estimated error. A note may give its closed form.

    Raises
    ------
    ConvergenceError
        If there is no finite limit, if that cannot be decided, or if the digits cannot be reached.
    InputError
        If the input is malformed, has a free parameter, or has too few values; or if the sizes
        repeat or do not match the values.

    Examples
    --------
    >>> import symaccel as sa
    >>> print(*sa.nlimit("n/n!^(1/n)").notes)
    It is exactly e.
    >>> f"{sa.nlimit(lambda n: (1 + 1 / n) ** n, 10):.9f}"
    '2.718281828'

    The trapezoidal rule for the integral of 1/x from 1 to 2, on 2, 4 and 8 panels:

    >>> found = sa.nlimit([17 / 24, 1171 / 1680, 200107 / 288288], sizes=[2, 4, 8], powers=[2, 4])
    >>> f"{found:.4f}"
    '0.6931'
    """
    tolerance = read_tolerance(digits, atol)
    first = 1 if start is None else as_integer(start, "start")
    if sizes is not None and start is not None:
        raise InputError(
            "The sizes say where the values were taken." + advice("leave out `start=`")
        )
    if isinstance(sequence, Iterable) and not isinstance(sequence, str):
        listed = cast(Data, source_of(with_index(Series.from_partial_sums(sequence), 0, index)))
        # An iterator is read once, and the work may be repeated.
        sizes, powers = (list(x) if isinstance(x, Iterator) else x for x in (sizes, powers))
        return tolerance.met(partial(_of_list, replace(listed, start=first), sizes, powers))
    if sizes is not None or powers is not None:
        raise InputError("sizes and powers go with a list of values. Give one, or leave them out.")
    if (expr := _with_range(sequence, sp.Limit, None)) is not None:
        letters = sorted({spelled(x.args[1]) for x in released(expr).atoms(sp.Limit)})
        if index is not None and spelled(index) not in letters:
            raise InputError(
                f"The limit is taken in {', '.join(letters)}." + advice("leave out `index=`")
            )
        return noted(value_of(expr, tolerance, False), as_read(sequence, 1))
    if (index := sequence_index(sequence, 1) if index is None else index) is None:
        _refuse_series(sequence, "A limit takes a sequence", 1)
    has_start = isinstance(sequence, Series) or is_recurrence(sequence)
    begin = start if has_start else first
    source = source_of(with_index(sequence, begin, index), begin)
    try:
        source.require_numbers()
    except InputError as error:
        raise InputError(f"{error}{advice(BY_EXPAND)}") from None
    if source.explicit is None:
        steps = Steps(source.start, source)
        return tolerance.met(partial(_from_values, steps, lambda x, _: require_limit(x)))
    found = tolerance.met(partial(_from_formula, partial(limit_of, source.explicit)))
    return noted(found, as_read(sequence, 1))


def _of_list(
    listed: Data, sizes: Iterable[object] | None, powers: Iterable[object] | None, asked: int | None
) -> Attempt:
    """The limit of a list of values, at the given sizes or else at their indices."""
    points, widths = None, False
    if sizes is not None:
        points, order, widths = read_sizes(sizes, listed.length)
        listed = replace(listed, data=tuple(listed.data[i] for i in order))
    elif powers is not None and listed.start < 1:
        raise InputError("Powers of 1/n need n > 0. Leave out the values before n = 1.")
    total, most = from_list(listed, asked, points, () if powers is None else read_powers(powers))
    found = result(require_limit(total), most, "converged")
    return Attempt(noted(found, (WIDTHS,) if widths else ()), asked, listed)
