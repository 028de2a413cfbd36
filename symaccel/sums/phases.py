"""Splits a term into parts that each turn at one rate: aₙ = Σ e^(iθn) f_θ(n), with smooth f_θ."""

import math
from contextlib import suppress
from functools import lru_cache, partial, reduce
from itertools import product

import sympy as sp

from symaccel.algebra.balls import precision
from symaccel.algebra.symbols import at_integers, n
from symaccel.bounds.constants import is_exact, value
from symaccel.bounds.monomials import LOGS
from symaccel.bounds.refusals import NoBound
from symaccel.bounds.regions import Shape
from symaccel.bounds.search import BITS, bound
from symaccel.functions.entry import Trait
from symaccel.functions.table import calls_with, has_trait

Phases = dict[sp.Expr, sp.Expr]  # θ/π → f_θ
MOST_PARTS = 40  # each part is a sum of its own, and products of waves multiply them
RATE_TERMS = 4  # of the expansion of an argument, among which that in n is looked for
LONGEST_PERIOD = 60  # each residue class is analysed on its own


class _Tangled(Exception):
    """Something that oscillates is not a factor, but sits in a denominator or a function."""


@lru_cache(maxsize=256)
def _rate(argument: sp.Expr) -> sp.Expr:
    """The coefficient of n in the expansion of an argument, as π is in π √(n² + 1)."""
    if not argument.is_polynomial(n):
        with suppress(NoBound):
            model = dict(bound(argument, Shape.RAY, 0, RATE_TERMS).model.terms)
            rate = model.get(LOGS[0], sp.S.Zero)
            return rate if is_exact(rate) else sp.S.Zero
    terms = (term / n for term in sp.Add.make_args(sp.expand_mul(argument)))
    return sp.Add(*(term for term in terms if not term.has(n)))


def _turn(node: sp.Expr) -> sp.Expr:
    """θ/π for a wave, or for a power of a constant. 0 for anything else."""
    if has_trait(node, Trait.WAVE):
        return sp.re(_rate(node.args[0])) / sp.pi
    base, exponent = node.as_base_exp()
    if base.has(n) or not exponent.has(n):
        return sp.S.Zero
    return sp.im(_rate(exponent) * sp.log(base)) / sp.pi


def _irregular(node: sp.Expr) -> bool:
    """A step function, or a sign such as (−1)^(n²) that no single rate describes."""
    if has_trait(node, Trait.STEP) or has_trait(node, Trait.ERRATIC):
        return bool(node.has(n))
    if isinstance(node, sp.factorial2):
        return not node.args[0].diff(n).is_even
    return bool(
        node.is_Pow and node.exp.has(n) and node.base.is_negative and node.exp.diff(n).has(n)
    )


def oscillates(expr: sp.Expr) -> bool:
    nodes = expr.atoms(sp.Pow, sp.Function)
    return any(_irregular(node) or _turn(node) != 0 for node in nodes)


def _reduced(turn: sp.Expr) -> sp.Expr:
    """The same turn, between −1 and 1."""
    turn = sp.expand(turn)
    if turn.is_Rational:
        return (turn + 1) % 2 - 1
    with precision(BITS):
        return turn - 2 * int(((value(turn).real + 1) / 2).mid().floor().unique_fmpz())


def _merged(pairs: list[tuple[sp.Expr, sp.Expr]]) -> Phases:
    found: Phases = {}
    for turn, amplitude in pairs:
        found[_reduced(turn)] = found.get(_reduced(turn), 0) + amplitude
    if len(found) > MOST_PARTS:
        raise _Tangled
    return {turn: amplitude for turn, amplitude in found.items() if amplitude != 0}


def _times(first: Phases, second: Phases) -> Phases:
    return _merged([(s + t, f * g) for (s, f), (t, g) in product(first.items(), second.items())])


