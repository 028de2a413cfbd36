"""The Chebyshev sum of terms aₙ = zⁿ f(n), where z is not in [1, ∞), and f is smooth.

With Tₖ(1 + 2y) = Σ cⱼ yʲ and y = −1/z, the Chebyshev sum of order k from the index m is

    Cₖ(m) = Σ cⱼ yʲ (aₘ + … + aₘ₊ⱼ) / Tₖ(1 − 2/z).

It approximates the tail from m with an error that falls like 1/|Tₖ(1 − 2/z)|. For z = −1 it is
Algorithm 1 of H. Cohen, F. Rodriguez Villegas and D. Zagier, Experiment. Math. 9 (2000). Theorem
B10 of `derivations/bounds.md` bounds the error of a tail from a bound on f in a half-plane, and
Theorem B11 that of a long interval from a bound near it. Without a bound in a half-plane, the error
of the tail is an estimate.
"""

import cmath
import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import sympy as sp
from flint import acb, arb, ctx, fmpq

from symaccel._progress import track
from symaccel.algebra.balls import Number, ball, finite, log2, midpoint, precision, widened
from symaccel.algebra.rationals import to_fmpq, to_fraction
from symaccel.bounds.constants import sign, value
from symaccel.bounds.intervals import INFINITE
from symaccel.bounds.monomials import LOGS, Monomial, exponential
from symaccel.bounds.refusals import NoBound
from symaccel.bounds.regions import Shape
from symaccel.bounds.search import BITS, LocalBounds, far
from symaccel.display.characters import raised
from symaccel.display.formulas import brief
from symaccel.display.sentences import Sentence
from symaccel.methods.cohen import chebyshev, chebyshev_split
from symaccel.results.contribution import Contribution, no_proof, shown
from symaccel.series.partial_sums import DIRECT_SAVING, afford
from symaccel.summation.algorithms.hypergeometric import Recurrent, recurrent
from symaccel.summation.summand import PROVED_SLACK, Summand, stepped_over, subdivided

MARGIN = 20  # bits by which an estimate of the truncation error is raised
SPLIT_FROM = 1000  # bits; from here binary splitting beats Horner's rule
HELD_BITS = 100_000_000  # of terms in memory at once: some tens of megabytes
# A term costs so many times less in binary splitting, where few products are long.
SPLIT_SAVING = 1000
SIMPLE_DENOMINATOR = 1000  # keeps the integers of binary splitting short
WRAPPING = 0.6  # bits lost a term: a complex ball that is rotated grows by up to √2
INTERVAL_BITS = 40  # more bits, so that a box with a crude bound will do
CHIRP_COST = 4  # times the terms, where the ratio is still a radian away from its limit
LN2 = math.log(2)


@dataclass(frozen=True)
class HalfPlane:
    """The hypothesis of Theorem B10, with C = `size` and q = `power` + 1.

    It says that f(n) = aₙ/zⁿ is analytic, and |f(n)| ≤ C |n|^(q−1), for Re n ≥ `start`.
    """

    start: int
    power: int
    size: arb


def _simple_ratio(rate: sp.Expr) -> tuple[fmpq | sp.Expr, sp.Expr]:
    """The z of the Chebyshev sum and its logarithm, for terms whose ratio tends to exp(rate).

    A real z is made rational, since that is cheap to multiply by. A modulus that is a little too
    large does no harm, as it only makes f decay.
    """
    with precision(BITS):
        if not isinstance(z := value(sp.exp(rate)), arb):
            return sp.exp(rate), rate
        above = midpoint(abs(z).upper())
        simple = to_fraction(above).limit_denominator(SIMPLE_DENOMINATOR)
        size = sp.Rational(simple)
        if not size or sign(sp.log(size) - rate):
            size = sp.Rational(float(above) * (1 + 2**-50))
        return to_fmpq(size if z > 0 else -size), sp.log(size) + sp.I * sp.im(rate)


