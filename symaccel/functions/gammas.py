"""Γ and its relatives: factorials, binomials and Pochhammer symbols."""

import math
from dataclasses import replace
from functools import partial

import sympy as sp
from flint import arb, fmpq, fmpz

from symaccel.algebra.balls import Number
from symaccel.algebra.sizes import is_whole
from symaccel.algebra.symbols import n
from symaccel.functions.bounds import NEGATIVE, Disc, Throughout
from symaccel.functions.digits import of_counting, of_product
from symaccel.functions.entry import Entry, Evaluation, Rule, Trait, Values
from symaccel.functions.expansions import Eventually, J, PowerSeries, by_limit
from symaccel.functions.powers import power
from symaccel.functions.values import (
    EXACT_BITS,
    NAN,
    analytic,
    as_int,
    by_flint,
    divide,
    each_exactly,
    stepped,
    together,
)

# Γ that never evaluates: Γ(n − 3)/Γ(−3) must keep its form to give the ratio of (−3)ₙ.
Gamma = sp.Function("Gamma")
HALF = sp.S.Half
LONGEST_FACTORIAL = EXACT_BITS // 20  # each factor has up to 20 bits
LONGEST_BINOMIAL = 30_000  # up to this top, a whole number is quicker than three values of Γ
LONGEST_PRODUCT = EXACT_BITS // 40  # each factor is a fraction, and has twice as many


def _double_factorial_in_gammas(z: sp.Expr) -> sp.Expr:
    slope, offset = sp.expand(z).coeff(n), z.subs(n, 0)
    if not (slope.is_even and offset.is_Integer):
        return sp.factorial2(z)
    if offset.is_even:
        return 2 ** (z / 2) * Gamma(z / 2 + 1)
    return 2 ** ((z + 1) / 2) * Gamma(z / 2 + 1) / Gamma(HALF)


def _falls_past_poles(a: sp.Expr, m: sp.Expr) -> bool:
    """Whether Γ(a) may meet pole after pole, while the count m is whole."""
    return bool(a.diff(n).is_negative) and is_whole(m)


def _rising_in_gammas(a: sp.Expr, m: sp.Expr) -> sp.Expr:
    if _falls_past_poles(a, m):
        return (-1) ** m * Gamma(1 - a) / Gamma(1 - a - m)
    return Gamma(a + m) / Gamma(a)


def _binomial_in_gammas(a: sp.Expr, m: sp.Expr) -> sp.Expr:
    if (m.has(n) and not a.has(n)) or _falls_past_poles(a, m):
        return (-1) ** m * _rising_in_gammas(-a, m) / Gamma(m + 1)
    return Gamma(a + 1) / (Gamma(m + 1) * Gamma(a - m + 1))


def _gamma(exact: bool, z: Number) -> Number:
    whole = as_int(z)
    if whole is not None and whole <= 0:
        return NAN
    if whole is not None and whole < (LONGEST_FACTORIAL if exact else 3):
        return fmpz.fac_ui(whole - 1) if exact else arb(1)
    return analytic("gamma", z)


def _gammas(exact: bool, values: Values) -> Values:
    return stepped(values, partial(_gamma, exact), lambda z: z)


def _rising(exact: bool, a: Number, m: Number) -> Number:
    whole, base = as_int(m), as_int(a)
    if whole is not None and base is not None and base <= 0 < base + whole:
        return 0
    if exact and whole is not None and 0 <= whole < LONGEST_PRODUCT:
        return math.prod(a + j for j in range(whole))
    if whole is not None and base is not None and base < 0 <= whole:  # FLINT would meet poles
        return (1 - 2 * (whole % 2)) * _rising(exact, 1 - base - whole, whole)
    return analytic("rising", a, m)


def _risings(exact: bool, bases: Values, counts: Values) -> Values:
    if len(bases) > 1 and bases[0] is bases[-1] is bases[1]:
        return stepped(counts, partial(_rising, exact, bases[0]), lambda m: bases[0] + m)
    return list(map(partial(_rising, exact), bases, counts))


def _binomial(exact: bool, a: Number, m: Number) -> Number:
    if (as_int(m) or 0) < 0:
        return 0
    top, count = as_int(a), as_int(m)
    if top is not None and count is not None and 0 <= top < LONGEST_BINOMIAL:
        whole = fmpz.bin_uiui(top, count) if count <= top else fmpz(0)
        return whole if exact or not whole else arb(whole)
    return divide(_rising(exact, a - m + 1, m), _gamma(exact, m + 1))


def _double_factorial(exact: bool, z: Number) -> Number:
    whole = as_int(z)
    if whole is None:
        return NAN
    half, odd = divmod(whole + 1, 2)
    if odd:
        return power(2, half, exact) * _gamma(exact, half + 1)
    return power(2, half, exact) * _rising(exact, fmpq(1, 2), half)


def _factorials(exact: bool, values: Values) -> Values:
    return _gammas(exact, [z + 1 for z in values])


def _beta(exact: bool, a: Number, b: Number | None = None) -> Number:
    return divide(_gamma(exact, a), _rising(exact, a if b is None else b, a))


