"""Gives the asymptotic engine the values of its named constants, through its one hook."""

import math

import sympy as sp
from mpmath import mpc, mpf

from symaccel._limits import limit
from symaccel.api.nsum import nsum
from symaccel.asymptotics.sum_constants import SUM_EVALUATORS
from symaccel.display.formulas import brief
from symaccel.errors import ConvergenceError, UnsupportedError
from symaccel.summation.constants import partial_sum_constant

STRIDE = 25  # digits; SymPy asks again and again for a few more, and one sum serves all those


class _NoValue(ConvergenceError, ValueError):
    """SymPy asks for a value whenever it wants a sign, and does without one after a ValueError."""


def constant_value(term: sp.Expr, start: int, digits: int) -> mpf | mpc:
    """The constant in the expansion of the partial sums of a term from `start`, to `digits`."""
    found = _remembered(term, start, math.ceil(digits / STRIDE) * STRIDE, limit("sum_terms"))
    if isinstance(found, str):
        raise _NoValue(
            f"Cannot give the value of the constant in the partial sums of {brief(term)}. "
            f"For the series that adds up to it: {found}"
        )
    if isinstance(found, mpc) and abs(found.imag) < abs(found.real) / mpf(10) ** digits:
        return found.real  # the other part is below the digits, and may be all noise
    return found


SUM_EVALUATORS.append(constant_value)


@sp.cacheit  # type: ignore[untyped-decorator]
def _remembered(term: sp.Expr, start: int, digits: int, most_terms: int) -> mpf | mpc | str:
    """The value, or why there is none within the limit on terms."""
    try:
        return partial_sum_constant(term, start, digits, nsum)
    except (ConvergenceError, UnsupportedError) as error:
        return str(error)
