"""The public `nsum`: it reads a series, and hands it to summation or to extrapolation."""

from dataclasses import replace
from functools import partial

import sympy as sp

from symaccel._advice import advice
from symaccel._calls import exclusive
from symaccel.algebra.balls import bits_for
from symaccel.algebra.symbols import n
from symaccel.errors import ConvergenceError, InputError
from symaccel.extrapolation.sampling import Extrapolated, from_list
from symaccel.methods.names import MethodLike, scheme_of
from symaccel.methods.scheme import Scheme
from symaccel.reading.expressions import ExprLike, around_sums, as_read
from symaccel.reading.ranges import all_held, released
from symaccel.results.contribution import Aside
from symaccel.results.result import Result, proved, repeats, result
from symaccel.results.tolerance import DEFAULT_DIGITS, Attempt, Tolerance, read_tolerance
from symaccel.series.formula import Formula
from symaccel.series.series import SeriesLike, source_of, with_index
from symaccel.series.source import Source
from symaccel.summation.expression import evaluated
from symaccel.summation.named_method import by_method
from symaccel.summation.recheck import confirms_result
from symaccel.summation.sums import certain, summed


@exclusive
def nsum(
    series: SeriesLike,
    digits: int | None = None,
    method: MethodLike = "auto",
    *,
    start: int | None = None,
    prove: bool = False,
    atol: ExprLike | None = None,
    index: ExprLike | None = None,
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
    atol : number or str, optional
        An absolute error that will do, such as 1e-40 or "1e-500". The result is accepted once its
        error is at most max(atol, 10^(−digits) |value|), so that the value may be 0.
    index : str or Symbol, optional
        The letter that is the index, if that is unclear.

    Returns
    -------
    Result
        The sum, with its error. A divergent series such as Σ (−1)ⁿ n gets its antilimit, and the
        status says so.

    Raises
    ------
    ConvergenceError
        If the series has no sum, or the digits cannot be reached. Its `best` is the best attempt,
        or None. Without `atol`, an infinite sum that is 0 usually ends here too.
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
    tolerance = read_tolerance(digits, atol)
    notes = as_read(series, start)
    if index is None and (expr := around_sums(series, start)) is not None:
        if start is not None or method != "auto":
            raise InputError(
                "start and method go with one series, not with an expression around sums."
            )
        return noted(value_of(expr, tolerance, prove), notes)
    source = source_of(with_index(series, start, index), start)
    return noted(tolerance.met(partial(_of_series, source, method, prove, tolerance)), notes)


def noted(found: Result, notes: tuple[str, ...]) -> Result:
    """The result with notes on how its input was read, which arithmetic on it will drop."""
    return replace(found, notes=(*found.notes, *map(Aside, notes)))


def value_of(expr: sp.Expr, tolerance: Tolerance, prove: bool) -> Result:
    """The value of an expression around sums, products and limits, with its proof if asked."""
    return tolerance.met(partial(_of_expression, expr, prove, tolerance))


def _of_expression(expr: sp.Expr, prove: bool, tolerance: Tolerance, asked: int | None) -> Attempt:
    digits = asked or DEFAULT_DIGITS
    total = evaluated(expr, digits, prove, tolerance.floor)
    found = result(total.contribution, digits, total.status)
    if prove:
        check = partial(_check_value, released(expr), tolerance)
        found = proved(found, total.contribution, bits_for(digits), check)
    return Attempt(found, digits)


def _from_formula(source: Formula, digits: int, tolerance: Tolerance) -> Result:
    """The sum of a series with a formula. It may have fewer digits than were asked for."""
    total = summed(source, digits, floor=tolerance.floor)
    found = result(total.contribution, digits, total.status)
    if not source.must_prove:
        return found
    check = partial(_check_series, source.start, source.term, tolerance)
    return proved(found, total.contribution, total.bits, check)


@exclusive
def _check_value(expr: sp.Expr, tolerance: Tolerance, found: Result) -> bool:
    """What `Result.check` does for an expression."""
    again = tolerance.closest(partial(_of_expression, all_held(expr), True, tolerance))
    return repeats(found, again.found) and confirms_result(expr, found)


@exclusive
def _check_series(start: int, term: sp.Expr, tolerance: Tolerance, found: Result) -> bool:
    """What `Result.check` does for one series."""
    again = tolerance.closest(partial(_of_series, Formula(start, term), "auto", True, tolerance))
    return repeats(found, again.found) and confirms_result(sp.Sum(term, (n, start, sp.oo)), found)


def _of_series(
    source: Source, method: MethodLike, prove: bool, tolerance: Tolerance, asked: int | None
) -> Attempt:
    """The sum of one series: from its formula if it has one, and otherwise from its values."""
    chosen = None if method == "auto" else scheme_of(method).fitted(source)
    if prove and chosen:
        raise InputError(
            "A proof chooses its own method." + advice("leave out `method=`", "leave out `prove=`")
        )
    source = certain(source) if prove else source
    source.require_numbers()
    wanted = (asked or DEFAULT_DIGITS) + (3 if chosen else 0)
    if source.explicit:
        finer = replace(tolerance, atol=tolerance.atol / 1000) if chosen else tolerance
        found, asked = _from_formula(source.explicit, wanted, finer), asked or DEFAULT_DIGITS
    else:
        try:
            found, asked = _from_values(source, asked, wanted, None)
        except ConvergenceError:
            if chosen is None:
                raise
            return Attempt(*_from_values(source, asked, wanted, chosen), source)
    if chosen is None or found.status == "exact":
        return Attempt(found, asked, source)
    if found.digits < (asked or 1) and not tolerance.covers(found):
        own = (found, asked) if source.explicit else _from_values(source, asked, wanted, chosen)
        return Attempt(*own, source)
    found = by_method(source, chosen, found, asked or found.digits or 1, tolerance.floor)
    instead = advice("the automatic choice gets further: leave out `method=`")
    return Attempt(found, asked, source, instead)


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
