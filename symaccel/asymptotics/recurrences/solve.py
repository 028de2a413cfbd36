"""Chooses the method that expands the solution of a recurrence."""

from typing import TYPE_CHECKING

from symaccel._advice import worded
from symaccel.algebra.symbols import n
from symaccel.asymptotics.recurrences.linear import expand_linear
from symaccel.asymptotics.refusals import NoExpansion
from symaccel.asymptotics.transseries import Transseries
from symaccel.terms.recurrence import Equation, Solution

if TYPE_CHECKING:
    from symaccel.asymptotics.walk import ExpansionWalker


def _expansion(walker: "ExpansionWalker", equation: Equation) -> Transseries:
    """Expand a(n) in the walker's residue class, to the depth of its engine."""
    if equation.order == 1 and equation.linear is None:
        # It runs engines of its own, and so can be imported only after the engine.
        from symaccel.asymptotics.recurrences.iteration import expand_orbit

        return expand_orbit(walker, equation)
    if equation.linear is not None:
        return expand_linear(walker, equation)
    raise NoExpansion(
        "obeys a recurrence that is neither linear nor of the first order. "
        + worded("Give some of its values to `fit()` for their growth")
    )


def expand_solution(walker: "ExpansionWalker", member: Solution) -> Transseries:
    """Expand a(n + h), for an integer h."""
    shift = member.index - n
    if not shift.is_Integer:
        raise NoExpansion("has an index that is not n plus an integer")
    if shift:
        return walker.moved(int(shift)).lift(member.equation.at(n)).shift(int(shift))
    return _expansion(walker, member.equation)
