"""Gosper's algorithm, for terms whose ratio does not tend to 1.

R. W. Gosper, Proc. Natl. Acad. Sci. USA 75 (1978). With a ratio that does not tend to 1, no leading
terms cancel in his equation, and it is solved from the top degree down.
"""

from itertools import product

from flint import fmpq_mpoly

from symaccel.algebra.rational import RationalFunction, RationalKind

FARTHEST = 100  # factors that are shifts of each other by more than this are not matched


def _offset(kind: RationalKind, f: fmpq_mpoly, g: fmpq_mpoly) -> int | None:
    """The h ≥ 1 with f(n) = g(n + h), if there is one."""
    degree, top = kind.lead(f)
    if degree < 1 or f == g or kind.lead(g) != (degree, top):
        return None
    h, remainder = divmod(kind.lead(f - g)[1], degree * top)
    if remainder or not h.is_constant() or (h := h.leading_coefficient()).q != 1:
        return None
    return int(h) if 1 <= h <= FARTHEST and kind.moved(g, int(h)) == f else None


def antidifference(ratio: RationalFunction) -> RationalFunction | None:
    """The rational y with aₙ = yₙ₊₁aₙ₊₁ − yₙaₙ, where ratio = aₙ₊₁/aₙ; or None."""
    kind, rest = ratio.kind, ratio.lowest()
    c = kind.whole(kind.ring.one)
    for f, g in product(rest.powers, repeat=2):
        h = _offset(kind, f.polynomial, g.polynomial)
        while h and rest.powers.get(f, 0) > 0 > rest.powers.get(g, 0):
            rest = rest / kind.whole(f.polynomial) * kind.whole(g.polynomial)
            for j in range(h):
                c *= kind.whole(kind.moved(g.polynomial, j))
    # Now ratio = above(n)/below(n) · c(n+1)/c(n). Solve above·x(n+1) − below(n−1)·x(n) = c.
    above, below = rest.fraction()
    below = kind.moved(below, -1)
    degree, top = kind.lead(above - below)
    if degree < max(kind.lead(above)[0], kind.lead(below)[0]):
        return None
    (left, scale), x = c.fraction(), 0 * above
    while not kind.ring.is_zero(left):
        power, coefficient = kind.lead(left)
        if power < degree:
            return None
        term = coefficient * kind.n ** (power - degree)
        left = left * top - (above * kind.moved(term, 1) - below * term)
        x, scale = x * top + term, scale * top
    return _lifted(kind, x * below) / _lifted(kind, scale) / c


def _lifted(kind: RationalKind, polynomial: fmpq_mpoly) -> RationalFunction:
    content, factors = polynomial.factor()
    result = kind.whole(kind.ring.one, content)
    for factor, power in factors:
        result *= kind.whole(factor) ** int(power)
    return result
