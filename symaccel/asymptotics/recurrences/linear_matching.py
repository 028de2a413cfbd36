"""The constants with which the formal solutions of a linear recurrence add up to a sequence.

The truncated series are matched with as many consecutive members as there are constants, at a large
n. This is done at two sizes of n, and only digits on which both agree are given: an estimate, and
no rigorous bound. A constant has a meaning only if its solution is not exponentially smaller than
a series that does not end, since the sum of that series is itself defined only so far.
"""

import math
from collections.abc import Iterable
from functools import lru_cache, reduce

import sympy as sp
from flint import acb, acb_mat, arb

from symaccel.algebra.balls import BALLS, Number, ball, finite, log2, precision
from symaccel.algebra.field import Field
from symaccel.algebra.symbols import LOG
from symaccel.asymptotics.recurrences.constants import STEP_BITS, SolutionConstant
from symaccel.asymptotics.recurrences.linear_form import form_of, regular_from
from symaccel.asymptotics.recurrences.linear_formal import (
    FormalSolution,
    basis,
    frobenius,
    image,
    particulars,
)
from symaccel.errors import UnsupportedError
from symaccel.functions.evaluate import evaluator, number
from symaccel.terms.recurrence import Equation

LARGEST_INDEX = 100_000  # at which a sequence is matched
STEPWISE = 3000  # below this index, members come from running the recurrence
RUN = 4  # powers of n; so many small terms in a row mark the least of a series
ZERO_BITS = 3 * STEP_BITS  # at which a constant must show, if it is to be told from 0
WIDEST_GAP = 100  # powers of n between two solutions, for which the larger gets more terms
ROUGH_BITS = 128  # at which solutions are told apart
WHOLE, COMPLEX, REAL_PART, IMAGINARY_PART = range(4)  # what a named constant is; WHOLE is real
_I = sp.Symbol("_i")


def signature(solution: FormalSolution) -> sp.Tuple:
    """List the numbers that tell a solution from the others."""
    exponential = solution.exponential
    terms = (x for term in exponential.terms for x in term)
    return sp.Tuple(exponential.kappa, exponential.rho, solution.v, solution.m, *terms)


def alike(a: sp.Tuple, b: sp.Tuple, mirrored: bool = False) -> bool:
    """Whether two signatures are equal, or with `mirrored`, complex conjugates."""
    if len(a) != len(b) or a.free_symbols or b.free_symbols:
        return bool(a == (b.xreplace({sp.I: -sp.I}) if mirrored else b))
    with precision(ROUGH_BITS):
        pairs = ((acb(number(x)), acb(number(y))) for x, y in zip(a, b, strict=True))
        return all(x.overlaps(y.conjugate() if mirrored else y) for x, y in pairs)


class _Balls(Field):
    """Stands in for the field of a solution without logarithms, when only its digits are wanted."""

    def scalar(self, expr: sp.Expr) -> Number:
        return arb(1) if expr == LOG else ball(number(expr))

    def reduce(self, value: Number) -> Number:
        return value

    def is_zero(self, value: Number) -> bool:
        return bool(ball(value).contains(0))

    def inverse(self, value: Number) -> Number:
        return 1 / value

    def spend(self, a: Iterable[Number], b: Iterable[Number]) -> None:
        """Count nothing: the precision that was asked for sets the work."""

    def charge(self, work: int) -> None:
        """Count nothing either."""


@lru_cache(maxsize=32)
def _in_balls(solution: FormalSolution, count: int, bits: int) -> list[Number]:
    """Return the first coefficients as balls. Exact ones grow long, and cost far more."""
    with precision(bits + 2 * count):
        return frobenius(solution, _Balls(), count)


def _to_least_term(values: list[Number], index: int, r: int) -> int:
    """Count the terms of a series in n^(−1/r) up to where they are least, since it may diverge."""
    sizes, run = [log2(c) - k * math.log2(index) / r for k, c in enumerate(values)], RUN * r
    ends = range(len(values), run, -1)
    return min(ends, key=lambda end: max(sizes[end - run : end]), default=len(values))


def _has_set_in(solution: FormalSolution, depth: int, index: int) -> bool:
    """Whether so many powers of n of a series may give any digits at this index."""
    if solution.length or solution.has_logs:
        return True
    r = solution.operator.r
    values = _in_balls(solution, depth * r, ROUGH_BITS)
    kept = values[: _to_least_term(values, index, r)]
    sizes = [log2(c) - k * math.log2(index) / r for k, c in enumerate(kept)]
    return not max(sizes[-RUN * r :]) > max(sizes) - 1


