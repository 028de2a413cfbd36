"""The functions and constants that a formula may name."""

from collections.abc import Callable
from functools import partial

import sympy as sp

from symaccel.functions.entry import Entry
from symaccel.functions.guard import built
from symaccel.functions.table import ENTRIES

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


def _root(degree: int, z: sp.Expr) -> sp.Expr:
    return built(sp.Pow, z, sp.Rational(1, degree))


def _form(entry: Entry, arguments: Callable[..., tuple[object, ...]], *args: sp.Expr) -> sp.Expr:
    return built(entry.function, *map(sp.S, arguments(*args)))


def _spellings(entry: Entry) -> dict[str, Callable[..., sp.Expr]]:
    found = dict.fromkeys(entry.names.split(), partial(built, entry.function))
    return found | {name: partial(_form, entry, form) for name, form in entry.forms.items()}


# Keyed in lower case, so that Sqrt, sqrt and SQRT are one.
FUNCTIONS: dict[str, Callable[..., sp.Expr]] = {
    **{
        name.lower(): make for entry in ENTRIES.values() for name, make in _spellings(entry).items()
    },
    "sqrt": partial(_root, 2),
    "cbrt": partial(_root, 3),
    "root": lambda z, degree: built(sp.Pow, z, 1 / degree),
    "pow": lambda z, exponent: built(sp.Pow, z, exponent),
    "power": lambda z, exponent: built(sp.Pow, z, exponent),
    "rational": lambda above, below: above / below,
}

# How many of the first arguments are lists.
LISTS = {name.lower(): entry.lists for entry in ENTRIES.values() for name in entry.names.split()}
_TRIGONOMETRIC = [f + h for f in ("sin", "cos", "tan", "cot", "sec", "csc") for h in ("", "h")]
# These are no parameters even without brackets. The set never grows: a program may have a
# parameter with the name of a function that is added later.
RESERVED = {prefix + name for name in _TRIGONOMETRIC for prefix in ("", "a", "arc")} | set(
    "exp sinc erf erfc loggamma digamma polygamma factorial factorial2 binomial rf ff "
    "risingfactorial fallingfactorial catalan harmonic bernoulli fibonacci lucas floor ceiling "
    "abs sign mod max min re im conjugate lambertw si ci ei besselj bessely besseli besselk "
    "pochhammer poch binom choose fact fac ceil lgamma harmonicnumber catalannumber bernoullib "
    "sqrt cbrt root pow power rational log ln log2 log10".split()
)


def is_greek(name: str) -> bool:
    return name.lower() in GREEK


def run_together(name: str) -> str | None:
    """How to write a name that looks like a product or a call with the spaces left out."""
    if is_greek(name) or len(name) < 2:
        return None
    for cut in range(1, len(name)):
        left, right = name[:cut], name[cut:]
        if left.lower() in RESERVED and (right == "n" or right.isdigit()):
            return f"{left}({right})"
        other = right if left == "n" else left
        letter = len(other) == 1 or other in CONSTANTS or is_greek(other)
        if "n" in (left, right) and other.isalpha() and letter:
            return f"{left}*{right}"
    return None
