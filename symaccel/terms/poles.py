"""The places at which a formula may be undefined, as far as the roots of polynomials tell."""

from collections.abc import Iterator

import sympy as sp
from flint import acb, acb_poly, fmpq_poly

from symaccel.algebra.balls import midpoint, precision
from symaccel.algebra.rationals import to_fmpq
from symaccel.algebra.sizes import degree_bound
from symaccel.algebra.symbols import Tabulated, n, on_parity, slope_of
from symaccel.display.formulas import brief
from symaccel.errors import UnsupportedError
from symaccel.functions.entry import Trait
from symaccel.functions.evaluate import number
from symaccel.functions.rewriting import relative_of_gamma
from symaccel.functions.table import ENTRIES, has_trait

BITS = 256  # enough to tell neighbouring indices far beyond the reach of any sum
Singularity = tuple[int, float]  # the index just below it, and its distance from the real axis
MOST_DEGREE = 40  # beyond this, the roots take too long


def _vanishing(expr: sp.Expr) -> Iterator[sp.Expr]:
    """Yield the factors of an expression that can make it 0.

    The relatives of Γ are left out: they vanish only where their arguments say.
    """
    for factor in sp.Mul.make_args(expr):
        base, exponent = factor.as_base_exp()
        if isinstance(base, sp.log):
            yield base.args[0] - 1
        elif base.is_Mul and exponent != 1:
            yield from _vanishing(base)
        elif base.has(n) and not exponent.is_negative and not relative_of_gamma(base):
            yield base


def _critical(expr: sp.Expr) -> Iterator[sp.Expr]:
    """Yield expressions at whose zeros the formula may have a pole, a branch point or a jump."""
    for node in sp.preorder_traversal(expr):
        if isinstance(node, sp.Rel):
            yield node.lhs - node.rhs
        if not isinstance(node, sp.Expr) or not node.has(n) or not node.args:
            continue
        if node.is_Pow and not (node.exp.is_Integer and node.exp > 0):
            yield from _vanishing(node.base)
        if node.is_Pow or has_trait(node, Trait.ENTIRE):
            continue
        if isinstance(node, sp.Sum | sp.Product):
            index, _, last = node.limits[-1]
            yield from _critical(node.function.subs(index, last))
        elif isinstance(node, sp.KroneckerDelta):
            yield node.args[0] - node.args[1]
        elif node.func in ENTRIES:
            for place in ENTRIES[node.func].singular(*node.args):
                yield from _vanishing(place)
        elif isinstance(node, sp.Function) and not isinstance(node, sp.Piecewise | Tabulated):
            for argument in node.args:
                yield from _vanishing(argument)


def roots(polynomial: sp.Expr) -> list[Singularity]:
    """Locate the roots of a polynomial in n with numeric coefficients."""
    offset, monomial = polynomial.as_coeff_Add()
    slope, monomial = monomial.as_coeff_Mul()
    if monomial == n and offset.is_Rational and slope.is_Rational:
        return [(int(-offset // slope), 0.0)]
    coefficients = sp.Poly(polynomial, n).all_coeffs()[::-1]
    with precision(BITS):
        if all(c.is_Rational for c in coefficients):
            found = [z for z, _ in fmpq_poly(list(map(to_fmpq, coefficients))).complex_roots()]
        else:
            # Rounded to rationals, a multiple root splits into a cluster that stays in place.
            values = [acb(number(c)) for c in coefficients]
            if not all(c.is_finite() for c in values):
                raise UnsupportedError(
                    f"The zeros of {brief(polynomial)} cannot be located, since a constant in it "
                    "has no value here. Compute that constant first, and write its digits instead."
                )
            norm = acb_poly(values) * acb_poly([c.conjugate() for c in values])
            rounded = fmpq_poly([midpoint(c.real) for c in norm.coeffs()])
            found = [z for z, _ in rounded.complex_roots()]
        return [(int(midpoint(z.real).floor()), min(abs(float(z.imag)), 1e300)) for z in found]


def _first_zero(oscillating: sp.Expr) -> Iterator[Singularity]:
    """Yield the first index at which a sine or cosine of a rational multiple of πn vanishes."""
    phase = sp.expand(oscillating.args[0] / sp.pi) + (
        sp.S.Half if isinstance(oscillating, sp.cos) else 0
    )
    slope, offset = slope_of(phase), phase.subs(n, 0)
    if slope.is_Rational and offset.is_Rational and slope.q % offset.q == 0:
        yield int(-offset * slope.q) * pow(slope.p, -1, slope.q) % slope.q, 0.0


def singularities(expr: sp.Expr) -> list[Singularity]:
    """List the possible poles and branch points in order, but for those with parameters."""
    found: set[Singularity] = set()
    for part in {part for part in _critical(expr) if part.free_symbols == {n}}:
        # (−1)ⁿ makes two formulas of one, and each can vanish.
        for version in {on_parity(part, 0), on_parity(part, 1)}:
            if isinstance(version, sp.sin | sp.cos):
                found.update(_first_zero(version))
            elif version.is_rational_function(n) and 0 < degree_bound(version) <= MOST_DEGREE:
                found.update(
                    roots(version if version.is_polynomial(n) else sp.numer(sp.together(version)))
                )
    return sorted(found)
