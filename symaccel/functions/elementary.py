"""The exponential, the logarithm, and the trigonometric and hyperbolic functions."""

import operator
from functools import partial

import sympy as sp
from flint import acb, arb, fmpq

from symaccel.algebra.balls import BALLS, Number, real_if_exactly
from symaccel.functions.digits import of_growth
from symaccel.functions.entry import Entry, Rule, Trait, Values
from symaccel.functions.values import analytic, by_flint, sieved, together

_SMOOTH = Trait.ENTIRE | Trait.TAME


def _cosine_of_turn(t: Number) -> Number:
    """cos(πt), exact where it is 0, ±1/2 or ±1."""
    if isinstance(t, BALLS):
        return t.cos_pi()
    value = arb.cos_pi_fmpq(fmpq(t))
    return fmpq((2 * value).unique_fmpz(), 2) if value.is_exact() else value


def _logarithms(exact: bool, values: Values) -> Values:
    return sieved(values, partial(analytic, "log"), operator.add)


def _quotient(function: type[sp.Function], above: Rule, below: Rule, traits: Trait) -> Entry:
    name = function.__name__
    return Entry(
        function,
        name,
        by_flint(name),
        singular=lambda z: [below(z)],
        rewrite=lambda z: above(z) / below(z),
        traits=traits,
    )


def _hyperbolic(function: type[sp.Function], traits: Trait = Trait.NONE) -> Entry:
    def exponentials(z: sp.Expr) -> sp.Expr:
        w = sp.Dummy()
        return function(w).rewrite(sp.exp).xreplace({w: z})

    name, digits = function.__name__, of_growth if Trait.ENTIRE in traits else None
    return Entry(function, name, by_flint(name), digits=digits, rewrite=exponentials, traits=traits)


ELEMENTARY = (
    Entry(
        sp.exp,
        "exp",
        by_flint("exp"),
        digits=of_growth,
        turns=(sp.pi * sp.I, lambda ts: [real_if_exactly(acb(t).exp_pi_i()) for t in ts]),
        traits=_SMOOTH,
    ),
    Entry(
        sp.log,
        "log",
        together(_logarithms),
        forms={"ln": lambda z: (z,), "log2": lambda z: (z, 2), "log10": lambda z: (z, 10)},
        make=lambda z, base=sp.E: sp.log(z) / sp.log(base),
        traits=Trait.TAME,
    ),
    Entry(
        sp.sin,
        "sin",
        by_flint("sin"),
        digits=lambda z: of_growth(z / sp.I),
        turns=(sp.pi, lambda ts: [_cosine_of_turn(t - fmpq(1, 2)) for t in ts]),
        traits=_SMOOTH | Trait.WAVE | Trait.LIKE_ARGUMENT,
    ),
    Entry(
        sp.cos,
        "cos",
        by_flint("cos"),
        digits=lambda z: of_growth(z / sp.I),
        turns=(sp.pi, lambda ts: list(map(_cosine_of_turn, ts))),
        traits=_SMOOTH | Trait.WAVE,
    ),
    _quotient(sp.tan, sp.sin, sp.cos, Trait.WAVE | Trait.LIKE_ARGUMENT),
    _quotient(sp.cot, sp.cos, sp.sin, Trait.WAVE),
    _quotient(sp.sec, lambda z: sp.S.One, sp.cos, Trait.WAVE),
    _quotient(sp.csc, lambda z: sp.S.One, sp.sin, Trait.WAVE),
    _quotient(sp.sinc, sp.sin, lambda z: z, Trait.HIDDEN_WAVE),
    _hyperbolic(sp.sinh, Trait.ENTIRE | Trait.LIKE_ARGUMENT),
    _hyperbolic(sp.cosh, Trait.ENTIRE),
    _hyperbolic(sp.tanh, Trait.LIKE_ARGUMENT),
    _hyperbolic(sp.coth),
    _hyperbolic(sp.sech),
    _hyperbolic(sp.csch),
)
