"""What other systems mean by a name, where that differs from SymPy, or SymPy lacks the name."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial

import sympy as sp

from symaccel.functions.guard import built
from symaccel.functions.zetas import zeta_derivative
from symaccel.reading.names import FUNCTIONS
from symaccel.reading.tokens import Token

Make = Callable[..., sp.Expr]
PARI_SUMS = "sumalt suminf sumpos sumnum sumnumap sumnummonien sumnumlagrange".split()


@dataclass(frozen=True)
class Dialect:
    """Names are in their own case."""

    functions: Mapping[str, Make] = field(default_factory=dict)
    constants: Mapping[str, sp.Expr] = field(default_factory=dict)
    indexed: Mapping[str, Make] = field(default_factory=dict)  # as in log[b](x)


def _same(names: str) -> dict[str, Make]:
    """From pairs such as theirs:ours."""
    return {theirs: FUNCTIONS[ours] for theirs, ours in (x.split(":") for x in names.split())}


def _bernoulli(m: sp.Expr, *point: sp.Expr) -> sp.Expr:
    """With B₁ = −1/2. No other Bernoulli number with an odd index differs from 0."""
    even = point or all(c.is_even for c in m.as_coefficients_dict().values())
    return built(sp.bernoulli, m, *point) * (1 if even else sp.cos(sp.pi * m))


def _square(z: sp.Expr) -> sp.Expr:
    return built(sp.Pow, z, sp.Integer(2))


def _gamma(*args: sp.Expr) -> sp.Expr:
    return built(sp.uppergamma, *args) if args[1:] else built(sp.gamma, *args)


def _psi(*args: sp.Expr) -> sp.Expr:
    return built(sp.polygamma, *args) if args[1:] else built(sp.polygamma, sp.S.Zero, *args)


def _mathematica_zeta(s: sp.Expr, *shift: sp.Expr) -> sp.Expr:
    """Zeta[s, a] has the terms ((k + a)²)^(−s/2), which are Hurwitz's only where Re a ≥ 0."""
    for a in shift:
        counted = a.xreplace({x: sp.Dummy(nonnegative=True) for x in a.free_symbols})
        if not (s.is_even or sp.re(counted).is_nonnegative):
            raise ValueError("Zeta[s, a] is not read where a may be negative; HurwitzZeta is")
    return built(sp.zeta, s, *shift)


def _maple_arccot(z: sp.Expr) -> sp.Expr:
    return sp.pi / 2 - built(sp.atan, z)


def _maple_dilog(z: sp.Expr) -> sp.Expr:
    return built(sp.polylog, sp.Integer(2), 1 - z)


def _maple_zeta(*args: sp.Expr) -> sp.Expr:
    """With more than one argument, the first is the order of a derivative."""
    if args[1:] and not (args[0].is_Integer and args[0] >= 0):
        raise ValueError("the order of a derivative must be a whole number")
    return zeta_derivative(*(*args, sp.S.One)[:3]) if args[1:] else built(sp.zeta, *args)


# These names mean one thing wherever they stand.
ANYWHERE = Dialect(
    _same(
        "HurwitzZeta:zeta hurwitz_zeta:zeta zetahurwitz:zeta ProductLog:lambertw "
        "lambert_w:lambertw ExpIntegralEi:ei SinIntegral:si CosIntegral:ci LucasL:lucas "
        "fib:fibonacci lngamma:loggamma log_gamma:loggamma harmonic_number:harmonic "
        "rising_factorial:rf falling_factorial:ff doublefactorial:factorial2 "
        "double_factorial:factorial2 catalan_number:catalan bessel_J:besselj bessel_j:besselj "
        "FactorialPower:ff signum:sign"
    )
    | dict.fromkeys(("BernoulliB", "bernfrac", "bernreal", "bern"), _bernoulli)
)
MATHEMATICA = Dialect(
    {
        "Log": lambda *args: FUNCTIONS["log"](*args[::-1]),
        "Gamma": _gamma,
        "PolyGamma": _psi,
        "Zeta": _mathematica_zeta,
        "ProductLog": lambda *args: built(sp.LambertW, *args[::-1]),
    }
)
MAPLE = Dialect(
    {
        "GAMMA": _gamma,
        "Psi": _psi,
        "Zeta": _maple_zeta,
        "bernoulli": _bernoulli,
        "dilog": _maple_dilog,
        "arccot": _maple_arccot,
        "LambertW": lambda *args: built(sp.LambertW, *args[::-1]),
        "gamma": FUNCTIONS["stieltjes"],
    },
    {"gamma": sp.EulerGamma},
    {"log": lambda base, z: FUNCTIONS["log"](z, base)},
)
PARI = Dialect(
    {"psi": _psi, "sqr": _square, "dilog": partial(FUNCTIONS["polylog"], sp.Integer(2))},
    {"Euler": sp.EulerGamma},
)
# Maxima, Sage and mpmath.
OTHERS = Dialect(
    {"psi": _psi, "bernoulli": _bernoulli},
    {
        "minf": -sp.oo,
        "euler_gamma": sp.EulerGamma,
        "golden_ratio": sp.GoldenRatio,
        "catalan": sp.Catalan,
    },
    {"psi": _psi, "li": FUNCTIONS["polylog"]},
)
PRINTED = Dialect(
    {
        "psi": _psi,
        "Gamma": _gamma,
        "Bernoulli": _bernoulli,
        **_same("C:binomial H:harmonic"),
        "bernoulli": _bernoulli,
    },
    {"gamma": sp.EulerGamma},
)
SYMPY = Dialect()


def dialect_of(tokens: Sequence[Token]) -> Dialect:
    """Each system writes the range of a sum in a way of its own."""
    shape = "".join(f" {t.text}" if t.kind == "name" else t.kind[:2] for t in tokens) + " "
    if re.search(r" (Sum|Sigma|Product|Prod|Pi|Limit|lim)_", shape):
        return PRINTED
    if ".." in shape or re.search(r"=\W? infinity", shape):
        return MAPLE
    if re.search(
        rf" ({'|'.join(PARI_SUMS)}|prodinf|\w+numrat|limitnum)\(| (sum|prod)\( \w+=", shape
    ):
        return PARI
    others = re.search(r" (psi|li)\[| lambda | m?inf\b| infinity|= oo", shape)
    flat = re.search(r" (sum|product|prod)\(.*, \w+,", shape) and not re.search(r",\( \w+,", shape)
    return OTHERS if others or flat else SYMPY
