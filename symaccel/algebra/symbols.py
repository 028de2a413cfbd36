"""The symbols that recurrences and results are written in."""

from collections.abc import Sequence
from typing import Any

import sympy as sp
from sympy.printing.printer import Printer

n = sp.Symbol("n")
"""The SymPy symbol of the index, in which closed forms and expansions are written.

It has no assumptions, so it equals ``sympy.Symbol("n")``. In a transform it counts terms from 0,
whatever the first index of the series is.
"""
k = sp.Symbol("k")
"""The SymPy symbol of the order of a transformation, as in the weight φ of a `Nowak`.

It has no assumptions, so it equals ``sympy.Symbol("k")``.
"""

LOG = sp.Dummy("log_n", positive=True)  # log n, as a generator of the coefficients of a series
CALLS = (sp.Function, sp.Max, sp.Min)  # SymPy's Max and Min are no Functions
_INTEGER = sp.Dummy("n", integer=True)
_NATURAL = sp.Dummy("n", integer=True, nonnegative=True)


class Formal(sp.Function):  # type: ignore[misc]
    """A function that has no value, and no relation to others but through its derivative."""


def slope_of(z: sp.Expr) -> sp.Expr:
    """Differentiate a polynomial in n. Any other derivative stays undone, and so has n in it.

    A constant slope thus shows that z is linear. That of atan(tan n) would not, since it jumps.
    """
    return z.diff(n) if z.is_polynomial(n) or not z.has(n) else sp.Derivative(z, n)


def _simpler_sign(sign: sp.Expr) -> sp.Expr:
    """Write (−1)^p(n) with a linear exponent of the same parity, as (−1)ⁿ for (−1)^(n²)."""
    exponent = sign.exp
    if exponent.free_symbols != {n} or not exponent.is_polynomial(n) or exponent.diff(n, 2) == 0:
        return sign
    values = [exponent.subs(n, i) for i in range(sp.degree(exponent, n) + 1)]
    slope = values[1] - values[0]
    if slope.is_Integer and all((y - values[0] - slope * i).is_even for i, y in enumerate(values)):
        return (-1) ** values[0] * (-1) ** (slope % 2 * n)
    return sign


def at_integers(expr: sp.Expr, from_zero: bool = False) -> sp.Expr:
    """Simplify the expression for integer n: cos(πn) becomes (−1)ⁿ.

    With `from_zero`, the result need only hold for n ≥ 0.
    """
    index = _NATURAL if from_zero else _INTEGER

    def tidy(node: sp.Expr) -> sp.Expr:
        node = _simpler_sign(node) if node.is_Pow else node.func(sp.expand(node.args[0]))
        return node.xreplace({n: index}).xreplace({index: n})

    def periodic(node: sp.Expr) -> bool:
        if node.is_Pow:
            return bool(node.base == -1 and node.exp != n and node.exp.has(n))
        return isinstance(node, sp.sin | sp.cos | sp.exp) and node.has(sp.pi) and node.has(n)

    return expr.replace(periodic, tidy)


def on_parity(formula: sp.Expr, odd: int) -> sp.Expr:
    """Return the formula as it reads for even n, or with `odd`, for odd n."""
    formula = at_integers(formula)
    signs = (p for p in formula.atoms(sp.Pow) if p.base == -1 and slope_of(p.exp).is_Integer)
    return formula.xreplace({p: p.subs(n, odd) for p in signs})


class Summed(sp.Function):  # type: ignore[misc]
    """A named constant, whose digits come from a series, an integral or a recurrence.

    Many of them are slow to get.
    """

    is_commutative = True
    NUMBER_AT = 2  # the argument that holds the number in its name

    @property
    def stays_real(self) -> bool:
        """Whether it is known to be real, for real values of the parameters."""
        raise NotImplementedError

    @property
    def symbol(self) -> sp.Symbol:
        """Its name."""
        return sp.Symbol(f"C{self.args[self.NUMBER_AT] or ''}")

    def numbered(self, number: int) -> "Summed":
        """Return the same constant under the name with this number."""
        place = self.NUMBER_AT
        return type(self)(*self.args[:place], number, *self.args[place + 1 :])

    @property
    def is_number(self) -> bool:
        return not self.free_symbols

    @property
    def is_comparable(self) -> bool:
        """Say no, since SymPy would compute the value to find out, and may fail."""
        return False

    def _eval_is_extended_real(self) -> bool | None:
        return (self.is_number and self.stays_real) or None

    def _eval_derivative(self, symbol: sp.Symbol) -> sp.Expr | None:
        return None if symbol in self.free_symbols else sp.S.Zero

    def _sympystr(self, printer: Printer) -> str:
        return str(self.symbol.name)

    def _latex(self, printer: Printer, exp: str | None = None) -> str:
        name = str(printer.doprint(self.symbol))
        return name if exp is None else f"{name}^{{{exp}}}"


class Tabulated(sp.Function):  # type: ignore[misc]
    """A sequence that computes its own values. Its first argument is the index."""

    is_commutative = True

    def values(self, indices: Sequence[Any]) -> Sequence[Any]:
        """Return its members at these indices, exactly or as balls at the working precision."""
        raise NotImplementedError
