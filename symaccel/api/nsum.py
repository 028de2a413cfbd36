"""The public `nsum`: it reads a series, and hands it to summation or to extrapolation."""

from dataclasses import replace
from functools import partial

import sympy as sp

from symaccel._calls import exclusive
from symaccel._limits import as_integer
from symaccel.algebra.balls import bits_for
from symaccel.algebra.symbols import n
from symaccel.errors import ConvergenceError, InputError
from symaccel.extrapolation.sampling import Extrapolated, from_list
from symaccel.methods.names import MethodLike, scheme_of
from symaccel.methods.scheme import Scheme
from symaccel.reading.expressions import around_sums, as_read
from symaccel.reading.ranges import all_held, released
from symaccel.results.contribution import Aside
from symaccel.results.result import Result, proved, repeats, result
from symaccel.results.shortfall import enough, with_digits
from symaccel.series.formula import Formula
from symaccel.series.series import SeriesLike, source_of
from symaccel.series.source import Source
from symaccel.summation.expression import evaluated
from symaccel.summation.named_method import by_method
from symaccel.summation.recheck import confirms_result
from symaccel.summation.sums import certain, summed

DEFAULT_DIGITS = 30


@exclusive
def nsum(
    series: SeriesLike,
    digits: int | None = None,
    method: MethodLike = "auto",
    *,
    start: int | None = None,
    prove: bool = False,
) -> Result:
    """Sum a series to a given number of significant digits, with an estimated or proved error.

    A formula is analysed, not sampled. Its behaviour at infinity decides whether the series
    converges, and how it is summed: directly, by the Chebyshev sum of [1]_ if the terms oscillate,
    or by Euler–Maclaurin summation in Gregory's form if their ratio tends to 1. A list or a
    callable can be judged only by its values, and is extrapolated by the methods surveyed in [2]_.
    Rounding errors are tracked by ball arithmetic.

    Parameters
    ----------
    series : str, SymPy expression, callable or Series
        The term, as a formula or a function of n. Text may be pasted from LaTeX or from another
        system, and may be a finite or two-sided sum, or any expression around sums, products and
        limits. For a list, pass
        ``Series.from_terms(values)``.
    digits : int, optional
        The significant digits wanted. The default is 30 for a formula, and all that the values
        carry for a list or for a callable that returns floats.
    method : str or method, default "auto"
        A method that is named, such as "W" or "aitken", has its order raised until it agrees with
        the automatic choice. That shows how many terms it needs. On values for which the
        automatic choice fails, the method's own table gives the sum and its error.
    start : int, optional
        The index of the first term. The default is 0, or that which the series itself states.
    prove : bool, default False
        Whether the error must be a proved bound. That needs a formula, and the automatic method.

    Returns
    -------
    Result
        The sum, with its error. A divergent series such as Σ (−1)ⁿ n gets its antilimit, and the
        status says so.

    Raises
    ------
    ConvergenceError
        If the series has no sum, or the digits cannot be reached. Its `best` is the best attempt,
        or None. The tolerance is relative, so an infinite sum that is 0 usually ends here too.
    InputError
        If the input is malformed, has a free parameter, or has an undefined term.
    UnsupportedError
        If no method applies, or a hypothesis of the proof cannot be shown. The message names it.

    References
    ----------
    .. [1] H. Cohen, F. Rodriguez Villegas and D. Zagier, Convergence acceleration of alternating
       series, Experiment. Math. 9 (2000), 3–12.
    .. [2] E. J. Weniger, Nonlinear sequence transformations for the acceleration of convergence
       and the summation of divergent series, Comput. Phys. Rep. 10 (1989), 189–371.

    Examples
    --------
    >>> import symaccel as sa
    >>> sa.nsum("(-1)^n/(n - 201/2)", 20)
    -3.1465430273303919069
    converged: 20 digits, estimated error ..., by cohen from ... terms.
    >>> sa.nsum("(-1)^n n!", 10).status
    'antilimit'
    >>> found = sa.nsum("log(n)/n^2", start=1, prove=True)
    >>> found.proved, found.method
    (True, 'euler-maclaurin')
    """
    asked = digits_asked(digits)
    if (expr := around_sums(series, start)) is not None:
        if start is not None or method != "auto":
            raise InputError(
                "start and method go with one series, not with an expression around sums."
            )
        return noted(value_of(expr, asked, prove), as_read(series, start))
    return noted(_of_series(source_of(series, start), asked, method, prove), as_read(series, start))


