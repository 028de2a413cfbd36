"""The least recurrence with polynomial coefficients that a list of fractions obeys.

The coefficients of Σ pⱼ(n) a(n + j) = q(n) are a vector in the kernel of a matrix that has one row,
or equation, for each n. With the columns nᵏ a(n + j) in the order of k, the first column that
depends on those before it gives the lowest degree. That is looked for modulo a prime, where it is
cheap. Only a relation that has equations to spare is solved over the rationals, and it is then
checked on every value.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import reduce
from itertools import count

from flint import fmpq, fmpq_mat, fmpq_poly, fmpz, nmod_mat

from symaccel._limits import limit
from symaccel.algebra.rationals import WORD_PRIME

SPARE = 4  # equations beyond those that fix the coefficients
SPARE_BITS = 12  # where the values are of few kinds, an equation often holds by chance
HIGHEST_ORDER = 60
MOST_EXCEPTIONS = 20  # first values that need not obey; also at most a quarter of the list
EXTRA_ROWS = 20  # of a long list, the search takes so many more equations than coefficients
RIGHT = -1  # stands for the right-hand side among the shifts j

Column = tuple[int, int]  # the power k and the shift j
Shape = tuple[int, bool, int]  # the order, whether there is a right-hand side, the first equation


@dataclass(frozen=True)
class Relation:
    """Σ coefficients[j](n) · a(n + j) = right(n), which takes over after `initial` values."""

    coefficients: tuple[fmpq_poly, ...]
    right: fmpq_poly
    spare: int
    initial: int = 0

    @property
    def order(self) -> int:
        return len(self.coefficients) - 1

    @property
    def degree(self) -> int:
        return int(max(p.degree() for p in (*self.coefficients, self.right)))

    def shifted(self, by: int) -> "Relation":
        """Put n + by for n in the polynomials."""
        *left, right = (p(fmpq_poly([by, 1])) for p in (*self.coefficients, self.right))
        return replace(self, coefficients=tuple(left), right=right)

    def reduced(self) -> "Relation":
        """Scale to coprime polynomials with integer coefficients, and a positive leading one."""
        polynomials = (*self.coefficients, self.right)
        common = reduce(fmpq_poly.gcd, polynomials)
        parts = [p // common for p in polynomials]
        scale = parts[-2].leading_coefficient()
        scale /= math.lcm(*(int((p / scale).denom()) for p in parts))
        return replace(
            self, coefficients=tuple(p / scale for p in parts[:-1]), right=parts[-1] / scale
        )


def _pivots(reduced: nmod_mat, rank: int) -> list[int]:
    """List the pivot columns of a matrix in reduced row echelon form."""
    places = iter(range(reduced.ncols()))
    return [next(j for j in places if int(reduced[i, j])) for i in range(rank)]


class Search:
    """The search in one list. Equations are numbered by the position of their first value.

    `obstacle` says why a recurrence that nearly served did not, if there was one.
    """

    def __init__(self, values: Sequence[fmpq], start: int) -> None:
        self.values, self.start, self.obstacle = values, start, ""
        kinds = len(set(values))
        self.spare = max(SPARE, math.ceil(SPARE_BITS / math.log2(kinds))) if kinds > 1 else SPARE
        self.exceptions = min(len(values) // 4, MOST_EXCEPTIONS)
        self.most = limit("guess_coefficients")
        self.prime = next(
            p
            for p in count(WORD_PRIME, -2)
            if fmpz(p).is_prime() and all(x.p % p and x.q % p for x in values if x)
        )
        self._residues = [
            int(x.p % self.prime) * pow(int(x.q % self.prime), -1, self.prime) % self.prime
            for x in values
        ]
        self._products: dict[Column, list[int]] = {}
        self._kernels: dict[Shape, dict[Column, int]] = {}

    def degree(self, order: int, right: bool = False, first: int = 0) -> int:
        """Return the highest degree that leaves equations to spare, or −1 if none does."""
        equations = len(self.values) - order - first
        return max(min(equations - self.spare + 1, self.most) // (order + 1 + right), 0) - 1

    def needed(self, order: int, degree: int) -> int:
        """Return how many values a homogeneous recurrence of this order and degree needs."""
        return (order + 1) * (degree + 1) - 1 + order + self.spare

    def least(self) -> Relation | None:
        """Find the lowest order; then no right-hand side, if possible; then the lowest degree."""
        plenty = len(self.values) > self.most + HIGHEST_ORDER + self.exceptions + self.spare
        firsts = {0, min(2, self.exceptions), self.exceptions} if not plenty else {self.exceptions}
        for order in range(HIGHEST_ORDER + 1):
            for right in (False, True) if order else (True,):
                for first in sorted(firsts):
                    if found := self._attempt((order, right, first)):
                        return found
        return None

    def _rows(self, shape: Shape) -> range:
        order, _, first = shape
        return range(first, len(self.values) - order)[: self.most + self.spare + EXTRA_ROWS]

    def _transposed(self, columns: Sequence[Column], rows: range) -> nmod_mat:
        """Build the transpose of the matrix, modulo the prime."""
        entries, p = [], self.prime
        for k, j in columns:
            if (k, j) not in self._products:
                size = self.exceptions + self.most + self.spare + EXTRA_ROWS
                factors = [-1] * len(self.values) if j == RIGHT else self._residues[j:]
                self._products[k, j] = [
                    pow(m, k, p) * x % p for m, x in enumerate(factors[:size], self.start)
                ]
            entries += self._products[k, j][rows.start : rows.stop]
        return nmod_mat(len(columns), len(rows), entries, p)

    def _kernel(self, shape: Shape) -> dict[Column, int]:
        """Return the columns of the first dependence modulo the prime, with their factors."""
        if shape not in self._kernels:
            order, right, _ = shape
            shifts = range(RIGHT if right else 0, order + 1)
            columns = [(k, j) for k in range(self.degree(*shape) + 1) for j in shifts]
            reduced, rank = self._transposed(columns, self._rows(shape)).transpose().rref()
            found = {}
            if rank < len(columns):
                last = next((i for i in range(rank) if not int(reduced[i, i])), rank)
                found = {columns[i]: -int(reduced[i, last]) for i in range(last)}
                found[columns[last]] = 1
            self._kernels[shape] = {column: x for column, x in found.items() if x}
        return self._kernels[shape]

    def _attempt(self, shape: Shape) -> Relation | None:
        """Find the relation of the lowest degree in a shape, if the values confirm it."""
        order, right, first = shape
        degree = self.degree(*shape)
        if degree < 0:
            return None
        # A recurrence is also one of each higher order, so one matrix rules out many orders.
        top = max(
            r for r in range(order, HIGHEST_ORDER + 1) if self.degree(r, right, first) == degree
        )
        if not self._kernel((top, right, first)) or not (columns := list(self._kernel(shape))):
            return None
        rows = self._rows(shape)
        reduced, rank = self._transposed(columns, rows).rref()
        basis = _pivots(reduced, rank)
        # An equation that follows from no others was fitted, and is confirmed by nothing. Such are
        # those of a sparse list, however many of its other equations read 0 = 0.
        others = sorted(set(range(len(rows))) - set(basis))
        fitted = [
            rows[x] for i, x in enumerate(basis) if not any(int(reduced[i, j]) for j in others)
        ]
        if fitted:
            self._note_misfit(fitted, order, len(others))
            return None
        found = self._solved(columns, [rows[i] for i in basis])
        return found and self._confirmed(found)

    def _note_misfit(self, fitted: list[int], order: int, spare: int) -> None:
        """One wrong value spoils the equations that read it, which the relation then absorbs."""
        place = fitted[0] + order
        reading = list(range(fitted[0], min(place + 1, len(self.values) - order)))
        if fitted == reading and order and spare > 2 * self.spare:
            self.obstacle = self.obstacle or (
                f"A recurrence of order {order} fails only where it meets the value at "
                f"n = {self.start + place}, so check that value."
            )

    def _solved(self, columns: list[Column], rows: list[int]) -> Relation | None:
        """Solve independent equations over the rationals, with 1 as the last coefficient."""
        shifts = [j for _, j in columns if j != RIGHT]
        if not rows or not shifts:
            return None
        matrix = [
            [
                fmpq(self.start + i) ** k * (-1 if j == RIGHT else self.values[i + j])
                for k, j in columns
            ]
            for i in rows
        ]
        square, last = fmpq_mat([x[:-1] for x in matrix]), fmpq_mat([[-x[-1]] for x in matrix])
        polynomials = {j: fmpq_poly() for j in (*range(min(shifts), max(shifts) + 1), RIGHT)}
        solution = [*square.solve(last, algorithm="dixon").entries(), 1]
        for (k, j), x in zip(columns, solution, strict=True):
            polynomials[j] += fmpq_poly([0] * k + [x])
        *left, right = polynomials.values()
        return Relation(tuple(left), right, 0).shifted(-min(shifts)).reduced()

    def _confirmed(self, relation: Relation) -> Relation | None:
        """Check a relation exactly on all values, and count the equations that it has to spare."""
        left, right, order = relation.coefficients, relation.right, relation.order
        first = telling = 0
        for i in reversed(range(len(self.values) - order)):
            terms = [p(self.start + i) * self.values[i + j] for j, p in enumerate(left)]
            if sum(terms) != right(self.start + i):
                first = i + 1
                break
            telling += any(terms)
        if first > self.most:
            self.obstacle = self.obstacle or (
                f"A recurrence of order {order} fits the first values, but not those near "
                f"n = {self.start + first - 1}, so check them."
            )
        unknowns = sum(p.degree() + 1 for p in (*left, right)) - 1
        if first > self.exceptions or telling - unknowns < self.spare:
            return None
        relation = replace(relation, spare=telling - unknowns)
        for form in [relation] if order else _of_first_order(relation):
            roots = [int(x.p) - self.start for x, _ in form.coefficients[-1].roots() if x.q == 1]
            initial = max([first, *(i + 1 for i in roots)]) + form.order
            if initial <= len(self.values):
                return replace(form, initial=initial)
            self.obstacle = (
                f"They obey one of order {form.order} whose leading coefficient vanishes, and "
                f"leaves the value at n = {self.start + initial - 1} open. Give values up to that."
            )
        return None


def _of_first_order(relation: Relation) -> list[Relation]:
    """Write p(n) a(n) = q(n) as recurrences: for the ratio of the values, and for their difference.

    A polynomial needs only the second, which has the lower degree.
    """
    later = relation.shifted(1)
    (p,), q, (p1,), q1 = relation.coefficients, relation.right, later.coefficients, later.right
    ratio = Relation((-p * q1, p1 * q), fmpq_poly(), relation.spare).reduced()
    difference = Relation((-p * p1, p * p1), p * q1 - p1 * q, relation.spare).reduced()
    return [ratio, difference] if p.degree() else [difference]
