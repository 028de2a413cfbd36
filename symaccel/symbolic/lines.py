"""Writes an expansion on a line, as text and as LaTeX."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

import sympy as sp

from symaccel.algebra.constants import is_surd, rationalised, surd_and_rest
from symaccel.algebra.symbols import LOG, n
from symaccel.asymptotics.truncation import PowerTerm
from symaccel.display.formulas import Math, bracketed, power_of_n
from symaccel.display.ordering import ordered_terms
from symaccel.display.sentences import handwritten

_E = sp.Symbol("e")
_ROOTS = re.compile(r"\\sqrt\{(\d+|\\pi)\}( \\sqrt\{(\\pi|n)\})+")  # LaTeX's printer parts them


def shown_term(c: sp.Expr, p: sp.Expr, whole: bool = False) -> Math:
    """Write the term c·n^(−p)."""
    if c.has(n):
        return _neat(c * n**-p, whole)
    shown = handwritten(c, whole)
    number, rest = c.as_coeff_Mul()
    if p != 0 and rest.has(sp.Add) and not number.is_Integer and sp.denom(rest) == 1:
        after = handwritten(rest, whole)  # "(a + b)/2 n⁻⁴" would seem to divide by the power
        shown = handwritten(number) + " " + (bracketed(after) if rest.is_Add else after)
    elif c.is_Add:
        shown = bracketed(shown)
    if p == 0:
        return shown
    return _power_of_n(-p) if c == 1 else shown + " " + _power_of_n(-p)


def _power_of_n(exponent: sp.Expr) -> Math:
    if exponent.is_Rational:
        return power_of_n(exponent)
    shown = handwritten(exponent)
    return Math(f"n^({shown.text})", f"n^{{{shown.latex}}}")


def size_of(size: sp.Expr) -> Math:
    """Write the order of magnitude that stands inside an O-term."""
    factor, power = size.as_coeff_exponent(n)
    return _power_of_n(power) if factor == 1 else _neat(size, True)


def _is_one_fraction(total: sp.Expr) -> bool:
    """Tell whether a sum is a number such as (π − 1)/2, whose terms have one denominator."""
    if not (total.is_Add and total.is_number):
        return False
    denominators = {term.as_coeff_Mul(rational=True)[0].q for term in total.args}
    return len(denominators) == 1 and 1 not in denominators


def _over_one_denominator(total: sp.Expr) -> sp.Expr:
    q = total.primitive()[0].q
    return sp.Mul(sp.Rational(1, q), total * q, evaluate=False)


def _neat(expr: sp.Expr, whole: bool) -> Math:
    """Write an expression with (n/e)ⁿ, √(πn) and (1 + √5)/2, which SymPy would take apart."""
    expr = expr.xreplace({n / sp.E: n / _E})
    if _is_one_fraction(expr):
        return handwritten(_over_one_denominator(expr), whole)
    number, rest = expr.as_coeff_Mul()
    factors = []
    for f in sp.Mul.make_args(rest):
        if f.is_Add and expr.is_Mul:
            content, f = f.primitive()
            number *= content
        elif f.is_Pow and f.exp.has(n) and _is_one_fraction(f.base):
            f = sp.Pow(_over_one_denominator(f.base), f.exp, evaluate=False)
        factors.append(f)
    for i, f in enumerate(factors):  # √2/2 is 1/√2
        root = f.is_Pow and f.exp == sp.S.Half and f.base.is_Integer
        if root and expr.has(n) and number.is_Rational and number.q % f.base == 0:
            number, factors[i] = number * f.base, sp.Pow(f.base, -f.exp, evaluate=False)
    for half in (sp.S.Half, -sp.S.Half):
        roots = [f for f in factors if f.is_Pow and f.exp == half]
        if len(roots) > 1:
            root = sp.Pow(sp.Mul(*(f.base for f in roots)), half, evaluate=False)
            factors = [f for f in factors if f not in roots] + [root]
    if factors != list(sp.Mul.make_args(rest)):
        expr = sp.Mul(*[number] * (number != 1), *factors, evaluate=False)
    shown = handwritten(expr, whole)
    return Math(shown.text, _ROOTS.sub(lambda run: run[0].replace(r"} \sqrt{", " "), shown.latex))


def _joined(signed: Iterable[tuple[bool, Math]]) -> Math:
    """Write a sum, given for each term whether it is negative, and its absolute value."""
    total = Math("", "")
    for minus, shown in signed:
        if total.text:
            total += Math(" − ", " - ") if minus else " + "
        elif minus:
            total += Math("−", "-")
        total += shown
    return total


def _is_negative_sum(f: sp.Expr) -> bool:
    if not f.is_Add:
        return False
    return bool(f.is_negative if is_surd(f) else all(x.as_coeff_Mul()[0] < 0 for x in f.args))


def _signed(c: sp.Expr) -> tuple[bool, sp.Expr]:
    """Split off the sign that stands before a term."""
    number, rest = c.as_coeff_Mul()
    factors = sp.Mul.make_args(rest)
    turned = [f for f in factors if _is_negative_sum(f)]
    minus = bool(number < 0) != bool(len(turned) % 2)
    if not turned:
        return minus, -c if minus else c
    return minus, sp.Mul(abs(number), *(-f if f in turned else f for f in factors))


def _with_rest(total: Math, rest: sp.Expr) -> Math:
    """Append the O-term, unless there is no remainder."""
    if rest == 0:
        return total if total.text else Math("0", "0")
    size = size_of(rest)
    tall = r"\frac" in size.latex
    inside = bracketed(size) if tall else Math("(", "(") + size + ")"
    return total + (" + O" if total.text else "O") + inside


def in_powers(terms: Sequence[PowerTerm], rest: sp.Expr, whole: bool) -> Math:
    """Write each term as a coefficient and a power of n."""
    pairs = ((*_signed(c), p) for p, c in terms)
    return _with_rest(_joined((minus, shown_term(c, p, whole)) for minus, c, p in pairs), rest)


def _scale(term: PowerTerm) -> sp.Expr:
    """Return the factor of a coefficient that varies faster than log n."""
    factors = _pulled_out(term[1]) if term[1].has(n) else []
    fast = (f for f in factors if f.xreplace({sp.log(n): LOG}).has(n))
    return sp.Mul(*(-f if f.is_Add and f.could_extract_minus_sign() else f for f in fast))


def _pulled_out(c: sp.Expr) -> list[sp.Expr]:
    """List the factors of a coefficient, with what the terms of a sum share taken out of it."""
    if not any(f.is_Add for f in sp.Mul.make_args(c)):
        return list(sp.Mul.make_args(c))
    kept = [x for x in c.atoms(sp.Function, sp.Pow) if not (x.is_Pow and x.exp.is_Rational)]
    hidden = {x: sp.Dummy() for x in sorted(kept, key=sp.default_sort_key)}
    back = {dummy: x for x, dummy in hidden.items()}
    return [f.xreplace(back) for f in sp.Mul.make_args(sp.factor_terms(c.xreplace(hidden)))]


def _plainly(terms: Iterable[PowerTerm], whole: bool) -> Iterator[tuple[bool, Math]]:
    for p, c in terms:
        spread = p == 0 and c.is_Add and not _is_one_fraction(c)
        pieces = [_signed(x) for x in (ordered_terms(c) if spread else [c])]
        if c.is_number:
            pieces.sort(key=lambda piece: piece[0])
        yield from ((minus, _neat(size * n**-p, whole)) for minus, size in pieces)


def _factored(run: Sequence[PowerTerm], alone: bool, whole: bool) -> Iterator[tuple[bool, Math]]:
    """Write terms of one scale, with what they have in common once, before a bracket.

    A common factor is struck from each term and never divided by, since it may be 0 for some n.
    """
    scaled = _scale(run[0]) != 1
    rows = [_pulled_out(c) if scaled else list(sp.Mul.make_args(c)) for _, c in run]
    for row in rows[1:]:
        for i, f in enumerate(row[:]):
            if f.is_Add and -f in rows[0]:
                row[i] = -f
                row.append(sp.S.NegativeOne)
    shared = [f for f in rows[0] if not f.is_Rational and all(f in row for row in rows)]
    first = run[0][0]
    steady = not first.is_Integer and all((p - first).is_Integer for p, _ in run)
    if len(run) < 2 or not (scaled or (alone and (shared or steady))):
        yield from _plainly(((p, sp.Mul(*x)) for (p, _), x in zip(run, rows, strict=True)), whole)
        return
    own = [sp.Mul(*(f for f in row if f not in shared)) for row in rows]
    number = own[0] if own[0].is_Rational or all(map(is_surd, own)) else sp.S.One
    ratios = [(p - first, _divided(c, number)) for (p, _), c in zip(run, own, strict=True)]
    minus, size = _signed(number)
    outside = sp.Mul(size, *shared, n**-first)
    factor = _neat(outside, whole)
    factor = bracketed(factor) if outside.is_Add and not _is_one_fraction(outside) else factor
    yield minus, factor + Math(" · ", r" \cdot ") + bracketed(_joined(_plainly(ratios, whole)))


def _divided(c: sp.Expr, surd: sp.Expr) -> sp.Expr:
    if surd.is_Rational:
        return c / surd
    own, rest = surd_and_rest(c)
    return rationalised(own / surd) * rest


def with_common_factors(terms: Sequence[PowerTerm], rest: sp.Expr, whole: bool) -> Math:
    """Write the terms grouped by scale, as in 4ⁿ/√(πn) · (1 − 1/(8n) + …)."""
    runs = [list(run) for _, run in groupby(terms, _scale)]
    pieces = (piece for run in runs for piece in _factored(run, len(runs) == 1, whole))
    return _with_rest(_joined(pieces), rest)
