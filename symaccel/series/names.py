"""The functions and constants that a formula may name."""

from collections.abc import Callable
from functools import partial

import sympy as sp

from symaccel.series.guard import built

CONSTANTS = {
    **dict.fromkeys(("pi", "Pi", "PI"), sp.pi),
    **dict.fromkeys(("e", "E"), sp.E),
    **dict.fromkeys(("oo", "inf", "Infinity", "infinity"), sp.oo),
    **{"I": sp.I, "EulerGamma": sp.EulerGamma, "Catalan": sp.Catalan},
    "GoldenRatio": sp.GoldenRatio,
}
GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron rho sigma "
    "tau upsilon phi chi psi omega"
).split()

_TRIGONOMETRIC = [f + h for f in ("sin", "cos", "tan", "cot", "sec", "csc") for h in ("", "h")]
_AS_IN_SYMPY = (
    "exp sinc erf erfc gamma loggamma digamma polygamma factorial factorial2 binomial rf ff beta "
    "RisingFactorial FallingFactorial catalan harmonic zeta bernoulli fibonacci lucas floor "
    "ceiling Abs sign Mod Max Min re im conjugate LambertW Si Ci Ei besselj bessely besseli besselk"
).split()
_OTHER_NAMES = {
    **{"pochhammer": "rf", "poch": "rf", "binom": "binomial", "choose": "binomial"},
    **{"fact": "factorial", "fac": "factorial", "ceil": "ceiling", "lgamma": "loggamma"},
    **{"harmonicnumber": "harmonic", "catalannumber": "catalan", "bernoullib": "bernoulli"},
    **{"arc" + name: "a" + name for name in _TRIGONOMETRIC},
}


def _root(degree: int, z: sp.Expr) -> sp.Expr:
    return built(sp.Pow, z, sp.Rational(1, degree))


def _log(z: sp.Expr, base: sp.Expr = sp.E) -> sp.Expr:
    return sp.log(z) / sp.log(base)


def _sympy(name: str) -> Callable[..., sp.Expr]:
    return partial(built, getattr(sp, name))


# Keyed in lower case, so that Sqrt, sqrt and SQRT are one.
FUNCTIONS: dict[str, Callable[..., sp.Expr]] = {
    **{name.lower(): _sympy(name) for name in _AS_IN_SYMPY + _TRIGONOMETRIC},
    **{"a" + name: _sympy("a" + name) for name in _TRIGONOMETRIC},
    **{alias: _sympy(name) for alias, name in _OTHER_NAMES.items()},
    "sqrt": partial(_root, 2),
    "cbrt": partial(_root, 3),
    "root": lambda z, degree: built(sp.Pow, z, 1 / degree),
    "pow": lambda z, exponent: built(sp.Pow, z, exponent),
    "power": lambda z, exponent: built(sp.Pow, z, exponent),
    "rational": lambda above, below: above / below,
    "log": _log,
    "ln": lambda z: _log(z),
    "log2": lambda z: _log(z, 2),
    "log10": lambda z: _log(z, 10),
}


def is_greek(name: str) -> bool:
    return name.lower() in GREEK


def run_together(name: str) -> str | None:
    """How to write a name that looks like a product or a call with the spaces left out."""
    if is_greek(name) or len(name) < 2:
        return None
    for cut in range(1, len(name)):
        left, right = name[:cut], name[cut:]
        if left.lower() in FUNCTIONS and not is_greek(left) and (right == "n" or right.isdigit()):
            return f"{left}({right})"
        other = right if left == "n" else left if right == "n" else ""
        if other.isalpha() and (len(other) == 1 or other in CONSTANTS or is_greek(other)):
            return f"{left}*{right}"
    return None
