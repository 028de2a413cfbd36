"""What is true in place of Theorem 1 for r > 1, and the decay under weights tuned to r."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import islice

import sympy as sp

from symaccel.algebra.puiseux import Puiseux
from symaccel.algebra.recurrence import Recurrence
from symaccel.algebra.symbols import LOG, k
from symaccel.display.sentences import handwritten, say, typeset
from symaccel.display.shown import Block
from symaccel.methods import nowak
from symaccel.methods.scheme import Scheme
from symaccel.theorems.jets import (
    TAU,
    Jets,
    Power,
    d0,
    f,
    fractional,
    in_xi,
    leading,
    p,
    theta,
    v,
    x,
)
from symaccel.theorems.notation import expansion_line
from symaccel.theorems.steps import Outcome, Step, argued, checked, stated

_f2, _g, _h = sp.symbols("f2 g h")


def _small(jets: Jets, gap: Puiseux, count: int) -> tuple[list[tuple[sp.Expr, int]], sp.Expr]:
    """That a difference is O(n^(−count−θ)), and its leading coefficient."""
    *early, last = jets.coefficients(gap, count + 1)
    return [(c, 0) for c in (*early, last.xreplace({TAU: sp.S.Zero}))], leading(last)


def _any_power(method: Scheme) -> Outcome:
    jets = Jets()
    state = jets.with_weight(method, jets.state(stray=True), 1, f, _f2 + fractional("u"))
    same, next_power = jets.coefficients(state["D"], 2)
    terms = [(in_xi(same), "n^(−p)"), (in_xi(next_power), "n^(−p−1)")]
    pairs = [(same, 0), (next_power, -x / (1 + x) * d0 * (p - f))]
    return Outcome(pairs, [expansion_line("T(d₀ n^(−p))", terms, "n^(−p−2)")])


def _stray_in_beta() -> Outcome:
    jets, (g1, g2) = Jets(), sp.symbols("g1 g2")
    ratios = []
    for stray in (fractional("g"), 0):
        alpha = jets.series(*(Power(-v, LOG) * c for c in (1 + stray, g1, g2)))
        ratios.append(jets.series(x, 0, 0) * alpha.shift(1) / alpha)
    pairs, lead = _small(jets, ratios[0] - ratios[1], 1)
    line = typeset("βₙ − β̄ₙ ~ ") + handwritten(lead) + typeset(" n^(−1−θ)")
    return Outcome([*pairs, (lead, -x * theta * _g)], [line])


def _stray_in_phi(methods: Sequence[Scheme]) -> Outcome:
    jets, pairs = Jets(), []
    for method in methods:
        full, whole = (
            method.averaged.stepped(jets, jets.state(stray), k) for stray in (True, False)
        )
        pairs += _small(jets, full["q"] - whole["q"], 1)[0]
        found, lead = _small(jets, full["phi"] - whole["phi"], 2)
        pairs += found
    line = typeset("φₙ^(k) − φ̄ₙ^(k) ~ ") + handwritten(lead) + typeset(" n^(−2−θ)")
    return Outcome(pairs, [line])


def _stray_in_step(method: Scheme) -> Outcome:
    jets = Jets()
    full = jets.with_weight(method, jets.state(True), 1, 2 * k - 2, _f2 + fractional("u"))
    whole = jets.with_weight(method, jets.state(False), 1, 2 * k - 2, _f2)
    pairs, lead = _small(jets, full["D"] - whole["D"], 2)
    line = typeset("(T − T̄)(d₀ n^(−p)) ~ ") + handwritten(in_xi(lead)) + typeset(" n^(−p−2−θ)")
    return Outcome(pairs, [line])


def _first_stray(methods: Sequence[Scheme]) -> Outcome:
    jets, pairs = Jets(), []
    for method in methods:
        full, whole = (jets.first_step(method, stray)["D"] for stray in (True, False))
        found, lead = _small(jets, full - whole, 2)
        lead = lead.xreplace({_h: -theta * _g})
        pairs += [*found, (lead, -((x / (1 + x)) ** 2) * _g * theta * (1 + theta))]
    line = typeset("Gₙ^(1) ~ ") + handwritten(in_xi(lead)) + typeset(" n^(−2−θ)")
    return Outcome(pairs, [line])


def bound(methods: Sequence[Scheme]) -> Iterator[Step | Block]:
    """`methods` are S, L and W."""
    yield stated(
        "Theorem 1 for r > 1",
        """Let $g n^(−θ)$ be the first term of $αₙ/(g₀ xⁿ nᵛ)$ whose exponent is not whole. Under
        L, W, or a $φ$ that meets the condition and has a full expansion in $1/n$,
        $Dₙ^(k) = O(n^(−m))$ with $m = min(2k, k + 1 + θ)$. Under S, L and W, $D^(k)$ has a term in
        $n^(−k−1−θ)$ that is not 0. So Theorem 1, as printed, fails for them at every
        $k > 1 + θ$.""",
    )
    yield say(
        """The printed proof takes $Dₙ₊₁ = (1 − (2k − 2)/n + O(n⁻²)) Dₙ$, which leaves out a term in
        $n^(−1−1/r)$. Write $T$ for the step of Lemma 2, which takes $D^(k−1)$ to $D^(k)$. It is
        linear. Let $β̄$ be what $β$ would be without the fractional powers in $α$, and let $q̄$,
        $φ̄$, $T̄$ and $D̄$ belong to $β̄$. Theorem 1 holds for $D̄$. We bound $G = D − D̄$, and
        need not know which of its powers are whole: two fractional ones can multiply to a whole
        one. Below, each fractional part is an arbitrary series, and only its first term is
        shown."""
    )
    yield checked(
        "One step on any power",
        """Let $φₙ = 1 + f/n + O(n⁻²)$ and $ξ = x/(1 + x)$. For any $p$, and with any fractional
        powers in $β$ and in the rest of $φ$,""",
        partial(_any_power, methods[0]),
    )
    yield checked("The fractional part of β", "From $βₙ = αₙ₊₁/αₙ$,", _stray_in_beta)
    yield checked(
        "The fractional part of φ",
        """A $φ$ that is a formula in $n$ and $k$ has none. For L and W, let
        $β − β̄ ~ x h n^(−1−θ)$, and $q − q̄ ~ q₀ w n^(−1−θ)$ before a step, as at the start with
        $w = 0$. Then $q − q̄ = O(n^(−1−θ))$ after it too, and""",
        partial(_stray_in_phi, methods[1:]),
    )
    yield checked(
        "The two steps differ little",
        "Let $β − β̄ ~ x h n^(−1−θ)$ and $φ − φ̄ ~ u n^(−2−θ)$, where $u$ may be 0. Then",
        partial(_stray_in_step, methods[0]),
    )
    yield argued(
        "Corrected bound for r > 1",
        """By linearity, $G^(k) = T G^(k−1) + (T − T̄) D̄^(k−1)$, and $G^(0) = 0$. Since
        $D̄^(k−1) = O(n^(−2k+2))$, the second term is $O(n^(−2k−θ))$. For $k = 1$ that is the claim
        $G^(k) = O(n^(−k−1−θ))$. For $k > 1$ it is smaller than that, and $T$ takes
        $G^(k−1) = O(n^(−k−θ))$ to $O(n^(−k−1−θ))$, power by power. So $D = D̄ + G$ is
        $O(n^(−2k)) + O(n^(−k−1−θ))$. $∎$""",
    )
    yield checked(
        "The first fractional term",
        "From its own starting values, each of S, L and W gives",
        partial(_first_stray, methods),
    )
    yield argued(
        "The bound is attained",
        """For $k > 1$ the leading term of $G^(k)$ comes from that of $G^(k−1)$ alone. With
        $p = k + θ$ and $f = 2k − 2$, the step multiplies its coefficient by $ξ (k − 2 − θ)$, which
        is not 0 because $θ$ is not whole. And $D̄$ has no such power with which to cancel it.
        $∎$""",
    )


def _tuned(order: sp.Expr) -> Recurrence:
    """The recurrence of Nowak(r), for a symbolic r = 1/θ."""
    weight = nowak.tuned_weight(1 / theta).xreplace({k: order})
    return Scheme(nowak.Nowak()).averaged.rewritten("phi", lambda _: weight)


def _tuned_first() -> Outcome:
    jets = Jets()
    states = _tuned(sp.S.One).run(jets, {"beta": jets.beta(stray=True)}, "D")
    found = jets.coefficients(next(islice(states, 1, None))["D"], 2)
    line = expansion_line("Dₙ^(1)", list(zip(found, ("", "n⁻¹"), strict=True)), "n⁻²")
    return Outcome([(c, 0) for c in found], [line])


def _tuned_later() -> Outcome:
    jets, order = Jets(), 2 + sp.Symbol("j", integer=True, nonnegative=True)
    before = jets.state(True, 2 + (order - 2) * (1 + theta), d0 + fractional("d"))
    pairs, lead = _small(jets, _tuned(order).stepped(jets, before, order)["D"], 1)
    line = typeset("Dₙ^(k) ~ ") + handwritten(in_xi(lead).xreplace({theta: 1 / sp.Symbol("r")}))
    return Outcome(pairs, [line + typeset(" n^(−pₖ−1−1/r)")])


def repair() -> Iterator[Step | Block]:
    yield stated(
        "Weights tuned to r",
        """Let $p₁ = 0$, $pₖ = 2 + (k − 2)(1 + 1/r)$ for $k ≥ 2$, and
        $φₙ^(k) = (n + 1 + pₖ)/(n + 1)$. For every series of the class with that $r$,
        $Dₙ^(k) = O(n^(−pₖ₊₁))$: each step after the first gains $1 + 1/r$ powers. For $r = 1$ this
        is S. For $r > 1$ it breaks the paper's condition on $φ$ from $k = 3$ on.""",
    )
    yield checked("The first tuned step", "With any fractional powers in $β$,", _tuned_first)
    yield checked(
        "The later tuned steps",
        """Let $k ≥ 2$, and $Dₙ^(k−1) = n^(−pₖ) (d₀ + d n^(−1/r) + …)$, where $d₀$ and $d$ may be 0.
        For symbolic $k$ and $r$, the term in $n^(−pₖ−1)$ cancels, and for $r > 1$""",
        _tuned_later,
    )
    yield argued(
        "The decay under tuned weights",
        """Every $D^(k)$ is a series in $n^(−1/r)$, and $pₖ₊₁ = pₖ + 1 + 1/r$. The claim follows
        by induction. $∎$""",
    )
