"""The algebra behind the paper's proofs, for symbolic k, on the library's own recurrences.

Expansions are in t = 1/n. The symbol τ stands for n^(−θ). It is kept as a free symbol, so that one
calculation covers fractional powers, and r = 1 is the case h = 0.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

import sympy as sp
from sympy.core.function import AppliedUndef

from symaccel.algebra.parity import alternations, on_parity
from symaccel.algebra.ring import to_rational
from symaccel.algebra.sizes import room_for
from symaccel.algebra.symbols import k, n
from symaccel.asymptotics.walk import AsymptoticKind, expanding
from symaccel.display.formulas import Math, formula
from symaccel.display.shown import Block, Shown
from symaccel.errors import UnsupportedError
from symaccel.methods.levin import Levin, Weniger
from symaccel.methods.names import MethodLike, scheme_of
from symaccel.methods.nowak import Nowak
from symaccel.methods.scheme import Scheme

t = sp.Symbol("t", positive=True)
x, v, b, p, h, w, tau, theta = sp.symbols("x v b p h w tau theta")
h2, f1, f2, d0, d1, d2, q0, q1, q2 = sp.symbols("h2 f1 f2 d0 d1 d2 q0 q1 q2")
Model = Callable[[sp.Expr], sp.Expr]  # a sequence at n + j, as a function of j


@dataclass(frozen=True, repr=False)
class Step(Shown):
    """One link of a proof. `holds` is None for a link that is argued in words.

    A machine-checked link has what was `computed` and what the proof `needed`.
    """

    name: str
    claim: str
    computed: sp.Basic | None = None
    needed: sp.Basic | None = None
    holds: bool | None = None

    def _blocks(self) -> list[Block]:
        status = {True: "machine-checked", False: "FAILS", None: "argued in words"}[self.holds]
        blocks: list[Block] = [f"{self.name} [{status}]. {self.claim}"]
        if self.holds is not None:
            computed, needed = formula(self.computed), formula(self.needed)
            first = Math("    computed: ", r"\text{computed: }") + computed
            blocks.append(first + Math(";  needed: ", r"\qquad \text{needed: }") + needed)
        return blocks


@dataclass(frozen=True, repr=False)
class Proof(Shown):
    """The steps in order. `holds` says that every machine-checked one came out right."""

    steps: tuple[Step, ...]

    @property
    def holds(self) -> bool:
        return all(step.holds is not False for step in self.steps)

    def _data(self) -> dict[str, object]:
        return {"holds": self.holds, "steps": self.steps}

    def __bool__(self) -> bool:
        return self.holds

    def _blocks(self) -> list[Block]:
        count = [step.holds for step in self.steps].count
        summary = (
            f"{count(True)} links are machine-checked, {count(False)} fail, and {count(None)} are "
            "argued in words. Throughout, t = 1/n, τ = n^(−θ), and "
            "βₙ = x (1 + v t + h t τ + h2 t² + …), with h = 0 when r = 1."
        )
        return [summary, *(block for step in self.steps for block in ("", *step._blocks()))]


def prove(method: MethodLike | None = None) -> Proof:
    """Check each algebraic step of Lemmas 1 and 2 and Theorems 1 and 2, for all k at once.

    By default φ is any function that meets Ephi and has an expansion in 1/n. Pass a `Nowak` method
    to use its φ instead.

    >>> import symaccel as sa
    >>> sa.prove().holds, sa.prove(sa.Nowak("(n + 2k)/(n + 1)")).holds
    (True, False)
    """
    chosen = scheme_of("S" if method is None else method)
    if not isinstance(chosen.method, Nowak):
        raise UnsupportedError("The proof covers L and W already. It takes only S, or your own φ.")
    rules = dict(chosen.averaged.step)
    c0, c1, c2, rest = _expanded(rules["phi"])

    def weight(j: sp.Expr) -> sp.Expr:
        first, second, third = (1, 2 * k - 2, f2) if method is None else (c0, c1, c2)
        return first + second * _at(j) + third * _at(j) ** 2

    ephi = _check(
        f"Ephi for {chosen.name}",
        "The coefficients of 1 and t in φ, and its first term that is not a whole power of t.",
        (c0, c1, rest),
        (1, 2 * k - 2, 0),
    )
    levin = (step for family in (Levin, Weniger) for step in _levin_type(Scheme(family(b))))
    return Proof((_lemma_2(rules), ephi, *levin, *_theorems(rules, weight)))


def _expanded(phi: sp.Expr) -> tuple[sp.Expr, ...]:
    """The coefficients of 1, t and t² in φ, and its first term that is no whole power of t."""

    def work(kind: AsymptoticKind) -> tuple[sp.Expr, ...]:
        even, odd = (kind.lift(on_parity(phi, parity)) for parity in (0, 1))
        terms, swing = (
            {to_rational(e): kind.ring.expression(c) for e, c in series.terms()}
            for series in (even, even - odd)
        )
        stray = {e: c for e, c in terms.items() if e < 0 or e.q > 1}
        stray |= {e: (-1) ** n * c / 2 for e, c in swing.items()}
        if even.order <= 2 * kind.r or (not stray and (kind.r > 1 or alternations(phi))):
            raise UnsupportedError("Cannot tell whether φ has a full expansion in 1/n.")
        rest = stray[min(stray)] * t ** min(stray) if stray else sp.S.Zero
        return *(terms.get(j, sp.S.Zero) for j in range(3)), rest

    return expanding(work, lambda r: 10 * r, lambda size: 3 * room_for(phi) + 8)


def _at(j: sp.Expr) -> sp.Expr:
    """1/(n + j)."""
    return t / (1 + j * t)


def _tau(j: sp.Expr) -> sp.Expr:
    return tau * (1 + j * t) ** -theta


def _beta(j: sp.Expr) -> sp.Expr:
    return x * (1 + (v + h * _tau(j)) * _at(j) + h2 * _at(j) ** 2)


def _in_t(rule: sp.Expr, models: Mapping[str, Model]) -> sp.Expr:
    """A rule with a model in place of each sequence, and 1/t in place of n."""
    calls = {call: sp.Dummy() for call in rule.atoms(AppliedUndef)}
    expr = rule.xreplace(calls).replace(
        lambda e: e.is_Add and e.is_polynomial(n) and e.has(n),
        lambda e: sp.expand(e.subs(n, 1 / t) * t ** sp.degree(e, n)) / t ** sp.degree(e, n),
    )
    expr = sp.powsimp(sp.expand_power_base(expr.subs(n, 1 / t), force=True), combine="exp")
    return expr.xreplace({z: models[call.name](call.args[0] - n) for call, z in calls.items()})


def _head(expr: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """The coefficients of 1 and t."""
    return sp.factor(expr.subs(t, 0)), sp.factor(expr.diff(t).subs(t, 0))


def _check(
    name: str, claim: str, computed: tuple[sp.Expr | int, ...], needed: tuple[sp.Expr | int, ...]
) -> Step:
    holds = all(sp.simplify(c - e) == 0 for c, e in zip(computed, needed, strict=True))
    left, right = (sp.Tuple(*side) if side[1:] else sp.S(side[0]) for side in (computed, needed))
    return Step(name, claim, left.doit(), right, holds)


def _inlined(rules: Mapping[str, sp.Expr], name: str, helper: str) -> sp.Expr:
    return rules[name].replace(sp.Function(helper), lambda m: rules[helper].subs(n, m))


def _lemma_2(rules: Mapping[str, sp.Expr]) -> Step:
    alpha, s, beta, d = map(sp.Function, ("alpha", "s", "beta", "D"))

    def scaled(sums: sp.Expr, order: sp.Expr) -> sp.Expr:
        """The definition of D, with the common sign (−1)^(n+k) left out."""
        return (-1) ** order * (sums.subs(n, n + 1) - sums) / alpha(n + 1)

    before = scaled(s(n), sp.S.Zero)
    stepped = scaled(_inlined(rules, "s", "t"), sp.S.One)
    lemma = _inlined(rules, "D", "B").replace(d, lambda m: (-1) ** (m - n) * before.subs(n, m))
    difference = (stepped - lemma).replace(beta, lambda m: alpha(m + 1) / alpha(m))
    claim = (
        "With α, s and φ arbitrary: D from the step of s, less "
        f"{formula(rules['D'])}, where D is that of the step before."
    )
    return _check("Lemma 2", claim, (sp.factor(sp.together(difference)),), (0,))


def _levin_type(method: Scheme) -> Iterator[Step]:
    rules, name = dict(method.averaged.step), method.name[0]

    def q(j: sp.Expr) -> sp.Expr:
        return q0 * (1 + (q1 + w * _tau(j)) * _at(j) + q2 * _at(j) ** 2)

    models = {"beta": _beta, "q": q, "psi": lambda j: _in_t(rules["psi"], {})}
    yield _check(
        f"Lemma 1 for {name}",
        "Let q = q0 (1 + q1 t + w t τ + …), as q = 1 is at k = 0. Then the next q has a non-zero "
        "limit that is free of τ, so it has the same form. That limit, and the coefficients of 1 "
        "and t in qₙ₊₁/qₙ:",
        (_head(_in_t(rules["q"], models))[0], *_head(q(sp.S.One) / q(sp.S.Zero))),
        (q0 * (1 + x), 1, 0),
    )
    claim = "With such a q, the coefficients of 1 and t in φ."
    yield _check(f"Ephi for {name}", claim, _head(_in_t(rules["phi"], models)), (1, 2 * k - 2))


def _theorems(rules: Mapping[str, sp.Expr], weight: Model) -> Iterator[Step]:
    def d(j: sp.Expr) -> sp.Expr:
        """nᵖ D at n + j."""
        return (1 + j * t) ** -p * (d0 + d1 * _at(j) + d2 * _at(j) ** 2)

    def stepped(phi: Model) -> sp.Expr:
        return _in_t(_inlined(rules, "D", "B"), {"beta": _beta, "phi": phi, "D": d})

    step = stepped(weight)
    head, xi = _head(step), x / (1 + x)
    first = step.subs({k: 1, p: 0, d0: 1, d1: 0, d2: 0, h: 0})
    yield _check(
        "Theorem 1, base case",
        "D^(0) = 1 by its definition. The coefficients of 1 and t in D^(1):",
        _head(first),
        (0, 0),
    )
    yield _check(
        "Theorem 1, induction step",
        "Let r = 1 and D^(k−1) = n^(−p) (d0 + d1 t + …) with p = 2k − 2. The coefficients of 1 and "
        "t in nᵖ D^(k):",
        tuple(sp.factor(c.subs({p: 2 * k - 2, h: 0})) for c in head),
        (0, 0),
    )
    yield Step(
        "Theorem 1 for r = 1",
        "Sums, products, shifts and quotients with a non-zero limit below keep the form of a "
        "series in 1/n. So D^(k) has such a series, and by induction it is O(n^(−2k)).",
    )
    quotient = (d(sp.S.Zero) / d(sp.S.One)).subs(p, 2 * k) / weight(sp.S.Zero).subs(k, k + 1)
    yield _check(
        "Theorem 2",
        "Let D^(k) = n^(−2k) (d0 + d1 t + …) with d0 ≠ 0. The coefficients of 1 and t in "
        "Dₙ/(Dₙ₊₁ φₙ^(k+1)):",
        _head(quotient),
        (1, 0),
    )
    yield _check(
        "One step on any power",
        "Let D^(k−1) = n^(−p) (d0 + …) for any p, with fractional powers in β, and let "
        "φ = 1 + f1 t + f2 t² + …, where Ephi has f1 = 2k − 2. The coefficients of 1 and t in "
        "nᵖ D^(k), in which τ must not occur:",
        _head(stepped(lambda j: 1 + f1 * _at(j) + f2 * _at(j) ** 2)),
        (0, -xi * (p - f1) * d0),
    )
    yield Step(
        "Corrected bound for r > 1",
        "The step is linear in D, and by the rule above every power gains at least 1. The "
        "fractional part of β first acts on the whole powers of D^(j−1) at n^(−2j−θ). Over the "
        "remaining k − j steps that becomes n^(−k−j−θ), which is largest for j = 1. The whole "
        "powers follow Theorem 1. So D^(k) = O(n^(−min(2k, k+1+θ))). For L and W, φ itself has "
        "fractional powers, but by Ephi only beyond t², where they act in the same way.",
    )
