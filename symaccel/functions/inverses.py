"""The inverse trigonometric and hyperbolic functions, and Lambert's W."""

import sympy as sp
from flint import acb

from symaccel.algebra.balls import Number, real_if_exactly
from symaccel.functions.entry import Entry, Evaluation, Places, Trait, at
from symaccel.functions.values import analytic, by_flint, divide, each

_REAL, _IMAGINARY = at(1, -1), at(sp.I, -sp.I)


def _inverse(
    function: type[sp.Function], value: Evaluation, singular: Places, traits: Trait = Trait.NONE
) -> Entry:
    name = function.__name__
    names = f"{name} arc{name[1:]}"
    return Entry(function, names, value, singular=singular, traits=traits | Trait.BY_DERIVATIVE)


def _of_reciprocal(name: str) -> Evaluation:
    return each(lambda z: analytic(name, divide(1, z)))


def _lambert(z: Number, branch: int = 0) -> Number:
    return real_if_exactly(acb(z).lambertw(int(branch))) if branch else analytic("lambertw", z)


INVERSES = (
    _inverse(sp.asin, by_flint("asin"), _REAL, Trait.LIKE_ARGUMENT),
    _inverse(sp.acos, by_flint("acos"), _REAL),
    _inverse(sp.atan, by_flint("atan"), _IMAGINARY, Trait.LIKE_ARGUMENT | Trait.TAME),
    _inverse(sp.acot, _of_reciprocal("atan"), _IMAGINARY),
    _inverse(sp.asec, _of_reciprocal("acos"), _REAL),
    _inverse(sp.acsc, _of_reciprocal("asin"), _REAL),
    _inverse(sp.asinh, by_flint("asinh"), _IMAGINARY, Trait.LIKE_ARGUMENT),
    _inverse(sp.acosh, by_flint("acosh"), _REAL),
    _inverse(sp.atanh, by_flint("atanh"), _REAL, Trait.LIKE_ARGUMENT),
    _inverse(sp.acoth, _of_reciprocal("atanh"), _REAL),
    _inverse(sp.asech, _of_reciprocal("acosh"), at(0)),
    _inverse(sp.acsch, _of_reciprocal("asinh"), at(0)),
    Entry(sp.LambertW, "LambertW", each(_lambert), singular=at(0, -1 / sp.E)),
)
