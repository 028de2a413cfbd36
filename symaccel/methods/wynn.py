"""Wynn's epsilon algorithm."""

from dataclasses import dataclass
from typing import ClassVar

import sympy as sp

from symaccel.algebra.recurrence import Recurrence
from symaccel.algebra.symbols import n
from symaccel.methods.base import Method, s

odd = sp.Function("epsilon")


@dataclass(frozen=True, repr=False)
class Wynn(Method):
    """Wynn's epsilon algorithm: exact if s − sₙ is a sum of k geometric sequences.

    Order k is the column ε₂ₖ, and takes 2k + 1 terms. It gives Shanks's transformation, and Padé
    approximants for a power series. P. Wynn, MTAC 10 (1956). Numeric only.

    >>> import symaccel as sa
    >>> sa.Transform("2^-n + (-3)^-n", sa.Wynn()).table(2, digits=None)[2, 0]
    11/4
    """

    _stride: ClassVar[int] = 2

    def _recurrence(self) -> Recurrence:
        step = tuple(
            (f.__name__, f(n + 1) + 1 / (g(n + 1) - g(n))) for f, g in ((odd, s), (s, odd))
        )
        return Recurrence((("epsilon", sp.S.Zero),), step)
