"""Where a formula stops being smooth: poles, branch points and steep changes near the real axis.

Polynomials have their roots computed. Other sums are searched on a grid, for a change of sign, a
near cancellation, or one summand overtaking the rest.
"""

import math
import operator
from collections.abc import Callable, Iterator
from itertools import pairwise

import sympy as sp
from flint import acb, acb_poly, fmpq_poly

from symaccel.algebra.balls import ball, log2, midpoint, precision
from symaccel.algebra.rationals import to_fmpq
from symaccel.algebra.sizes import degree_bound
from symaccel.algebra.symbols import n, on_parity
from symaccel.functions.entry import Trait
from symaccel.functions.evaluate import evaluator, number
from symaccel.functions.rewriting import relative_of_gamma
from symaccel.functions.table import ENTRIES, calls_with, has_trait

GRID = sorted({*range(12), *(round(2 ** (j / 4)) for j in range(14, 4 * 64))})
BITS = 256  # enough to tell neighbouring indices at the end of the grid, with room to cancel
SHALLOWEST_DIP = 0.01  # bits; less cancellation than this, above that of the neighbours, is noise
Landmark = tuple[int, float]  # the index just below it, and its distance from the real axis
ROUGH = -1.0  # in place of a distance: there may be others before this one, which were not found
MOST_DEGREE = 40  # beyond this, a search is quicker than the roots


def _vanishing(expr: sp.Expr) -> Iterator[sp.Expr]:
    """The factors of an expression that can make it zero.

    The relatives of Γ vanish only where their arguments say. They may alternate, which would
    mislead a search.
    """
    for factor in sp.Mul.make_args(expr):
        base, exponent = factor.as_base_exp()
        if isinstance(base, sp.log):
            yield base.args[0] - 1
        elif base.is_Mul and exponent != 1:
            yield from _vanishing(base)
        elif base.has(n) and not exponent.is_negative and not relative_of_gamma(base):
            yield base


def _nested(expr: sp.Expr) -> Iterator[sp.Expr]:
    """The sums and logarithms in an expression. Where one vanishes, the whole may change fast."""
    for node in expr.atoms(sp.Add, sp.log):
        yield from _vanishing(node)


def _critical(expr: sp.Expr) -> Iterator[sp.Expr]:
    """Expressions whose zeros are the places to beware of."""
    for node in sp.preorder_traversal(expr):
        if isinstance(node, sp.Rel):
            yield node.lhs - node.rhs
        if not isinstance(node, sp.Expr) or not node.has(n) or not node.args:
            continue
        if node.is_Pow and not (node.exp.is_Integer and node.exp > 0):
            yield from _vanishing(node.base)
        if node.is_Pow or has_trait(node, Trait.ENTIRE):
            exponent = node.exp if node.is_Pow else node.args[0]
            if exponent.is_polynomial(n):  # a Gaussian bump
                yield exponent.diff(n)
            else:
                yield from _nested(exponent)
        elif isinstance(node, sp.Sum | sp.Product):
            index, _, last = node.limits[-1]
            yield from _critical(node.function.subs(index, last))
        elif isinstance(node, sp.KroneckerDelta):
            yield node.args[0] - node.args[1]
        elif node.func in ENTRIES:
            for place in ENTRIES[node.func].singular(*node.args):
                yield from _vanishing(place)
        elif isinstance(node, sp.Function) and not isinstance(node, sp.Piecewise):
            for argument in node.args:
                yield from _vanishing(argument)


def _parts(expr: sp.Expr) -> set[sp.Expr]:
    """The critical expressions in n alone, with fractions cleared and nested sums added."""
    found = set()
    for part in set(_critical(expr)):
        # (−1)ⁿ makes two formulas of one, and each can vanish.
        for version in {on_parity(part, 0), on_parity(part, 1)} if part.has(n) else ():
            if version.is_rational_function(n) and degree_bound(version) <= MOST_DEGREE:
                found.add(version if version.is_polynomial(n) else sp.numer(sp.together(version)))
            else:
                found |= {version, *_nested(version)}
    return {part for part in found if part.free_symbols == {n}}


def _has_roots(part: sp.Expr) -> bool:
    return bool(part.is_polynomial(n)) and degree_bound(part) <= MOST_DEGREE


def roots(polynomial: sp.Expr) -> list[Landmark]:
    """The roots of a polynomial in n with numeric coefficients."""
    coefficients = sp.Poly(polynomial, n).all_coeffs()[::-1]
    with precision(BITS):
        if all(c.is_Rational for c in coefficients):
            found = [z for z, _ in fmpq_poly(list(map(to_fmpq, coefficients))).complex_roots()]
        else:
            # Rounded to rationals, a multiple root splits into a cluster that stays in place.
            values = [acb(number(c)) for c in coefficients]
            norm = acb_poly(values) * acb_poly([c.conjugate() for c in values])
            rounded = fmpq_poly([midpoint(c.real) for c in norm.coeffs()])
            found = [z for z, _ in rounded.complex_roots()]
        return [(int(midpoint(z.real).floor()), min(abs(float(z.imag)), 1e300)) for z in found]


