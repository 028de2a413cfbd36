"""The real and the imaginary part of a coefficient, in the form that a person would write."""

import sympy as sp
from flint import acb

from symaccel.algebra.balls import finite
from symaccel.algebra.constants import rationalised, surd_and_rest
from symaccel.algebra.field import Field
from symaccel.algebra.rational import HIGHEST_POWER, RationalField
from symaccel.algebra.sizes import room_for
from symaccel.algebra.symbols import Summed, n
from symaccel.algebra.waves import as_quotient, in_letters, phases_in, real_wave
from symaccel.algebra.zero import FIRST_BITS, approximated
from symaccel.display.formulas import size

SHORT = 300  # nodes of a coefficient that is worth writing in two ways
_TANGENTS = (2 - sp.sqrt(3), sp.sqrt(3) / 3, sp.S.One, sp.sqrt(3), 2 + sp.sqrt(3))
_ARCTANGENTS = {s * t: s * j * sp.pi / 12 for j, t in enumerate(_TANGENTS, 1) for s in (1, -1)}
_MAY_HIDE_I = (sp.Function, sp.Pow, sp.CRootOf)


def real_part(c: sp.Expr, phase: sp.Expr) -> sp.Expr:
    """Return Re(c·exp(i·phase)), for a real phase, in the shortest form that is found."""
    unity = {x for x in c.atoms(sp.exp) if (x.args[0] / (sp.pi * sp.I)).is_Rational}
    if unity and c.is_number and phase.could_extract_minus_sign() and _hiding_i(c) == unity:
        # Reduced, the conjugate is written as the other half of the wave is, and the two add up.
        c, phase = rationalised(c.xreplace({sp.I: -sp.I})), -phase
    short = phase != 0 and c.has(sp.I) and size(c) < SHORT
    periodic = _as_periodic_wave(c, phase) if phase != 0 else None
    if periodic is not None and not short:
        return periodic
    if (found := _as_wave(c, phase)) is None:
        real, imaginary = real_and_imaginary(c)
        found = real * sp.cos(phase) - imaginary * sp.sin(phase)
        if short and real != 0 and imaginary != 0:
            cosine = _as_one_cosine(real, imaginary, phase)
            found = found if cosine is None else cosine
    if not short:
        return found
    rivals = (_with_shifted_phase(c, phase), periodic)
    return min([found, *(x for x in rivals if x is not None)], key=size)


def _with_shifted_phase(c: sp.Expr, phase: sp.Expr) -> sp.Expr | None:
    """Take a factor cos θ + i sin θ of c into the phase, or return None."""
    outside, c = c.as_independent(sp.I, *_hiding_i(c), as_Add=False)
    calls = [x for x in c.atoms(sp.sin, sp.cos) if not (x.args[0] / sp.pi).is_Rational]
    polar = c.xreplace({x: x.rewrite(sp.exp, deep=False) for x in calls})
    wave = _as_wave(polar, phase) if calls else None
    return None if wave is None else outside * wave


def _as_periodic_wave(c: sp.Expr, phase: sp.Expr) -> sp.Expr | None:
    """Return Re(c·exp(i·phase)) in sin(θ/2), where the phase is θn and exp(iθ) a root of unity."""
    frequency, w = phase / (2 * sp.pi * n), sp.Dummy("w")
    if not (frequency.is_Rational and c.has(sp.exp) and frequency.q <= HIGHEST_POWER):
        return None
    q = frequency.q

    def root(turns: sp.Expr) -> sp.Expr:
        return w ** (turns * q * pow(frequency.p, -1, q) % q)

    turns = {x: x.args[0] / (2 * sp.pi * sp.I) for x in c.atoms(sp.exp)}
    c = c.xreplace({x: root(t) for x, t in turns.items() if (t * q).is_Integer})
    if _hiding_i(c) or c.has(Summed) or not (c.has(w) and c.is_polynomial(w)):
        return None
    # The roots of unity of the orders 3, 4 and 8 come in square roots.
    radicals = {sp.sqrt(3): -sp.I * (2 * root(sp.Rational(1, 3)) + 1)} if q % 3 == 0 else {}
    if q % 8 == 0:
        radicals[sp.sqrt(2)] = root(sp.Rational(1, 8)) + root(sp.Rational(7, 8))
    if not any(x.has(sp.I, *radicals) for x in _calls(c) if x not in radicals):
        c = sp.expand_mul(c.xreplace(radicals))
        c = c.xreplace({sp.I: root(sp.Rational(1, 4))}) if q % 4 == 0 else c
    return real_wave(as_quotient(c, w, q), {w: phase / n}, phase) if c.is_polynomial(w) else None


