"""A formula in n and parameters on arrays, by a walk over its tree. No code is generated.

A part without parameters is computed once, in balls, and then rounded. Each other part carries an
estimate of its relative error, so that cancellation within a term is seen.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np
import sympy as sp
from flint import acb, arb

from symaccel.algebra.balls import Number, ball, precision
from symaccel.algebra.symbols import n
from symaccel.arrays.column import Array, running
from symaccel.arrays.functions import function_of, lacking
from symaccel.functions.evaluate import evaluator

BITS = 320  # of the balls, which leaves room for cancellation
LONGEST_RUN = 2048  # factors of a power, a product or a sum that are taken one by one
Values = Mapping[str, Array]
Rounded = tuple[Array, Any]  # values, and their relative errors
Compiled = Callable[[Values], Rounded]


def rounded(numbers: Sequence[Number], real: np.dtype[Any]) -> Rounded:
    """Round exact numbers or balls to a column of this precision, which is complex if they are."""

    def nearest(x: arb) -> Any:
        if not x.is_finite():
            return np.nan
        mantissa, exponent = map(int, (arb(0) if x.contains(0) else x.mid()).man_exp())
        spare = max(mantissa.bit_length() - 126, 0)
        high, low = divmod(abs(mantissa) >> spare, 2**63)
        size = np.ldexp(np.longdouble(np.int64(high)), 63) + np.int64(low)
        return np.ldexp(-size if mantissa < 0 else size, max(-99999, min(exponent + spare, 99999)))

    balls = [acb(ball(x)) for x in numbers]
    values = np.array([[nearest(z.real)] for z in balls], np.longdouble).astype(real)
    if any(z.is_finite() and not z.imag.contains(0) for z in balls):
        values = values.astype(np.result_type(real, np.complex64))
        values.imag = [[nearest(z.imag)] for z in balls]
    widths = [[0.0 if z.contains(0) else float(z.rad() / abs(z).mid())] for z in balls]
    return values, np.array(widths, real) + np.finfo(real).eps / 2


@dataclass(frozen=True)
class Compiler:
    """It turns formulas into functions of the parameters, whose rows are n = `indices`."""

    indices: range
    real: np.dtype[Any]

    @property
    def _unit(self) -> Any:
        return np.finfo(self.real).eps / 2

    def __call__(self, expr: sp.Expr) -> Compiled:
        if expr.free_symbols <= {n}:
            with precision(BITS):
                column = rounded(self._exactly(expr), self.real)
            exact = expr.is_Integer and abs(expr) < 2**24
            return lambda _: (column[0], 0) if exact else column
        if expr.is_Symbol:
            return lambda values: (values[expr.name][None], 0)
        if expr.is_Add or expr.is_Mul:
            fixed, rest = expr.as_independent(*expr.free_symbols - {n}, as_Add=expr.is_Add)
            given = [*expr.func.make_args(rest), *([fixed] * (fixed != expr.identity))]
            parts, join = list(map(self, given)), self._sum if expr.is_Add else self._product
            return lambda values: join([part(values) for part in parts])
        return self._stepwise(expr) or self._call(expr)

    def _exactly(self, expr: sp.Expr) -> Sequence[Number]:
        return evaluator(expr)(self.indices if expr.has(n) else [0])

    def _sum(self, parts: list[Rounded]) -> Rounded:
        total = reduce(np.add, (x for x, _ in parts))
        return total, self._relative(sum(abs(x) * error for x, error in parts), total)

    def _product(self, parts: list[Rounded]) -> Rounded:
        return reduce(np.multiply, (x for x, _ in parts)), sum(e for _, e in parts) + self._unit

    def _relative(self, error: Any, value: Array) -> Array:
        known = np.isfinite(value) & (value != 0)
        found: Array = np.where(known, error / abs(value), 0) + self._unit
        return found

    def _integers(self, expr: sp.Expr) -> Array | None:
        """Return the values of a formula in n, if they are all small integers."""
        if not (expr.free_symbols <= {n} and expr.is_polynomial(n)):
            return None
        found = [expr.xreplace({n: sp.Integer(i)}) for i in (self.indices if expr.has(n) else [0])]
        small = all(x.is_Integer and abs(x) <= LONGEST_RUN for x in found)
        return np.array(found, int) if small else None

    def _stepwise(self, expr: sp.Expr) -> Compiled | None:
        """Compile a running product or sum. It keeps the dtype, and is faster than a power."""
        join, first, sign = np.multiply, sp.S.Zero, 1
        if isinstance(expr, sp.Sum | sp.Product):
            (j, first, last), *others = expr.limits
            if others or expr.function.has(n) or not first.is_Integer:
                raise lacking(expr)
            body, count = expr.function.xreplace({j: n}), last - first + 1
            join = np.add if isinstance(expr, sp.Sum) else np.multiply  # type: ignore[assignment]
        elif isinstance(expr, sp.Pow | sp.rf | sp.ff | sp.binomial) and not expr.args[0].has(n):
            x, count = expr.args
            bodies = {sp.Pow: x, sp.rf: x + n, sp.ff: x - n, sp.binomial: (x - n) / (n + 1)}
            body = bodies[expr.func]
        else:
            return None
        counts = self._integers(count)
        if counts is not None and expr.is_Pow and counts.max() <= 0:
            counts, sign = -counts, -1
        if counts is None or counts.min() < 0:
            if isinstance(expr, sp.Sum | sp.Product):
                raise lacking(expr)
            return None
        if expr.is_Pow and counts.max() > 4 * len(self.indices):
            return None
        most = int(counts.max())
        step = Compiler(range(int(first), int(first) + max(most, 1)), self.real)(body)
        own = (np.sqrt(counts) * self._unit).astype(self.real)[:, None]

        def accumulated(operation: np.ufunc, x: Array) -> Array:
            rows = np.empty((most + 1, x.shape[1]), x.dtype)
            rows[0], rows[1:] = operation.identity, x[:most]
            return running(operation, rows)[counts]

        def compute(values: Values) -> Rounded:
            x, error = step(values)
            total = accumulated(join, x)
            if join is np.multiply:
                error = accumulated(np.add, np.atleast_2d(error).astype(self.real))
                return total if sign > 0 else 1 / total, own + error
            return total, self._relative(accumulated(np.add, abs(x) * (error + self._unit)), total)

        return compute

    def _call(self, expr: sp.Expr) -> Compiled:
        """Compile a function. What the error of an argument does to it is found by a difference."""
        function, own = function_of(expr)
        parts = list(map(self, expr.args))
        # An integer, such as the degree of a polynomial, has no error.
        exact = [self._integers(x) is not None for x in expr.args]

        def at(arguments: list[Array]) -> Array:
            try:
                found = np.asarray(function(*arguments))
            except TypeError:
                raise lacking(expr, " for complex values") from None
            return found.astype(np.result_type(self.real, *arguments), copy=False)

        def change(arguments: list[Array], i: int, step: Array, found: Array) -> Array:
            """Return how far the value moves when argument i takes a step within the domain.

            At an end of the domain, as for asin at 1, the step goes the other way. An argument that
            can go neither way, as the integer exponent of a negative base, is taken to be exact.
            """
            before, x, after = arguments[:i], arguments[i], arguments[i + 1 :]
            moved: Array = abs(at([*before, x + step, *after]) - found)
            if (outside := np.isnan(moved) & np.isfinite(step)).any():
                back = abs(at([*before, x - step, *after]) - found)
                moved = np.where(outside, np.fmax(back, 0), moved)
            return moved

        def compute(values: Values) -> Rounded:
            arguments, errors = map(list, zip(*(part(values) for part in parts), strict=True))
            found = at(arguments)
            moved: Any = 0
            for i, (x, error) in enumerate(zip(arguments, errors, strict=True)):
                if not exact[i] and (own or np.any(error)):
                    moved += change(arguments, i, x * (error + self._unit + own / 8), found)
            return found, self._relative(moved, found) + own

        return compute
