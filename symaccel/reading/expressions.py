"""Turns what a user passes, text or SymPy or a number, into an exact expression in ``sa.n``."""

import math
import numbers
from collections.abc import Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

import mpmath as mp
import sympy as sp
from sympy.core.function import AppliedUndef

from symaccel._advice import advice, settle
from symaccel._limits import check
from symaccel.algebra.symbols import k, n
from symaccel.display.characters import greek_name
from symaccel.display.formulas import brief
from symaccel.errors import InputError
from symaccel.functions.digits import NOT_FINITE
from symaccel.functions.guard import substituted
from symaccel.reading.latex import read
from symaccel.reading.ranges import (
    KINDS,
    Closed,
    all_held,
    has_range,
    in_whole_ranges,
    released,
    with_values,
)
from symaccel.reading.recurrences import is_recurrence
from symaccel.reading.tex import is_latex

ExprLike: TypeAlias = sp.Expr | str | complex | Fraction | Decimal
INDEX_NAMES = ("n", "k", "m", "j")


def spelled(name: object) -> str:
    """A symbol's name, with Greek letters spelled out: ρ and rho are one parameter."""
    return "".join(greek_name(c) or c for c in getattr(name, "name", str(name)))


def assignments(values: Sequence[Any], named: Mapping[str, object]) -> dict[str, object]:
    """What the arguments of a `subs` give to each name."""
    given = values[0] if values else {}
    given = {values[0]: values[1]} if len(values) == 2 else given
    if len(values) > 2 or not isinstance(given, Mapping):
        raise InputError("Give the values as in subs(x=1), subs({x: 1}) or subs(x, 1).")
    return {spelled(key): value for key, value in {**given, **named}.items()}


def expression(value: object, what: str) -> sp.Expr:
    """An exact expression in n and k. A float counts as the decimal that it prints as."""
    expr = _inner(_raw(value, what))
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


def _raw(value: object, what: str, start: object = 0) -> sp.Expr:
    if isinstance(value, str):
        return read(value, start if isinstance(start, int) else 0)
    if isinstance(value, numbers.Rational) and not isinstance(value, bool | sp.Basic):
        return sp.Rational(int(value.numerator), int(value.denominator))
    if hasattr(value, "_mpmath_") and hasattr(value, "value"):  # a Result
        value = value.value
    if hasattr(value, "_mpf_") and not isinstance(value, sp.Basic):
        return _of_mpmath(value, what)
    if hasattr(value, "_mpc_") and isinstance(value, numbers.Complex):
        return _of_mpmath(value.real, what) + sp.I * _of_mpmath(value.imag, what)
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
    changes = {s: named[spelled(s)] for s in symbols if not isinstance(s, Closed)}
    changes = {old: new for old, new in changes.items() if old != new}
    return all_held(value.xreplace(changes | {f: _typed(f) for f in value.atoms(sp.Float)}))


def _of_mpmath(value: Any, what: str) -> sp.Expr:
    """With all its bits, whatever mpmath's precision is now. A double counts as a float does."""
    for known, exact in ((mp.pi, sp.pi), (mp.e, sp.E), (mp.euler, sp.EulerGamma)):
        if value is known:
            return exact
    sign, mantissa, exponent, length = value._mpf_
    if not mantissa:
        return sp.nan if exponent else sp.S.Zero
    check("digits", abs(exponent) * math.log10(2), f"The exponent of {what[0].lower()}{what[1:]}")
    exact = (-1) ** sign * int(mantissa) * sp.Integer(2) ** int(exponent)
    return sp.Rational(repr(float(exact))) if length <= 53 and abs(exponent) < 900 else exact


def _inner(expr: sp.Expr) -> sp.Expr:
    """For sums and products that stand within a term, and are evaluated with it."""
    expr = released(expr)
    if expr.has(sp.Limit):
        raise InputError(
            "A limit cannot stand within a term." + advice("`nlimit()` gives its value")
        )
    for inner in expr.atoms(sp.Sum, sp.Product):
        for count in (last - first for _, first, last in inner.limits if (last - first).is_Integer):
            check("number_digits", count, "The range of an inner sum or product")
    return expr


def _own_indices(expr: sp.Expr) -> sp.Expr:
    """With another letter for an inner index n, since the outer one is about to take that.

    Factors that an inner sum does not depend on go before it.
    """
    taken = {symbol.name for symbol in expr.atoms(sp.Symbol)}
    free = next(
        sp.Symbol(x) for x in ("j", "m", *(f"j{i}" for i in range(len(taken)))) if x not in taken
    )

    def renamed(inner: sp.Expr) -> sp.Expr:
        own = {x: free for x in inner.variables if x.name == "n"}
        inner = inner.xreplace(own) if own.keys().isdisjoint(inner.free_symbols) else inner
        outside, body = inner.function.as_independent(*inner.variables, as_Add=False)
        pulled = isinstance(inner, sp.Sum) and outside.free_symbols
        return outside * sp.Sum(body, *inner.limits) if pulled else inner

    return expr.replace(lambda e: isinstance(e, sp.Sum | sp.Product), renamed)


def _outer_sum(expr: sp.Expr) -> sp.Expr | None:
    """The factor that is the sum of a series, if the others are only its coefficient."""
    ranges = [factor for factor in sp.Mul.make_args(expr) if has_range(factor)]
    outer = getattr(ranges[0], "range", ranges[0]) if len(ranges) == 1 else None
    if (
        not isinstance(outer, sp.Sum)
        or outer.limits[-1][2] != sp.oo
        or outer.limits[-1][1].has(-sp.oo, n)
    ):
        return None
    return ranges[0] if ranges[0] == expr or n not in expr.free_symbols else None


