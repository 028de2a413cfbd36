"""Solves for the unknowns of a method, so that the leading terms of D vanish as n → ∞.

D is expanded with the unknowns as parameters. Its coefficients are set to 0, one after another,
until finitely many solutions are left.
"""

import math
from collections.abc import Sequence

import sympy as sp

from symaccel._limits import check
from symaccel._progress import track
from symaccel.algebra.real_solutions import Solution, real_solutions
from symaccel.algebra.symbols import k, n
from symaccel.display.formulas import brief
from symaccel.errors import InputError, TooLarge, UnsupportedError
from symaccel.methods.base import Method
from symaccel.methods.nowak import Nowak
from symaccel.methods.scheme import Scheme
from symaccel.methods.unknowns import letters_of, with_constants, with_steps
from symaccel.reading.steps import step_unknowns
from symaccel.series.expandable import Expandable
from symaccel.symbolic.expansion import expansion

SPARE_TERMS = 3  # beyond one for each unknown, since a coefficient may vanish with the earlier ones
MOST_METHODS = 64  # each is expanded anew at every step
STEP_WORK = 300  # times order⁴ is the work of all the steps, as fitted to timings
FORECAST_DIGITS = 30  # shorter numbers grow too erratically for a forecast
PARAMETER_COST = 4  # digits, for each in a formula: its assumptions must be factored and decided
GEOMETRIC = 1.5  # a ratio of lengths that growth like a power of k does not keep up


class NoSolution(InputError):
    """No real values make the leading terms vanish."""


def _equations(
    coefficient: sp.Expr, unknowns: Sequence[sp.Symbol]
) -> tuple[list[sp.Expr], sp.Expr]:
    """Return the polynomials that vanish if a coefficient does for all n, and its denominator."""
    above, below = sp.fraction(sp.together(coefficient))
    if not (above.is_polynomial(*unknowns) and below.is_polynomial(*unknowns)):
        raise UnsupportedError(
            f"The coefficient {brief(coefficient)} of D is not rational in the unknowns. "
            "Write the method so that it is: put one new letter for sqrt(c), say."
        )
    parts: dict[sp.Expr, sp.Expr] = {}  # by their factor in n, such as log(n)²
    for term in sp.Add.make_args(sp.expand(above)):
        constant, varying = term.as_independent(n, as_Add=False)
        parts[varying] = parts.get(varying, 0) + constant
    poles = (f for f, _ in sp.factor_list(below)[1] if f.has(*unknowns) and not f.has(n))
    return list(parts.values()), sp.Mul(*poles)


def _solutions(
    source: Expandable, method: Method, order: int, unknowns: Sequence[sp.Symbol]
) -> list[Solution]:
    """Find the real values that make the leading terms of D^(order) vanish."""
    names = ", ".join(map(str, unknowns))
    for count in range(1, len(unknowns) + SPARE_TERMS + 1):
        terms = expansion(source, Scheme(method), "D", order, count).terms
        if len(terms) < count:
            break
        if any(p.has(*unknowns) for p, _ in terms):
            raise UnsupportedError(f"The powers of n in D depend on {names}. Give those a value.")
        polynomials, poles = zip(*(_equations(c, unknowns) for _, c in terms), strict=True)
        equations = [e for each in polynomials for e in each]
        found = real_solutions(equations, unknowns, sp.Mul(*set(poles)))
        if found:
            numeric = all(x.is_number for solution in found for x in solution.values())
            return sorted(found, key=lambda s: [x.evalf() for x in s.values() if numeric])
        if found is not None:
            listed = "; ".join(f"{brief(c)} at n^({-p})" for p, c in terms)
            raise NoSolution(
                f"There is no real solution for {names} at k = {order}: no values make the leading "
                f"terms of D vanish. The coefficients are {listed}. Change the form of the method."
            )
    raise InputError(
        f"The leading terms of D at k = {order} do not determine {names}: infinitely many values "
        "make them vanish. Give one of the unknowns a value, or change the order."
    )


