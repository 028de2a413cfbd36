"""Sums of one sign: Euler–Maclaurin in Gregory's form, which needs differences, not derivatives.

Σ f(m) over m ≥ N is ∫ f from N to ∞, plus Σ Gⱼ₊₁ Δʲf(N), where x/log(1 + x) = Σ Gⱼ xʲ.
`derivations/bounds.md` bounds the remainder.
"""

import math
import operator
from collections.abc import Callable
from functools import cached_property

import sympy as sp
from flint import arb, arb_poly, ctx, fmpq

from symaccel.bounds.constants import value
from symaccel.bounds.monomials import ONE, exponential
from symaccel.bounds.regions import Shape
from symaccel.bounds.search import BITS
from symaccel.sums.summers import Piece, shown

from ..algebra.balls import Number, finite, log2, precision, widened
from ..bounds.monomials import LOGS
from ..bounds.search import Profile
from ..bounds.wide import INFINITE
from ..display.formulas import brief
from .quadrature import Integrand
from .summers import DIRECT_SAVING, PROVED_SLACK, VALUES_COST, Summand, afford, stretches

REACH = fmpq(
    47, 100
)  # below the sine of the wedge's angle: so much of n is the radius of a disc in it
PATIENCE = 300  # bits; the work grows so fast with them that a sum of 0 is soon given up
WAVE_REACH = 4.2  # times the order: with such discs, each order gains two bits on a slow wave
STRETCH_BITS = 40  # more bits, so that a box with a crude bound will do


def _gregory_coefficients(size: int) -> list[Number]:
    """G₁, G₂, …, by Newton's iteration for the inverse of log(1 + x)/x."""
    series, inverse, known = (
        arb_poly([arb((-1) ** j) / (j + 1) for j in range(size + 1)]),
        arb_poly([1]),
        1,
    )
    while known <= size:
        known = min(2 * known, size + 1)
        product = arb_poly((series * inverse).coeffs()[:known])
        inverse = arb_poly((inverse * (2 - product)).coeffs()[:known])
    return list(inverse.coeffs()[1:])


def _weights(order: int) -> list[Number]:
    """Σ Gⱼ₊₁ Δʲ over j < order, as the weights of the terms."""
    return list(arb_poly(_gregory_coefficients(order))(arb_poly([-1, 1])).coeffs())


def _radius(order: int, bits: float) -> int:
    """Where order!/radius^order is 2^(−bits)."""
    return math.ceil(2 ** ((math.lgamma(order + 1) / math.log(2) + bits) / order)) + 1


class Gregory:
    """For a summand whose ratio tends to exp(rate), which is 1 or near it."""

    def __init__(self, summand: Summand, rate: sp.Expr) -> None:
        self.summand, self.wedge = summand, summand.tight(Shape.WEDGE, PROVED_SLACK)
        self.angle, model = sp.im(rate), self.wedge.model  # of a slow wave
        with precision(BITS):
            self.most = model.sup(exponential(LOGS[0], sp.I * self.angle) if self.angle else ONE)
            # It does not apply to sin √n, which grows off the real axis.
            self.applies = finite(self.most if self.angle else model.sup(LOGS[0] ** -1))

    @cached_property
    def _profile(self) -> Profile:
        return Profile(self.summand.term, Shape.WEDGE)

    @cached_property
    def _scale(self) -> float:
        return self.summand.scale(2 * self.wedge.start)

    def _tail(self, first: int, order: int, integrand: Integrand) -> tuple[Number, arb]:
        """The integral from an index on, and a bound on the remainder of the formula."""
        k, reach = order + 1, arb(REACH * first)
        if not self.angle:
            error = self.most * arb.fac_ui(k) / reach**k * (1 + arb(first) / order)
            return integrand.beyond(first, self.wedge), error
        angle = value(self.angle)
        error = self.most * (abs(angle) + (k + 2) / reach) ** k * 5 * (k + 6) / angle**2
        return integrand.tilted(first, self.wedge, angle, self.most), error

    def _crossed(
        self,
        stop: int,
        order: int,
        spare: float,
        integrand: Integrand,
        correction: Callable[[int], Number],
    ) -> tuple[Number, int, arb]:
        """The sum before `stop`, its terms and its error. A long stretch is an integral too."""
        summand, margin = self.summand, _radius(order, spare)

        def size(low: int, high: int) -> arb:
            found = self._profile.size(low, high + order, margin + (high - low) // 2)
            return (
                found if log2(found * (high - low)) - spare < integrand.tolerance - 8 else INFINITE
            )

        total, used, error = arb(0), 0, arb(0)
        for run in stretches(summand.first, stop, 2 * margin, size):
            low, high = run[0].low, run[-1].high
            used += high - low if run[0].rough else 2 * order
            afford(used, ctx.prec // 2, DIRECT_SAVING)
            if run[0].rough:
                total += summand.added(low, high)
                continue
            total += correction(low) - correction(high)
            for part in run:
                width = part.high - part.low
                total += integrand.over(part.low, part.high, margin + width // 2, part.size)
                error += width * part.size * arb.fac_ui(order + 1) / arb(margin) ** (order + 1)
        return total, used, error

    def __call__(self, bits: int) -> Piece:
        summand = self.summand
        spare = bits + STRETCH_BITS + self.wedge.start.bit_length()
        spare += math.ceil(max(log2(self.most) - self._scale, 0))
        spare += math.ceil(-2 * log2(value(self.angle))) if self.angle else 0
        order = spare // 2 + 1
        reach = WAVE_REACH * (order + 3) if self.angle else _radius(order, spare)
        first = max(2 * self.wedge.start, math.ceil(reach / float(REACH)), summand.first)
        afford(order**2 / VALUES_COST, bits)
        integrand = Integrand(summand, self._scale - bits - 4)
        with precision(bits + 2 * order + 60 + 2 * first.bit_length()):
            weights = _weights(order)

            def correction(at: int) -> Number:
                return sum(map(operator.mul, weights, summand.values(at, order)))

            integral, beyond = self._tail(first, order, integrand)
            head, used, before = self._crossed(first, order, spare, integrand, correction)
            total = widened(head + correction(first) + integral, beyond + before)
            wave = f" exp(iθn), with θ = {brief(self.angle)}, times something" if self.angle else ""
            proof = (
                f"{summand.named()}: for {Shape.WEDGE.value.format(self.wedge.start)}, the term is"
                f"{wave} analytic and below {shown(self.most)}.",
                "So by Cauchy's bound, Euler–Maclaurin in Gregory's form, of order "
                f"k = {order} from N = {first}, is off by less than {shown(beyond + before)}. Its "
                "integral is enclosed by Gauss–Legendre quadrature with a bounded error, and the "
                "other terms are added up in ball arithmetic.",
            )
        used += order + integrand.nodes
        return Piece(total, "euler-maclaurin", used, proof, order, first, patience=PATIENCE)