def _as_one_cosine(real: sp.Expr, imaginary: sp.Expr, phase: sp.Expr) -> sp.Expr | None:
    """Write a cos ψ − b sin ψ as r cos(ψ + φ) if φ is a multiple of π/12, or return None."""
    if phase.could_extract_minus_sign():
        phase, imaginary = -phase, -imaginary
    (a, a_rest), (b, b_rest) = (surd_and_rest(sp.factor_terms(x)) for x in (real, imaginary))
    if a_rest == -b_rest:
        b = -b
    elif a_rest != b_rest:
        return None
    if (shift := _ARCTANGENTS.get(rationalised(b / a))) is None:
        return None
    amplitude = sp.factor_terms(rationalised(a / sp.cos(shift)), radical=True)
    return amplitude * a_rest * sp.cos(phase + shift)


def _as_wave(c: sp.Expr, phase: sp.Expr) -> sp.Expr | None:
    """Return Re(c·exp(i·phase)) if c is rational in i and some exp(iθ), and else None."""
    if not (c.has(sp.I) and c.has(sp.exp)):
        return None
    c, angles = in_letters(sp.expand_power_exp(c))
    if not angles or _hiding_i(c) or any(x.has(*angles) for x in _calls(c)):
        return None
    if any(_hiding_i(angle) for angle in angles.values()):
        return None
    outside, c = c.as_independent(sp.I, *angles, as_Add=False)
    opaque = {e: sp.Dummy() for e in c.atoms(Summed)}
    wave = real_wave(c.xreplace(opaque), angles, phase)
    return outside * wave.xreplace({dummy: e for e, dummy in opaque.items()})


def real_and_imaginary(c: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """Split a coefficient into its real and imaginary parts.

    The parameters are taken to be real, and so is whatever is made of them without i. A denominator
    is made real by multiplying with its conjugate.
    """
    if not (c.has(sp.I) or _hiding_i(c)):
        return c, sp.S.Zero
    c = sp.expand_power_exp(c)
    outside, c = c.as_independent(sp.I, *_hiding_i(c), as_Add=False)
    divides = any(power.exp.is_negative and power.base.has(sp.exp) for power in c.atoms(sp.Pow))
    if divides and (real := _as_wave(c, sp.S.Zero)) is not None:
        return outside * real, outside * real_part(-sp.I * c, sp.S.Zero)
    polar = {sp.cos(x) + sp.I * sp.sin(x): call for call, x in phases_in(c).items()}
    c = c.replace(
        lambda e: isinstance(e, sp.exp) and not (e.args[0] / sp.I).has(sp.I),
        lambda e: sp.cos(e.args[0] / sp.I) + sp.I * sp.sin(e.args[0] / sp.I),
    )
    hidden = _hiding_i(c)
    c = c.xreplace({e: _parted(e) for e in hidden})
    opaque = {e: sp.Dummy() for e in c.atoms(sp.re, sp.im, Summed) | _hiding_i(c)}
    c, back = c.xreplace(opaque), {dummy: e.xreplace(polar) for e, dummy in opaque.items()}
    field = Field(3 * room_for(c) + 8)
    fractions = RationalField(field)
    above, below = (field.polynomial(field.reduce(side)) for side in fractions.lift(c).fraction())
    mirrored = below.xreplace({sp.I: -sp.I})
    norm, above = (field.polynomial(field.scalar(side * mirrored)) for side in (below, above))
    parts = sp.expand_mul(above).as_independent(sp.I, as_Add=True)
    real, imaginary = (
        outside * fractions.lift(part / norm).expression().xreplace(back)
        for part in (parts[0], sp.expand_mul(parts[1] / sp.I))
    )
    return real, imaginary


def _hiding_i(c: sp.Expr) -> set[sp.Expr]:
    """Find the calls and powers that may be complex in a way that multiplying out misses."""
    return {e for e in _calls(c) if e.has(sp.I) or _leaves_the_axis(e)}


def _calls(c: sp.Expr) -> list[sp.Expr]:
    return [e for e in c.atoms(*_MAY_HIDE_I) if not (e.is_Pow and e.exp.is_Integer)]


def _leaves_the_axis(call: sp.Expr) -> bool:
    """Tell whether a call may be complex though it shows no i, as asin 2 is."""
    doubtful = not all(constant.stays_real for constant in call.atoms(Summed))
    if not call.is_number or (isinstance(call, Summed) and not doubtful):
        return doubtful
    value = approximated(call, FIRST_BITS)
    return isinstance(value, acb) if finite(value) else doubtful


def _parted(expr: sp.Expr) -> sp.Expr:
    """Write the expression as re + i·im. A part that still shows an i, as arg does, is real."""
    real = {x: sp.Dummy(real=True) for x in expr.free_symbols if x.is_real is None}
    back = {dummy: x for x, dummy in real.items()}
    expr = expr.xreplace(real)
    return sp.re(expr).xreplace(back) + sp.I * sp.im(expr).xreplace(back)