def _members(equation: Equation, indices: range) -> list[Number]:
    """Return consecutive members, and no more than the order.

    Far out, the matrices of the steps are multiplied in pairs. Balls then lose a few bits in each
    of log n rounds, where they would lose some in each of n steps.
    """
    form, first = form_of(equation), regular_from(equation)
    if indices[0] < STEPWISE:
        return list(equation.values(indices[-1])[-len(indices) :])
    order, points = form.order, range(first, indices[0])
    *others, lead = (evaluator(p)(points) for p in form.coefficients)
    rows = zip(*others, evaluator(-sp.Add(*form.rights))(points), strict=True)
    *shift, last = ([int(j == i) for j in range(order + 1)] for i in range(1, order + 1))
    steps = [
        acb_mat([*shift, [-ball(x) / below for x in row], last])
        for row, below in zip(rows, lead, strict=True)
    ]
    while len(steps) > 1:
        steps = [reduce(lambda a, b: b * a, steps[i : i + 2]) for i in range(0, len(steps), 2)]
    begin = acb_mat([[x] for x in (*equation.values(first + order - 1)[-order:], 1)])
    return list((steps[0] * begin).entries()[: len(indices)])


def _values(solution: FormalSolution, depth: int, indices: range, bits: int) -> list[acb]:
    """Evaluate a solution through so many powers of n, at the working precision."""
    exponential, r = solution.exponential, solution.operator.r
    if solution.length or solution.has_logs:
        field, coefficients = solution.coefficients(solution.length or depth * r)
    else:
        field, coefficients = _Balls(), _in_balls(solution, depth * r, bits)
    images = {i: ball(number(x)) for i, x in field.meaning.items() if x != LOG}
    kappa, rho, v = (acb(number(x)) for x in (exponential.kappa, exponential.rho, solution.v))
    found, kept = [], 0
    for index in indices:
        log, step, total = arb(index).log(), 1 / arb(index).root(r), acb(0)
        images |= dict.fromkeys(field.varying, log)
        values = [c if isinstance(c, BALLS) else image(c, images) for c in coefficients]
        kept = kept or solution.length or _to_least_term(values, index, r)
        for c in reversed(values[:kept]):
            total = total * step + c
        exponent = kappa * index * (log - 1) + v * log
        exponent += sum(number(c) * (log * number(s)).exp() for s, c in exponential.terms)
        found.append(total * rho**index * exponent.exp())
    return found


