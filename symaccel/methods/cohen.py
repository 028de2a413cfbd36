"""The method of Cohen, Rodriguez Villegas and Zagier."""

from dataclasses import dataclass

import sympy as sp
from flint import fmpz_poly

from symaccel.algebra.recurrence import Recurrence
from symaccel.algebra.symbols import k, n
from symaccel.methods.base import Method, s

p, before, after = map(sp.Function, ("p", "u", "w"))


class chebyshev_at_3(sp.Function):  # type: ignore[misc]
    """Tₖ(3). SymPy's own takes seconds at a high order."""

    @classmethod
    def eval(cls, order: sp.Expr) -> sp.Expr | None:
        return sp.Integer(int(fmpz_poly.chebyshev_t(int(order))(3))) if order.is_Integer else None


@dataclass(frozen=True, repr=False)
class Cohen(Method):
    """An average of sₙ, …, sₙ₊ₖ with Chebyshev weights, whatever the terms are.

    It gains 0.77 digits a term on smooth alternating series. H. Cohen, F. Rodriguez Villegas and
    D. Zagier, Experiment. Math. 9 (2000), Algorithm 1.

    >>> import symaccel as sa
    >>> sa.Transform("(-1)^n/(n+1)", sa.Cohen()).table(8, digits=7)[8, 0]
    mpf('0.693147...')
    """

    def _recurrence(self) -> Recurrence:
        # p is Tₖ(1 + 2E) applied to the sums, where E is the shift; u starts as T₋₁ = T₁.
        start = (("p", s(n)), ("u", s(n) + 2 * s(n + 1)))
        chebyshev = (("w", 2 * p(n) + 4 * p(n + 1) - before(n)), ("u", p(n)), ("p", after(n)))
        return Recurrence(start, (*chebyshev, ("s", p(n) / chebyshev_at_3(k))))