class Chebyshev:
    """The Chebyshev sums of a summand whose ratio tends to exp(rate), and their errors.

    `near` is z as a float. Each order gains `gain` bits of accuracy, and costs `cost` bits of
    working precision. `slowdown` divides the gain that is expected.
    """

    def __init__(self, summand: Summand, rate: sp.Expr, slowdown: int = 1) -> None:
        self.summand, self.rate = summand, rate
        self.z, log_z = _simple_ratio(rate)
        self._geometric = exponential(LOGS[0], log_z)  # the monomial zⁿ
        with precision(BITS):
            self.near = z = complex(self._z())
        gain, bulk = (abs(cmath.acosh(1 + 2 * y).real) / LN2 for y in (-1 / z, 1 / abs(z)))
        growth = max(0.0, math.log2(abs(z))) + (WRAPPING if z.imag else 0)
        self.gain, self.cost = max(gain, 1e-30) / slowdown, bulk - gain + growth

    def planned(self) -> "ChebyshevTail":
        """The algorithm for the infinite sum, with the index at which its tail begins.

        If a proof is asked for, it is refused here unless the hypothesis of Theorem B10 holds.
        """
        try:
            plane = self._half_plane()
        except NoBound as error:
            if self.summand.proving:
                raise no_proof(f"no bound holds in a right half-plane, where {error}") from None
            return self._estimated()
        return ChebyshevTail(self, plane.start + 1, plane)

    def before(self, stop: int, bits: int) -> Contribution:
        """The sum of the terms before the index `stop`, with the error bound of Theorem B11."""
        with precision(bits + 60 + 2 * stop.bit_length()):
            total, used, error = self._crossed(stop, bits, self.summand.scale(stop - 2))
            proof = stepped_over(self.summand, stop, error)
            return self.summand.contribution(widened(total, error), "cohen", used, proof, N=stop)

    def _z(self) -> Number:
        return arb(self.z) if isinstance(self.z, fmpq) else value(self.z)

    def _half_plane(self) -> HalfPlane:
        """Establishes the hypothesis of Theorem B10 from a Taylor model, or raises NoBound."""
        found = self.summand.tight(Shape.HALF_PLANE, PROVED_SLACK)
        with precision(BITS):
            terms = found.model.terms
            top = max(float(value(m.powers[0]).real) + any(m.powers[1:]) / 2 for m, _ in terms)
            power = max(math.ceil(top), 0)
            size = found.model.sup(self._geometric * LOGS[0] ** power)
        if not finite(size):
            raise NoBound("outgrows every power of n", self.summand.term)
        return HalfPlane(found.start, power, size)

    def _estimated(self) -> "ChebyshevTail":
        """The algorithm for a term that has a Taylor model in a sector, but no bound for B10.

        The tail begins where the model does, or later, so that a factor such as sin(400 √n) has a
        lower frequency than zⁿ.
        """
        found = self.summand.tight(Shape.SECTOR, MARGIN // 2)
        slopes = [
            (k, sp.im(c))
            for m, _ in found.model.terms
            for k, c in Monomial(growth=(m / self._geometric).growth).slope
            if k.trend < 0 and sp.im(c) != 0
        ]
        start, frequency = max(found.start, self.summand.first), min(abs(1 - self.near), 1)
        with precision(BITS):
            while not all(
                abs(value(c)) * far(Shape.RAY, start).sup(k) < frequency for k, c in slopes
            ):
                afford(start - found.start, 0)
                start += start // 4
        sums = Chebyshev(self.summand, self.rate, CHIRP_COST) if slopes else self
        return ChebyshevTail(sums, start, None)

    @cached_property
    def _recurrent(self) -> Recurrent | None:
        """The ratio of the terms as integer polynomials, if binary splitting can use it."""
        return recurrent(self.summand) if isinstance(self.z, fmpq) else None

    def _backward(self, first: int, stop: int) -> Iterator[Number]:
        """The terms from the last to the first, with a bounded number in memory at a time."""
        size = max(HELD_BITS // ctx.prec, 50)
        for at in track(range(first, stop, size)[::-1], "sum"):
            yield from reversed(self.summand.values(at, min(size, stop - at)))

    def _tail(self, m: int, k: int, split: bool = False) -> Number:
        """The Chebyshev sum Cₖ(m), by binary splitting if `split`, and else by Horner's rule."""
        y = -1 / (self.z if isinstance(self.z, fmpq) else value(self.z))
        norm = ball(1 + 2 * y).chebyshev_t(k)
        if split and self._recurrent:
            (lead,) = self.summand.values(m, 1)
            return lead * chebyshev_split(self._recurrent.at(m), k, y) / norm
        total, partial_sum = chebyshev(self._backward(m, m + k + 1), k, y)
        return partial_sum - total / norm

    def _norm(self, k: int) -> arb:
        """A lower bound on |Tₖ(1 − 2/z)|, namely sinh(k Re ζ), where cosh ζ = 1 − 2/z."""
        return (k * acb(1 - 2 / self._z()).acosh().real.abs_lower()).sinh().lower()

    def _error(self, plane: HalfPlane, N: int, k: int) -> arb:
        """The bound of Theorem B10 on the distance of Cₖ(N) from the sum of the tail.

        With M = C |z|ᴺ (2N)^(q−1), and δ the distance from 1/z to [0, 1], it is

            M (q(1 + ε)/ε)^q (1 + ε) Tₖ(1 + 2ε) / ((δ − ε) |Tₖ(1 − 2/z)|).

        Any ε between 0 and δ will do. One near (q/k)² makes the numerator grow only like a power of
        k.
        """
        z, C, q = self._z(), plane.size, plane.power + 1
        t = (1 / z).real.max(0).min(1)  # the point of [0, 1] that is nearest to 1/z
        delta = abs(1 / z - t).lower()
        eps = min(delta / 2, (arb(q) / (k + q)) ** 2, key=log2).lower()
        M = C * abs(z) ** N * arb(2 * N) ** (q - 1)
        T = (k * (1 + 2 * eps).acosh()).cosh()  # Tₖ(1 + 2ε)
        cauchy = (q * (1 + eps) / eps) ** q
        return (M * (1 + eps) * (cauchy * T) / (delta - eps) / self._norm(k)).upper()

    def _order(self, bits: float) -> int:
        """A forecast of the order k that gives so many bits. No bound relies on it."""
        lost = -math.log2(min(abs(1 - self.near), 1) or 1e-300)
        return math.ceil((bits + MARGIN + lost) / self.gain) + 2

    def _crossed(self, stop: int, bits: int, scale: float) -> tuple[Number, int, arb]:
        """The sum of the terms before `stop`, the number evaluated, and a bound on its error.

        A long interval [A, B) is summed as Cₖ(A) − Cₖ(B). If |f| ≤ M within ρ of [A, B + k],
        Theorem B11 bounds the error by

            (B − A) M max(|z|^A, |z|^B) exp(2k²/ρ) / |Tₖ(1 − 2/z)|.

        Where that is not well below 2^(scale − bits), as near a singularity, the terms are added
        up.
        """
        summand = self.summand
        k = self._order(1.4 * (bits + INTERVAL_BITS + stop.bit_length()))
        rho = math.ceil(12 * k / self.gain)

        def error(A: int, B: int) -> arb:
            M = self._profile.size(A, B + k, rho)
            with precision(BITS + B.bit_length()):
                z_power = max((abs(self._z()) ** i for i in (A, B)), key=log2)
                found = (B - A) * M * z_power * (arb(2) * k**2 / rho).exp() / self._norm(k)
            return found if log2(found) < scale - bits - 12 else INFINITE

        total, used, errors = arb(0), 0, arb(0)
        for run in subdivided(summand.first, stop, rho, error):
            A, B = run[0].low, run[-1].high
            used += B - A if run[0].rough else 2 * k + 2
            afford(used, ctx.prec, DIRECT_SAVING)
            if run[0].rough:
                total += summand.added(A, B)
                continue
            errors += sum(interval.size for interval in run)
            with precision(ctx.prec + math.ceil(k * self.cost)):
                total += self._tail(A, k) - self._tail(B, k)
        return total, used, errors

    @cached_property
    def _profile(self) -> LocalBounds:
        """Bounds on f(n) = aₙ/zⁿ near the real axis, which give the M of Theorem B11."""
        return LocalBounds(self.summand.term, Shape.SECTOR, self._geometric)


@dataclass(frozen=True)
class ChebyshevTail:
    """Sums a series as its terms before an index N ≥ `start`, plus the Chebyshev sum Cₖ(N).

    With a `plane`, Theorem B10 bounds the error. Without one, the error is estimated by comparing
    Cₖ(N) with a_N + Cₖ(N + 1).
    """

    sums: Chebyshev
    start: int
    plane: HalfPlane | None

    @cached_property
    def _scale(self) -> float:
        """The log₂ of the size of the terms, against which the bits are counted."""
        return self.sums.summand.scale(self.start)

    def _truncation(self, bits: int) -> tuple[int, int, bool]:
        """The N and k that give so many bits, and whether to use binary splitting.

        The forecast order is raised until the bound of Theorem B10 is small enough.
        """
        sums, k = self.sums, self.sums._order(bits)
        ratio = sums._recurrent if bits >= SPLIT_FROM else None
        N, saving = (max(self.start, ratio.clear), SPLIT_SAVING) if ratio else (self.start, 1)
        afford(k, bits + math.ceil(k * sums.cost), saving)
        if abs(sums.near) > 1 + 1e-12:  # the terms before N cancel, at the precision of the last
            afford(N, math.ceil(N * math.log2(abs(sums.near))))
        with precision(BITS + N.bit_length()):
            while self.plane:
                if (missing := log2(sums._error(self.plane, N, k)) + bits - self._scale) <= 0:
                    break
                afford(k + missing / sums.gain, bits, saving)
                k += math.ceil(missing / sums.gain) + 1
        return N, k, ratio is not None

    def __call__(self, bits: int) -> Contribution:
        sums, summand, plane = self.sums, self.sums.summand, self.plane
        N, k, split = self._truncation(bits)
        working = bits + 30 + math.ceil(k * sums.cost) + 2 * N.bit_length()
        afford(k, working, SPLIT_SAVING if split else 1)
        with precision(working):
            head, used, before = sums._crossed(N, bits, self._scale)
            tail = sums._tail(N, k, split)
            if plane:
                with precision(BITS + N.bit_length()):
                    error = sums._error(plane, N, k)
            else:
                change = tail - summand.added(N, N + 1) - sums._tail(N + 1, k, split)
                ends = sum(map(abs, summand.values(N, 2))) / sums._norm(k)
                error = (abs(change) + ends) * 2**MARGIN / min(abs(1 - sums.near), 1)
            total = widened(head + tail, error + before)
            proof = self._proof(plane, N, k, error, before) if plane and summand.proving else ()
        rigorous = plane is not None and summand.is_rigorous
        return Contribution(total, "cohen", used + k + 1, proof, k, N, rigorous=rigorous)

    def _proof(self, plane: HalfPlane, N: int, k: int, error: arb, before: arb) -> tuple[str, ...]:
        """The sentences of the certificate: the hypothesis, and what Theorem B10 makes of it."""
        z = self.sums.z if isinstance(self.sums.z, fmpq) else brief(self.sums.z)
        growth = f" |n|{raised(str(plane.power))}" if plane.power else ""
        stepped = f", but for intervals that are stepped over within {shown(before)}"
        return (
            Sentence(
                self.sums.summand.named(),
                f": the term is zⁿ f(n), with z = {z}. For Re n ≥ {plane.start}, f is analytic "
                f"and |f(n)| ≤ {shown(plane.size)}{growth}.",
            ),
            f"So by Paley and Wiener's theorem, the Chebyshev sum of order k = {k} from N = "
            f"{N} is off by less than {shown(error)}. The terms before N are added up in ball "
            f"arithmetic{'' if before.is_zero() else stepped}.",
        )