def first_true(test: Callable[[int], bool], low: int, high: int) -> int:
    """The least index in (low, high] at which a test that changes once is true."""
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if test(middle) else (middle, high)
    return high


def _searched(expr: sp.Expr) -> Iterator[Landmark]:
    summands = [evaluator(term) for term in sp.Add.make_args(expr)]

    def states(points: list[int]) -> list[tuple[int, float, list[float]]]:
        """At each point: the sign of the sum, the bits that cancel, and the summands' sizes."""
        found = []
        for values in zip(*(summand(points) for summand in summands), strict=True):
            total, sizes = ball(sum(values)), list(map(log2, values))
            sign = (total.real > 0) - (total.real < 0)
            found.append(
                (sign, max(sizes) - log2(total) if sign or total.is_finite() else 0, sizes)
            )
        return found

    grid = list(zip(GRID, states(GRID), strict=True))
    for (low, (sign, _, before)), (high, (then, lost, after)) in pairwise(grid):
        if sign and (then == -sign or lost == math.inf):
            yield first_true(lambda m: states([m])[0][0] != sign, low, high) - 1, 0.0  # noqa: B023
        old, new = before.index(max(before)), after.index(max(after))
        swing = (before[old] - before[new]) + (after[new] - after[old])
        if old != new and low and 2 * math.log2(high / low) < swing < math.inf:
            overtaken = first_true(lambda m: (s := states([m])[0][2])[new] > s[old], low, high)  # noqa: B023
            yield overtaken - 1, 0.0
    for (low, left), (_, middle), (high, right) in zip(grid, grid[1:], grid[2:], strict=False):
        if middle[1] > max(left[1], right[1], 0) + SHALLOWEST_DIP and left[0] == right[0]:
            yield (
                first_true(lambda m: operator.gt(*(s[1] for s in states([m, m + 1]))), low, high),
                0.0,
            )


def _first_zero(wave: sp.Expr) -> Iterator[Landmark]:
    """The first index at which a sine or cosine of a rational multiple of πn vanishes."""
    turns = sp.expand(wave.args[0] / sp.pi) + (sp.S.Half if isinstance(wave, sp.cos) else 0)
    slope, offset = turns.diff(n), turns.subs(n, 0)
    if slope.is_Rational and offset.is_Rational and slope.q % offset.q == 0:
        yield int(-offset * slope.q) * pow(slope.p, -1, slope.q) % slope.q, 0.0


def _chirps(expr: sp.Expr) -> Iterator[Landmark]:
    """Where a phase such as 1000·√n slows to a radian a term. Before that, it can resonate."""
    phases = {wave.args[0] for wave in expr.atoms(sp.sin, sp.cos)}
    for base, exponent in (node.as_base_exp() for node in expr.atoms(sp.Pow, sp.exp)):
        if exponent.has(sp.I):
            phases.add(sp.expand(exponent).coeff(sp.I) * sp.log(base))
    for phase in phases:
        if phase.free_symbols == {n} and not phase.is_polynomial(n):
            for part in (phase.diff(n) - 1, phase.diff(n) + 1):
                with precision(BITS):
                    yield from ((i, ROUGH) for i, _ in _searched(part))


def landmarks(expr: sp.Expr) -> list[Landmark]:
    """The landmarks of a formula in n, in order. Parts with parameters are passed over."""
    found = set(_chirps(expr))
    for part in _parts(expr):
        waves = calls_with(part, Trait.WAVE)
        if _has_roots(part):
            found.update(roots(part))
        elif any(wave.args[0].is_polynomial(n) for wave in waves):
            found.update(_first_zero(part) if isinstance(part, sp.sin | sp.cos) else ())
        else:
            with precision(BITS):
                found.update((i, ROUGH if waves else off) for i, off in _searched(part))
    return sorted(found)


def needs_search(expr: sp.Expr) -> bool:
    """False if the roots of polynomials give all the landmarks."""
    calls = [call for call in expr.atoms(sp.Function) if call.has(n)]
    phases = [c.args[0] for c in calls if has_trait(c, Trait.ENTIRE)] + [
        p.exp for p in expr.atoms(sp.Pow)
    ]
    tame = all(has_trait(call, Trait.TAME) for call in calls)
    plain = all(phase.is_polynomial(n) for phase in phases)
    return not (tame and plain and all(map(_has_roots, _parts(expr))))
