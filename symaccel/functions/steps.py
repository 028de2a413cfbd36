"""Functions that are not analytic: roundings, signs, parts and extremes."""

from functools import partial, reduce
from itertools import pairwise

import sympy as sp
from flint import acb, arb, fmpq

from symaccel.algebra.balls import BALLS, Number, ball
from symaccel.functions.entry import Entry, Trait
from symaccel.functions.values import NAN, divide, each


def _rounded(name: str, z: Number) -> Number:
    if not isinstance(z, BALLS):
        return int(getattr(fmpq(z), name)())
    whole = getattr(z, name)().unique_fmpz() if isinstance(z, arb) else None
    return NAN if whole is None else int(whole)


def _sign(z: Number) -> Number:
    return z.sgn() if isinstance(z, BALLS) else (z > 0) - (z < 0)


def _extreme(name: str, *args: Number) -> Number:
    if not any(isinstance(x, BALLS) for x in args):
        return max(args) if name == "max" else min(args)
    if any(isinstance(x, acb) for x in args):
        return NAN
    return reduce(getattr(arb, name), map(ball, args))


def _crossings(*args: sp.Expr) -> list[sp.Expr]:
    return [a - b for a, b in pairwise(args)]


_JUMPS = Trait.STEP | Trait.ENTIRE | Trait.TAME
STEPS = (
    Entry(sp.floor, "floor", each(partial(_rounded, "floor")), traits=_JUMPS),
    Entry(sp.ceiling, "ceiling ceil", each(partial(_rounded, "ceil")), traits=_JUMPS),
    Entry(sp.Mod, "Mod", each(lambda a, b: a - b * _rounded("floor", divide(a, b))), traits=_JUMPS),
    Entry(sp.Abs, "Abs", each(abs), traits=Trait.TAME),
    Entry(sp.sign, "sign", each(_sign)),
    Entry(sp.re, "re", each(lambda z: ball(z).real)),
    Entry(sp.im, "im", each(lambda z: ball(z).imag)),
    Entry(sp.conjugate, "conjugate", each(lambda z: z.conjugate() if isinstance(z, acb) else z)),
    Entry(sp.Max, "Max", each(partial(_extreme, "max")), singular=_crossings),
    Entry(sp.Min, "Min", each(partial(_extreme, "min")), singular=_crossings),
)
