"""The integral in Gregory's formula, by FLINT's adaptive Gauss–Legendre quadrature.

The error of a Gauss–Legendre rule follows from a bound on the integrand in an ellipse about the
path (Theorem B15 of `derivations/bounds.md`). So FLINT is given the term's values at the nodes, and
on its ellipses only the bound from a Taylor model. An integral to ∞ is taken in u = log n, and far
out the model itself is integrated (Theorem B8). FLINT's algorithm is that of F. Johansson,
Numerical integration in arbitrary-precision ball arithmetic, arXiv:1802.07942.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from functools import partial

import sympy as sp
from flint import acb, arb, ctx

from symaccel.algebra.balls import (
    Number,
    ball,
    finite,
    log2,
    precision,
    radius,
    real_if_exactly,
    widened,
)
from symaccel.bounds import intervals
from symaccel.bounds.constants import is_exact, value
from symaccel.bounds.intervals import INFINITE
from symaccel.bounds.monomials import LOGS
from symaccel.bounds.refusals import NoBound
from symaccel.bounds.regions import FarRegion, Shape
from symaccel.bounds.search import BITS, Bound
from symaccel.bounds.taylor_model import TaylorModel
from symaccel.errors import ConvergenceError
from symaccel.functions.evaluate import evaluator
from symaccel.summation.algorithms.series_integral import integral_by_series
from symaccel.summation.summand import Summand

MOST_NODES = 300_000  # some tens of seconds
SHORT_WAY = 150  # a quadrature up to this log n is cheap
TAIL_TERMS = 4  # exact terms of the model. Each is integrated exactly, and shortens the path.
DOUBLINGS = 9  # of the precision at a node, where the term cancels
PSI = 0.4  # the |ψ| of Theorem B16, in radians; it must be less than the sector's 1/2


class Integrand:
    """A term as a function between the integers, and balls that contain its integrals.

    Each ball aims at a radius of 2^tolerance. `nodes` counts the evaluations, for the report of the
    work done.
    """

    def __init__(self, summand: Summand, tolerance: float) -> None:
        self.summand, self.tolerance, self.nodes = summand, tolerance, 0
        self._evaluate = evaluator(summand.term)

    def _at(self, t: Number, in_logs: bool, tolerance: float) -> Number:
        """The integrand at the node t, within 2^tolerance. If `in_logs`, it is eᵗ f(eᵗ).

        The precision is doubled as needed, since far out the term may cancel far more than the sum
        does.
        """
        self.nodes += 1
        for doubling in range(DOUBLINGS):
            with precision(ctx.prec << doubling):
                x = t.exp().mid() if in_logs else t
                found = ball(self._evaluate([x])[0]) * (x if in_logs else 1)
                if finite(found) and log2(radius(found)) < tolerance:
                    return found
        raise ConvergenceError("The term cannot be evaluated far enough out to integrate its tail.")

    def _integral(
        self, ends: tuple[Number, Number], size: Callable[[acb], arb], steepest: arb, in_logs: bool
    ) -> Number:
        """The integral along the segment between `ends`, by Theorem B15.

        `size` gives the M of the theorem on a complex ball, and is infinite unless the integrand is
        analytic there. `steepest` is its M′/η, a bound on the derivative, which covers the error of
        evaluating at the midpoint of a node's ball.
        """
        length = abs(ends[1] - ends[0])
        spare = max(math.ceil(log2(length * (abs(ends[1]) + 1))), 0) + 30
        bits = max(math.ceil(log2(steepest) - self.tolerance), 30) + spare
        each = self.tolerance - log2(length) - 4
        raised: list[BaseException] = []  # FLINT cannot pass an exception on

        def integrand(t: acb, analytic: bool) -> Number:
            try:
                if raised:
                    return acb(0)
                if analytic or log2(t.rad()) > -bits / 2:
                    with precision(BITS + spare):
                        return intervals.disc(size(t))
                found = self._at(real_if_exactly(t.mid()), in_logs, each)
                return found + intervals.disc(steepest * (t.rad() + arb(2) ** (4 - bits)))
            except BaseException as error:
                raised.append(error)
                return acb(0)

        with precision(bits):
            goal = arb(2) ** math.floor(self.tolerance - 8)
            found = acb.integral(
                integrand,
                *ends,
                rel_tol=arb(2) ** -bits,
                abs_tol=goal,
                eval_limit=MOST_NODES,
                depth_limit=4 * bits,
            )
        if raised:
            raise raised[0]
        return found

    def over(self, A: int, B: int, rho: int, M: arb) -> Number:
        """The integral over [A, B], within ρ ≥ 1 of which the term is analytic and at most M."""
        if M.is_zero():
            return M
        box = acb(intervals.hull(arb(A - rho + 1), arb(B + rho - 1)), arb(0, rho - 1))
        ends = (arb(A), arb(B))
        return self._integral(ends, lambda t: M if box.contains(t) else INFINITE, M, False)

    def by_series(self, first: int) -> Number | None:
        """The integral from `first` to ∞ by Theorem B18, or None if the term has no such series."""
        with precision(math.ceil(max(self.summand.scale(first) - self.tolerance, 0)) + 100):
            return integral_by_series(self.summand.term, first, self.tolerance)

    def beyond(self, N: int, sector: Bound) -> Number:
        """The integral from N to ∞, by quadrature over [u₀, u₁] in u = log n, and `_far_tail`.

        The model in the sector bounds the term for |Im u| < 1/2. One on the spiral allows far
        larger ellipses, and so fewer nodes. But it bounds only a nearby function, for which Theorem
        B17 adds 2^(2−b) M (u₁ − u₀) to the error. The larger 2^(3−b) M u₁ is used here.
        """
        model, u0 = sector.model, arb(N).log()
        with precision(BITS):
            steepest = 20 * model.sup(LOGS[0] ** -1)  # by Cauchy's bound, on discs of radius 1/20
        u1, tail = self._far_tail(u0)
        if u1 is u0:
            return tail
        b = max(math.ceil(log2(steepest * u1) - self.tolerance), 0) + 30
        with suppress(NoBound):
            spiral = self.summand.bound(Shape.SPIRAL, least=N // 4 * 3, bits=b)
            with precision(BITS):
                M = TaylorModel(spiral.model.region.axis, spiral.model.terms).sup(LOGS[0] ** -1)
            if spiral.start < N and finite(M):
                model, tail = spiral.model, widened(tail, 8 * M * u1 / arb(2) ** b)
        return tail + self._integral((u0, u1), partial(_size, model), steepest, True)

    def _far_tail(self, start: arb) -> tuple[arb, Number]:
        """A u₁ ≥ `start` from which Theorem B8 meets the tolerance, and the integral from exp u₁.

        Each term of the Taylor model on the ray is integrated exactly if it can be, and is
        otherwise bounded. A special function has long exact coefficients, which cost more than a
        longer quadrature. So for that, the leading term is tried alone first.
        """
        calls = self.summand.term.atoms(sp.Function)
        special = not all(isinstance(x, sp.log | sp.exp) for x in calls)
        found = self._tail_by(self.summand.ray, start, math.log2(SHORT_WAY)) if special else None
        found = found or self._tail_by(
            self.summand.bound(Shape.RAY, TAIL_TERMS), start, ctx.prec * 20
        )
        if found is None:
            raise ConvergenceError(
                "The series converges, but too slowly for its tail to be summed."
            )
        return found

    def _tail_by(self, found: Bound, start: arb, most: float) -> tuple[arb, Number] | None:
        """The same by one model, or None if log₂ u₁ would have to reach `most`."""
        end = start if found.start < start.exp() else arb(found.start).log().upper()
        while log2(end) < most:
            ray, tail = FarRegion(Shape.RAY, end), arb(0)
            for m, c in found.model.terms:
                area, exact = ray.integral(m)
                if exact and (is_exact(c) or m.is_real):
                    tail += value(c) * area
                else:
                    tail = widened(acb(tail), value(c) * ray.integral(m.modulus)[0])
            if log2(radius(tail)) < self.tolerance:
                return end, tail
            end = (end * (1.25 if end < 1000 else 16)).upper()
        return None

    def tilted(self, N: int, sector: Bound, theta: arb, M: arb) -> Number:
        """The integral from N to ∞ of exp(iθn) g(n), where g → 0 and |g| ≤ M in the sector.

        The path is turned onto the ray arg n = ±ψ, on which the oscillating factor decays like
        exp(−κ|n|), with κ = |θ| sin ψ. It ends at an |n| ≥ X, and by Theorem B16 the remainder from
        X is at most M exp(−κX)/κ.
        """
        start, kappa = arb(N).log(), abs(theta) * arb(PSI).sin()
        X = ((M / kappa).log().max(0) + max(-self.tolerance, 0)) / kappa
        corner = acb(start + 1, PSI if theta > 0 else -PSI)
        end = acb(X.log().max(start + 2).upper(), corner.imag)
        remainder = M * (-kappa * end.real.exp()).exp() / kappa
        steepest = 40 * M * end.real.exp() * (abs(theta) * N).exp()
        size = partial(_size, sector.model)
        legs = (
            self._integral(leg, size, steepest, True) for leg in ((start, corner), (corner, end))
        )
        return widened(sum(legs), remainder)


def _size(model: TaylorModel, u: Number) -> arb:
    """A bound on |n f(n)| where log n is in the ball u, or ∞ outside the model's region."""
    region = model.region
    if not (isinstance(region, FarRegion) and region.holds(u)):
        return INFINITE
    return (model * model.like(sp.S.One, LOGS[0])).size_at(u)
