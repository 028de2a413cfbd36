"""Expands a Riemann sum, whose terms are Σ n^(−p) fₚ(t) uniformly in t = (j − j₀)·h.

The sum of each fₚ is 1/h times the finite part of its integral, plus what the ends add. If the
first point lies α·h from an end, each term c·u^σ of fₚ there adds c·h^σ ζ(−σ, α). For a smooth end
that is the Euler–Maclaurin formula, and for a singular one it is I. Navot's extension (J. Math. and
Phys. 40 (1961) 271–276, and 41 (1962) 155–163 for logarithms). For sums without a last term, see
D. Zagier, The Mellin transform and other useful analytic techniques (2006), section 6.7.4.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache, partial
from itertools import product
from typing import TYPE_CHECKING

import sympy as sp

from symaccel.algebra.symbols import n
from symaccel.asymptotics.definite.problem import DefiniteSum, J, Unsuited
from symaccel.asymptotics.definite.riemann_integrals import IntegralConstant, integral
from symaccel.asymptotics.definite.riemann_local import T, local, log_powers
from symaccel.asymptotics.definite.riemann_uniform import FIXED, ROUGH, SMOOTH, Layers, Uniform
from symaccel.functions.expansions import Remainder
from symaccel.functions.zetas import stieltjes, zeta_derivative

if TYPE_CHECKING:
    from symaccel.asymptotics.engine import Engine

# In a sum without a last term, j may scale as any of these powers of n.
SCALES = tuple(map(sp.Rational, "1 1/2 2 1/3 3 2/3 3/2 1/4 4".split()))
LEAST_DEPTH = 4
QUOTIENTS = {
    sp.tan: lambda x: sp.sin(x) / sp.cos(x),
    sp.cot: lambda x: sp.cos(x) / sp.sin(x),
    sp.sec: lambda x: 1 / sp.cos(x),
    sp.csc: lambda x: 1 / sp.sin(x),
    sp.tanh: lambda x: sp.sinh(x) / sp.cosh(x),
    sp.coth: lambda x: sp.cosh(x) / sp.sinh(x),
    sp.sech: lambda x: 1 / sp.cosh(x),
    sp.csch: lambda x: 1 / sp.sinh(x),
}
EXPONENTIALS = (sp.exp, sp.sinh, sp.cosh)


def riemann_sum(engine: "Engine", problem: DefiniteSum) -> sp.Expr:
    """Expand a sum by the Euler–Maclaurin formula. Its parameters are assumed to be positive."""
    term = problem.term
    for function, quotient in QUOTIENTS.items():
        term = term.replace(function, quotient)
    term = term.replace(sp.log, _exponents_apart)
    calls = (x for x in term.atoms(sp.Function, sp.Sum, sp.Product) if x.has(J, n))
    if term.has(sp.I) or not all(isinstance(x, (*SMOOTH, *ROUGH, sp.log)) for x in calls):
        raise Unsuited("its terms are no real elementary function of j/n")
    names = sorted(term.free_symbols - {n, J}, key=str)
    positive = {x: sp.Dummy(x.name, positive=True) for x in names}
    if not all(engine.signs.assumed.admits(x > 0) for x in names):
        raise Unsuited("its parameters are not positive", True)
    depth = engine.series_ring.size // engine.r + 1
    to_depth = partial(_expanded, term.xreplace(positive), problem.low, problem.high)
    for power in to_depth(LEAST_DEPTH).atoms(sp.Pow):  # a larger r is asked for before deep work
        if power.base == n and power.exp.is_Rational and engine.r % power.exp.q:
            engine.lift(power)
    found = to_depth(max(depth, LEAST_DEPTH))
    engine.signs.assume(*(x > 0 for x in names if not x.is_positive))
    found = found.xreplace({dummy: x for x, dummy in positive.items()})
    numbers, named = engine.inner_sums, {}
    for x in (x for x in sp.preorder_traversal(found) if isinstance(x, IntegralConstant)):
        named[x] = x.func(*x.args[:2], numbers.setdefault(x.args[:2], len(numbers) + 1))
    return found.xreplace(named)


def _exponents_apart(x: sp.Expr) -> sp.Expr:
    """Write log x with e·log b for each factor bᵉ whose exponent varies, which needs b > 0."""
    powers = [y.as_base_exp() for y in sp.Mul.make_args(x)]
    rest = sp.Mul(*(b**e for b, e in powers if not e.has(J, n)))
    return sp.Add(sp.log(rest), *(e * sp.log(b) for b, e in powers if e.has(J, n)))


@lru_cache(maxsize=128)
def _expanded(term: sp.Expr, low: sp.Expr, high: sp.Expr, depth: int) -> sp.Expr:
    """Reduce a range to those that run from a first term, and find the scale of each."""
    if low == -sp.oo:
        last = sp.S.NegativeOne if high == sp.oo else high
        below = _expanded(term.xreplace({J: -J}), -last, sp.oo, depth)
        return below + (_expanded(term, sp.S.Zero, high, depth) if high == sp.oo else 0)
    for bound in (low,) if high == sp.oo else (low, high):
        if (
            bound.free_symbols - {n}
            or not bound.is_polynomial(n)
            or not bound.as_poly(n).domain.is_ZZ
        ):
            raise Unsuited("its bounds are no polynomials in n with integer coefficients")
    if high != sp.oo and not ((high - low).has(n) and sp.LC(high - low, n) > 0):
        raise Unsuited("its range does not grow with n")
    sign, plain = _sign_apart(term)
    failures = []
    for start, length, offsets in _grids(plain, low, high):
        try:
            _require_no_kink(plain, start, offsets[0])
            signs = None if sign == 1 else [sign.subs(J, x) for x in (low, high)[: len(offsets)]]
            return _on_grid(plain.xreplace({J: start + length * T}), length, offsets, signs, depth)
        except Unsuited as failure:
            failures.append(failure)
    if high != sp.oo and (failures[0].of_its_kind or term.has(*EXPONENTIALS)):
        with suppress(Unsuited):
            return _beyond_its_scale(term, low, high, depth)
    raise next((x for x in failures if "diverge" in x.hypothesis), failures[0])


def _beyond_its_scale(term: sp.Expr, low: sp.Expr, high: sp.Expr, depth: int) -> sp.Expr:
    """Expand a sum whose terms fade before its range ends, as the endless sum less its tail."""
    if low.has(n) and high.has(n) and sp.LC(low, n) < 0 < sp.LC(high, n):
        below = _beyond_its_scale(term.xreplace({J: -J}), sp.S.One, -low, depth)
        return below + _beyond_its_scale(term, sp.S.Zero, high, depth)
    if low.has(n):
        raise Unsuited("its range has no fixed end")
    if not term.has(*EXPONENTIALS):
        return -_expanded(term, high + 1, sp.oo, depth) + _expanded(term, low, sp.oo, depth)
    sign, plain = _sign_apart(term)
    signs = None if sign == 1 else [sign.subs(J, low)]
    for start, length, offsets in _grids(plain, low, sp.oo):
        if length.as_base_exp()[1] < sp.degree(high, n):  # the tail is smaller than every power
            with suppress(Unsuited):
                _require_no_kink(plain, start, offsets[0])
                on_grid = plain.xreplace({J: start + length * T})
                return _on_grid(on_grid, length, offsets, signs, depth, flat=True)
    raise Unsuited("its terms do not fade within the range")


def _sign_apart(term: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """Return a factor such as (−1)ʲ or else 1, and the rest of the term."""
    for x in sp.Mul.make_args(term):
        if x.is_Pow and x.base == -1 and x.exp.diff(J).is_odd:
            return x, sp.Mul(*(y for y in sp.Mul.make_args(term) if y != x))
    return sp.S.One, term


def _zeros_near(term: sp.Expr, bound: sp.Expr) -> list[sp.Expr]:
    """List the places at a fixed distance from a bound where a part of the term may vanish.

    The last is the bound less its constant term, which serves for a smooth end.
    """
    parts = [x.base for x in term.atoms(sp.Pow) if not (x.exp.is_Integer and x.exp > 0)]
    parts += [x.args[0] for x in term.atoms(sp.log, sp.exp, sp.sinh)]
    for angle in (x.args[0] / sp.pi for x in term.atoms(sp.sin, sp.cos)):
        parts += [angle - sp.Rational(k, 2) for k in range(-2, 5)]
    places = set()
    for part in (x for x in parts if x.has(J) and x.is_rational_function(J, n)):
        for factor in sp.Mul.make_args(sp.factor(part)):
            line = factor.as_base_exp()[0].as_poly(J)
            if line is not None and line.degree() == 1:
                places.add(sp.cancel(-line.TC() / line.LC()))
    close = sorted((x for x in places if sp.expand(x - bound).is_Rational), key=str)
    return list(dict.fromkeys([*close[:3], bound - bound.subs(n, 0)]))


def _grids(
    term: sp.Expr, low: sp.Expr, high: sp.Expr
) -> Iterator[tuple[sp.Expr, sp.Expr, tuple[sp.Expr, ...]]]:
    """Yield ways to write j as start + length·t, with the steps from each end to its nearest j."""
    starts = _zeros_near(term, low)
    if high == sp.oo:
        for scale, start in product([sp.degree(low, n)] if low.has(n) else SCALES, starts):
            yield start, n**scale, (sp.expand(low - start),)
        return
    for start, stop in product(starts, _zeros_near(term, high)):
        yield start, sp.expand(stop - start), (sp.expand(low - start), sp.expand(stop - high))


def _require_no_kink(term: sp.Expr, start: sp.Expr, offset: sp.Expr) -> None:
    """Refuse a kink at t = 0 if the range begins before it, or a jump if it begins there.

    Since t is positive, SymPy would drop them unseen, and write t for |t| or √(t²).
    """
    u = sp.Dummy(real=True)
    moved = term.xreplace({J: start + u, n: FIXED})
    rough = moved.atoms(*ROUGH) if offset < 0 else moved.atoms(sp.sign) if offset == 0 else ()
    if any(x.has(u) for x in rough):
        raise Unsuited("its terms may have a kink or a jump inside the range", True)


def _zeta(power: sp.Expr, k: int, offset: sp.Expr, step: sp.Expr) -> sp.Expr:
    """Return what u^power logᵏ u adds at an end, for the points u = (offset + m)·step, m ≥ 0."""
    if k == 0 and power.is_Integer and power >= 0:
        return -sp.bernoulli(power + 1, offset) / (power + 1) * step**power
    first, log = offset - sp.ceiling(offset) + 1, -sp.log(1 / step)
    skipped = (first + m for m in range(int(offset - first)))
    found = -sp.Add(*(x**power * (sp.log(x) + log) ** k for x in skipped))
    if power == -1:
        found -= log ** (k + 1) / (k + 1)
    for i in range(k + 1):
        found += sp.binomial(k, i) * log ** (k - i) * _hurwitz(-power, i, first)
    return found * step**power


def _hurwitz(s: sp.Expr, k: int, a: sp.Expr) -> sp.Expr:
    """Return Σ (a + m)^(−s) logᵏ(a + m) for 0 < a ≤ 1, by continuation in s and less its pole."""
    if s == 1:
        return -sp.digamma(a) if k == 0 else stieltjes(sp.Integer(k), a)
    if k == 0 and s.is_Integer and s <= 0:
        return -sp.bernoulli(1 - s, a) / (1 - s)
    if k == 1 and s == 0:
        return sp.log(2 * sp.pi) / 2 - sp.log(sp.gamma(a))
    if a == sp.S.Half:  # ζ(s, 1/2) = (2ˢ − 1) ζ(s)
        parts = (
            sp.binomial(k, i) * (-sp.log(2)) ** (k - i) * _hurwitz(s, i, sp.S.One)
            for i in range(k + 1)
        )
        return 2**s * sp.Add(*parts) - _hurwitz(s, k, sp.S.One)
    if k == 0:
        return sp.zeta(s) if a == 1 else sp.zeta(s, a)
    return (-1) ** k * zeta_derivative(k, s, a)


def _require_decay(f: sp.Expr, power: int, flat: bool) -> None:
    there = local(f.xreplace({n: FIXED}), sp.oo)
    if there.wild or there.first <= power or (flat and there.first != sp.oo):
        raise Unsuited("its terms fall too slowly or not at all, so that it may diverge", True)


def _size_apart(power: sp.Expr) -> sp.Expr:
    """Take from the base of a power a factor in n alone, which is positive for large n."""
    size, rest = power.base.as_independent(T, as_Add=False)
    if power.exp.has(T, n) or not (size.has(n) and size.is_rational_function(n)):
        return power
    lead = sp.Mul(*(sp.LC(x, n) for x in sp.fraction(sp.together(size))))
    sign = 1 if lead.is_positive else -1 if lead.is_negative else 0
    return (sign * size) ** power.exp * (sign * rest) ** power.exp if sign else power


def _on_grid(
    term: sp.Expr,
    length: sp.Expr,
    offsets: tuple[sp.Expr, ...],
    signs: list[sp.Expr] | None,
    depth: int,
    flat: bool = False,
) -> sp.Expr:
    """Expand the sum of a term in t, whose points are 1/length apart.

    If the terms alternate, `signs` has the signs at the ends, and there is no integral. With
    `flat`, they must fall faster than every power of t.
    """
    top = sp.S.One if len(offsets) == 2 else sp.oo
    ends = dict(zip((sp.S.Zero, top), offsets, strict=False))
    term = term.replace(lambda x: x.is_Add and x.is_rational_function(n, T), sp.factor)
    term = term.replace(lambda x: x.is_Pow and x.base.is_Mul, _size_apart)
    outside, term = term.as_independent(T, as_Add=False)
    scale = length.as_base_exp()[1] if top == sp.oo else sp.degree(length, n)
    Uniform(top, LEAST_DEPTH).expand(term)  # a refusal should not wait for the full depth
    uniform = Uniform(top, depth)
    layers = uniform.expand(term)
    for end, offset in ends.items():
        if (end in uniform.poles and offset <= 0) or (end in uniform.branches and offset < 0):
            raise Unsuited("its terms have a singularity inside the range", True)
    if top == sp.oo:
        # A power of t that bounds the term bounds each fₚ, but exponentials may cancel in those.
        powers_only = not term.has(*EXPONENTIALS) and not any(
            x.exp.has(T) for x in term.atoms(sp.Pow)
        )
        for f in (term, *(() if powers_only else layers.terms.values())):
            _require_decay(f, 0 if signs else 1, flat)
    fixed = [local(term.xreplace({n: FIXED}), end) for end in ends]
    if any(x.wild or x.flat for x in fixed):
        raise Unsuited("its terms have no expansion in powers at an end of the range")
    if not layers.terms and layers.order == sp.oo:
        return sp.S.Zero
    worst = min(-1, *(x.first for x in fixed))
    order = min(layers.order, layers.first + depth) + scale * worst
    found = [] if signs else _integrals(layers, top, length, order + scale)
    for (end, offset), sign in zip(ends.items(), signs or [None] * len(ends), strict=True):
        for p, f in layers.terms.items():
            added = _end(f, end, offset, 1 / length, (order - p) / scale, bool(signs))
            found.append((1 if sign is None else sign) * n**-p * added)
    r = math.lcm(uniform.r, scale.q, *((scale / x.r).q for x in fixed))
    logs = term.has(sp.log) or (not signs and min(x.first for x in fixed) <= -1)
    sizes = (1, n ** sp.Rational(-1, r), sp.log(n) if logs else 1)
    own = sp.Dummy()  # it keeps these O-terms from cancelling against those of another sum
    rest = sp.Add(*(Remainder(n**-order * x, own) for x in set(sizes)))
    waves = any(x.has(n) for x in signs or ())
    return outside * sp.Add(*found, rest, (-1) ** n * rest if waves else 0)


def _integrals(layers: Layers, top: sp.Expr, length: sp.Expr, order: sp.Expr) -> list[sp.Expr]:
    found, log = [], sp.Dummy()
    for p, f in layers.terms.items():
        if p < order:
            parts: dict[sp.Expr, sp.Expr] = {}
            for x in sp.Add.make_args(f.xreplace({sp.log(n): log})):
                logs, rest = x.as_independent(log, as_Add=False)[::-1]
                parts[logs] = parts.get(logs, 0) + rest
            for logs, g in parts.items():
                found.append(length * n**-p * logs.subs(log, sp.log(n)) * integral(g, top))
    return found


def _end(
    f: sp.Expr, end: sp.Expr, offset: sp.Expr, step: sp.Expr, order: sp.Expr, alternating: bool
) -> sp.Expr:
    """Return what an end adds to the sum of f, as far as O(step^order)."""
    found, log = [], sp.Dummy(positive=True)
    for power, c in local(f.xreplace({sp.log(n): log}), end, order).terms:
        for k, a in log_powers(c) if power < order else ():
            if alternating:
                even, odd = (_zeta(power, k, (offset + i) / 2, 2 * step) for i in (0, 1))
                found.append(a * (even - odd))
            else:
                found.append(a * _zeta(power, k, offset, step))
    return sp.Add(*found).xreplace({log: sp.log(n)})
