"""The Bessel functions. Their expansions are those of DLMF 10.2, 10.17, 10.25 and 10.40.

For a large argument, the bounds write J, Y and K exactly in terms of ₂F₀, whose remainder is
bounded in `hypergeometric.py`.
"""

from functools import partial

import sympy as sp

from symaccel.algebra.symbols import n
from symaccel.functions.bessel_values import bessel_values
from symaccel.functions.bounds import Bounder, Span, Throughout, at_most
from symaccel.functions.entry import Entry, Rewrite
from symaccel.functions.expansions import Eventually, Expander, J, PowerSeries, Remainder, truncated
from symaccel.functions.gammas import HALF
from symaccel.functions.hypergeometric import borel, hyper_term
from symaccel.functions.values import together


def _hankel(order: sp.Expr, m: sp.Expr) -> sp.Expr:
    """The coefficient aₘ(ν) of Hankel's expansions (DLMF 10.17.1)."""
    return hyper_term([sp.S.Half - order, sp.S.Half + order], [], -sp.S.Half, m)


def _oscillating(function: type[sp.Function], order: sp.Expr, z: sp.Expr) -> sp.Expr:
    """Hankel's expansion for a large z: that of J if `function` is cos, and of Y if it is sin."""
    even, odd = (PowerSeries(_hankel(order, 2 * J + m), -(z**-2)) / z**m for m in (0, 1))
    angle = z - order * sp.pi / 2 - sp.pi / 4
    return (
        sp.sqrt(2 / sp.pi)
        / sp.sqrt(z)
        * (even * function(angle) + odd * function(angle + sp.pi / 2))
    )


def _i_far(order: sp.Expr, z: sp.Expr) -> sp.Expr:
    series = sp.exp(z) * PowerSeries(_hankel(order, J), -1 / z) + Remainder(sp.exp(-z))
    return series / (sp.sqrt(2 * sp.pi) * sp.sqrt(z))


def _k_far(order: sp.Expr, z: sp.Expr) -> sp.Expr:
    return sp.sqrt(sp.pi / 2) / sp.sqrt(z) * sp.exp(-z) * PowerSeries(_hankel(order, J), 1 / z)


def _regular(sign: int, order: sp.Expr, z: sp.Expr) -> sp.Expr:
    """The power series of J if the sign is −1, and of I if it is +1."""
    if order.is_Integer and order < 0:
        return sign**order * _regular(sign, -order, z)
    return (z / 2) ** order / sp.gamma(order + 1) * sp.hyper([], [order + 1], sign * z**2 / 4)


def _singular(sign: int, at: Eventually, order: sp.Expr, z: sp.Expr) -> sp.Expr:
    """The series of −πY for the sign −1, or of 2K for +1, at a large order or a small z."""
    term = partial(hyper_term, [], [1 - order], sign * z**2 / 4)
    if order.has(n):
        return sp.gamma(order) * (z / 2) ** -order * truncated(term, at.count)
    if not order.is_Integer:
        mirrored = sp.cos(sp.pi * order) if sign < 0 else 1
        difference = _regular(sign, -order, z) - mirrored * _regular(sign, order, z)
        return sp.pi * difference / sp.sin(sp.pi * order)
    m = abs(order)
    psi = sp.harmonic(J) + sp.harmonic(J + m) - 2 * sp.EulerGamma
    series = PowerSeries(psi / (sp.factorial(J) * sp.factorial(J + m)), sign * z**2 / 4)
    logarithmic = (z / 2) ** m * series - 2 * sp.log(z / 2) * _regular(sign, m, z)
    poles = (sp.factorial(m - 1 - j) / sp.factorial(j) * (-sign * z**2 / 4) ** j for j in range(m))
    total = sp.Add(*poles) / (z / 2) ** m + (-sign) ** m * logarithmic
    return total if order >= 0 else sign**m * total


def _k_by_borel(order: sp.Expr, z: sp.Expr) -> sp.Expr:
    return sp.sqrt(sp.pi / 2) / sp.sqrt(z) * sp.exp(-z) * borel(HALF + order, HALF - order, 2 * z)


