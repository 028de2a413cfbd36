"""Lemma 1, and the condition on φ for each method."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial

import sympy as sp
from sympy.core.function import AppliedUndef

from symaccel.algebra.puiseux import Puiseux
from symaccel.algebra.symbols import k, n
from symaccel.algebra.unsimplified import Unsimplified
from symaccel.display.formulas import brief
from symaccel.display.sentences import handwritten, say, typeset
from symaccel.display.shown import Block
from symaccel.errors import UnsupportedError
from symaccel.functions.digits import NOT_FINITE
from symaccel.functions.entry import Trait
from symaccel.functions.guard import substituted
from symaccel.functions.table import ENTRIES, has_trait
from symaccel.methods.scheme import Scheme
from symaccel.series.poles import roots
from symaccel.theorems.average import anything
from symaccel.theorems.jets import LAST_SPECIAL_K, Jets, q0, whole_series, x
from symaccel.theorems.notation import expansion_line, in_symbols
from symaccel.theorems.steps import Broken, Outcome, Step, checked, stated


def _meets_condition(jets: Jets, phi: Puiseux, order: sp.Expr = k) -> Outcome:
    first, second = jets.coefficients(phi, 2)
    name = f"φₙ^({order})"
    line = expansion_line(name, [(first, ""), (sp.expand(second), "n⁻¹")], "n⁻²")
    return Outcome([(first, 1), (second, 2 * order - 2)], [line])


def _special_orders(phi: sp.Expr, divisors: Iterable[sp.Expr]) -> range:
    """The k at which a formula may be undefined, or its expansion not that for a general k."""
    places, whole = list(divisors), sp.Dummy(integer=True, positive=True)
    for node in sp.preorder_traversal(phi):
        if isinstance(node, sp.Expr) and node.has(k) and not node.has(n):
            if node.is_Pow and not node.exp.is_nonnegative:
                places.append(node.base)
            elif node.func in ENTRIES and not has_trait(node, Trait.ENTIRE):
                places += ENTRIES[node.func].singular(*node.args)
            elif isinstance(node, sp.Piecewise):
                places += [test.lhs - test.rhs for test in node.atoms(sp.Rel)]
    last = 0
    for place in (place for place in places if place.free_symbols == {k}):
        if place.is_rational_function(k):
            zeros = roots(sp.numer(sp.together(place)).xreplace({k: n}))
            last = max([last, *(index + 2 for index, off in zeros if off < 1)])
        elif not place.xreplace({k: whole}).is_nonzero:
            last = LAST_SPECIAL_K + 1
        if last > LAST_SPECIAL_K:
            raise UnsupportedError(f"Cannot tell whether {brief(place)} is 0 at some k.")
    return range(1, last + 1)


def _own_weight(method: Scheme) -> Outcome:
    """For a general k, and for each k that may be special."""
    jets, phi = Jets(), dict(method.averaged.step)["phi"]
    if phi.has(AppliedUndef):
        if any(_special_orders(f, whole_series(f)[2]) for f in method.formulas):
            raise UnsupportedError("Cannot tell how this φ behaves at every k. Try verify.")
        return _weight_from_q(method)
    general = _meets_condition(jets, jets.lift(phi))
    pairs = list(general.pairs)
    for order in map(sp.Integer, _special_orders(phi, whole_series(phi)[2])):
        special = substituted(phi, {k: order})
        if special.has(*NOT_FINITE):
            raise Broken(say("But $φ$ is undefined at $k = {order}$.", order=order))
        pairs += _meets_condition(jets, jets.lift(special), order).pairs
    return Outcome(pairs, general.lines)


def own_condition(method: Scheme) -> Step:
    return checked(
        "The condition on φ for " + ("S" if method.name == "S" else "your method"),
        "The weight {phi} is defined for every $k ≥ 1$, has a full expansion in $1/n$, and begins",
        partial(_own_weight, method),
        phi=handwritten(dict(method.averaged.step)["phi"]),
    )


def _start(method: Scheme) -> Outcome:
    given = anything("s", "beta")
    fraction = next(method.recurrence.run(Unsimplified, given, "p", "q"))
    average = next(method.averaged.run(Unsimplified, given, "q"))
    p, q = fraction["p"].expr, fraction["q"].expr
    line = typeset("pₙ^(0) = ") + (in_symbols(p) if p != given["s"].expr else typeset("sₙ"))
    line += typeset(",  qₙ^(0) = ") + in_symbols(q)
    return Outcome([(p, given["s"].expr), (q, 1), (average["q"].expr, 1)], [line])


def _as_average(method: Scheme) -> Outcome:
    given = anything("s", "beta", "q", "D")
    fraction = method.recurrence.stepped(Unsimplified, given | {"p": given["s"] * given["q"]}, k)
    average = method.averaged.stepped(Unsimplified, given, k)
    gaps = [
        fraction["s"] - average["s"],
        fraction["q"] - average["q"],
        fraction["p"] - fraction["s"] * fraction["q"],
    ]
    rules = dict(method.averaged.step)
    lines = [
        typeset("qₙ^(k) = ")
        + in_symbols(rules["q"])
        + typeset(",  φ̃ₙ^(k) = ")
        + in_symbols(rules["psi"]),
        typeset("φₙ^(k) = ") + in_symbols(rules["phi"]),
    ]
    return Outcome([(gap.expr, 0) for gap in gaps], lines)


def _next_q(method: Scheme) -> Outcome:
    jets = Jets()
    q = method.averaged.stepped(jets, jets.state(stray=True), k)["q"]
    (limit,), ratio = jets.coefficients(q, 1), jets.coefficients(q.shift(1) / q, 2)
    lines = expansion_line("qₙ^(k)", [(limit, "")], "n⁻¹") + typeset(",  ")
    lines += expansion_line("qₙ₊₁^(k)/qₙ^(k)", list(zip(ratio, ("", "n⁻¹"), strict=True)), "n⁻²")
    return Outcome([(limit, q0 * (1 + x)), (ratio[0], 1), (ratio[1], 0)], [lines])


def _weight_from_q(method: Scheme) -> Outcome:
    jets = Jets()
    return _meets_condition(jets, method.averaged.stepped(jets, jets.state(stray=True), k)["phi"])


def lemma_1(methods: Sequence[Scheme]) -> Iterator[Step | Block]:
    yield say(
        """L and W are quotients $sₙ^(k) = pₙ^(k)/qₙ^(k)$, where $p$ and $q$ obey one recurrence,
        (15). By (3), $βₙ = x (1 + v/n + …)$ is a series in $n^(−1/r)$ that has no term between 1
        and $1/n$."""
    )
    yield stated(
        "Lemma 1, as printed",
        """$qₙ₊₁^(k)/qₙ^(k) = 1 + O(n⁻²)$. This is true for every $r$. By induction, each $q$ is a
        series like $β$, with the limit $(1 + x)ᵏ$.""",
    )
    for method in methods:
        name = method.name[0]
        yield checked(f"The start of {name}", "As in (13),", partial(_start, method))
        yield checked(
            f"{name} as a weighted average",
            """If $p = s q$ before a step, then after it $p/q$ is the average with the weight
            (17), whatever $s$, $q$ and $β$ are:""",
            partial(_as_average, method),
        )
        yield checked(
            f"Lemma 1 for {name}",
            """Let $qₙ^(k−1) = q₀ + O(n⁻¹)$ be any series like $β$, with $q₀ ≠ 0$. Since $φ̃$ has
            a full expansion in $1/n$, the next $q$ is such a series too, and""",
            partial(_next_q, method),
        )
        yield checked(
            f"The condition on φ for {name}", "With such a $q$,", partial(_weight_from_q, method)
        )