def _phases(expr: sp.Expr) -> Phases:
    if not oscillates(expr):
        return {sp.S.Zero: expr}
    if expr.is_Add:
        return _merged([pair for term in expr.args for pair in _phases(term).items()])
    if expr.is_Mul:
        return reduce(_times, map(_phases, expr.args))
    base, exponent = expr.as_base_exp()
    if exponent.is_Integer and 1 < exponent < MOST_PARTS:
        return reduce(_times, [_phases(base)] * int(exponent))
    if any(map(oscillates, expr.args)) or _irregular(expr):
        raise _Tangled
    turn = _turn(expr)
    if isinstance(expr, sp.sin | sp.cos):
        rest = sp.expand_mul(expr.args[0] - turn * sp.pi * n)
        half = sp.S.Half if isinstance(expr, sp.cos) else -sp.I / 2
        return _merged(
            [(turn, half * sp.exp(sp.I * rest)), (-turn, half.conjugate() * sp.exp(-sp.I * rest))]
        )
    if has_trait(expr, Trait.WAVE):
        raise _Tangled
    rate = _rate(exponent)
    return _merged([(turn, abs(base**rate) ** n * base ** sp.expand_mul(exponent - rate * n))])


def parts(term: sp.Expr) -> list[sp.Expr] | None:
    """Terms that add up to this one and each turn at one rate, or None."""
    try:
        found = _phases(term)
    except _Tangled:
        return None
    return [
        f * ((-1) ** n if turn == -1 else sp.exp(sp.I * sp.pi * turn * n))
        for turn, f in found.items()
    ]


def _in_class(term: sp.Expr, period: int, residue: int) -> sp.Expr:
    """The term at period·n + residue, with the steps and signs that this settles worked out."""
    m = sp.Dummy("m", integer=True, nonnegative=True)

    def settled(node: sp.Expr, m: sp.Symbol) -> sp.Expr:
        if not node.is_Pow:
            argument = sp.expand(node.args[0])
            if has_trait(node, Trait.WAVE) and (turns := argument.coeff(m) / sp.pi).is_Integer:
                flips = isinstance(node, sp.sin | sp.cos | sp.sec | sp.csc) and turns.is_odd
                return (-1) ** (m if flips else 0) * node.func(argument - turns * sp.pi * m)
            return node.func(argument, *node.args[1:])
        exponent = sp.expand(node.exp)
        if not exponent.is_polynomial(m):
            return node
        first, slope = exponent.subs(m, 0), exponent.subs(m, 1) - exponent.subs(m, 0)
        points = range(sp.degree(exponent, m) + 1)
        if slope.is_Integer and all(
            (exponent.subs(m, i) - first - slope * i).is_even for i in points
        ):
            return (-node.base) ** exponent * (-1) ** first * (-1) ** (slope % 2 * m)
        return node

    def periodic(node: sp.Expr) -> bool:
        repeats = has_trait(node, Trait.WAVE) or has_trait(node, Trait.STEP)
        signed = node.is_Pow and node.base.is_negative and node.exp.has(m)
        return bool(signed or (repeats and node.has(m)))

    # SymPy gets tan(πm + 2π/3) wrong for a whole m, so waves are reduced before it sees that.
    plain = term.subs(n, period * n + residue)
    waves = {wave: settled(wave, n) for wave in calls_with(plain, Trait.WAVE)}
    return at_integers(
        plain.xreplace(waves).subs(n, m).replace(periodic, partial(settled, m=m)).subs(m, n)
    )


def classes(term: sp.Expr) -> list[sp.Expr] | None:
    """For a term that depends on n modulo a period: the term in each residue class, or None."""
    nodes = [node for node in term.atoms(sp.Pow, sp.Function) if node.has(n)]
    numbers = [_turn(node) for node in nodes]
    for node in filter(_irregular, nodes):
        numbers += [1 / node.args[1]] if isinstance(node, sp.Mod) else node.atoms(sp.Rational)
    if not all(number.is_Rational for number in numbers):
        return None
    least = math.lcm(*(number.q for number in numbers))
    for period in (least, 2 * least, 4 * least):
        if 1 < period <= LONGEST_PERIOD:
            found = [_in_class(term, period, residue) for residue in range(period)]
            if all(parts(member) is not None for member in found):
                return found
    return None
