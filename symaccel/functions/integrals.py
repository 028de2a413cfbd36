"""Functions that are integrals: erf, the sine and exponential integrals, and the incomplete Γ."""

from dataclasses import replace

import sympy as sp

from symaccel.algebra.symbols import n
from symaccel.functions.digits import of_counting, of_growth
from symaccel.functions.entry import Entry, Rule, Trait
from symaccel.functions.expansions import Eventually, Expander, J, PowerSeries, by_limit, truncated
from symaccel.functions.values import by_flint


def _erf_series(z: sp.Expr) -> sp.Expr:
    return 2 * z / sp.sqrt(sp.pi) * PowerSeries(1 / (sp.factorial(J) * (2 * J + 1)), -(z**2))


def _erfc_far(z: sp.Expr) -> sp.Expr:
    return sp.exp(-(z**2)) / (z * sp.sqrt(sp.pi)) * PowerSeries(sp.rf(sp.S.Half, J), -(z**-2))


def _auxiliary(z: sp.Expr, first: type[sp.Function], second: Rule) -> sp.Expr:
    """f(z)·first(z) + g(z)·second(z), with the f and g of DLMF 6.12."""
    f, g = (PowerSeries(sp.factorial(2 * J + m), -(z**-2)) / z ** (m + 1) for m in (0, 1))
    return f * first(z) + g * second(z)


def _si_far(z: sp.Expr) -> sp.Expr:
    return -_auxiliary(z, sp.cos, sp.sin)


def _si_series(z: sp.Expr) -> sp.Expr:
    return z * PowerSeries(1 / (sp.factorial(2 * J + 1) * (2 * J + 1)), -(z**2))


def _ci_series(z: sp.Expr) -> sp.Expr:
    series = PowerSeries(1 / (sp.factorial(2 * J + 2) * (2 * J + 2)), -(z**2))
    return sp.EulerGamma + sp.log(z) - z**2 * series


def _ei_series(z: sp.Expr) -> sp.Expr:
    series = PowerSeries(1 / (sp.factorial(J + 1) * (J + 1)), z)
    return sp.EulerGamma + sp.log(sp.Abs(z, evaluate=False)) + z * series


def _ei_far(z: sp.Expr) -> sp.Expr:
    return sp.exp(z) / z * PowerSeries(sp.factorial(J), 1 / z)


def _upper_expansion(at: Eventually, a: sp.Expr, z: sp.Expr) -> sp.Expr | None:
    if not a.has(n) and at.limit(z) == sp.oo:
        return z ** (a - 1) * sp.exp(-z) * PowerSeries(sp.ff(a - 1, J), 1 / z)
    lower = _lower_series(at, a, z)
    return None if lower is None else sp.gamma(a) - lower


def _lower_series(at: Eventually, a: sp.Expr, z: sp.Expr) -> sp.Expr | None:
    if not a.has(n) and at.limit(z) == 0:
        return z**a * sp.exp(-z) * PowerSeries(1 / sp.rf(a, J + 1), z)
    if z.has(n) or at.limit(a) != sp.oo:
        return None
    return z**a * sp.exp(-z) * truncated(lambda j: z**j / sp.rf(a, j + 1), at.count)


def _lower_expansion(at: Eventually, a: sp.Expr, z: sp.Expr) -> sp.Expr | None:
    if not a.has(n) and at.limit(z) == sp.oo:
        return sp.gamma(a) - sp.uppergamma(a, z)
    return _lower_series(at, a, z)


def _make_lower(a: sp.Expr, z: sp.Expr) -> sp.Expr:
    return sp.zoo if a.is_Integer and a <= 0 else sp.lowergamma(a, z)


def _incomplete(function: type[sp.Function], names: str, method: str, expansion: Expander) -> Entry:
    return Entry(
        function,
        names,
        by_flint(method),
        digits=lambda a, z: max(of_counting(a), of_growth(z)),
        counted=(0,),
        expansion=expansion,
        traits=Trait.CUT,
    )


_ERF = {0: _erf_series, sp.oo: lambda z: 1 - _erfc_far(z), -sp.oo: lambda z: -1 - _erfc_far(z)}
_ERFC = {0: lambda z: 1 - _erf_series(z), sp.oo: _erfc_far, -sp.oo: lambda z: 2 + _erfc_far(z)}
_SI = {
    0: _si_series,
    sp.oo: lambda z: sp.pi / 2 + _si_far(z),
    -sp.oo: lambda z: _si_far(z) - sp.pi / 2,
}
_CI = {0: _ci_series, sp.oo: lambda z: _auxiliary(z, sp.sin, lambda w: -sp.cos(w))}
_EI = {0: _ei_series, sp.oo: _ei_far, -sp.oo: _ei_far}
INTEGRALS = (
    Entry(sp.erf, "erf", by_flint("erf"), digits=of_growth, expansion=by_limit(_ERF)),
    Entry(sp.erfc, "erfc", by_flint("erfc"), digits=of_growth, expansion=by_limit(_ERFC)),
    Entry(sp.Si, "Si", by_flint("si"), expansion=by_limit(_SI)),
    Entry(sp.Ci, "Ci", by_flint("ci"), expansion=by_limit(_CI), traits=Trait.CUT),
    Entry(sp.Ei, "Ei", by_flint("ei"), digits=of_growth, expansion=by_limit(_EI), traits=Trait.CUT),
    _incomplete(
        sp.uppergamma, "uppergamma incgam gamma_incomplete", "gamma_upper", _upper_expansion
    ),
    replace(
        _incomplete(
            sp.lowergamma,
            "lowergamma incgamc gamma_incomplete_lower",
            "gamma_lower",
            _lower_expansion,
        ),
        make=_make_lower,
    ),
)
