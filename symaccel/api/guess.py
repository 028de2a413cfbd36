"""The public `guess`, and the Guess that it returns."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import sympy as sp
from flint import fmpq, fmpq_poly

from symaccel._advice import worded
from symaccel._calls import exclusive
from symaccel._limits import as_integer, raising
from symaccel.algebra.rationals import to_rational
from symaccel.algebra.symbols import n
from symaccel.api.expand import expand
from symaccel.api.lists import list_of
from symaccel.display.formulas import brief
from symaccel.display.shown import Block, Pasteable, Shown, blocks_of
from symaccel.errors import ConvergenceError, InputError, SymaccelError
from symaccel.extrapolation.guessing import HIGHEST_ORDER, Relation, Search
from symaccel.series.data import Data
from symaccel.series.series import Series
from symaccel.symbolic.expansion import Expansion
from symaccel.terms.recurrence import A, Equation

QUOTED_ORDERS = (1, 2, 3, 4, 6, 10)  # whose degrees an error lists
FIT = "For an estimate of how the values grow, use `fit()`."


class Guess(Series):
    """A Series whose recurrence was guessed from its first values, as `guess` returns it.

    Attributes
    ----------
    recurrence : str
        The equation with its initial values, as text that `expand` and `Series` read.
    order, degree : int
        Its order, and the highest degree of its polynomials.
    spare : int
        How many equations it meets beyond those that fix its coefficients.

    Examples
    --------
    >>> import symaccel as sa
    >>> found = sa.guess([0, 1, 1, 2, 3, 5, 8, 13, 21, 34, 55])
    >>> found.order, found.degree, found.spare
    (2, 0, 7)
    """

    recurrence: str
    order: int
    degree: int
    spare: int
    _latex: str
    _count: int

    def _blocks(self) -> list[Block]:
        if not hasattr(self, "recurrence"):  # made by a method of Series
            return super()._blocks()
        return [
            f"A guess from {self._count:,} values, of order {self.order} and degree {self.degree}, "
            f"with {self.spare:,} equations to spare:",
            Pasteable(self.recurrence, self._latex),
        ]

    def _data(self) -> dict[str, object]:
        shown = {name: getattr(self, name) for name in ("recurrence", "order", "degree", "spare")}
        return {"guessed": True, **shown, "start": self.start, "values": self._count}


def _expression(p: fmpq_poly) -> sp.Expr:
    """Write a polynomial with integer coefficients in SymPy, factored."""
    number, factors = p.numer().factor()
    powers = (sp.Add(*(int(c) * n**k for k, c in enumerate(f.coeffs()))) ** e for f, e in factors)
    return sp.Mul(int(number), *powers)


def _written(relation: Relation, initial: Sequence[fmpq], start: int, latex: bool) -> str:
    """Write the recurrence with a(n) on the left, and then its initial values."""

    def member(index: object) -> str:
        return f"a_{{{index}}}" if latex else f"a({index})"

    def polynomial(f: fmpq_poly) -> str:
        powers = ("", "n", *(f"n^{raised(k)}" for k in range(2, f.degree() + 1)))
        terms = [
            f"{c}{x}" if abs(c) != 1 or not x else "-" * (c < 0) + x
            for c, x in zip(f.coeffs(), powers, strict=False)
            if c
        ]
        text = "+".join(reversed(terms)).replace("+-", "-")
        return f"({text})" if len(terms) > 1 else text

    def raised(k: int) -> str:
        return f"{{{k}}}" if latex else str(k)

    def term(p: fmpq_poly, *last: str) -> str:
        number, factors = p.numer().factor()
        factors.sort(key=lambda x: (x[0].degree(), abs(x[0][0])))
        parts = [polynomial(f) + f"^{raised(k)}" * (k > 1) for f, k in factors] + list(last)
        parts = [str(abs(number))] * (abs(number) != 1 or not parts) + parts
        return ("- " if number < 0 else "+ ") + (" " if latex else "*").join(parts)

    back = relation.shifted(-relation.order)
    lead, *earlier = reversed(back.coefficients)
    terms = [term(-p, member(f"n-{j}")) for j, p in enumerate(earlier, 1) if p]
    right = " ".join(terms + [term(back.right)] if back.right else terms).removeprefix("+ ")
    right = "-" + right[2:] if right.startswith("- ") else right
    if len(initial) > relation.order:
        right += (r" \text{ for } n \ge " if latex else " for n >= ") + str(start + len(initial))
    values = (f"{member(i)} = {x}" for i, x in enumerate(initial, start))
    return (r", \quad " if latex else ", ").join(
        [f"{term(lead, member('n'))[2:]} = {right}", *values]
    )


def _fractions(data: Data) -> list[fmpq]:
    """Return the terms of a list, or refuse them unless they are exact and rational."""
    if data.index and (data.index.step != 1 or data.sizes[0].q != 1):
        raise InputError(
            f"The indices are {', '.join(map(str, data.sizes[:2]))}, …, and a recurrence needs "
            "consecutive integers. Number the values so, or leave out the index column."
        )
    for index, entry in zip(data.sizes, data.data, strict=True):
        if entry.radius:
            raise InputError(
                f"The value at n = {index} is a float or a decimal, so it counts as rounded, and a "
                f"recurrence needs exact values. Write them as integers or fractions. "
                + worded(FIT)
            )
    values = data.exact(data.length)
    for index, value in zip(data.sizes, values, strict=True):
        if not value.is_Rational:
            raise InputError(
                f"The value at n = {index} is {brief(value)}, and guess needs integers or "
                "fractions. Divide out a common factor, or give a value to a parameter."
            )
    return [fmpq(x.p, x.q) for x in values]


def _how_far(search: Search) -> str:
    """Say which recurrences were ruled out, and what would let the search go further."""
    size = len(search.values)
    top = max(r for r in range(1, HIGHEST_ORDER + 1) if search.degree(r) >= 0)
    orders = [*(r for r in QUOTED_ORDERS if r < top), top]
    reach = ", ".join(f"({r}, {search.degree(r)})" for r in orders)
    degree = search.degree(2) + 1
    further = (
        f"With {search.needed(2, degree) - size} more, it would reach (2, {degree}); in general, "
        f"(r, d) takes (r + 1)(d + 2) + {search.spare - 2} values, and more if many are 0."
        if 3 * (degree + 1) <= search.most
        else f"It stops at {search.most} coefficients, which is a limit."
        + raising("guess_coefficients")
    )
    sentences = (
        f"No recurrence with polynomial coefficients was found that the {size:,} values obey with "
        f"{search.spare} equations to spare.",
        search.obstacle,
        f"The search reached (order, degree) = {reach}.",
        further,
        worded(FIT),
    )
    return " ".join(filter(None, sentences))


@exclusive
def guess(values: Iterable[object] | Series, start: int | None = None) -> Guess:
    """Guess the least recurrence Σ pⱼ(n) a(n − j) = q(n), with polynomials pⱼ and q, from values.

    "Least" means the lowest order that the values confirm; at that order, q = 0 if possible; and
    then the lowest degree. A polynomial is given by its difference. To be confirmed, a recurrence
    must meet at least four equations beyond those that fix its coefficients. It is checked exactly
    on all the values, but no list can prove it. First values that do not obey it become initial
    values.

    Parameters
    ----------
    values : iterable of int, Fraction or str, or a Series that was made from a list or a file
        Exact rational values. Order r and degree d take (r + 1)(d + 2) + 2 of them. Of a Series,
        the terms are taken.
    start : int, optional
        The index of the first value. By default it is 0, or that of a file's index column.

    Returns
    -------
    Guess
        A Series by the recurrence. Its `recurrence` is the equation as text, and it also has
        `order`, `degree` and `spare`. What is derived from it says that it rests on a guess.

    Raises
    ------
    InputError
        If the values are rounded, not rational, all 0, or too few for any recurrence.
    ConvergenceError
        If no recurrence is found. The message says how far the search went.

    Examples
    --------
    >>> import symaccel as sa
    >>> catalan = sa.guess([1, 1, 2, 5, 14, 42, 132, 429, 1430, 4862])
    >>> catalan.recurrence
    '(n+1)*a(n) = 2*(2n-1)*a(n-1), a(0) = 1'
    >>> catalan
    A guess from 10 values, of order 1 and degree 1, with 6 equations to spare:
    (n+1)*a(n) = 2*(2n-1)*a(n-1), a(0) = 1
    """
    data = list_of(values, start, "guess")
    exact, start = _fractions(data), int(data.sizes[0].p)
    if not any(exact):
        raise InputError("Every value is 0, so every homogeneous recurrence fits them.")
    search = Search(exact, start)
    if len(exact) < search.needed(1, 0):
        raise InputError(
            f"There are too few values to confirm a recurrence: {len(exact)}. Values like "
            f"these take {search.needed(1, 0)} for the simplest, and {search.needed(2, 1)} for "
            "order 2 and degree 1."
        )
    if (relation := search.least()) is None:
        raise ConvergenceError(_how_far(search))
    *earlier, lead = map(_expression, relation.coefficients)
    step = (
        sp.Add(_expression(relation.right), *(-p * A(n + j) for j, p in enumerate(earlier))) / lead
    )
    initial = exact[: relation.initial]
    equation = Equation(relation.order, step, start, tuple(map(to_rational, initial)), guessed=True)
    found = Guess(equation.at(n), start)
    found.order, found.degree, found.spare = relation.order, relation.degree, relation.spare
    found.recurrence, found._latex = (_written(relation, initial, start, x) for x in (False, True))
    found._count = len(exact)
    return found


@dataclass(frozen=True, repr=False)
class ExpandedGuess(Shown):
    """What the command `guess` prints.

    Attributes
    ----------
    guess : Guess
        The recurrence.
    expansion : Expansion or None
        The expansion of its solution, if there is one.
    why_not : str or None
        The reason, if there is none.

    Examples
    --------
    >>> guess_and_expand([1, 2, 4, 8, 16, 32, 64, 128], 0, 1).guess.order
    1
    """

    guess: Guess
    expansion: Expansion | None
    why_not: str | None

    def _blocks(self) -> list[Block]:
        if self.expansion is None:
            return [*blocks_of(self.guess), f"No expansion was found. {self.why_not}"]
        return [*blocks_of(self.guess), "", *blocks_of(self.expansion)]

    def _data(self) -> dict[str, object]:
        return self.guess._data() | {"expansion": self.expansion, "why_not": self.why_not}


def guess_and_expand(
    values: Iterable[object] | Series, start: int | None, terms: int
) -> ExpandedGuess:
    """Guess a recurrence and expand its solution. A refusal to expand does not lose the guess."""
    terms, found = as_integer(terms, "terms", 1, "terms"), guess(values, start)
    try:
        return ExpandedGuess(found, expand(found, terms), None)
    except SymaccelError as error:
        return ExpandedGuess(found, None, str(error))
