"""Sums, products and limits, as they stand in a formula that has been read."""

import sympy as sp
from sympy.printing.printer import Printer

from symaccel.functions.guard import built, substituted

KINDS = (sp.Sum, sp.Product, sp.Limit)


class Closed(sp.Dummy):  # type: ignore[misc]
    """Stands for a sum, product or limit that is a number. SymPy would try to evaluate that."""

    range: sp.Expr

    def _sympystr(self, printer: Printer) -> str:
        if isinstance(self.range, sp.Limit):
            return "Limit({}, {}, oo)".format(*map(printer.doprint, self.range.args[:2]))
        return str(printer.doprint(self.range))


def held(range_: sp.Expr) -> sp.Expr:
    """As a Closed, unless it depends on a letter."""
    if any(not isinstance(x, Closed) for x in range_.free_symbols):
        return range_
    found = Closed()
    found.range = range_
    return found


def all_held(expr: sp.Expr) -> sp.Expr:
    """With every sum, product and limit that is a number held, from the innermost."""
    return expr.replace(lambda e: isinstance(e, KINDS), held)


def released(expr: sp.Expr) -> sp.Expr:
    return expr.xreplace({x: released(x.range) for x in expr.atoms(Closed)})


def has_range(expr: sp.Expr) -> bool:
    return bool(expr.has(Closed, *KINDS))


def over(
    kind: type[sp.Expr],
    body: sp.Expr,
    index: sp.Symbol,
    low: sp.Expr,
    high: sp.Expr,
    step: sp.Expr = sp.S.One,
) -> sp.Expr:
    """A sum or a product. With a step, or from a fraction, the index is made to count from 0."""
    if low.has(index) or high.has(index):
        raise ValueError(f"the index {index} stands in its own bounds")
    if sp.Tuple(low, high, step).has(sp.nan, sp.zoo):
        raise ValueError("a bound is undefined")
    if step != 1 or (low.is_number and low.is_finite and not low.is_Integer):
        if not (step.is_Rational and step) or low.is_infinite:
            raise ValueError("a step must be a number other than 0, from a finite start")
        last = (high - low) / step
        body = substituted(body, {index: low + step * index})
        low, high = sp.S.Zero, last if last.is_infinite else sp.floor(last)
    return held(kind(body, (index, low, high)))


def with_values(expr: sp.Expr, values: dict[sp.Symbol, sp.Expr]) -> sp.Expr:
    """Each range is held as soon as it is a number, before SymPy can try to evaluate it."""
    if isinstance(expr, KINDS):
        return all_held(expr.subs(values, simultaneous=True))
    if not expr.has(*KINDS):
        return substituted(expr, values)
    return built(expr.func, *(with_values(x, values) for x in expr.args))
