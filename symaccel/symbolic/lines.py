"""Writes an expansion on a line, as text and as LaTeX."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

import sympy as sp

from symaccel.algebra.symbols import LOG, n
from symaccel.asymptotics.truncation import PowerTerm
from symaccel.display.formulas import Math, bracketed, formula, power_of_n
from symaccel.display.ordering import ordered_terms
from symaccel.display.sentences import handwritten

_E = sp.Symbol("e")


def shown_term(c: sp.Expr, p: sp.Expr, whole: bool = False) -> Math:
    """Write the term c·n^(−p)."""
    if c.has(n):
        return _neat(c * n**-p, whole)
    shown = formula(c, whole)
    if c.is_Add:
        shown = bracketed(shown)
    shown = Math(shown.text.replace("-", "−"), shown.latex)
    if p == 0:
        return shown
    return power_of_n(-p) if c == 1 else shown + " " + power_of_n(-p)


def size_of(size: sp.Expr) -> Math:
    """Write the order of magnitude that stands inside an O-term."""
    factor, power = size.as_coeff_exponent(n)
    return power_of_n(power) if factor == 1 else _neat(size, True)


def _neat(expr: sp.Expr, whole: bool) -> Math:
    """Write an expression with (n/e)ⁿ and √(πn), where SymPy has (n·exp(−1))ⁿ and √π √n."""
    expr = expr.xreplace({n / sp.E: n / _E})
    factors = list(sp.Mul.make_args(expr))
    for half in (sp.S.Half, -sp.S.Half):
        roots = [f for f in factors if f.is_Pow and f.exp == half]
        if len(roots) > 1:
            root = sp.Pow(sp.Mul(*(f.base for f in roots)), half, evaluate=False)
            factors = [f for f in factors if f not in roots] + [root]
    return handwritten(
        sp.Mul(*factors, evaluate=False) if len(factors) < len(sp.Mul.make_args(expr)) else expr,
        whole,
    )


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


def _signed(c: sp.Expr) -> tuple[bool, sp.Expr]:
    minus = bool(c.could_extract_minus_sign() and not c.is_Add)
    return minus, -c if minus else c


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
    factors = sp.Mul.make_args(sp.factor_terms(term[1]) if term[1].is_Add else term[1])
    fast = (f for f in factors if f.xreplace({sp.log(n): LOG}).has(n))
    return sp.Mul(*fast)


def _plainly(terms: Iterable[PowerTerm], whole: bool) -> Iterator[tuple[bool, Math]]:
    for p, c in terms:
        spread = sp.Add.make_args(c) if p == 0 else [c]
        for piece in ordered_terms(sp.Add(*spread)) if len(spread) > 1 else spread:
            minus, size = _signed(piece)
            yield minus, _neat(size * n**-p, whole)


def _factored(run: Sequence[PowerTerm], alone: bool, whole: bool) -> Iterator[tuple[bool, Math]]:
    """Write terms of one scale, with what they have in common once, before a bracket."""
    run = [(p, sp.factor_terms(c) if c.is_Add and _scale((p, c)) != 1 else c) for p, c in run]
    shared = set.intersection(*({*sp.Mul.make_args(c)} for _, c in run))
    common = sp.Mul(*(f for f in shared if not f.is_Rational))
    first, lead = run[0][0], run[0][1] / common
    steady = not first.is_Integer and all((p - first).is_Integer for p, _ in run)
    if len(run) < 2 or not (_scale(run[0]) != 1 or (alone and (common != 1 or steady))):
        yield from _plainly(run, whole)
        return
    number = lead if lead.is_Rational else 1  # SymPy would multiply it into a common sum
    inside = _joined(_plainly([(p - first, c / common / number) for p, c in run], whole))
    common *= number
    minus, size = _signed(common)
    factor = _neat(size * n**-first, whole)
    factor = bracketed(factor) if (size * n**-first).is_Add else factor
    yield minus, factor + Math(" · ", r" \cdot ") + bracketed(inside)


def with_common_factors(terms: Sequence[PowerTerm], rest: sp.Expr, whole: bool) -> Math:
    """Write the terms grouped by scale, as in 4ⁿ/√(πn) · (1 − 1/(8n) + …)."""
    runs = [list(run) for _, run in groupby(terms, _scale)]
    pieces = (piece for run in runs for piece in _factored(run, len(runs) == 1, whole))
    return _with_rest(_joined(pieces), rest)
