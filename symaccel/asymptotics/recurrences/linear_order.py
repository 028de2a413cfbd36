"""Finds and proves a recurrence of lower order for a sequence, if it has one of modest degree.

A sequence that obeys one lacks some of the solutions of its own equation. This is how a constant
is shown to be exactly 0, as that of 3ⁿ n! is if the sequence is n!.
"""

import math
from functools import lru_cache

import sympy as sp
from flint import fmpq, fmpq_mat, fmpq_poly, nmod_mat

from symaccel.algebra.balls import BALLS
from symaccel.algebra.rationals import WORD_PRIME, to_fmpq, to_rational
from symaccel.algebra.symbols import n
from symaccel.asymptotics.recurrences.linear_form import FARTHEST_START, form_of, regular_from
from symaccel.terms.recurrence import A, Equation

SPARE = 6  # degrees beyond that of the equation, and equations beyond the unknowns
MOST_UNKNOWNS = 200
Relation = list[fmpq_poly]  # p, p₀, p₁, … for p(n) + Σ pⱼ(n) a(n + j) = 0


def _candidate(values: list[fmpq], first: int, order: int, most: int) -> Relation | None:
    """Return the relation of least degree, up to `most`, that the values from a(first) on obey."""

    def rows(degree: int, members: list[fmpq] | list[int]) -> list[list[fmpq]]:
        count, powers = (order + 2) * (most + 1) + SPARE, range(degree + 1)
        windows = ((first + i, [1, *members[i : i + order + 1]]) for i in range(count))
        return [[x * index**e for x in window for e in powers] for index, window in windows]

    residues = [int(x.p) * pow(int(x.q), WORD_PRIME - 2, WORD_PRIME) % WORD_PRIME for x in values]

    def singular(degree: int) -> bool:
        matrix = nmod_mat(rows(degree, residues), WORD_PRIME)
        return bool(matrix.rank() < (order + 2) * (degree + 1))

    if not singular(most):
        return None
    size = next(filter(singular, range(most + 1))) + 1
    kernel, dimension = fmpq_mat(rows(size - 1, values)).numer_denom()[0].nullspace()
    column = [kernel[i, 0] for i in range(kernel.nrows())]
    found = [fmpq_poly(column[i : i + size]) for i in range(0, len(column), size)]
    return found if dimension and found[-1] != 0 else None


def _implies(lower: Relation, higher: Relation) -> bool:
    """Whether one relation follows from the shifts of another, by Euclid's division."""
    while len(higher) >= len(lower):
        by = len(higher) - len(lower)
        free, *others = (p(fmpq_poly([by, 1])) for p in lower)
        moved = [free, *[fmpq_poly()] * by, *others]
        higher = [p * moved[-1] - q * higher[-1] for p, q in zip(higher, moved, strict=True)][:-1]
    return all(p == 0 for p in higher)


def _written(p: fmpq_poly) -> sp.Expr:
    return sp.Add(*(to_rational(c) * n**e for e, c in enumerate(p.coeffs())))


@lru_cache(maxsize=64)
def lowered(equation: Equation) -> Equation | sp.Expr:
    """Return an equation of the least order found, or a rational function, that holds for large n.

    The relation is guessed from the values, and then proved. It implies the given equation, so its
    solution is the given one if they agree at `order` indices, past the singularities of both.
    """
    form, first = form_of(equation), regular_from(equation)
    parts = [-sp.Add(*form.rights), *form.coefficients]
    if first > FARTHEST_START or not all(x.is_rational_function(n) for x in parts):
        return equation
    below = sp.denom(sp.together(parts[0]))
    lists = [sp.Poly(sp.cancel(x * below), n).all_coeffs()[::-1] for x in parts]
    if not all(c.is_Rational for each in (*lists, equation.initial) for c in each):
        return equation
    given = [fmpq_poly(list(map(to_fmpq, each))) for each in lists]
    most = min(max(map(len, lists)) + SPARE, MOST_UNKNOWNS // (form.order + 1))
    count = (form.order + 1) * (most + 2) + SPARE
    values = list(equation.values(first + count)[first - equation.start :])
    if any(isinstance(x, BALLS) for x in values):
        return equation
    values = list(map(fmpq, values))
    for order in range(form.order):
        found = _candidate(values, first, order, most)
        if found is None or not _implies(found, given):
            continue
        poles = (math.floor(root) + 1 - first for root, _ in found[-1].roots())
        skip = max([0, *map(int, poles)])
        if skip + form.order > SPARE + (order + 2) * (most + 1):
            continue  # the relation was not tested past its last singularity
        free, *others, lead = map(_written, found)
        step = -sp.factor(free / lead)
        step -= sp.Add(*(sp.factor(p / lead) * A(n + j) for j, p in enumerate(others)))
        initial = tuple(map(to_rational, values[skip : skip + order]))
        lower = Equation(order, step, first + skip, initial, equation.name, equation.guessed)
        return lower if order else step
    return equation