def digits_asked(digits: int | None) -> int | None:
    """The argument `digits`, checked. It is None if the user left the choice to us."""
    return None if digits is None else as_integer(digits, "digits", 1, "digits")


def noted(found: Result, notes: tuple[str, ...]) -> Result:
    """The result with notes on how its input was read, which arithmetic on it will drop."""
    return replace(found, notes=(*found.notes, *map(Aside, notes)))


def value_of(expr: sp.Expr, asked: int | None, prove: bool) -> Result:
    """The value of an expression around sums, products and limits, with its proof if asked."""
    digits = asked or DEFAULT_DIGITS
    total = evaluated(expr, digits, prove)
    found = with_digits(total, digits)
    if not prove:
        return found
    check = partial(_check_value, released(expr), digits)
    return proved(found, total.contribution, bits_for(digits), check)


def _from_formula(source: Formula, digits: int) -> Result:
    """The sum of a series with a formula. It may have fewer digits than were asked for."""
    total = summed(source, digits)
    found = result(total.contribution, digits, total.status)
    if not source.must_prove:
        return found
    check = partial(_check_series, source.start, source.term, digits)
    return proved(found, total.contribution, total.bits, check)


@exclusive
def _check_value(expr: sp.Expr, digits: int, found: Result) -> bool:
    """What `Result.check` does for an expression."""
    return repeats(found, value_of(all_held(expr), digits, True)) and confirms_result(expr, found)


@exclusive
def _check_series(start: int, term: sp.Expr, digits: int, found: Result) -> bool:
    """What `Result.check` does for one series."""
    again = _from_formula(certain(Formula(start, term)), digits)
    return repeats(found, again) and confirms_result(sp.Sum(term, (n, start, sp.oo)), found)


def _of_series(source: Source, asked: int | None, method: MethodLike, prove: bool) -> Result:
    """The sum of one series: from its formula if it has one, and otherwise from its values."""
    chosen = None if method == "auto" else scheme_of(method).fitted(source)
    if prove and chosen:
        raise InputError(
            "A proof chooses its own method. Leave out the method, or leave out prove."
        )
    source = certain(source) if prove else source
    source.require_numbers()
    wanted = (asked or DEFAULT_DIGITS) + (3 if chosen else 0)
    if source.explicit:
        found, asked = _from_formula(source.explicit, wanted), asked or DEFAULT_DIGITS
    else:
        try:
            found, asked = _from_values(source, asked, wanted, None)
        except ConvergenceError:
            if chosen is None:
                raise
            return enough(*_from_values(source, asked, wanted, chosen), source)
    if chosen is None or found.status == "exact":
        return enough(found, asked, source)
    if found.digits < (asked or 1):
        own = (found, asked) if source.explicit else _from_values(source, asked, wanted, chosen)
        return enough(*own, source)
    found = by_method(source, chosen, found, asked or found.digits)
    advice = 'The automatic choice gets further: leave out the method, or pass "auto".'
    return enough(found, asked, source, advice)


def _from_values(
    source: Source, asked: int | None, wanted: int, named: Scheme | None
) -> tuple[Result, int | None]:
    """The sum of a list or a callable, and the digits that it must have, if any."""
    if source.listed:
        total, wanted = from_list(source.listed, asked, named=named)
    else:
        total, floats = Extrapolated(source, named=named).sampled(bits_for(wanted) + 2)
        asked = asked if asked or floats else DEFAULT_DIGITS
    return result(total, wanted, "antilimit" if total.diverges else "converged"), asked
