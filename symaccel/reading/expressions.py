"""Turns what a user passes, text or SymPy or a number, into an exact expression in ``sa.n``."""

import numbers
from decimal import Decimal
from fractions import Fraction
from typing import TypeAlias

import sympy as sp
from sympy.core.function import AppliedUndef

from symaccel.algebra.symbols import k, n
from symaccel.display.characters import greek_name
from symaccel.display.formulas import brief
from symaccel.errors import InputError
from symaccel.functions.digits import NOT_FINITE
from symaccel.functions.guard import substituted
from symaccel.reading.grammar import parse

ExprLike: TypeAlias = sp.Expr | str | complex | Fraction | Decimal
INDEX_NAMES = ("n", "k", "m", "j")


def spelled(name: object) -> str:
    """A symbol's name, with Greek letters spelled out: ρ and rho are one parameter."""
    return "".join(greek_name(c) or c for c in getattr(name, "name", str(name)))


def expression(value: object, what: str) -> sp.Expr:
    """An exact expression in n and k. A float counts as the decimal that it prints as."""
    expr = _raw(value, what)
    expr = expr.xreplace({s: k for s in expr.free_symbols if s.name == "k"})
    if isinstance(value, str) and not expr.has(sp.Sum):
        expr = substituted(expr, {sp.Symbol("i"): sp.I})
    return _finite(expr, what)


def constant(value: object, what: str) -> sp.Expr:
    """An expression that is free of n."""
    expr = expression(value, what)
    if expr.has(n):
        raise InputError(f"{what} must not depend on n, but it is {brief(expr)}.")
    return expr


def _finite(expr: sp.Expr, what: str) -> sp.Expr:
    limitless = expr.replace(lambda e: isinstance(e, sp.Sum | sp.Product), lambda e: e.function)
    if limitless.has(*NOT_FINITE):
        raise InputError(f"{what} is undefined or infinite: it may divide by zero.")
    return expr


def _raw(value: object, what: str) -> sp.Expr:
    if isinstance(value, str):
        return parse(value)
    if isinstance(value, numbers.Rational) and not isinstance(value, bool | sp.Basic):
        return sp.Rational(int(value.numerator), int(value.denominator))
    if isinstance(value, numbers.Number | Decimal) and not isinstance(value, bool | sp.Basic):
        value = (
            sp.sympify(value, strict=True) if not isinstance(value, Decimal) else sp.Float(value)
        )
    if not isinstance(value, sp.Expr):
        raise InputError(f"{what} must be a formula or a number, not {type(value).__name__}.")
    if calls := value.atoms(AppliedUndef):
        raise InputError(f"{what} has the undefined function {brief(min(calls, key=str))}.")
    # Parameters stay the user's own symbols, one for each name.
    symbols = sorted(value.free_symbols, key=sp.default_sort_key)
    named = {spelled(symbol): symbol for symbol in symbols} | {"n": n}
    return value.xreplace(
        {s: named[spelled(s)] for s in symbols} | {f: _typed(f) for f in value.atoms(sp.Float)}
    )


def _typed(value: sp.Float) -> sp.Expr:
    return sp.Rational(repr(float(value)) if value._prec == 53 else str(value))


def term_and_start(value: object, start: int, index: object) -> tuple[sp.Expr, int]:
    """The term in ``sa.n``, and the first index. A Sum brings both."""
    expr, name = _raw(value, "The term"), None if index is None else spelled(index)
    outer = [
        f for f in sp.Mul.make_args(expr) if isinstance(f, sp.Sum) and f.limits[-1][2] == sp.oo
    ]
    if outer and (isinstance(expr, sp.Sum) or (len(outer) == 1 and n not in expr.free_symbols)):
        *inner, (bound, low, _) = outer[0].limits
        if not low.is_Integer or start not in (0, low) or name not in (None, spelled(bound)):
            raise InputError(
                f"The Sum runs over {bound} from {low}. That must be a whole number, and start "
                "and index must not say otherwise."
            )
        body = sp.Sum(outer[0].function, *inner) if inner else outer[0].function
        expr = _raw(expr.xreplace({outer[0]: body}), "The term")
        name, start = spelled(bound), int(low)
    elif isinstance(expr, sp.Sum) and not expr.limits[-1][2].free_symbols:
        raise InputError("The Sum is finite. symaccel takes infinite series: let it run to oo.")
    elif name is None:
        name = _index_name(expr)
    elif name not in map(spelled, expr.free_symbols):
        raise InputError(f"The index {name} does not occur in the term {brief(expr)}.")
    if name != "n" and n in expr.free_symbols:
        raise InputError(
            f"The index is {name}, but the term also has n, which is the index in all results. "
            "Give that parameter another name."
        )
    changes = {sp.Symbol("i"): sp.I} if isinstance(value, str) else {}
    changes |= {symbol: n for symbol in expr.free_symbols if spelled(symbol) == name}
    return _finite(substituted(expr, changes), "The term"), start


def _index_name(expr: sp.Expr) -> str:
    names = sorted(symbol.name for symbol in expr.free_symbols)
    likely = [name for name in INDEX_NAMES if name in names] or [x for x in names if x == "i"]
    signs = {s.name for p in expr.atoms(sp.Pow) if p.base == -1 for s in p.exp.free_symbols}
    if len(likely) == 1 or (likely[:1] == ["n"] and ("n" in signs or not signs & {*likely})):
        return likely[0]
    if not names:
        return "n"
    raise InputError(
        f"It is unclear which letter is the index: the term has {', '.join(likely or names)}. "
        "Write the index as n, or name it with index=… (--index on the command line)."
    )