def _by_hankel(weight: sp.Expr, order: sp.Expr, z: sp.Expr) -> sp.Expr:
    """The sum of weight · H⁽¹⁾ and its conjugate, which is J for the weight 1/2 and Y for −i/2."""
    angle = z - order * sp.pi / 2 - sp.pi / 4
    oscillating = (
        c * sp.exp(i * angle) * borel(HALF + order, HALF - order, -2 * i * z)
        for c, i in ((weight, sp.I), (weight.conjugate(), -sp.I))
    )
    return sp.sqrt(2 / sp.pi) / sp.sqrt(z) * sp.Add(*oscillating)


def _j_bound(at: Throughout, order: sp.Expr, z: sp.Expr) -> sp.Expr | None:
    """A bound on J where its order and its argument both vary: Kapteyn's, or DLMF 10.14.4."""
    if not (order.has(n) and z.has(n) and at.real(order) and at.real(z) and at.sign(z) > 0):
        return None
    at.demand_right_of(order, 0)
    if (x := z / order).is_number and at.sign(1 - x) > 0:
        return at_most((x * sp.exp(sp.sqrt(1 - x**2)) / (1 + sp.sqrt(1 - x**2))) ** order, True)
    return at_most(sp.S.One if at.limit(x) != 0 else (z / 2) ** order / sp.gamma(order + 1), True)


def _i_bound(at: Throughout, order: sp.Expr, z: sp.Expr) -> sp.Expr | None:
    """The bound 0 ≤ I ≤ I₀ < exp(z)/(2 √z), for a large real z and an order ν ≥ 0."""
    if order.has(n) or not (at.real(order) and at.sign(order) >= 0):
        return None
    return Span(0, HALF) * sp.exp(z) / sp.sqrt(z) if at.real(z) and at.limit(z) == sp.oo else None


def _bessel(
    function: type[sp.Function],
    far: Rewrite,
    close: Expander,
    exact: Rewrite | None,
    rough: Bounder | None = None,
) -> Entry:
    """The entry of one Bessel function.

    `far` is its series for a large argument, and `exact` is the same in terms of ₂F₀, with no
    remainder. `close` is its series for an argument that is small beside the order. `rough` bounds
    it in the other cases.
    """
    regular = function in (sp.besselj, sp.besseli)  # each is z^order times an even entire function

    def expansion(at: Eventually, order: sp.Expr, z: sp.Expr) -> sp.Expr | None:
        if order.has(n):
            return close(at, order, z) if not z.has(n) and at.limit(order) == sp.oo else None
        limit = at.limit(z)
        if limit == sp.oo:
            return far(order, z)
        if limit == -sp.oo and regular and (order.is_Integer or at.real(z)):
            return (-1) ** order * function(order, -z, evaluate=False)
        return close(at, order, z) if limit == 0 else None

    def bound(at: Throughout, order: sp.Expr, z: sp.Expr) -> sp.Expr | None:
        if regular and order.has(n) and z.has(n) and at.real(z) and at.sign(z) < 0:
            return (-1) ** order * function(order, -z, evaluate=False)
        if exact and not order.has(n) and at.limit(z) == sp.oo:
            return exact(order, z)
        return rough(at, order, z) if rough else None

    def cuts(order: sp.Expr, z: sp.Expr) -> list[sp.Expr]:
        return [] if order.is_Integer and regular else [z]

    def misread(order: sp.Expr, z: sp.Expr) -> bool:
        """SymPy takes a sign out of z by a factor that is 0/0 at z = 0."""
        return regular and bool(z.free_symbols) and not z.has(sp.I) and z.could_extract_minus_sign()

    return Entry(
        function,
        function.__name__,
        together(lambda exact, *lists: bessel_values(function.__name__[-1], *lists)),
        misread=misread,
        expansion=expansion,
        bound=bound,
        cuts=cuts,
    )


BESSEL = (
    _bessel(
        sp.besselj,
        partial(_oscillating, sp.cos),
        lambda at, *args: _regular(-1, *args),
        partial(_by_hankel, HALF),
        _j_bound,
    ),
    _bessel(
        sp.bessely,
        partial(_oscillating, sp.sin),
        lambda *args: -_singular(-1, *args) / sp.pi,
        partial(_by_hankel, -sp.I / 2),
    ),
    _bessel(sp.besseli, _i_far, lambda at, *args: _regular(1, *args), None, _i_bound),
    _bessel(sp.besselk, _k_far, lambda *args: _singular(1, *args) / 2, _k_by_borel),
)
