"""The field of exact coefficients: a `Ring` that takes formulas, tests for 0, and differentiates.

The zero test has three answers, since in general it is undecidable (D. Richardson, J. Symbolic
Logic 33, 1968). The module `zero` has its numerical and algebraic parts.
"""

from functools import cached_property

import sympy as sp
from flint import acb, fmpq, fmpq_mpoly
from sympy.functions.elementary.hyperbolic import HyperbolicFunction
from sympy.functions.elementary.trigonometric import TrigonometricFunction

from symaccel.algebra.rational import RationalField
from symaccel.algebra.rationals import to_fmpq
from symaccel.algebra.ring import Crowded, Ring, Scalar
from symaccel.algebra.sizes import room_for
from symaccel.algebra.symbols import LOG
from symaccel.algebra.zero import (
    FIRST_BITS,
    LAST_BITS,
    QUICK_BITS,
    UNKNOWNS,
    CannotTell,
    SamplePoint,
    algebraic_zero,
)

SIMPLIFIABLE = 200  # terms; SymPy's simplify takes minutes on more
_BY_EXPONENTIALS = (TrigonometricFunction, HyperbolicFunction)


class Field(Ring):
    """A differential field, whose generators may depend on `variable`.

    For the coefficients of a series in n, that variable is log n.
    """

    def __init__(self, size: int = 16, variable: sp.Symbol = LOG) -> None:
        super().__init__(size)
        self.variable = variable
        self.varying: set[int] = set()
        self._point = SamplePoint(self)
        self._scalars: dict[sp.Expr, Scalar] = {}
        self._samples: dict[sp.Expr, acb] = {}
        self._rationals: dict[int, fmpq | None] = {}
        self._slopes: dict[int, Scalar] = {}

    def _new(self, meaning: sp.Expr) -> int:
        index = super()._new(meaning)
        if meaning.has(self.variable):
            self.varying.add(index)
        return index

    @cached_property
    def _fractions(self) -> RationalField:
        return RationalField(self)

    def scalar(self, expr: sp.Expr) -> Scalar:
        """Convert a formula to an element, and add a generator for each part that is new."""
        if expr.is_Rational:
            return to_fmpq(expr)
        if expr not in self._scalars:
            self._scalars[expr] = self._fractions.lift(expr).scalar()
        return self._scalars[expr]

    def varies(self, value: Scalar) -> bool:
        """Tell whether the element depends on the variable."""
        return bool(self.varying and self.used(value) & self.varying)

    def derivative(self, value: Scalar) -> Scalar:
        """Differentiate with respect to the variable, by the chain rule on the generators."""
        total = fmpq(0)
        for index in self.used(value) & self.varying:
            total += value.derivative(index) * self._slope(index)
        return self.reduce(total)

    def _slope(self, index: int) -> Scalar:
        """Return the derivative of one generator."""
        if index not in self._slopes:
            if index in self._inverted:
                slope = -(self.gens[index] ** 2) * self.derivative(self._inverted[index])
            else:
                slope = self.scalar(self.meaning[index].diff(self.variable))
            self._slopes[index] = slope
        return self._slopes[index]

    def is_zero(self, value: Scalar) -> bool:
        """Tell whether the value is 0 for all values of the parameters, or raise CannotTell."""
        answer = self.zero(value)
        if answer is None:
            raise CannotTell(self.expression(value))
        return answer

    def equal(self, a: sp.Expr, b: sp.Expr) -> bool:
        """Tell whether two formulas are equal. The ball of each is kept, and tells most apart."""
        for x in (x for x in (a, b) if x not in self._samples):
            self._samples[x] = acb(self._point.value(self.one * self.scalar(x), FIRST_BITS))
        left, right = self._samples[a], self._samples[b]
        if left.is_finite() and right.is_finite() and not left.overlaps(right):
            return False
        return self.is_zero(self.scalar(a) - self.scalar(b))

    def zero(self, value: Scalar, rewrite: bool = True) -> bool | None:
        """Tell whether the value is 0 for all values of the parameters, or return None.

        The tests run from cheap to dear. Independent generators give 0 only if it is written as 0.
        A ball that excludes 0 shows that it is not 0. Algebraic numbers are decided by a root
        bound. Last, with `rewrite`, the formula is put in a canonical form or simplified.
        """
        if isinstance(value, fmpq):
            return bool(value == 0)
        if self._inverted and self._is_nonzero_somewhere(value):
            return False
        if self.relations:
            value, _ = self.fraction(value)
        if value.is_zero() or self._independent(self.used(value)):
            return bool(value.is_zero())
        if any(self._point.show_nonzero(value, bits) for bits in (FIRST_BITS, QUICK_BITS)):
            return False
        others = {i for i in self.used(value) if self.algebraic_relations(self.gens[i]) is None}
        if all(algebraic_zero(c, self._point) for c in self.collected(value, others)):
            return True
        if not rewrite:
            return None
        expr = self.polynomial(value)
        if (canonical := _zero(_canonical(expr), rewrite=False)) is not None:
            return canonical
        if self._point.show_nonzero(value, LAST_BITS):
            return False
        return True if len(value) < SIMPLIFIABLE and sp.simplify(expr) == 0 else None

    def _is_nonzero_somewhere(self, value: fmpq_mpoly) -> bool:
        """Try a rational function of independent generators at a point. False proves nothing.

        That is far quicker than clearing its denominators.
        """
        for index in list(self.meaning)[len(self._rationals) :]:
            self._rationals[index] = self._rational_for(index)
        point = [self._rationals.get(i) for i in range(len(self.gens))]
        if any(point[i] is None for i in self.used(value)):
            return False
        return bool(value(*(x or 0 for x in point)) != 0)

    def _rational_for(self, index: int) -> fmpq | None:
        """Choose a value for a parameter, its exponential or e, and derive that of an inverse."""
        if index in self._inverted:
            factor = self._inverted[index]
            if any(self._rationals[i] is None for i in self.used(factor)):
                return None
            below = factor(*(self._rationals.get(i) or 0 for i in range(len(self.gens))))
            return 1 / below if below else None
        x = self.meaning[index]
        free = x == sp.E or (x.args[0] if isinstance(x, sp.exp) else x).is_Symbol
        return fmpq(7 + 4 * len(self._rationals)) if free and index not in self._roots else None

    def _independent(self, indices: set[int]) -> bool:
        """Tell whether the generators are known to have no relation but those of the ring."""
        meanings = [self.meaning[i] for i in indices]
        constants = {x for x in meanings if not isinstance(x, (sp.Symbol, *UNKNOWNS))} - {sp.I}
        return constants <= {sp.pi} or constants <= {sp.E}


def _canonical(expr: sp.Expr) -> sp.Expr:
    """Write sin and cos as exponentials, logarithms of products as sums, and Γ(z+1) as z Γ(z)."""
    expr = expr.xreplace({sp.GoldenRatio: (1 + sp.sqrt(5)) / 2})
    expr = expr.replace(lambda e: isinstance(e, _BY_EXPONENTIALS), lambda e: e.rewrite(sp.exp))
    return sp.expand_log(sp.expand_func(expr))


def _zero(expr: sp.Expr, rewrite: bool) -> bool | None:
    field = Field(3 * room_for(expr) + 8)
    try:
        return field.zero(RationalField(field).lift(expr).fraction()[0], rewrite)
    except (CannotTell, Crowded, ZeroDivisionError):
        return None


def zero(expr: sp.Expr) -> bool | None:
    """Tell whether a formula is 0 for all values of its symbols. None means "cannot tell"."""
    return bool(expr == 0) if expr.is_Rational else _zero(expr, rewrite=True)
