"""Gregory's formula, for smooth terms whose ratio tends to 1 or to a point near it.

It is the Euler–Maclaurin formula with differences for derivatives, so it needs only values. With
Gregory's coefficients x/log(1 + x) = Σ Gⱼ xʲ, the formula of order k is

    Σ f(m) over m ≥ N  =  ∫ f from N to ∞  +  Hₖ(N)  +  remainder,
    Hₖ(N) = G₁ f(N) + G₂ Δf(N) + … + Gₖ₋₁ Δᵏ⁻²f(N).

Theorems B12 to B14 of `derivations/bounds.md` bound the remainder. In the code, `order` is the
number of terms in Hₖ, which is k − 1. This is how Σ log(n)/n² is proved:

1. `Gregory.__init__` asks `bounds/` for a Taylor model at infinity in the sector |n| ≥ R,
   |arg n| ≤ 1/2. It shows that f is analytic there, and gives an M ≥ |f|.
2. The sector contains the disc of radius σx about each x ≥ 2R, so Cauchy's inequality bounds
   f⁽ᵏ⁾(x), and with it the remainder (`Gregory._tail`). `Gregory.__call__` chooses k and N so
   that this is negligible.
3. `Integrand` encloses the integral: here by series in 1/n, and in general by quadrature.
4. The terms before N (`_crossed`) and Hₖ(N) (`_correction`) are added in ball arithmetic, and
   the ball is widened by the bound on the remainder.
"""

import math
import operator
from functools import cached_property

import sympy as sp
from flint import arb, arb_poly, arb_series, ctx, fmpq

from symaccel.algebra.balls import Number, log2, precision, series_length, widened
from symaccel.bounds.constants import value
from symaccel.bounds.intervals import INFINITE
from symaccel.bounds.monomials import LOGS, ONE, exponential
from symaccel.bounds.refusals import Unbounded
from symaccel.bounds.regions import Shape
from symaccel.bounds.search import BITS
from symaccel.bounds.walk import BoundWalker
from symaccel.display.formulas import brief
from symaccel.display.sentences import Sentence
from symaccel.results.contribution import Contribution, shown
from symaccel.series.partial_sums import DIRECT_SAVING, VALUES_COST, afford
from symaccel.summation.algorithms.quadrature import Integrand
from symaccel.summation.summand import PROVED_SLACK, Summand, stepped_over, subdivided

# The σ of Theorem B13. It is below sin(1/2), so a disc of radius σx about x fits in the sector.
SIGMA = fmpq(47, 100)
PATIENCE = 300  # bits; the work grows so fast with them that a sum of 0 is soon given up
OSCILLATING_RADIUS = 4.2  # σN/(k + 2) is at least this, so that r < 1/4 in Theorem B14
MANY_BITS = 1000  # from here the weights cost more than the terms, so a lower order is quicker
INTERVAL_BITS = 40  # more bits, so that a box with a crude bound will do


def _gregory_coefficients(size: int) -> list[Number]:
    """Gregory's coefficients G₁, …, G_size, by FLINT's inverse of log(1 + x)/x."""
    with series_length(size + 1):
        inverse = 1 / arb_series([arb((-1) ** j) / (j + 1) for j in range(size + 1)])
    return list(inverse.coeffs()[1:])


def _weights(order: int) -> list[Number]:
    """The weights wᵢ with which Hₖ(m) = Σ wᵢ f(m + i), for k = order + 1."""
    return list(arb_poly(_gregory_coefficients(order))(arb_poly([-1, 1])).coeffs())


def _radius(order: int, bits: float) -> int:
    """A radius ρ for which order!/ρ^order is below 2^(−bits)."""
    return math.ceil(2 ** ((math.lgamma(order + 1) / math.log(2) + bits) / order)) + 1


def _correction(summand: Summand, weights: list[Number], at: int) -> Number:
    """The end correction Hₖ(m) of Gregory's formula, at the index m = `at`."""
    return sum(map(operator.mul, weights, summand.values(at, len(weights))))