@lru_cache(maxsize=32)
def _matched(
    equation: Equation, first: int, depth: int, bits: int, only: int | None
) -> list[tuple[acb, bool]]:
    """Match from a(first) on. Return each constant, and whether its part is lost in the error.

    If `only` one constant is wanted, solutions that are out of its sight get one term.
    """
    form = form_of(equation)
    free, forced = basis(form), particulars(form)
    solutions, count = (*free, *forced), len(free)
    indices = range(first, first + count)
    with precision(ROUGH_BITS):
        powers = [float(acb(number(x.v)).real) for x in solutions]
        sizes = [log2(_values(x, 1, indices[:1], ROUGH_BITS)[0]) for x in solutions]
    # A solution that ends is taken off exactly, and what it hides must survive that.
    ending = (size for x, size in zip(solutions, sizes, strict=True) if x.length)
    hidden = max(ending, default=-math.inf) - min(sizes[:count])
    gap = min(math.ceil(max(powers) - min(powers)), WIDEST_GAP)
    guarded = bits + 64 + (gap + count**2) * LARGEST_INDEX.bit_length()
    with precision(guarded + int(max(hidden, 0)) + count * first.bit_length() ** 2 // 2):
        members = _members(equation, indices)
        if not all(map(finite, members)):
            raise UnsupportedError("The recurrence has a member that is undefined.")
        least = -math.inf if only is None else sizes[only] - 2 * bits
        depths = (depth + gap if size > least else 1 for size in sizes)
        columns = [_values(x, d, indices, guarded) for x, d in zip(solutions, depths, strict=True)]
        units = [max(abs(y).mid() for y in column) for column in columns]
        matrix = acb_mat([[columns[j][i] / units[j] for j in range(count)] for i in range(count)])
        rest = [[acb(x) - sum(y[i] for y in columns[count:])] for i, x in enumerate(members)]
        parts = matrix.solve(acb_mat(rest), nonstop=True).entries()
        truncated = zip(solutions, (*parts, *units[count:]), strict=True)
        error = max((log2(part) for x, part in truncated if not x.length), default=-math.inf) - bits
        return [
            (part / unit, finite(part) and (part.contains(0) or log2(part) < error))
            for part, unit in zip(parts, units, strict=False)
        ]


def constant(equation: Equation, place: int, bits: int) -> acb | None:
    """Return the constant of one solution of the basis, or None if it cannot be told from 0."""
    # A term gains about log₂(e · first/depth) bits. Terms cost more than members, the more so the
    # more there are. To tell a constant from 0 takes every solution.
    reach, only = (4, None) if bits <= ZERO_BITS else (8, place)
    first = max(reach * bits, 4 * regular_from(equation), 2 * equation.onset)
    if first > LARGEST_INDEX:
        raise UnsupportedError(
            f"The constant of the expansion is out of reach: it would be found near n = {first:,}, "
            f"past the recurrence's zeros, poles and peaks, and the limit is {LARGEST_INDEX:,}."
        )
    depth = int(bits / (3 + math.log2(reach)))
    solutions = basis(form_of(equation))
    while first <= LARGEST_INDEX:
        sizes = (first + first // 4 + 1, first)
        # Members far out are dear, and of no use where the terms of every series still grow.
        if first < STEPWISE or any(_has_set_in(x, depth, sizes[0]) for x in solutions):
            (fine, lost), (rough, lost_too) = (
                _matched(equation, x, depth, bits, only)[place] for x in sizes
            )
            with precision(bits + 64):
                if abs(fine - rough) * arb(2) ** bits < abs(fine):
                    return fine
                if lost and lost_too and not abs(fine - rough) * 1000 < abs(fine):
                    return None
        first, depth = 3 * first, depth + depth // 3
    raise UnsupportedError(
        f"The constant of the expansion cannot be had to {int(bits * math.log10(2))} digits: "
        f"matching the sequence at two sizes of n, up to {LARGEST_INDEX}, gave values that "
        "disagree. The expansion holds only farther out, or too many digits were asked for."
    )


def may_be_zero(equation: Equation, place: int) -> bool:
    """Whether the constant of one solution of the basis cannot be told from 0."""
    return all(constant(equation, place, bits) is None for bits in (STEP_BITS, ZERO_BITS))


class LinearConstant(SolutionConstant):
    """The constant of one formal solution, or its real or imaginary part.

    A part is accurate relative to the whole, and is given as 0 if it is below that accuracy.
    """

    @classmethod
    def named(
        cls, equation: Equation, label: int, solution: FormalSolution, part: int
    ) -> "LinearConstant":
        # The signature survives a substitution for the parameters, as a place in a list would not.
        # Its i is hidden, since an expression that shows one is taken to be complex.
        hidden = sp.Lambda(_I, signature(solution).xreplace({sp.I: _I}))
        return cls.of(equation, label, hidden, sp.Integer(part))

    @property
    def stays_real(self) -> bool:
        return bool(self.details[1] != COMPLEX)

    def _eval_is_extended_positive(self) -> None:
        """Leave the sign open. SymPy would take a part that evaluates to 0 for exactly 0."""

    _eval_is_extended_negative = _eval_is_extended_positive

    def value(self, bits: int) -> Number:
        (hidden, part), equation = self.details, self.equation
        solutions = enumerate(basis(form_of(equation)))
        places = [i for i, x in solutions if alike(signature(x), hidden(sp.I))]
        if not places:
            raise UnsupportedError(
                f"At these values of the parameters the expansion has another form, and {self} has "
                "no value. Put the values into the recurrence, and expand again."
            )
        found = constant(equation, places[0], bits)
        if found is None and bits < ZERO_BITS:
            found = constant(equation, places[0], ZERO_BITS)
        if found is None:
            raise UnsupportedError(f"The constant {self} cannot be told from 0.")
        noise = log2(found) - bits
        real, imaginary = (x if log2(x) > noise else arb(0) for x in (found.real, found.imag))
        return {REAL_PART: real, IMAGINARY_PART: imaginary}.get(int(part), acb(real, imaginary))