def is_series(value: object, start: int | None = 0) -> bool:
    """Whether text or SymPy is the whole sum of a series, and not just its term."""
    if not isinstance(value, str | sp.Expr) or is_recurrence(value):
        return False
    return _outer_sum(_raw(value, "The term", start)) is not None


def as_read(value: object, start: int | None = 0) -> tuple[str, ...]:
    """A note on how text was read, unless it is plainly a term."""
    if not isinstance(value, str) or is_recurrence(value):
        return ()
    expr = _raw(value, "The term", start)
    return (f"Read as {brief(expr, 400)}.",) if has_range(expr) or is_latex(value) else ()


def around_sums(value: object, start: int | None = 0) -> sp.Expr | None:
    """The expression, if it is no term and no single series, but has sums, products or limits."""
    if not isinstance(value, str | sp.Expr) or is_recurrence(value):
        return None
    expr = _raw(value, "The term", start)
    letters = {x.name for x in expr.free_symbols if not isinstance(x, Closed)}
    # Only in SymPy's syntax is a finite sum alone, with a letter left in it, the term of a series.
    alone = (
        isinstance(expr, KINDS)
        and isinstance(value, str)
        and not value.startswith(("Sum(", "Product("))
    )
    term = letters & set(INDEX_NAMES) and not alone
    if not has_range(expr) or _outer_sum(expr) is not None or term:
        return None
    return with_values(expr, {sp.Symbol("i"): sp.I}) if isinstance(value, str) else expr


def sequence_index(value: object, start: int | None = 0) -> str | None:
    """The letter that a sum or a product depends on, where a sequence is wanted.

    It is n, or else the letter in the bounds. None leaves the text its usual meaning: it has no
    such letter, is a plain term already, or is a whole series that is free of n.
    """
    if not isinstance(value, str | sp.Expr) or is_recurrence(value):
        return None
    expr = _raw(value, "The term", start)
    whole = _outer_sum(expr) is not None
    if released(expr).has(sp.Limit) or not (whole or around_sums(value, start) is not None):
        return None
    if n in expr.free_symbols:
        return "n"
    ranges = (x for inner in expr.atoms(sp.Sum, sp.Product) for x in inner.limits)
    ends = sp.Tuple(*(end for _, *pair in ranges for end in pair))
    letters = sorted(spelled(x) for x in ends.free_symbols & expr.free_symbols)
    likely = [x for x in letters if x.lower() in INDEX_NAMES] or letters
    if len(likely) > 1:
        raise InputError(
            f"It is unclear which letter tends to ∞: the bounds have {', '.join(likely)}. Write "
            "it as n."
        )
    return likely[0] if likely else None


def _typed(value: sp.Float) -> sp.Expr:
    return sp.Rational(repr(float(value)) if value._prec == 53 else str(value))


def term_and_start(value: object, start: int, index: object) -> tuple[sp.Expr, int]:
    """The term in ``sa.n``, and the first index. A Sum brings both."""
    expr, name = _raw(value, "The term", start), None if index is None else spelled(index)
    is_free = name in {*map(spelled, expr.free_symbols)}  # then it is not the index of the Sum
    if not is_free and (factor := _outer_sum(expr)) is not None:
        outer = getattr(factor, "range", factor)
        *inner, (bound, low, _) = outer.limits
        if not low.is_Integer or start not in (0, low) or name not in (None, spelled(bound)):
            raise InputError(
                f"The Sum runs over {bound} from {low}"
                + ("." if low.is_Integer else ", but must start at an integer.")
                + (advice("leave out `start=`") if start not in (0, low) else "")
                + (advice("leave out `index=`") if name not in (None, spelled(bound)) else "")
            )
        body = sp.Sum(outer.function, *inner) if inner else outer.function
        coefficient = expr.xreplace({factor: sp.S.One})
        if bound in coefficient.free_symbols:
            raise InputError(
                f"The index {bound} stands outside its Sum too. Give one another name."
            )
        expr = _raw(coefficient * body, "The term")
        name, start = spelled(bound), int(low)
        settle("start")
    elif name is None and around_sums(value, start) is not None:
        raise InputError(
            "This is a finite or two-sided sum, a product, a limit, or an expression around such."
            + advice("`nsum()` gives its value")
            + " All else takes one series that runs to oo."
        )
    elif name is None:
        name = _index_name(_inner(expr))
    elif name not in map(spelled, expr.free_symbols):
        if has_range(expr):
            raise InputError(
                f"{name} is no free letter of {brief(expr)}." + advice("leave out `index=`")
            )
        raise InputError(f"The index {name} does not occur in the term {brief(expr)}.")
    expr = _own_indices(_inner(expr))
    if name != "n" and n in expr.free_symbols:
        raise InputError(
            f"The index is {name}, but the term also has n, which is the index in all results. "
            "Give that parameter another name."
        )
    changes = {sp.Symbol("i"): sp.I} if isinstance(value, str) else {}
    changes |= {symbol: n for symbol in expr.free_symbols if spelled(symbol) == name}
    expr = in_whole_ranges(substituted(expr, changes), {n: sp.Integer(start)})
    return _finite(expr, "The term"), start


def _index_name(expr: sp.Expr) -> str:
    names = sorted(symbol.name for symbol in expr.free_symbols)
    likely = [name for name in INDEX_NAMES if name in names] or [x for x in names if x == "i"]
    signs = {s.name for p in expr.atoms(sp.Pow) if p.base == -1 for s in p.exp.free_symbols}
    if len(likely) == 1 or (likely[:1] == ["n"] and ("n" in signs or not signs & {*likely})):
        return likely[0]
    if not names:
        return "n"
    raise InputError(
        f"It is unclear which letter is the index: the term has {', '.join(likely or names)}."
        + advice(
            "write the index as n", 'name it, as in `index="{name}"`', name=(likely or names)[0]
        )
    )
