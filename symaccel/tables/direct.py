"""Entries from a method's linear system, where its recurrence breaks down.

A recurrence divides by minors of the system, and one of them may be 0 though the system is regular.
That happens on every Fourier series with terms that are 0, such as the square wave.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from flint import acb, acb_mat, arb, arb_mat, fmpq, fmpq_mat

from symaccel._limits import check
from symaccel.algebra.balls import Number
from symaccel.algebra.column import UNDEFINED, Column, defined, is_zero
from symaccel.algebra.rational import RationalFunction

PATIENCE = 8  # singular systems in a row at one n, after which the higher ones are left undefined
# The work of a system of order k, in entries of a table, is about k³ times one of these.
COST_IN_NUMBERS, COST_IN_FORMULAS = 0.1, 10


class System:
    """The equations sₗ = s + c₁ g₁(l) + … + cₖ gₖ(l). `states` has gₖ as "g", and g₀ = 1."""

    def __init__(self, sums: Sequence[Number], states: Iterator[dict[str, Column]]) -> None:
        self._sums, self._states = sums, states
        self._columns: list[Sequence[Number]] = []
        self._failures: Counter[int] = Counter()
        self._work = 0.0

    def solved(self, order: int, first: int) -> Number:
        """Return the s that solves them for l = first, …, first + order, or UNDEFINED."""
        if self._failures[first] >= PATIENCE:
            return UNDEFINED
        columns, places = [*self._reversed(order), self._sums], range(first, first + order + 1)
        found = next(_unknowns([[g[i] for g in columns] for i in places]), UNDEFINED)
        self._failures[first] = 0 if defined(found) else self._failures[first] + 1
        return found

    def weights(self, order: int, first: int) -> list[Number]:
        """Return the γⱼ in s = Σ γⱼ sₙ₊ⱼ at n = `first`, or [UNDEFINED].

        They solve the transposed system: Σ γⱼ gᵢ(n + j) is 1 for i = 0, and otherwise 0.
        """
        columns = self._reversed(order)
        one, places = columns[-1][0], range(first + order, first - 1, -1)
        right = [*[one - one] * order, one]
        equations = [[*(g[i] for i in places), x] for g, x in zip(columns, right, strict=True)]
        return list(_unknowns(equations)) or [UNDEFINED]

    def _reversed(self, order: int) -> list[Sequence[Number]]:
        """Return gₖ, …, g₀, and count the work of one more system of that order."""
        formulas = isinstance(self._sums[0], RationalFunction)
        self._work += order**3 * (COST_IN_FORMULAS if formulas else COST_IN_NUMBERS)
        why = " Its recurrence breaks down, so each entry takes a linear system."
        check("table_work", self._work, "This table", "lower the `order`", why=why)
        while len(self._columns) <= order:
            self._columns.append(next(self._states)["g"].values)
        return self._columns[order::-1]


@dataclass(frozen=True)
class Completed(Sequence[Number]):
    """A row whose undefined entries are solved for, but only when they are asked for."""

    row: list[Number]
    order: int
    system: System

    def __len__(self) -> int:
        return len(self.row)

    def __getitem__(self, at: Any) -> Any:
        place = range(len(self))[at]
        if isinstance(place, range):
            return [self[i] for i in place]
        if not defined(self.row[place]):
            self.row[place] = self.system.solved(self.order, place)
        return self.row[place]


def at_hand(row: Sequence[Number]) -> Sequence[Number]:
    """Return the row as far as it is known, without solving for more of it."""
    return row.row if isinstance(row, Completed) else row


def _unknowns(equations: list[list[Number]]) -> Iterator[Number]:
    """Yield the unknowns from the last to the first, or none if the system is singular.

    Each equation ends with its right-hand side.
    """
    kinds = {type(x) for equation in equations for x in equation}
    if kinds == {RationalFunction}:
        yield from _eliminated(equations)
    elif kinds <= {fmpq, arb, acb}:
        matrix: Any = acb_mat if acb in kinds else arb_mat if arb in kinds else fmpq_mat
        left, right = matrix([e[:-1] for e in equations]), matrix([e[-1:] for e in equations])
        with suppress(ZeroDivisionError):
            yield from reversed(left.solve(right).entries())


def _eliminated(equations: list[list[Number]]) -> Iterator[Number]:
    """Do the same by Gaussian elimination, in an exact field."""
    triangle: list[list[Number]] = []
    while pivot := next((e for e in equations if not is_zero(e[0])), None):
        triangle.append(scaled := [x / pivot[0] for x in pivot[1:]])
        equations = [
            [x - e[0] * y for x, y in zip(e[1:], scaled, strict=True)]
            for e in equations
            if e is not pivot
        ]
    later: list[Number] = []
    for *factors, value in [] if equations else reversed(triangle):
        for factor, unknown in zip(factors, later, strict=True):
            value = value - factor * unknown
        later.insert(0, value)
        yield value
