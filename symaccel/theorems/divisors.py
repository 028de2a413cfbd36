"""What a user's weight divides by: the k at which that may be 0, and what must be assumed."""

from collections.abc import Iterator
from contextlib import suppress

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from symaccel._advice import advice
from symaccel.algebra.puiseux import TooShort
from symaccel.algebra.symbols import k, n
from symaccel.display.formulas import brief
from symaccel.errors import UnsupportedError
from symaccel.functions.entry import Trait
from symaccel.functions.table import ENTRIES, has_trait
from symaccel.methods.scheme import Scheme
from symaccel.terms.assumptions import Assumptions, non_zero, off_poles
from symaccel.terms.domain import defined
from symaccel.terms.poles import roots
from symaccel.theorems.claims import x
from symaccel.theorems.jets import LAST_SPECIAL_K, Jets, series_in_1_over_n
from symaccel.theorems.steps import Broken

_ORDER = sp.Dummy(integer=True, positive=True)


def _constants(method: Scheme) -> list[sp.Expr]:
    """List the formulas of a weight, and all that its expansion is built from.

    A weight that reads β also divides by coefficients of the series.
    """
    found = [
        part for formula in method.formulas for part in (formula, *series_in_1_over_n(formula)[2])
    ]
    if dict(method.averaged.step)["phi"].has(AppliedUndef):
        jets = Jets()
        method.averaged.stepped(jets, jets.state(stray=False), k)
        found += [1 / divisor for divisor in jets.series_ring.ring.divisors()]
    return found


def _places(expr: sp.Basic) -> Iterator[sp.Expr]:
    """Yield functions of k at whose zeros a formula may be undefined, or expand differently."""
    for node in sp.preorder_traversal(expr):
        if isinstance(node, sp.Expr) and node.has(k) and not node.has(n):
            if node.is_Pow and not node.exp.is_nonnegative:
                yield from (
                    part.as_base_exp()[0] for part in sp.Mul.make_args(sp.factor(node.base))
                )
            elif node.func in ENTRIES and not has_trait(node, Trait.ENTIRE):
                yield from ENTRIES[node.func].singular(*node.args)
            elif isinstance(node, sp.Piecewise):
                yield from (test.lhs - test.rhs for test in node.atoms(sp.Rel))


def _undecided(place: sp.Basic) -> UnsupportedError:
    return UnsupportedError(
        f"Cannot tell whether {brief(place)} is 0 at some k."
        + advice("give a series to `verify()`, which takes one k at a time")
    )


def special_orders(method: Scheme) -> range:
    """Return a range that covers each k at which a weight may be undefined or atypical."""
    last = 0
    places = _places(sp.Tuple(*_constants(method)))
    for place in (place for place in places if place.free_symbols == {k}):
        if place.is_rational_function(k):
            zeros = roots(sp.numer(sp.together(place)).xreplace({k: n}))
            last = max([last, *(index + 2 for index, off in zeros if off < 1)])
        elif not place.xreplace({k: _ORDER}).is_nonzero:
            last = LAST_SPECIAL_K + 1
        if last > LAST_SPECIAL_K:
            raise _undecided(place)
    return range(1, last + 1)


def _at_every_order(relation: Boolean) -> list[Boolean]:
    """Return relations without k under which one from `defined` holds for every k ≥ 1."""
    if not relation.has(k):
        return [relation]
    if isinstance(relation, sp.Or):  # that z is none of 0, −1, −2, …
        z = next(part.lhs for part in relation.args if isinstance(part, sp.Gt))
        if z.diff(k).is_Integer and z.diff(k) > 0:
            return [off_poles(z.subs(k, 1))]
        raise _undecided(1 / sp.gamma(z))
    place = relation.lhs - relation.rhs
    known = {symbol: sp.Dummy(real=True) for symbol in place.free_symbols}
    known |= {k: 1 + sp.Dummy(integer=True, nonnegative=True), x: sp.Dummy(positive=True)}
    if sp.expand(place.xreplace(known)).is_nonzero:
        return []
    slope = place.diff(k)
    if slope.has(k):
        raise _undecided(place)
    return [*non_zero(slope), off_poles(place.subs(k, 1) / slope)]


def assumed(method: Scheme) -> Assumptions:
    """Return the assumptions that 0 < x ≤ 1, and that the weight is defined at every k."""
    found = Assumptions().given(x > 0, x <= 1)
    with suppress(Broken, ZeroDivisionError, TooShort):  # then the condition on φ fails
        for relation in defined(*_constants(method)):
            if relation.free_symbols - {k}:  # the others are for `special_orders`
                found = found.given(*_at_every_order(relation))
    return found
