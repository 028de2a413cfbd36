"""Finds how far out a Taylor model at infinity begins, and bounds the formula before that.

A walk fails if its region contains a singularity, or if an asymptotic series is not yet accurate
there. It is then repeated further out, with bisection on the logarithm of the start. Before the
start, boxes about intervals of the real axis give the M of Theorems B11 and B12 of
`derivations/bounds.md`.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import TypeVar

import sympy as sp
from flint import acb, arb

from symaccel.algebra.balls import Number, finite, log2, precision
from symaccel.bounds import intervals
from symaccel.bounds.intervals import INFINITE
from symaccel.bounds.monomials import ONE, Monomial
from symaccel.bounds.refusals import NoBound, NotYet
from symaccel.bounds.regions import Box, FarRegion, Shape
from symaccel.bounds.taylor_model import TaylorModel
from symaccel.bounds.walk import BoundWalker

T = TypeVar("T")
BITS = 128  # of the balls in a bound
FIRST = 4  # from here, log log n is positive
FARTHEST = 960  # log₂ of the latest start that is tried
SOON = 1024  # a factor whose model begins by here needs no boxes


@dataclass(frozen=True)
class Bound:
    """A Taylor model that holds from |n| = `start` on. The theorems call that start R."""

    start: int
    model: TaylorModel


def far(shape: Shape, start: int, bits: int = 0, trusting: bool = False) -> FarRegion:
    """The region of this shape that begins at |n| = `start`."""
    return FarRegion(shape, arb(start).log().lower(), bits, trusting)


def earliest(
    work: Callable[[BoundWalker], T],
    shape: Shape,
    least: int,
    bits: int = 0,
    trusting: bool = False,
    continuous: bool = False,
) -> tuple[int, T]:
    """The least start at which `work` succeeds, to a factor of 2 or 4, and its result there.

    `work` is given a walker, and raises NotYet to ask for a later start. That is passed on if even
    2^FARTHEST times `least` is too early.
    """
    least = max(least, FIRST)

    def attempt(doublings: int) -> tuple[int, T]:
        with precision(BITS + doublings // 16 * 16):  # attempts share their constants' balls
            region = far(shape, least << doublings, bits, trusting)
            return least << doublings, work(BoundWalker(region, continuous))

    for low in (0, 2):
        with suppress(NotYet):
            return attempt(low)
    for high in (4, 8):
        with suppress(NotYet):
            best = attempt(high)
            break
        low = high
    else:
        high, best = FARTHEST, attempt(FARTHEST)
    while high - low > 1:
        middle = min(2 * low, (low + high) // 2)
        try:
            high, best = middle, attempt(middle)
        except NotYet:
            low = middle
    return best


def bound(formula: sp.Expr, shape: Shape, least: int, depth: int = 0) -> Bound:
    """The formula's Taylor model, from as early as it holds. It may raise NoBound."""
    return Bound(*earliest(lambda walker: walker.lift(formula, depth), shape, least))


class LocalBounds:
    """Bounds on a formula in boxes near the real axis, also before its Taylor model begins.

    The factors whose models begin early share one model, since ball arithmetic in a box would lose
    what cancels between them. The others are bounded box by box. Bounds with a margin are on the
    formula divided by the monomial `over`.
    """

    def __init__(
        self, formula: sp.Expr, shape: Shape, over: Monomial = ONE, continuous: bool = False
    ) -> None:
        early, self.late, self.formula = sp.S.One, sp.S.One, formula
        self.continuous = continuous
        with precision(BITS):
            self.region = far(shape, SOON)
            walker = BoundWalker(self.region, continuous)
            for factor in sp.Mul.make_args(formula):
                try:
                    walker.lift(factor)
                    early *= factor
                except NoBound:
                    self.late *= factor
            model = walker.lift(early)
            self.model = model * model.like(sp.S.One, over**-1)

    def size(self, low: int, high: int, margin: int = 0) -> arb:
        """An upper bound on the modulus within `margin` of [low, high]. It may be infinite.

        If it is finite and the margin is positive, the formula is analytic there.
        """
        with precision(BITS + 2 * abs(high).bit_length()):
            box = intervals.hull(arb(low - margin), arb(high + margin))
            box = acb(box, arb(0, margin)) if margin else box
            u = intervals.log(box)
            if not finite(u) or not self.region.holds(u):
                return INFINITE if margin else self._in_box(self.formula, box)
            found = self.model.size_at(u) * self._in_box(self.late, box)
            return found if margin else min(found, self._in_box(self.formula, box), key=log2)

    def _in_box(self, formula: sp.Expr, box: Number) -> arb:
        try:
            return BoundWalker(Box(box), self.continuous).lift(formula).range().abs_upper()
        except NoBound:
            return INFINITE
