"""The function pFq at z = 1 for p = q + 1, where its series converges only like a power.

The remainder of the series is its next term times an asymptotic series R(k) (J. L. Willis, Numer.
Algorithms 59, 2012). The error of that series is bounded here by Schwarz's lemma.
"""

import math
from collections.abc import Sequence
from itertools import accumulate

from flint import acb, arb, arb_poly, ctx

from symaccel.algebra.balls import Number, ball, precision, widened

LARGEST = 1000  # the sum of the parameters' moduli, up to which this is quick
MOST_TERMS = 4096  # that are added up if the parameters are larger


def _over(series: Sequence[Number], b: Number) -> list[Number]:
    """A power series in x, divided by 1 + bx."""
    return list(accumulate(series, lambda before, c: c - b * before))


def _coefficients(upper: Sequence[Number], lower: Sequence[Number], m: int) -> list[Number]:
    """The cⱼ for which R(k) = Σ cⱼ k^(1−j) has ε(k) = 1 − R(k) + r(k) R(k + 1) = O(k⁻ᵐ).

    Here r(k) = Π (k + a)/Π (k + b) is the ratio of the terms, and the series run in x = 1/k.
    """
    shifted: list[Number] = [arb(1), *[arb(0)] * m]  # r(k) (1 + x)^(1−j)
    for a in (*upper, 1):
        shifted = [c + a * before for c, before in zip(shifted, [0, *shifted], strict=False)]
    for b in lower:
        shifted = _over(shifted, b)
    residual, found = [arb(1), *[arb(0)] * (m - 1)], []
    while residual:
        found.append(c := -residual[0] / shifted[1])
        residual = [x + c * y for x, y in zip(residual[1:], shifted[2:], strict=False)]
        shifted = _over(shifted[:-1], 1)
    return found


def _added_up(upper: Sequence[Number], lower: Sequence[Number]) -> Number | None:
    """The sum by its terms alone, or None unless they soon fall. `lower` includes the 1 of k!.

    The ratio at k = N + m is at most P/Q in modulus, with P = Π (k + |a|) and Q = Π (k + Re b).
    If (m + d) Q − (m + d + 2) P has no negative coefficient in m, then the terms from N on add up
    to at most (d + 1) |t_N|, by Raabe's test (Theorem B9 of `derivations/bounds.md`).
    """
    bits, term, total = ctx.prec, arb(1), arb(0)
    with precision(bits + 60 + MOST_TERMS // 2 * any(isinstance(x, acb) for x in (*upper, *lower))):
        above, below = [abs(ball(a)) for a in upper], [ball(b).real for b in lower]
        d = sum(map(abs, (*above, *below)), arb(MOST_TERMS)).upper()
        for N in range(MOST_TERMS):
            remainder = (d + 1) * abs(term)
            if remainder * 2**bits < abs(total) and all(N + b > 0 for b in below):
                P, Q = (math.prod(arb_poly([N + x, 1]) for x in side) for side in (above, below))
                gap = arb_poly([d, 1]) * Q - arb_poly([d + 2, 1]) * P
                if all(c >= 0 for c in gap.coeffs()):
                    return widened(total, remainder)
            total += term
            term = term * math.prod(a + N for a in upper) / math.prod(b + N for b in lower)
    return None


def at_one(upper: Sequence[Number], lower: Sequence[Number]) -> Number | None:
    """The sum of a series with Re(Σb − Σa) > 0, or None if its parameters are too large.

    The terms tₖ from N on add up to t_N R(N) + Σ tₖ ε(k). If |ε| ≤ M on |k| = K, which is twice as
    far out as any parameter, then |ε(k)| ≤ M (K/k)ᵐ. With S = Σ|a| + Σ max(−Re b, 0),
    |tₖ| ≤ |t_N| (k/N)^(2S). So for m ≥ 2S + 2 the last sum is at most |t_N| M (K/N)ᵐ (1 + N).
    """
    lower = [*lower, 1]
    sizes = [float(ball(x).abs_upper()) + 1e-9 for x in (*upper, *lower)]
    if not sum(sizes) < LARGEST:
        return _added_up(upper, lower)
    S = sum(sizes[: len(upper)]) + sum(max(-float(ball(b).real.lower()), 0) for b in lower)

    def cut(doublings: int) -> tuple[int, int, int]:
        m = (ctx.prec + 30) // doublings + 2 * math.ceil(S) + 3
        K = max(m // 4, 2 * math.ceil(max(sizes)))
        return m, K, K << doublings

    m, K, N = min(map(cut, range(2, 9)), key=lambda x: x[0] ** 2 + 4 * x[2])  # the least work
    complex_ = any(isinstance(x, acb) for x in (*upper, *lower))
    with precision(ctx.prec + 60 + m + (N // 2 if complex_ else 0)):
        term, total = arb(1), arb(0)
        for k in range(N):
            total += term
            term = term * math.prod(a + k for a in upper) / math.prod(b + k for b in lower)
        cs = list(enumerate(_coefficients(upper, lower, m)))
        R = sum(c * arb(N) ** (1 - j) for j, c in cs)
        most = (K + 1) * sum(abs(c) / arb(K - 1) ** j for j, c in cs)  # of R(k) and R(k + 1)
        M = 1 + most * (1 + 3 ** len(upper))
        total = widened(total + term * R, abs(term) * M * (1 + N) / arb(N // K) ** m)
    return +total
