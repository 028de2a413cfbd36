"""One entry of a transformed array in O(k) operations, where the table would take O(k²).

Each kernel works on exact numbers as well as on balls, and is tested equal to its recurrence.
"""

from collections.abc import Iterable, Sequence

from flint import arb, ctx, fmpq, fmpz, fmpz_poly

from symaccel._progress import track
from symaccel.algebra.balls import Number, ball

BLOCK_DEGREE = 100  # beyond this, evaluating a block costs more than the products that it saves
BLOCK = 8  # terms that one polynomial matrix covers


def _chebyshev_ratio(order: int, m: Number) -> tuple[Number, Number]:
    """cₘ₊₁/cₘ, where Tₖ(1 + 2y) = Σ cₘ yᵐ."""
    return 2 * (order + m) * (order - m), (2 * m + 1) * (m + 1)


def chebyshev(backward: Iterable[Number], order: int, y: Number) -> tuple[Number, Number, Number]:
    """Σ cₘ yᵐ (sₖ − sₘ), Σ cₘ yᵐ aₘ and sₖ, by Horner's rule on the terms aₖ, …, a₀.

    Over Tₖ(1 + 2y), the first is sₖ less Cohen's s₀^(k) if y = 1, and the second is the change in
    s₀^(k) when the window moves by one term. Other y suit terms that behave like (−1/y)ⁿ.
    """
    above, below = (int(y.p), int(y.q)) if isinstance(y, fmpq) else (y, 1)
    terms = iter(backward)
    change = tail = next(terms)
    total = 0 * tail
    for m, term in zip(range(order - 1, -1, -1), terms, strict=True):
        p, q = _chebyshev_ratio(order, m)
        p, q = p * above, q * below
        total, change, tail = total * p / q + tail, change * p / q + term, tail + term
    return total, change, tail


def _joined(first: Sequence[Number], then: Sequence[Number]) -> tuple[Number, ...]:
    """Two runs of steps as one.

    With u = cₘyᵐaₘ and w = cₘyᵐsₘ, and their running totals U and W, a run (x, y, z, a, b, c, q)
    makes u·x/q of u and (w·y + u·z)/q of w, and adds u·a/q to U and (u·b + w·c)/q to W.
    """
    x, y, z, a, b, c, q = first
    x2, y2, z2, a2, b2, c2, q2 = then
    return (
        x * x2,
        y * y2,
        z * y2 + x * z2,
        a * q2 + x * a2,
        b * q2 + x * b2 + z * c2,
        c * q2 + y * c2,
        q * q2,
    )


def chebyshev_split(
    ratio: tuple[fmpz_poly, fmpz_poly], order: int, y: fmpq, exact: bool = False
) -> tuple[Number, Number]:
    """Σ cₘ yᵐ sₘ and Σ cₘ yᵐ aₘ, for a₀ = 1 and aₘ₊₁/aₘ = ratio[0](m)/ratio[1](m).

    It works by binary splitting, on integers until they outgrow the working precision.
    """
    m = fmpz_poly([0, 1])
    p, q = _chebyshev_ratio(order, m)
    x, w = p * y.p * ratio[0], p * y.p * ratio[1]
    single = (x, w, x, x, x, w, q * y.q * ratio[1])
    block, width = single, 1
    while width < BLOCK and block[0].degree() < BLOCK_DEGREE:
        block, width = _joined(block, [entry(m + width) for entry in block]), 2 * width
    whole = order - order % width
    runs = [(block, i) for i in range(0, whole, width)] + [(single, i) for i in range(whole, order)]
    stack: list[tuple[int, Sequence[Number]]] = []
    for matrix, at in track(runs, "sum"):
        count, run = 1, [entry(at) for entry in matrix]
        while stack and stack[-1][0] == count:
            count, run = 2 * count, list(_joined(stack.pop()[1], run))
            if not exact and not isinstance(run[-1], arb) and run[-1].bit_length() > ctx.prec:
                run = list(map(ball, run))
        stack.append((count, run))
    run = list(stack.pop()[1])
    while stack:
        run = list(_joined(stack.pop()[1], run))
    *_, a, b, c, q = map(fmpq if exact else ball, run)
    return 1 + (b + c) / q, 1 + a / q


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
