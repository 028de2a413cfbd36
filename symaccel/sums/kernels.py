"""One entry of a transformed array in O(k) operations, where the table would take O(k²).

Each kernel works on exact numbers as well as on balls, and is tested equal to its recurrence.
"""

from collections.abc import Iterable, Sequence

from flint import arb, ctx, fmpq, fmpz, fmpz_poly

from symaccel._progress import track
from symaccel.algebra.balls import Number, ball

Ratio = tuple[fmpz_poly, fmpz_poly]  # of neighbours, as a fraction in their index
BLOCK_DEGREE = 100  # beyond this, evaluating a block costs more than the products that it saves
BLOCK = 8  # terms that one polynomial matrix covers


def chebyshev(backward: Iterable[Number], order: int, y: Number) -> tuple[Number, Number]:
    """Σ cₘ yᵐ (sₖ − sₘ) and sₖ, by Horner's rule on the terms aₖ, …, a₀.

    Over Tₖ(1 + 2y), the first is sₖ less Cohen's s₀^(k) if y = 1. Other y suit terms that behave
    like (−1/y)ⁿ. The cₘ are those of Tₖ(1 + 2y) = Σ cₘ yᵐ.
    """
    above, below = (2 * int(y.p), int(y.q)) if isinstance(y, fmpq) else (2 * y, 1)
    terms = iter(backward)
    tail = next(terms)
    total = 0 * tail
    for m, term in zip(range(order - 1, -1, -1), terms, strict=True):
        total = total * ((order * order - m * m) * above) / ((2 * m + 1) * (m + 1) * below) + tail
        tail += term
    return total, tail


def _joined(first: Sequence[Number], then: Sequence[Number]) -> tuple[Number, ...]:
    """Two runs of steps as one.

    With u = cₘaₘ and w = cₘsₘ, and the running total W of w, a run (x, y, z, b, c, q) makes u·x/q
    of u and (w·y + u·z)/q of w, and adds (u·b + w·c)/q to W.
    """
    x, y, z, b, c, q = first
    x2, y2, z2, b2, c2, q2 = then
    return x * x2, y * y2, z * y2 + x * z2, b * q2 + x * b2 + z * c2, c * q2 + y * c2, q * q2


def _split(weights: Ratio, terms: Ratio, order: int, exact: bool) -> tuple[Number, Number, Number]:
    """q·Σ cₘsₘ, q·Σ cₘ and q over m ≤ order, for c₀ = a₀ = 1 and the ratios of both.

    It works by binary splitting, on integers until they outgrow the working precision.
    """
    m = fmpz_poly([0, 1])
    x, w = weights[0] * terms[0], weights[0] * terms[1]
    single = (x, w, x, x, w, weights[1] * terms[1])
    block, width = single, 1
    while width < BLOCK and block[0].degree() < BLOCK_DEGREE:
        block, width = _joined(block, [entry(m + width) for entry in block]), 2 * width
    whole = order - order % width
    runs = [(block, i) for i in range(0, whole, width)] + [(single, i) for i in range(whole, order)]
    stack: list[tuple[int, Sequence[Number]]] = []
    for matrix, at in track(runs, "sum"):
        count, point = 1, fmpz(at)
        run: Sequence[Number] = [entry(point) for entry in matrix]
        while stack and stack[-1][0] == count:
            count, run = 2 * count, _joined(stack.pop()[1], run)
            if not exact and not isinstance(run[-1], arb) and run[-1].bit_length() > ctx.prec:
                run = list(map(arb, run))
        stack.append((count, run))
    run = stack.pop()[1]
    while stack:
        run = _joined(stack.pop()[1], run)
    *_, b, c, q = run
    return b + c + q, c + q, q


def chebyshev_split(ratio: Ratio, order: int, y: fmpq, exact: bool = False) -> Number:
    """Σ cₘ yᵐ sₘ, for a₀ = 1 and aₘ₊₁/aₘ = ratio[0](m)/ratio[1](m)."""
    m = fmpz_poly([0, 1])
    weights = 2 * y.p * (order * order - m * m), y.q * (2 * m + 1) * (m + 1)
    total, _, q = _split(weights, ratio, order, exact)
    return fmpq(total, q) if exact else ball(total) / q


def weniger_split(ratio: Ratio, order: int) -> tuple[fmpz, fmpz]:
    """The numerator and the denominator of Weniger's s₀^(k), for the same terms."""
    m = fmpz_poly([0, 1])
    weights = (m - order) * (m + order) * ratio[1](m + 1), (m + 1) ** 2 * ratio[0](m + 1)
    return _split(weights, ratio, order, exact=True)[:2]


def levin_type(
    sums: Sequence[Number], inverses: Sequence[Number], order: int, factorial: bool, b: int = 1
) -> Number:
    """Weniger's s₀^(k) if `factorial`, else Levin's. `inverses` are the 1/ωₘ."""
    weights, binomial, rising = [], fmpz(1), fmpz(b).rising(max(order - 1, 0))
    for m in range(order + 1):
        growth = rising if factorial else fmpz(m + b) ** max(order - 1, 0)
        weights.append(inverses[m] * (binomial * growth))
        binomial = -binomial * (order - m) // (m + 1)
        rising = rising * (m + b + max(order - 1, 0)) // (m + b)
    norm = sum(weights)
    centre: Number = sum(w * s for w, s in zip(weights, sums, strict=False)) / norm
    if isinstance(centre, fmpq):
        return centre
    # Measured from a first estimate, the uncertainty of ω multiplies the remainders, not the sums.
    centre = centre.mid()
    return centre + sum(w * (s - centre) for w, s in zip(weights, sums, strict=False)) / norm
