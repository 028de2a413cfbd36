"""Method S, its variants S_φ, and its repair for fractional powers."""

from dataclasses import dataclass
from typing import Any

import sympy as sp

from symaccel._limits import whole
from symaccel._printing import brief
from symaccel.algebra.recurrence import Recurrence
from symaccel.algebra.symbols import k, n
from symaccel.errors import InputError
from symaccel.methods.base import Averaging
from symaccel.series.reading import expression


def _traced(function: Any) -> sp.Expr:
    """The formula that a callable gives for symbols, if it gives the same for integers."""
    try:
        phi = expression(function(n, k), "phi")
        points = [(sp.Integer(i), sp.Integer(j)) for i in range(6) for j in range(1, 7)]
        gaps = (function(i, j) - phi.xreplace({n: i, k: j}) for i, j in points)
        if all(gap is sp.nan or sp.simplify(gap) == 0 or abs(gap) < 1e-12 for gap in gaps):
            return phi
    except TypeError:
        pass
    raise InputError(
        "phi(n, k) is called with SymPy symbols, and must give one formula. Use SymPy's functions "
        "in it, and sympy.Piecewise in place of 'if'."
    )


@dataclass(frozen=True, repr=False)
class Nowak(Averaging):
    """Nowak's weighted average of neighbouring sums.

    With no arguments this is method S, with φ = (n + 2k − 1)/(n + 1). `phi` is your own formula in
    n and k. `r` tunes the weights to terms with powers of n^(1/r), which slow S down.

    >>> import symaccel as sa
    >>> sa.Transform("(-1)^n/(n+1)", sa.Nowak("((n+3)/(n+1))^(k-1)")).phi(3)
    (n + 3)**2/(n + 1)**2
    """

    phi: Any = None
    r: int = 1

    def __post_init__(self) -> None:
        object.__setattr__(self, "r", whole(self.r, "r", 1, "r"))
        if self.phi is not None:
            if self.r != 1:
                raise InputError("Give phi or r, not both: r only chooses a phi.")
            plain = not callable(self.phi) or isinstance(self.phi, sp.Expr)
            object.__setattr__(
                self, "phi", expression(self.phi, "phi") if plain else _traced(self.phi)
            )

    @property
    def name(self) -> str:
        if self.phi is not None:
            return f"S(phi={brief(self.phi, 30)})"
        return "S" if self.r == 1 else f"S(r={self.r})"

    def _weights(self) -> Recurrence:
        # D^(k−1) decays like n^(−p), and the step cancels its leading term.
        p = 2 + (k - 2) * (1 + sp.Rational(1, self.r))
        p = p if self.r == 1 else sp.Min(p, 2 * k - 2)
        return Recurrence((), (("phi", (n + 1 + p) / (n + 1) if self.phi is None else self.phi),))
