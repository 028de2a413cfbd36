"""The public accelerate, which runs a method on an array of terms."""

from typing import TYPE_CHECKING

from symaccel._calls import exclusive, k_or_order
from symaccel.methods.names import MethodLike, scheme_of
from symaccel.series.source import Source

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from symaccel.arrays.blocks import Accelerated


@exclusive
@k_or_order
def accelerate(
    terms: "ArrayLike", method: MethodLike = "S", axis: int = -1, *, order: int | None = None
) -> "Accelerated":
    """Compute s₀^(order) for many series at once, in floating point, from an array of their terms.

    Parameters
    ----------
    terms : array_like
        The terms a₀, a₁, …, signs included. Their dtype is kept, from float32 to longdouble and
        complex. Integers become float64.
    method : Method or str, default "S"
        A method, or its name.
    axis : int, default -1
        The axis along which n runs.
    order : int, optional
        The order k. By default it is the highest that the terms allow. It may be passed as `k`.

    Returns
    -------
    Accelerated
        A named tuple of the arrays `value` and `error`. The error is an estimate of the distance
        from the sum, and covers truncation and rounding. Both have the shape of `terms` without
        `axis`. Where the method breaks down, the value is its limit, or else NaN with an infinite
        error.

    Raises
    ------
    InputError
        If `terms` is no array of numbers, lacks the axis or is too short along it, or the method
        is unknown or has a free parameter.

    Examples
    --------
    >>> import numpy as np, symaccel as sa
    >>> n = np.arange(16)
    >>> sa.accelerate([(-1.0) ** n / (n + 1), 4 * (-1.0) ** n / (2 * n + 1)]).value
    array([0.69314718, 3.14159265])
    """
    from symaccel.arrays.blocks import of_terms

    return of_terms(terms, scheme_of(method).fitted(Source(0)), axis, order)
