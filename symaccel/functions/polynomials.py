"""Orthogonal polynomials."""

from collections.abc import Callable
from functools import partial

import sympy as sp
from flint import fmpq

from symaccel.algebra.balls import BALLS, Number, ball
from symaccel.functions.digits import of_product
from symaccel.functions.entry import Entry, Values
from symaccel.functions.values import analytic, as_int, together

Step = Callable[[int, Number, Number, Number], Number]  # pₘ₊₁ from m, x, pₘ and pₘ₋₁
WRITING_OUT = 4  # SymPy writes out every coefficient, which is as slow as so many times the digits
LONGEST_RUN = 5000  # degrees; an exact run of the recurrence takes quadratic time and memory


def _values(step: Step, method: str, exact: bool, degrees: Values, points: Values) -> Values:
    """At a rational point, one exact run of the recurrence serves all the degrees."""
    found: list[Number] = []
    known: list[Number] = []  # p₋₁ = 0, p₀, p₁, … at the latest point
    for i, (degree, x) in enumerate(zip(degrees, points, strict=True)):
        if i == 0 or x is not points[i - 1]:
            known = [fmpq(0), fmpq(1)]
        whole = as_int(degree)
        if whole is None or not 0 <= whole <= LONGEST_RUN or isinstance(x, BALLS):
            found.append(analytic(method, x, ball(degree)))
            continue
        for m in range(len(known) - 2, whole):
            known.append(step(m, x, known[-1], known[-2]))
        found.append(known[whole + 1] if exact else ball(known[whole + 1]))
    return found


def _polynomial(function: type[sp.Function], names: str, method: str, step: Step) -> Entry:
    return Entry(
        function,
        names,
        together(partial(_values, step, method)),
        digits=lambda degree, x: WRITING_OUT * of_product(degree, x),
        counted=(0,),
        singular=lambda degree, x: [degree],
    )


def _legendre(m: int, x: Number, now: Number, before: Number) -> Number:
    return ((2 * m + 1) * x * now - m * before) / (m + 1)


def _chebyshev(m: int, x: Number, now: Number, before: Number) -> Number:
    return 2 * x * now - before if m else x


def _hermite(m: int, x: Number, now: Number, before: Number) -> Number:
    return 2 * x * now - 2 * m * before


def _laguerre(m: int, x: Number, now: Number, before: Number) -> Number:
    return ((2 * m + 1 - x) * now - m * before) / (m + 1)


POLYNOMIALS = (
    _polynomial(sp.legendre, "legendre LegendreP", "legendre_p", _legendre),
    _polynomial(sp.chebyshevt, "chebyshevt", "chebyshev_t", _chebyshev),
    _polynomial(sp.hermite, "hermite HermiteH", "hermite_h", _hermite),
    _polynomial(sp.laguerre, "laguerre LaguerreL", "laguerre_l", _laguerre),
)
