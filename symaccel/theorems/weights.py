"""Lemma 1, and the condition on φ for each method."""

from collections.abc import Iterator, Sequence
from functools import partial

import sympy as sp
from sympy.core.function import AppliedUndef

from symaccel._advice import advice
from symaccel.algebra.puiseux import Puiseux
from symaccel.algebra.symbols import k
from symaccel.algebra.unsimplified import Unsimplified
from symaccel.display.sentences import handwritten, say, typeset
from symaccel.display.shown import Block
from symaccel.errors import UnsupportedError
from symaccel.functions.digits import NOT_FINITE
from symaccel.functions.guard import substituted
from symaccel.methods.scheme import Scheme
from symaccel.theorems import claims
from symaccel.theorems.average import anything, short_name
from symaccel.theorems.divisors import special_orders
from symaccel.theorems.jets import Jets
from symaccel.theorems.notation import in_symbols
from symaccel.theorems.steps import Broken, Outcome, Step, checked, stated


def _meets_condition(jets: Jets, phi: Puiseux, order: sp.Expr = k) -> Outcome:
    pairs = jets.compared(phi, claims.CONDITION.at({k: order}))
    return Outcome(pairs, [claims.CONDITION.line()])


def _own_weight(method: Scheme) -> Outcome:
    """Check the condition on φ for a general k, and for each k that may be special."""
    jets, phi = Jets(), dict(method.averaged.step)["phi"]
    if phi.has(AppliedUndef):
        if special_orders(method):
            raise UnsupportedError(
                "Cannot tell how this φ behaves at every k."
                + advice("give a series to `verify()`, which takes one k at a time")
            )
        return _weight_from_q(method)
    general = _meets_condition(jets, jets.lift(phi))
    pairs = list(general.pairs)
    for order in map(sp.Integer, special_orders(method)):
        special = substituted(phi, {k: order})
        if special.has(*NOT_FINITE):
            raise Broken(say("But $φ$ is undefined at $k = {order}$.", order=order))
        pairs += _meets_condition(jets, jets.lift(special), order).pairs
    return Outcome(pairs, general.lines)


def own_condition(method: Scheme) -> Step:
    """Make the link that a `Nowak` method's φ meets the paper's condition."""
    return checked(
        f"The condition on φ for {short_name(method)}",
        "The weight {phi} is defined for every $k ≥ 1$, has a full expansion in $1/n$, and begins",
        partial(_own_weight, method),
        phi=handwritten(dict(method.averaged.step)["phi"]),
    )


def _start(method: Scheme) -> Outcome:
    """Check that L or W starts from p = sₙ and q = 1, as in (13)."""
    given = anything("s", "beta")
    fraction = next(method.recurrence.run(Unsimplified, given, "p", "q"))
    average = next(method.averaged.run(Unsimplified, given, "q"))
    p, q = fraction["p"].expr, fraction["q"].expr
    line = typeset("pₙ^(0) = ") + (in_symbols(p) if p != given["s"].expr else typeset("sₙ"))
    line += typeset(",  qₙ^(0) = ") + in_symbols(q)
    return Outcome([(p, given["s"].expr), (q, 1), (average["q"].expr, 1)], [line])


def _as_average(method: Scheme) -> Outcome:
    """Check that the quotient p/q after a step is the average with the weight (17)."""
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
    """Check that a step keeps the form of q, and that qₙ₊₁/qₙ = 1 + O(n⁻²)."""
    jets = Jets()
    q = method.averaged.stepped(jets, jets.state(stray=True), k)["q"]
    pairs = jets.compared(q, claims.NEXT_Q) + jets.compared(q.shift(1) / q, claims.Q_RATIO)
    return Outcome(pairs, [claims.NEXT_Q.line() + typeset(",  ") + claims.Q_RATIO.line()])


def _weight_from_q(method: Scheme) -> Outcome:
    """Check the condition on a φ that is computed from an arbitrary q and β."""
    jets = Jets()
    return _meets_condition(jets, method.averaged.stepped(jets, jets.state(stray=True), k)["phi"])


def lemma_1(methods: Sequence[Scheme]) -> Iterator[Step | Block]:
    """Yield the statement of Lemma 1 and the links of its proof, for L and W."""
    yield stated(
        "Lemma 1",
        """Let $αₙ ~ xⁿ nᵛ Σ gⱼ n^(−j/r)$, with $0 < x ≤ 1$, $g₀ ≠ 0$ and an integer $r ≥ 1$. Write
        L and W, with any shift $b$, as quotients $sₙ^(k) = pₙ^(k)/qₙ^(k)$, where $p$ and $q$ obey
        the recurrence (15). Then for each $k ≥ 1$, {ratio}, and the step is a weighted average
        with {condition}.""",
        ratio=claims.Q_RATIO.line(),
        condition=claims.CONDITION.line(),
    )
    yield say(
        """This is as the paper prints it. By (3), $βₙ = x (1 + v/n + …)$ is a series in $n^(−1/r)$
        that has no term between 1 and $1/n$. By induction, each $q$ is a series like $β$, with the
        limit $(1 + x)ᵏ$."""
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