def _crossed(
    integrand: Integrand, stop: int, weights: list[Number], spare: float
) -> tuple[Number, int, arb]:
    """The sum of the terms before `stop`, the number evaluated, and a bound on its error.

    A long interval [A, B) is summed as ∫ f + Hₖ(A) − Hₖ(B). If |f| ≤ M within ρ of [A, B + k − 1],
    Theorem B12 bounds the error by (B − A) M k!/ρᵏ, and ρ is chosen to make k!/ρᵏ about 2^(−spare).
    Where M is too large, as near a singularity, the terms are added up.
    """
    summand, order, k = integrand.summand, len(weights), len(weights) + 1
    rho = _radius(order, spare)

    def size(A: int, B: int) -> arb:
        M = summand.near_axis.size(A, B + k - 1, rho + (B - A) // 2)
        return M if log2(M * (B - A)) - spare < integrand.tolerance - 8 else INFINITE

    total, used, error = arb(0), 0, arb(0)
    for run in subdivided(summand.first, stop, 2 * rho, size):
        low, high = run[0].low, run[-1].high
        used += high - low if run[0].rough else 2 * order
        afford(used, ctx.prec // 2, DIRECT_SAVING)
        if run[0].rough:
            with precision(ctx.prec - 2 * order):  # only the differences cancel
                total += summand.added(low, high)
            continue
        total += _correction(summand, weights, low) - _correction(summand, weights, high)
        for A, B, M in ((interval.low, interval.high, interval.size) for interval in run):
            total += integrand.over(A, B, rho + (B - A) // 2, M)
            error += (B - A) * M * arb.fac_ui(k) / arb(rho) ** k
    return total, used, error


def gregory_before(summand: Summand, stop: int, bits: int) -> Contribution:
    """The sum of the terms before the index `stop`, with the error bound of Theorem B12."""
    spare = bits + INTERVAL_BITS + (stop - summand.first).bit_length()
    order = spare // 2 + 1
    afford(order**2 / VALUES_COST, bits)
    integrand = Integrand(summand.between_integers(), summand.scale(stop - 2) - bits - 4)
    with precision(bits + 2 * order + 60 + 2 * stop.bit_length()):
        total, used, error = _crossed(integrand, stop, _weights(order), spare)
        proof = stepped_over(summand, stop, error)
        total, used = widened(total, error), used + integrand.nodes
        return summand.contribution(
            total, "euler-maclaurin", used, proof, k=order + 1, N=stop, patience=PATIENCE
        )


def _how(by_series: bool, nodes: int) -> str:
    """The words of the certificate for the ways in which the integrals were enclosed."""
    quadrature = "Gauss–Legendre quadrature with a bounded error"
    if not by_series:
        return quadrature if nodes else "the integrals of the term's explicit bounds"
    series = "power series in 1/n, with Cauchy's bound on their remainders"
    return f"{series}, and by {quadrature}" if nodes else series


class Gregory:
    """Sums a series whose ratio tends to exp(rate), which is 1 or near it.

    The term is f(n) = exp(iθn) g(n), with the frequency θ = Im rate, which is usually 0. `sector`
    is its Taylor model in a sector, and `most` is the M of Theorems B13 and B14, a bound on |g|
    there. The constructor raises NoBound if it cannot establish these. The caller must have shown
    that the series converges.
    """

    def __init__(self, summand: Summand, rate: sp.Expr) -> None:
        summand = summand.between_integers()
        self.summand, self.theta = summand, sp.im(rate)
        oscillation = exponential(LOGS[0], sp.I * self.theta) if self.theta else ONE
        self.sector = summand.tight(
            Shape.SECTOR, PROVED_SLACK, oscillation if self.theta else LOGS[0] ** -1
        )
        with precision(BITS):
            self.most = self.sector.model.sup(oscillation)
            # The path of Theorem B16 leaves the real axis, and must stay on the bounded branch.
            walker = BoundWalker(self.sector.model.region, continuous=True)
            if self.theta and not walker.avoids_cuts(summand.term):
                raise Unbounded("may cross a branch cut off the real axis", summand.term)

    @cached_property
    def _scale(self) -> float:
        """The log₂ of the size of the terms, against which the bits are counted."""
        return self.summand.scale(2 * self.sector.start)

    def _tail(self, N: int, order: int, integrand: Integrand) -> tuple[Number, arb, bool]:
        """The integral from N to ∞, a bound on the remainder, and whether a series gave the first.

        For θ = 0, Theorem B13 gives the bound M k!/(σN)ᵏ (1 + N/(k − 1)). Otherwise Theorem B14
        gives 5M (k + 6) (|θ| + r)ᵏ/θ², where r = (k + 2)/(σN) must be at most 1/4. Both need N ≥
        2R.
        """
        k, M, sigma_N = order + 1, self.most, arb(SIGMA * N)
        if self.theta:
            theta, r = value(self.theta), (k + 2) / sigma_N
            error = M * (abs(theta) + r) ** k * 5 * (k + 6) / theta**2
            return integrand.tilted(N, self.sector, theta, M), error, False
        error = M * arb.fac_ui(k) / sigma_N**k * (1 + arb(N) / (k - 1))
        if (integral := integrand.by_series(N)) is not None:
            return integral, error, True
        return integrand.beyond(N, self.sector), error, False

    def __call__(self, bits: int) -> Contribution:
        """The sum to about so many bits, with k and N chosen to meet the hypotheses of `_tail`.

        The remainder is about M k!/ρᵏ for the radius ρ = σN. So `spare`, the bits that k!/ρᵏ must
        supply, counts those that are wanted and those by which M exceeds the terms. The order is a
        fixed share of them, and ρ and N follow from the order.
        """
        summand = self.summand
        spare = bits + INTERVAL_BITS + self.sector.start.bit_length()
        spare += math.ceil(max(log2(self.most) - self._scale, 0))
        spare += math.ceil(-2 * log2(value(self.theta))) if self.theta else 0
        order = spare // (2 if self.theta or bits < MANY_BITS else 4) + 1
        rho = OSCILLATING_RADIUS * (order + 3) if self.theta else _radius(order, spare)
        N = max(2 * self.sector.start, math.ceil(rho / float(SIGMA)), summand.first)
        afford(order**2 / VALUES_COST, bits)
        integrand = Integrand(summand, self._scale - bits - 4)
        with precision(bits + 2 * order + 60 + 2 * N.bit_length()):
            weights = _weights(order)
            integral, tail_error, by_series = self._tail(N, order, integrand)
            head, used, head_error = _crossed(integrand, N, weights, spare)
            error = tail_error + head_error
            total = widened(head + _correction(summand, weights, N) + integral, error)
            factor = (
                f" exp(iθn), with θ = {brief(self.theta)}, times something" if self.theta else ""
            )
            proof = (
                Sentence(
                    summand.named(),
                    f": for {Shape.SECTOR.value.format(self.sector.start)}, the term is{factor} "
                    f"analytic and below {shown(self.most)}.",
                ),
                "So by Cauchy's bound, Euler–Maclaurin in Gregory's form, of order "
                f"k = {order + 1} from N = {N}, is off by less than {shown(error)}. "
                f"Its integral is enclosed by {_how(by_series, integrand.nodes)}, and the other "
                "terms are added up in ball arithmetic.",
            )
        used += order + integrand.nodes
        return summand.contribution(
            total, "euler-maclaurin", used, *proof, k=order + 1, N=N, patience=PATIENCE
        )
