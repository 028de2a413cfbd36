"""Arrays of any shape, cut into blocks that fit the processor's cache."""

import math
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import sympy as sp

from symaccel._calls import exclusive
from symaccel._limits import as_integer, check, near
from symaccel._progress import track
from symaccel.algebra.balls import precision
from symaccel.algebra.symbols import k, n
from symaccel.arrays.column import Array, Lift
from symaccel.arrays.estimate import Chosen, Run, estimated
from symaccel.arrays.formulas import BITS, Compiled, Compiler, Rounded, Values, rounded
from symaccel.errors import InputError, UnsupportedError
from symaccel.methods.scheme import Scheme
from symaccel.series.source import Source
from symaccel.tables.array import first_entry, term_count

BLOCK_BYTES = 400_000  # of the terms of one block
Where = tuple[Any, ...]  # the index of a block
Dtype = np.dtype[Any]


class Accelerated(NamedTuple):
    """The transformed sums, and for each an estimate of its distance from the true sum.

    It is the named tuple that `accelerate` and a function from `Transform.lambdify` return.

    Attributes
    ----------
    value : numpy.ndarray
        The transformed sum s₀^(order) of each series.
    error : numpy.ndarray
        An estimate of the absolute error of each value, for truncation and rounding together.

    Examples
    --------
    >>> import symaccel as sa
    >>> value, error = sa.accelerate([(-1) ** n / (n + 1) for n in range(12)])
    >>> print(f"{value:.8f}", error < 1e-8)
    0.69314718 True
    """

    value: Array
    error: Array


def _numbers(given: object, what: str) -> Array:
    """Return the argument as an array of numbers, in which a masked entry is NaN."""
    try:
        found = np.asarray(given)
    except (ValueError, TypeError):
        raise InputError(f"{what} must be an array, whose rows are equally long.") from None
    if found.dtype.kind not in "iufc":
        raise InputError(
            f"{what} must have integers, floats or complex numbers, not the dtype {found.dtype}. "
            "Convert it, as with numpy.asarray(..., dtype=float)."
        )
    return np.where(given.mask, np.nan, found) if isinstance(given, np.ma.MaskedArray) else found


def _floating(dtype: Dtype) -> Dtype:
    return np.dtype(float) if dtype.kind in "iu" else np.result_type(dtype, np.float32)


def _letters(method: Scheme) -> set[str]:
    """Return the names of the method's own parameters."""
    return {x.name for formula in method.formulas for x in formula.free_symbols - {n, k}}


def _coefficients(count: int, real: Dtype) -> Callable[[sp.Expr, Values], Array]:
    """Return what evaluates the formulas of a method. Those without parameters are kept."""
    compiled = cache(Compiler(range(count + 1), real))

    def evaluate(formula: sp.Expr, values: Values) -> Array:
        found = compiled(formula)(values)[0]
        if len(found) > 1:
            return found
        if found.size == 1:
            return found.reshape(())
        return np.broadcast_to(found, (count + 1, found.size))

    return evaluate


