"""The Bessel functions. Their expansions are those of DLMF 10.2, 10.17, 10.25 and 10.40."""

from functools import partial

import sympy as sp

from symaccel.algebra.symbols import n
from symaccel.functions.entry import Entry, Rule, Trait
from symaccel.functions.expansions import Eventually, Expander, J, PowerSeries, Rest, truncated
from symaccel.functions.hypergeometric import hyper_term
from symaccel.functions.values import by_flint


def _hankel(order: sp.Expr, m: sp.Expr) -> sp.Expr:
    return hyper_term([sp.S.Half - order, sp.S.Half + order], [], -sp.S.Half, m)


def _wave(function: type[sp.Function], order: sp.Expr, z: sp.Expr) -> sp.Expr:
    """J for the cosine, and Y for the sine."""
    even, odd = (PowerSeries(_hankel(order, 2 * J + m), -(z**-2)) / z**m for m in (0, 1))
    angle = z - order * sp.pi / 2 - sp.pi / 4
    return (
        sp.sqrt(2 / sp.pi)
        / sp.sqrt(z)
        * (even * function(angle) + odd * function(angle + sp.pi / 2))
    )


def _i_far(order: sp.Expr, z: sp.Expr) -> sp.Expr:
    series = sp.exp(z) * PowerSeries(_hankel(order, J), -1 / z) + Rest(sp.exp(-z))
    return series / (sp.sqrt(2 * sp.pi) * sp.sqrt(z))


def _k_far(order: sp.Expr, z: sp.Expr) -> sp.Expr:
    return sp.sqrt(sp.pi / 2) / sp.sqrt(z) * sp.exp(-z) * PowerSeries(_hankel(order, J), 1 / z)


def _regular(sign: int, order: sp.Expr, z: sp.Expr) -> sp.Expr:
    """J for the sign −1, and I for +1."""
    if order.is_Integer and order < 0:
        return sign**order * _regular(sign, -order, z)
    return (z / 2) ** order / sp.gamma(order + 1) * sp.hyper([], [order + 1], sign * z**2 / 4)


def _singular(sign: int, at: Eventually, order: sp.Expr, z: sp.Expr) -> sp.Expr:
    """−πY for the sign −1, and 2K for +1, as the order grows or as z tends to 0."""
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


def _bessel(function: type[sp.Function], far: Rule, close: Expander, traits: Trait) -> Entry:
    """`far` is for a large argument, and `close` for one that is small beside the order."""

    def expansion(at: Eventually, order: sp.Expr, z: sp.Expr) -> sp.Expr | None:
        if order.has(n):
            return close(at, order, z) if not z.has(n) and at.limit(order) == sp.oo else None
        limit = at.limit(z)
        return far(order, z) if limit == sp.oo else close(at, order, z) if limit == 0 else None

    name = function.__name__
    value = by_flint(f"bessel_{name[-1]}")
    return Entry(function, name, value, expansion=expansion, traits=traits | Trait.CUT)


BESSEL = (
    _bessel(
        sp.besselj, partial(_wave, sp.cos), lambda at, *args: _regular(-1, *args), Trait.DAMPED_WAVE
    ),
    _bessel(
        sp.bessely,
        partial(_wave, sp.sin),
        lambda *args: -_singular(-1, *args) / sp.pi,
        Trait.DAMPED_WAVE,
    ),
    _bessel(sp.besseli, _i_far, lambda at, *args: _regular(1, *args), Trait.NONE),
    _bessel(sp.besselk, _k_far, lambda *args: _singular(1, *args) / 2, Trait.NONE),
)
