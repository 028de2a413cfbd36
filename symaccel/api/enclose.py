"""The public `enclose` and its result: rational bounds on a sum, with their proof."""

from dataclasses import dataclass, replace
from typing import cast

import sympy as sp
from flint import acb, fmpq

from symaccel._advice import advice
from symaccel._calls import exclusive
from symaccel._limits import as_integer
from symaccel.algebra.balls import bits_for, decimal, precision, to_mp
from symaccel.algebra.rationals import to_fmpq
from symaccel.algebra.symbols import n
from symaccel.bounds.constants import value
from symaccel.display.formulas import brief
from symaccel.display.shown import Block, Shown, blocks_of
from symaccel.errors import ConvergenceError, InputError, SymaccelError
from symaccel.reading.expressions import ExprLike, constant
from symaccel.results.result import Certificate
from symaccel.results.tolerance import read_tolerance
from symaccel.series.describe import counting
from symaccel.series.formula import Formula
from symaccel.series.series import Series, SeriesLike, series_of, source_of
from symaccel.summation.enclosure import decimal_unit, is_tight, rational_bounds
from symaccel.summation.recheck import confirms
from symaccel.summation.sums import certain


@dataclass(frozen=True, repr=False)
class Enclosure(Shown):
    """Proved bounds, lower ≤ sum ≤ upper, as `enclose` returns them.

    Attributes
    ----------
    lower, upper : SymPy number
        The bounds, which are rational. For a complex sum they are complex, and bound its real and
        its imaginary part. They are equal if the sum is known exactly.
    digits : int
        The bounds are at most 10^(−digits) apart, relative to the sum, or else `atol` apart.
    series : Series
        The series that was summed.
    certificate : Certificate
        The proof.

    Examples
    --------
    >>> import symaccel as sa
    >>> box = sa.enclose("n (-1/2)^n")
    >>> box.lower, box.upper
    (-2/9, -2/9)
    """

    lower: sp.Expr
    upper: sp.Expr
    digits: int
    series: Series
    certificate: Certificate
    _atol: sp.Expr | None = None

    def check(self) -> bool:
        """Check the enclosure by two proofs.

        The proof is done again, and must give just this enclosure. Then the sum is proved a second
        way, from the formula as it was typed and split at another index, and the two must agree.

        Returns
        -------
        bool
            True if the enclosure stands.

        Examples
        --------
        >>> import symaccel as sa
        >>> sa.enclose("(-1)^n/(n+1)", 10).check()
        True
        """
        try:
            fresh = series_of(replace(source_of(self.series)))
            method = "W" if self.certificate.method == "W" else "auto"
            again = enclose(fresh, self.digits, method=method, atol=self._atol)
        except (SymaccelError, AttributeError, TypeError):
            return False
        if again != self:
            return False
        source = cast(Formula, source_of(fresh))
        with precision(self.certificate.bits + 100):
            total = acb(value(self.lower)).union(acb(value(self.upper)))
        terms = max(self.certificate.N - source.start, 0) + self.certificate.k
        return confirms(sp.Sum(source.term, (n, source.start, sp.oo)), total, self.digits, terms)

    def _data(self) -> dict[str, object]:
        return {name: getattr(self, name) for name in ("lower", "upper", "digits", "certificate")}

    def _bounds(self) -> list[str]:
        """The bounds as decimals. They end within these digits, or else are rounded outward."""
        found, bits = [], bits_for(self.digits) + 100
        for bound, rounding in ((self.lower, fmpq.floor), (self.upper, fmpq.ceil)):
            with precision(bits + 100):
                unit = decimal_unit(value(bound), self.digits)
                parts = (rounding(to_fmpq(x) / unit) * unit for x in bound.as_real_imag())
                found.append(decimal(to_mp(acb(*parts), bits), self.digits + 6))
        return found

    def _blocks(self) -> list[Block]:
        lower, upper = self._bounds()
        point = f"The sum is exactly {brief(self.lower, 1000)}."
        bounds = [point] if self.lower == self.upper else [f"lower = {lower}", f"upper = {upper}"]
        source = source_of(self.series)
        return [
            *source.blocks(),
            *bounds,
            *(counting(source) if self.certificate.method == "W" else []),
            *blocks_of(self.certificate),
        ]


@exclusive
def enclose(
    series: SeriesLike,
    digits: int = 30,
    *,
    method: str = "auto",
    start: int | None = None,
    atol: ExprLike | None = None,
) -> Enclosure:
    """Prove rational bounds on the sum of a series.

    The bounds are those of ``nsum(..., prove=True)``, rounded outward. With ``method="W"`` they are
    instead two neighbouring partial sums of the series under Weniger's transformation [1]_, whose
    terms are shown to alternate and shrink by the signs of the rational function Dₙ^(k).

    Parameters
    ----------
    series : str, SymPy expression or Series
        The term, as a formula in n with no free parameter.
    digits : int, default 30
        The bounds are at most 10^(−digits) apart, relative to the sum.
    method : {"auto", "W"}, default "auto"
        "W" needs real terms that alternate in the end, and whose ratio is rational in n.
    start : int, optional
        The index of the first term. The default is 0, or that which the series itself states.
    atol : number or str, optional
        A distance between the bounds that will do, such as 1e-40, so that the sum may be 0.

    Returns
    -------
    Enclosure
        The bounds and their proof.

    Raises
    ------
    UnsupportedError
        If the series diverges, or a hypothesis of the proof cannot be shown. The message names it.
    ConvergenceError
        If the sum cannot be told from 0. Its `best` is then an enclosure that is wider.
    InputError
        If the input is malformed, has an undefined term, or needs work that is past a limit.

    References
    ----------
    .. [1] E. J. Weniger, Nonlinear sequence transformations for the acceleration of convergence
       and the summation of divergent series, Comput. Phys. Rep. 10 (1989), 189–371.

    Examples
    --------
    >>> import symaccel as sa, sympy
    >>> box = sa.enclose("(-1)^n/(n+1)", 40)
    >>> bool(box.lower < sympy.log(2) < box.upper), box.check()
    (True, True)
    """
    digits = as_integer(digits, "digits", 1, "digits")
    tolerance = read_tolerance(digits, atol)
    if method not in ("auto", "W"):
        raise InputError(f'The method of a proof is "auto" or "W", not {method!r}.')
    given = source_of(series, start)
    lower, upper, certificate = rational_bounds(certain(given), tolerance, method == "W")
    kept = None if atol is None else constant(atol, "atol")
    box = Enclosure(lower, upper, digits, series_of(given), certificate, kept)
    if not is_tight(lower, upper, digits, tolerance.atol):
        power = max(int(sp.log(abs(upper - lower), 10).evalf(10)) + 2, -digits)
        raise ConvergenceError(
            "No proof of relative accuracy: the sum cannot be told from 0."
            + advice("to accept an absolute error, pass `atol=1e{power}`", power=power),
            box,
        )
    return box