def _in_blocks(
    method: Scheme,
    order: int,
    shape: tuple[int, ...],
    dtype: Dtype,
    block: Callable[[Where], tuple[Rounded, Values]],
    coefficient: Callable[[sp.Expr, Values], Array],
) -> Accelerated:
    """Run the method on each block, for which `block` gives the terms and the parameters."""
    size, count = math.prod(shape), _count(method, order)
    real, width = np.finfo(dtype).dtype, max(BLOCK_BYTES // (count * dtype.itemsize), 1)
    try:
        value, error = np.empty(size, dtype), np.empty(size, real)
    except (MemoryError, ValueError):
        raise InputError(f"A result of shape {shape} does not fit in memory.") from None
    if size > width:
        # Once it has freed so large a piece, glibc keeps the memory of one block for the next.
        # Otherwise half of the time goes to page faults (see M_MMAP_THRESHOLD in mallopt(3)).
        np.empty(16 * BLOCK_BYTES, np.uint8)
    for first in track(range(0, size, width), f"arrays by {method.name}"):
        part = slice(first, min(first + width, size))
        where = np.unravel_index(np.arange(first, part.stop), shape) if len(shape) > 1 else (part,)
        (terms, noise), values = block(where)
        terms = np.broadcast_to(terms, (count, part.stop - first)).astype(dtype, "C", copy=False)

        def lift(chosen: Chosen, values: Values = values) -> Lift:
            own = {name: x[chosen] for name, x in values.items()}
            return lambda formula: coefficient(formula, own)

        noise = np.asarray(noise, real)
        value[part], error[part] = estimated(Run(method, order, lift), terms, noise)
    return Accelerated(value.reshape(shape), error.reshape(shape))


def _count(method: Scheme, order: int) -> int:
    return method.reach(order) if order else 1


def _with_method(dtype: Dtype, method: Scheme) -> Dtype:
    """Return the dtype, made complex if the method's coefficients are."""
    imaginary = any(formula.has(sp.I) for formula in method.formulas)
    return np.result_type(dtype, np.complex64) if imaginary else dtype


def of_terms(given: object, method: Scheme, axis: int, order: int | None) -> Accelerated:
    """Accelerate the series whose terms lie along an axis."""
    terms, axis = _numbers(given, "terms"), as_integer(axis, "axis", None)
    if not terms.ndim:
        raise InputError("terms must be an array of terms, not a single number.")
    if not -terms.ndim <= axis < terms.ndim:
        raise InputError(f"There is no axis {axis} in terms of shape {terms.shape}.")
    for name in sorted(_letters(method)):
        raise InputError(f"The method has the free parameter {name}. Write its value there.")
    length = terms.shape[axis]
    if order is None:
        order = max(method.highest_order(min(length, 10**5)), 1)
        why = f" Axis {axis} has {length:,} terms: check axis, or pass a lower order."
        check("order", order, "The order", why=why)
    order = as_integer(order, "order", 0, "order")
    if length < (count := _count(method, order)):
        raise InputError(
            f"Too few terms: method {method.name} needs {count} for order {order}, and axis {axis} "
            f"of the shape {terms.shape} has {length}."
        )
    terms, dtype = np.moveaxis(terms, axis, 0)[:count], _floating(terms.dtype)
    shape, real = terms.shape[1:], np.finfo(dtype).dtype
    noise = np.finfo(terms.dtype if terms.dtype.kind in "fc" else dtype).eps
    terms = terms if shape else terms[:, None]

    def block(where: Where) -> tuple[Rounded, Values]:
        return (terms[:, *where], noise), {}

    with np.errstate(all="ignore"):
        coefficient = _coefficients(count, real)
        return _in_blocks(method, order, shape, _with_method(dtype, method), block, coefficient)


class Lambdified:
    """s₀^(order) as a function of the parameters, which it takes by name and broadcasts.

    `Transform.lambdify` returns one. A call gives an `Accelerated`, whose arrays have the shape to
    which the arguments broadcast.

    Examples
    --------
    >>> import symaccel as sa
    >>> f = sa.Transform("(-x)^n/(n+1)").lambdify(12)
    >>> f(x=[0.5, 1.0]).value.round(6).tolist()
    [0.81093, 0.693147]
    """

    def __init__(self, source: Source, method: Scheme, order: int) -> None:
        self._source, self._method, self._order = source, method, order
        if source.is_generic:
            raise UnsupportedError("A generic series has no numbers for terms. Give a formula.")
        term_count(source, method, order, first_entry)
        self._count = _count(method, order)
        self._names = sorted({x.name for x in source.parameters} | _letters(method))
        if source.explicit:
            source.explicit.require_defined(self._count)
        self._terms, self._coefficients = cache(self._compiled), cache(_coefficients)
        with np.errstate(all="ignore"):
            self._terms(np.dtype(float))  # so that a function that is lacking is refused now

    def __repr__(self) -> str:
        return f"<method {self._method.name} at order {self._order}: f({', '.join(self._names)})>"

    def __reduce__(self) -> tuple[object, ...]:
        return Lambdified, (self._source, self._method, self._order)

    def _compiled(self, real: Dtype) -> Compiled:
        source, count = self._source, self._count
        if not source.parameters:
            with precision(BITS):
                if source.listed:
                    column = rounded(source.listed.balls()[0][:count], real)
                else:
                    sample = source.sample(0, count)
                    column = rounded(sample.values, real)
                    column = column[0], column[1] + sample.floats * np.finfo(float).eps
            return lambda _: column
        if source.explicit:
            return Compiler(range(source.start, source.start + count), real)(source.explicit.closed)
        parts = list(map(Compiler(range(1), real), source.exact(count)))
        # The entries of a list may be rounded, and a term inherits that.
        blur = np.zeros((count, 1), real)
        if source.listed and not source.listed.sums:
            for i, x in enumerate(source.listed.data[:count]):
                if x.radius and x.value.is_number and x.value != 0:
                    blur[i] = float(x.radius) / float(abs(x.value))

        def stacked(values: Values) -> Rounded:
            columns = zip(*(part(values) for part in parts), strict=True)
            terms, noise = (np.vstack(np.broadcast_arrays(*x)) for x in columns)
            return terms, noise + blur

        return stacked

    @exclusive
    def __call__(self, /, *unnamed: object, **given: object) -> Accelerated:
        arrays, shape = self._arguments(unnamed, given)
        # As in NumPy, a Python number takes the precision of the arrays beside it.
        kinds = [x if type(x) in (int, float, complex) else arrays[y] for y, x in given.items()]
        floats = [_floating(x.dtype) if isinstance(x, np.ndarray) else x for x in kinds]
        dtype = np.result_type(*floats, 1.0)  # type: ignore[arg-type]
        real = np.finfo(dtype).dtype
        # Terms are computed in doubles at least, where xⁿ and n! do not overflow so soon.
        wide = np.result_type(real, float)
        terms = self._terms(wide)
        arrays = {name: np.broadcast_to(x, shape or (1,)) for name, x in arrays.items()}
        unit, coefficient = np.finfo(real).eps / 2, self._coefficients(self._count, real)
        letters = _letters(self._method)

        def block(where: Where) -> tuple[Rounded, Values]:
            values = {name: x[where].astype(np.result_type(x, wide)) for name, x in arrays.items()}
            found, noise = terms(values)
            return (found, noise + unit), {name: values[name].astype(dtype) for name in letters}

        with np.errstate(all="ignore"):
            result = _with_method(dtype, self._method)
            if np.iscomplexobj(
                terms({y: np.ones(1, np.result_type(x, wide)) for y, x in arrays.items()})[0]
            ):
                result = np.result_type(result, np.complex64)
            return _in_blocks(self._method, self._order, shape, result, block, coefficient)

    def _arguments(
        self, unnamed: tuple[object, ...], given: Mapping[str, object]
    ) -> tuple[dict[str, Array], tuple[int, ...]]:
        """Return the parameters as arrays, and the shape to which they broadcast."""
        call = f"f({', '.join(f'{name}=...' for name in self._names)})"
        if unnamed:
            raise InputError(f"Pass the parameters by name, as in {call}.")
        for name in sorted(given.keys() - set(self._names)):
            raise InputError(f"There is no parameter {name!r}.{near(name, self._names)}")
        for name in sorted(self._names - given.keys()):
            raise InputError(f"The parameter {name} has no value. Call {call}.")
        arrays = {name: _numbers(x, name) for name, x in given.items()}
        try:
            return arrays, np.broadcast_shapes(*(x.shape for x in arrays.values()))
        except ValueError:
            shapes = ", ".join(f"{name} has {x.shape}" for name, x in arrays.items())
            raise InputError(f"The shapes do not broadcast together: {shapes}.") from None