def _make_binomial(top: sp.Expr, m: sp.Expr) -> sp.Expr:
    if top.is_Integer and top < 0 and m.free_symbols:
        # SymPy calls this infinite, since it does not know that m is whole.
        return (-1) ** m * sp.rf(-top, m) / sp.factorial(m)
    return sp.binomial(top, m)


def _past_top(top: sp.Expr, m: sp.Expr) -> list[sp.Expr]:
    """top (top − 1) … has a factor 0 once it has more than `top` factors."""
    return [m - top] if top.is_Integer and top >= 0 else []


def _gamma_expansion(at: Eventually, z: sp.Expr) -> sp.Expr | None:
    limit = at.limit(z)
    if limit == -sp.oo:
        return sp.pi / (sp.sin(sp.pi * z) * sp.gamma(1 - z))
    if limit.is_infinite:
        return sp.exp(sp.loggamma(z))
    if limit.is_Integer and limit <= 0:
        return sp.gamma(z + 1 - limit) / sp.Mul(*(z + j for j in range(1 - limit)))
    return None


def _stirling(z: sp.Expr) -> sp.Expr:
    series = PowerSeries(sp.bernoulli(2 * J + 2) / ((2 * J + 1) * (2 * J + 2)), z**-2) / z
    return (z - HALF) * sp.log(z) - z + (sp.log(2) + sp.log(sp.pi)) / 2 + series


def _log_gamma_bound(at: Throughout, z: sp.Expr) -> sp.Expr | None:
    """Stirling's series, with Stieltjes's bound (DLMF 5.11(ii)) for |arg z| ≤ 2π/3."""
    if at.limit(z) not in (sp.oo, sp.zoo):
        return None
    at.demand_asymptotic(z, 1, 2 * math.pi / 3)
    m = at.count // 2 + 1
    weights = [sp.bernoulli(2 * j) / (2 * j * (2 * j - 1)) for j in range(1, m + 1)]
    weights[-1] = Disc(4**m * abs(weights[-1]))
    series = sp.Add(*(weight * z ** (-2 * j - 1) for j, weight in enumerate(weights)))
    return (z - HALF) * sp.log(z) - z + sp.log(2 * sp.pi) / 2 + series


def _double_factorial_expansion(at: Eventually, z: sp.Expr) -> sp.Expr | None:
    odd = at.remainder(z, sp.Integer(2))
    if odd not in (0, 1):
        return None
    return 2 ** (z / 2) * sp.gamma(z / 2 + 1) * sp.sqrt(2 / sp.pi) ** odd


def _relative(function: type[sp.Function], names: str, value: Evaluation, gammas: Rule) -> Entry:
    return Entry(function, names, value, digits=of_counting, gammas=gammas)


GAMMAS = (
    replace(
        _relative(sp.gamma, "gamma", together(_gammas), Gamma),
        pole_from=lambda z: [1 - z],
        expansion=_gamma_expansion,
    ),
    replace(
        _relative(
            sp.factorial, "factorial fact fac", together(_factorials), lambda z: Gamma(z + 1)
        ),
        pole_from=lambda z: [-z],
    ),
    replace(
        _relative(
            sp.factorial2,
            "factorial2",
            each_exactly(_double_factorial),
            _double_factorial_in_gammas,
        ),
        expansion=_double_factorial_expansion,
    ),
    _relative(
        sp.catalan,
        "catalan CatalanNumber",
        each_exactly(lambda exact, z: divide(_binomial(exact, 2 * z, z), z + 1)),
        lambda z: _binomial_in_gammas(2 * z, z) / (z + 1),
    ),
    Entry(
        sp.beta,
        "beta",
        each_exactly(_beta),
        digits=of_counting,
        gammas=lambda a, b=None: Gamma(a) / _rising_in_gammas(a if b is None else b, a),
    ),
    Entry(
        sp.RisingFactorial,
        "rf RisingFactorial pochhammer poch",
        together(_risings),
        digits=lambda a, m: of_product(m, a),
        singular=lambda a, m: [a, a + m],
        zero_from=lambda a, m: _past_top(-a, m),
        gammas=_rising_in_gammas,
    ),
    Entry(
        sp.FallingFactorial,
        "ff FallingFactorial",
        each_exactly(lambda exact, a, m: _rising(exact, a - m + 1, m)),
        digits=lambda a, m: of_product(m, a),
        singular=lambda a, m: [a, m, a - m],
        zero_from=_past_top,
        gammas=lambda a, m: (-1) ** m * _rising_in_gammas(-a, m),
    ),
    Entry(
        sp.binomial,
        "binomial binom choose",
        each_exactly(_binomial),
        make=_make_binomial,
        digits=lambda a, m: of_product(m, a),
        singular=lambda a, m: [a, m, a - m],
        zero_from=lambda a, m: [*_past_top(a, m), -m],
        gammas=_binomial_in_gammas,
    ),
    Entry(
        sp.loggamma,
        "loggamma lgamma",
        by_flint("lgamma"),
        digits=of_counting,
        expansion=by_limit(
            {0: lambda z: sp.loggamma(z + 1) - sp.log(z), sp.oo: _stirling, sp.zoo: _stirling}
        ),
        bound=_log_gamma_bound,
        cuts=NEGATIVE,
        traits=Trait.CUT | Trait.MODERATE,
    ),
)