def _digits(step: Solution) -> float:
    """Count the digits in the values, as the mean of numerators and denominators."""
    formulas = [*step.values(), *(r.expr for x in step.values() for r in x.atoms(sp.CRootOf))]
    numbers = (r for x in formulas for r in x.atoms(sp.Rational) if r)
    length = 1 + sum(math.log10(abs(r.p) * r.q) for r in numbers) / 2
    return length * (PARAMETER_COST if any(x.free_symbols for x in step.values()) else 1)


def _forecast(steps: Sequence[Solution], order: int) -> None:
    """Refuse values that will be too long at the last order, if they go on growing as they do."""
    *before, now = map(_digits, steps[-3:])
    ratio = math.sqrt(now / before[0]) if len(before) == 2 and now > FORECAST_DIGITS else 1
    ahead = min(order - len(steps), 100) if ratio > GEOMETRIC else 0
    why = f" They count as {now:.0f} digits at k = {len(steps)}"
    why += f", and that grows {ratio:.1f}-fold a step" if ahead else ""
    what = f"The length of the solved values at k = {order}"
    check("number_digits", now * ratio**ahead, what, "lower the `order`", why=f"{why}.")


def _by_steps(source: Expandable, method: Nowak, order: int) -> list[Method]:
    """Solve at k = 1, …, order in turn, and follow each solution to the end."""
    unknowns = step_unknowns(method.phi)
    branches: list[list[Solution]] = [[]]
    for j in track(range(1, order + 1), "tuning"):
        work = STEP_WORK * len(branches) * order**4
        check("expansion_work", work, "This tuning", "lower the `order`")
        # An unknown that drops out of this step, as c(k) does from (k − 1) c(k), needs no value.
        phi = method.phi.xreplace({k: sp.Integer(j)})
        active = {x: sp.Symbol(f"{x.name[:-2]}({j})") for x in unknowns if sp.cancel(phi.diff(x))}
        idle = {x: sp.S.One for x in unknowns if x not in active}
        longer, failures = [], []
        for steps in branches:
            trial = with_steps(method, [*steps, idle | active])
            try:
                found = _solutions(source, trial, j, list(active.values())) if active else [{}]
            except NoSolution as failure:
                failures.append(failure)
            else:
                longer += [[*steps, idle | {x: s[c] for x, c in active.items()}] for s in found]
        if not longer:
            raise failures[0]
        if len(longer) > MOST_METHODS:
            raise TooLarge(f"There are {len(longer)} solutions at k = {j}. Tune to a lower order.")
        for steps in longer:
            _forecast(steps, order)
        branches = longer
    return list(dict.fromkeys(with_steps(method, steps) for steps in branches))


def tuned(source: Expandable, method: Method, order: int) -> list[Method]:
    """Return the method once for each real solution for its unknowns."""
    given = {x.name for x in source.a.free_symbols}
    letters = [x for x in letters_of(method) if x.name not in given and source.meant(x, False) == x]
    by_step = step_unknowns(sp.Tuple(*letters_of(method)))
    if not letters:
        raise InputError(
            f"Method {method.name} has no unknown that the series lacks. Write one in it, as in "
            'Levin(b="b") or Nowak("1 + (3k-3)/(n+1) + c(k)/(n+1)^2").'
        )
    if not by_step:
        found = _solutions(source, method, order, letters)
        return list(dict.fromkeys(with_constants(method, solution) for solution in found))
    if not isinstance(method, Nowak):
        raise InputError(f"Only Nowak's φ has unknowns by step. Write {by_step[0]} without its k.")
    for constant in (x for x in letters if x not in by_step):
        raise InputError(
            f"The method has both the constant {constant} and {by_step[0]}, which has one value a "
            f"step. Give {constant} a value, or write {constant}(k)."
        )
    return _by_steps(source, method, order)
