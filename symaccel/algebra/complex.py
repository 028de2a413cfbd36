"""The real and the imaginary part of a coefficient, in the form that a person would write."""

from functools import reduce

import sympy as sp

from symaccel.algebra.field import Field
from symaccel.algebra.rational import RationalKind
from symaccel.algebra.sizes import room_for


def _by_cotangents(c: sp.Expr) -> tuple[sp.Expr, dict[sp.Expr, sp.Expr]]:
    """exp(iθ) is (t + i)/(t − i) with t = cot(θ/2), which makes a quotient of them rational."""
    angles: dict[sp.Expr, dict[sp.Expr, sp.Expr]] = {}
    for call in c.atoms(sp.exp):
        times, angle = (call.args[0] / sp.I).as_coeff_Mul()
        if call.has(sp.I) and not angle.has(sp.I) and angle != sp.pi:
            angles.setdefault(angle, {})[call] = times
    forth: dict[sp.Expr, sp.Expr] = {}
    back = {}
    for angle, calls in angles.items():
        unit, t = reduce(sp.gcd, calls.values()), sp.Dummy("t", real=True)
        forth |= {
            call: ((t + sp.I) / (t - sp.I)) ** (times / unit) for call, times in calls.items()
        }
        back[t] = sp.cot(unit * angle / 2)
    return c.xreplace(forth), back


def real_and_imaginary(c: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """For real values of the parameters, at which all that is written without i is real."""
    if not c.has(sp.I):
        return c, sp.S.Zero
    outside, c = sp.expand_power_exp(c).as_independent(sp.I, as_Add=False)
    divides = any(power.exp.is_negative and power.base.has(sp.exp) for power in c.atoms(sp.Pow))
    c, back = _by_cotangents(c) if divides else (c, {})
    c = c.replace(
        lambda e: isinstance(e, sp.exp) and not (e.args[0] / sp.I).has(sp.I),
        lambda e: sp.cos(e.args[0] / sp.I) + sp.I * sp.sin(e.args[0] / sp.I),
    )
    hidden = {e for e in c.atoms(sp.Function, sp.Pow) if e.has(sp.I) and not _is_whole_power(e)}
    c = c.xreplace({e: sp.re(e) + sp.I * sp.im(e) for e in hidden})
    opaque = {e: sp.Dummy() for e in c.atoms(sp.re, sp.im)}
    c, back = c.xreplace(opaque), back | {dummy: e for e, dummy in opaque.items()}
    field = Field(3 * room_for(c) + 8)
    fractions = RationalKind(field)
    above, below = (field.polynomial(field.reduce(side)) for side in fractions.lift(c).fraction())
    mirrored = below.xreplace({sp.I: -sp.I})
    norm, above = (field.polynomial(field.scalar(side * mirrored)) for side in (below, above))
    parts = sp.expand_mul(above).as_independent(sp.I, as_Add=True)
    real, imaginary = (
        outside * fractions.lift(part / norm).expression().xreplace(back)
        for part in (parts[0], sp.expand_mul(parts[1] / sp.I))
    )
    return real, imaginary


def _is_whole_power(expr: sp.Expr) -> bool:
    return bool(expr.is_Pow and expr.exp.is_Integer)
