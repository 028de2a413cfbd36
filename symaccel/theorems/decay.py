"""Theorems 1 and 2, for series in whole powers of 1/n."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial

import sympy as sp

from symaccel.algebra.puiseux import Puiseux
from symaccel.algebra.symbols import k
from symaccel.display.sentences import typeset
from symaccel.display.shown import Block
from symaccel.methods.scheme import Scheme
from symaccel.theorems.jets import TAU, Jets, d0, in_xi, leading, p, theta, x
from symaccel.theorems.notation import expansion_line
from symaccel.theorems.statements import THEOREM_1, THEOREM_2
from symaccel.theorems.steps import Outcome, Step, argued, checked, stated
from symaccel.theorems.weights import own_condition

_f2 = sp.Symbol("f2")


def _short(method: Scheme) -> str:
    return "S" if method.name == "S" else "your method"


def _steps(
    jets: Jets, methods: Sequence[Scheme], before: Mapping[str, Puiseux], order: sp.Expr
) -> list[dict[str, Puiseux]]:
    """One step of each method, and one with any φ that meets the condition."""
    found = [method.averaged.stepped(jets, before, order) for method in methods]
    return [*found, jets.with_weight(methods[0], before, 1, 2 * order - 2, _f2)]


def _base_case(methods: Sequence[Scheme]) -> Outcome:
    jets = Jets()
    found = [jets.coefficients(jets.first_step(method, stray=False)["D"], 2) for method in methods]
    line = expansion_line("Dₙ^(1)", list(zip(found[0], ("", "n⁻¹"), strict=True)), "n⁻²")
    return Outcome([(c, 0) for pair in found for c in pair], [line])


def _induction(methods: Sequence[Scheme]) -> Outcome:
    jets, pairs = Jets(), []
    for state in _steps(jets, methods, jets.state(stray=False), k):
        same, next_power = jets.coefficients(state["D"], 2)
        pairs += [(same, 0), (next_power, -x / (1 + x) * d0 * (p - 2 * k + 2))]
    terms = [(in_xi(pairs[0][0]), "n^(−p)"), (in_xi(pairs[1][0]), "n^(−p−1)")]
    return Outcome(
        pairs, [expansion_line("Dₙ^(k)", terms, "n^(−p−2)") + typeset(",  ξ = x/(1 + x)")]
    )


def theorem_1(methods: Sequence[Scheme]) -> Iterator[Step | Block]:
    yield THEOREM_1
    yield stated(
        "Theorem 1, corrected",
        """The same is true if $r = 1$, and each $φ^(k)$ has a full expansion in $1/n$. It is false
        without either hypothesis.""",
    )
    yield own_condition(methods[0])
    yield argued(
        "Whole powers stay whole",
        """Sums, products and shifts of series in $1/n$ are such series, and so is a quotient whose
        denominator has a limit that is not 0. For $r = 1$, $β$ is such a series, and $β + φ$ tends
        to $x + 1 > 0$. So the $q$ and the $φ$ of L and W have full expansions in $1/n$, and by
        Lemma 2 so has every $D^(k)$. It remains to find where that expansion begins.""",
    )
    yield checked(
        "Theorem 1, base case",
        "From its own starting values, each of {own}, L and W gives",
        partial(_base_case, methods),
        own=_short(methods[0]),
    )
    yield checked(
        "Theorem 1, induction step",
        """Let $Dₙ^(k−1) = d₀ n^(−p) + d₁ n^(−p−1) + …$, where $d₀$ may be 0. The step of {own}, of
        L, of W, and that of any other $φ$ that meets the hypotheses, gives""",
        partial(_induction, methods),
        own=_short(methods[0]),
    )
    yield argued(
        "Theorem 1 for r = 1",
        """$Dₙ^(0) = 1$, and by induction $p = 2k − 2$. Then the term in $n^(−p−1)$ vanishes, and
        $Dₙ^(k) = O(n^(−2k))$. $∎$""",
    )


def _quotients(methods: Sequence[Scheme], lead: sp.Expr, power: sp.Expr) -> list[list[sp.Expr]]:
    """Dₙ/(Dₙ₊₁ φₙ) from the next φ of each method, and again from its next B and D."""
    jets, found = Jets(), []
    before = jets.state(stray=lead != d0, power=power, lead=lead)
    d, ahead = before["D"], before["D"].shift(1)
    for state in _steps(jets, methods, before, k + 1):
        phi, share = state["phi"], state["B"]
        lost = state["D"] + before["beta"].shift(1) * share.difference() * ahead
        found += [d / (ahead * phi), jets.series(1, 0, 0) - lost / (share * phi * ahead)]
    return [jets.coefficients(quotient, 2) for quotient in found]


_QUOTIENT = "Dₙ^(k)/(Dₙ₊₁^(k) φₙ^(k+1))"


def _whole_quotient(methods: Sequence[Scheme]) -> Outcome:
    found = _quotients(methods, d0, p)
    line = expansion_line(_QUOTIENT, list(zip(found[0], ("", "n⁻¹"), strict=True)), "n⁻²")
    return Outcome([pair for one, c in found for pair in ((one, 1), (c, p - 2 * k))], [line])


def _fractional_quotient(methods: Sequence[Scheme]) -> Outcome:
    e = sp.Symbol("d")
    found = _quotients(methods, d0 + e * TAU, 2 * k)
    needed = theta * e * TAU / (d0 + e * TAU)
    terms = [(found[0][0], ""), (leading(found[0][1]), "n^(−1−θ)")]
    line = expansion_line(_QUOTIENT, terms, "n^(−1−θ)", bound="o")
    return Outcome([pair for one, c in found for pair in ((one, 1), (c, needed))], [line])


def theorem_2(methods: Sequence[Scheme]) -> Iterator[Step | Block]:
    yield THEOREM_2
    yield stated(
        "Theorem 2, corrected",
        """Let $D^(k)$ be a series in $n^(−1/r)$ that is not 0, and let $φ$ meet the condition. The
        claim holds if and only if $Dₙ^(k) = d₀ n^(−2k) + O(n^(−2k−1))$ with $d₀ ≠ 0$. Under the
        corrected hypotheses of Theorem 1, that asks only for $d₀ ≠ 0$.""",
    )
    yield checked(
        "Theorem 2",
        """Let $Dₙ^(k) = d₀ n^(−p) + d₁ n^(−p−1) + …$, for any $p$ and with $d₀ ≠ 0$. Take the
        next step of {own}, L, W or any other such $φ$. Both from that $φ$, and from the $B$ and $D$
        of that step by way of the rearranged Lemma 2,""",
        partial(_whole_quotient, methods),
        own=_short(methods[0]),
    )
    yield checked(
        "Theorem 2, with a fractional power",
        """Let $Dₙ^(k) = n^(−2k) (d₀ + d n^(−θ) + …)$, with $0 < θ < 1$ and $d ≠ 0$. In the same
        two ways,""",
        partial(_fractional_quotient, methods),
    )
    yield argued(
        "Theorem 2, in sum",
        """Whatever follows the leading term $d₀ n^(−p)$ of $D$ changes the quotient by $o(1/n)$. So
        the term in $1/n$ vanishes just if $p = 2k$. Then the next term of $D$ spoils the quotient
        if it comes before $n^(−2k−1)$, and otherwise all that follows changes it by $O(n⁻²)$. The
        printed proof goes wrong where it takes $D^(k+1)/D^(k)$ to be $O(n⁻²)$: Theorem 1 gives
        no lower bound on $D^(k)$. $∎$""",
    )
