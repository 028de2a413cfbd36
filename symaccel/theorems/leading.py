"""The leading coefficient of D under L and W, for every k."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

import sympy as sp

from symaccel.algebra.symbols import k, n
from symaccel.algebra.unsimplified import Unsimplified
from symaccel.display.sentences import handwritten, typeset
from symaccel.display.shown import Block
from symaccel.methods.scheme import Scheme
from symaccel.theorems.average import alpha, differences
from symaccel.theorems.jets import b
from symaccel.theorems.steps import Outcome, Step, argued, checked, stated

_m, _j, _z = sp.symbols("m j z")
# The weight wₖ(n) inside Δᵏ, by the first letter of the method's name.
_WEIGHTS: dict[str, Callable[[sp.Expr, sp.Expr], sp.Expr]] = {
    "L": lambda order, at: (at + b) ** (order - 1),
    "W": lambda order, at: sp.gamma(at + b + order - 1) / sp.gamma(at + b),
}


def _explicit(methods: Sequence[Scheme]) -> Outcome:
    def share(weight: Callable[[sp.Expr, sp.Expr], sp.Expr], order: sp.Expr) -> sp.Expr:
        """The coefficient of the starting value at m in the value at n."""
        ways = sp.gamma(order + 1) / (sp.gamma(_m - n + 1) * sp.gamma(order - _m + n + 1))
        return ways * weight(order, _m) / weight(order, n) * alpha(n + order + 1) / alpha(_m + 1)

    pairs = []
    for method in methods:
        weight = _WEIGHTS[method.name[0]]
        before = dict.fromkeys(("p", "q"), Unsimplified(share(weight, k - 1)))
        before["beta"] = Unsimplified(alpha(n + 1) / alpha(n))
        after = method.recurrence.stepped(Unsimplified, before, k)
        pairs += [(sp.expand_func(after[key].expr / share(weight, k)), 1) for key in ("p", "q")]
    line = typeset("qₙ^(k) = aₙ₊ₖ₊₁ Δᵏ(wₙ/aₙ₊₁)/wₙ")
    return Outcome(pairs, [line + typeset(",  pₙ^(k) = aₙ₊ₖ₊₁ Δᵏ(wₙ sₙ/aₙ₊₁)/wₙ")])


def _difference_of_inverse() -> Outcome:
    def claimed(order: sp.Expr, z: sp.Expr) -> sp.Expr:
        return (-1) ** order * sp.gamma(order + 1) * sp.gamma(z) / sp.gamma(z + order + 1)

    step = (claimed(k - 1, _z + 1) - claimed(k - 1, _z)) / claimed(k, _z)
    pairs = [(sp.expand_func(claimed(sp.S.Zero, _z)), 1 / _z), (sp.expand_func(step), 1)]
    return Outcome(pairs, [typeset("Δᵏ(1/z) = (−1)ᵏ k!/(z)ₖ₊₁")])


def _from_error() -> Outcome:
    error = sp.Function("E")
    sums = -((-1) ** (n + k + 1)) * alpha(n + 1) * error(n)  # less the constant s
    identity = differences(sums, k) - (error(n) + alpha(n + 2) / alpha(n + 1) * error(n + 1))
    return Outcome([(identity, 0)], [typeset("Dₙ^(k) = Eₙ + βₙ₊₁ Eₙ₊₁")])


def _on_ln_2() -> Outcome:
    def term(j: sp.Expr, m: sp.Expr) -> sp.Expr:
        return sp.gamma(j + 1) * sp.gamma(m) / (2 ** (j + 1) * sp.gamma(m + j + 1))

    def share(j: sp.Expr) -> sp.Expr:
        return sp.gamma(j + 1) / 2 ** (j + 1)

    telescopes = (term(_j, _m) + term(_j, _m + 1)) / (2 * term(_j, _m) - 2 * term(_j + 1, _m))
    c = -share(k) - (2 - k) * share(k - 1)
    lead = sp.expand_func(2 * sp.gamma(k + 1) / 2**k * c / (sp.gamma(k + 1) * sp.gamma(k)))
    lead = sp.powsimp(sp.factor(lead))
    line = typeset("d₀^(k) = (−1)ᵏ k! (k − 1)! ") + handwritten(lead)
    return Outcome([(sp.expand_func(telescopes), 1), (lead, (k - 4) / 4**k)], [line])


def coefficient(methods: Sequence[Scheme]) -> Iterator[Step | Block]:
    """`methods` are L and W."""
    yield stated(
        "The leading coefficient of L and W",
        """Let $r = 1$, $aₙ = (−1)ⁿ αₙ$ and $ξ = x/(1 + x)$. Write
        $(s − sₙ)/aₙ₊₁ ~ Σ cⱼ/(n + b)ʲ$ for L, and $(s − sₙ)/aₙ₊₁ ~ Σ cⱼ/(n + b)ⱼ$ for W, where
        $(z)ⱼ = z (z + 1) … (z + j − 1)$. Then $d₀^(k) = (−1)ᵏ (1 + x) k! ξᵏ cₖ$ for $k ≥ 1$. So
        Theorem 2 fails for them just where $cₖ = 0$. Such an expansion is the paper's (10); for
        a series that diverges, $s$ is the antilimit, which is the one number that has it.""",
    )
    yield checked(
        "The explicit sums",
        """Let $wₙ = (n + b)^(k−1)$ for L, and $wₙ = (n + b)ₖ₋₁$ for W. By induction on $k$, for
        the coefficient of each starting value, the recurrence (15) gives""",
        partial(_explicit, methods),
    )
    yield checked("The differences of a reciprocal", "By induction on $k$,", _difference_of_inverse)
    yield argued(
        "The error",
        """Hence $s − sₙ^(k) = aₙ₊ₖ₊₁ Δᵏ(wₙ (s − sₙ)/aₙ₊₁)/(wₙ qₙ^(k))$. Inside $Δᵏ$, the terms
        with $j < k$ make a polynomial of degree below $k$, which $Δᵏ$ removes. The term with
        $j = k$ is $cₖ/z$, with $z = n + b$ for L and $z = n + b + k − 1$ for W. The later ones
        are a series from $n⁻²$ down, and each $Δ$ gains a power on it. So the difference is
        $(−1)ᵏ k! cₖ n^(−k−1) + O(n^(−k−2))$. Also $wₙ ~ n^(k−1)$,
        $aₙ₊ₖ₊₁ ~ (−x)ᵏ aₙ₊₁$, and $qₙ^(k) → (1 + x)ᵏ$ by Lemma 1. Thus
        $Eₙ = (−1)ⁿ⁺ᵏ⁺¹ (s − sₙ^(k))/αₙ₊₁$ is $(−1)ᵏ k! ξᵏ cₖ n^(−2k) + O(n^(−2k−1))$.""",
    )
    yield checked(
        "From the error to D",
        "As $β → x$, the claim follows from the definitions of $D$ and $E$, which give",
        _from_error,
    )
    yield checked(
        "W on the series for ln 2",
        """Let $αₙ = 1/(n + 1)$ and $m = n + 1$. The series $F(m) = Σ j! 2^(−j−1)/(m)ⱼ₊₁$ has
        $F(m) + F(m + 1) = 1/m$, since that sum telescopes. So
        $(s − sₙ)/aₙ₊₁ = (m + 1)(1/m − F(m))$. With $(m + 1)/(m)ⱼ₊₁ = 1/(m)ⱼ + (1 − j)/(m)ⱼ₊₁$, this
        gives the $cₖ$ of W for $b = 1$. For $k ≥ 2$ the result is 0 at $k = 4$ alone:""",
        _on_ln_2,
    )
