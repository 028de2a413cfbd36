"""Every rule of every recurrence of S, L and W is perturbed in turn, and a link must fail."""

import pytest
import sympy as sp
from sympy.core.function import AppliedUndef

from symaccel import k, n
from symaccel.algebra.recurrence import Recurrence
from symaccel.methods import nowak
from symaccel.methods.levin import Levin, Weniger
from symaccel.methods.nowak import Nowak
from symaccel.methods.scheme import Scheme
from symaccel.theorems import fractional
from symaccel.theorems.prove import sections
from symaccel.theorems.steps import Step

# Mutants that still satisfy the theorems.
SOUND = {
    "Levin _recurrence start p: q(n) shifted": "q starts as the constant 1",
    "Weniger _recurrence start p: q(n) shifted": "q starts as the constant 1",
    "Nowak _averaged step phi: n shifted": "(n + 2k)/(n + 2) meets the condition on φ too",
    "tuned: n shifted": "the decay depends only on the term of φ in 1/n",
}


def mutants(rule):
    """Each change, by name."""
    yield "sign", -rule
    yield "doubled", 2 * rule
    yield "root", rule * (1 + (n + 1) ** -sp.S.Half)
    yield "late root", rule * (1 + (n + 1) ** -sp.Rational(9, 2))
    calls = sorted(rule.atoms(AppliedUndef), key=str)
    for call in calls:
        yield f"{call} shifted", rule.xreplace({call: call.subs(n, n + 1)})
        yield f"{call} negated", rule.xreplace({call: -call})
    if rule.has(n) and not calls:
        yield "n shifted", rule.subs(n, n + 1)
    if rule.has(k):
        yield "k shifted", rule.subs(k, k + 1)


def cases():
    for family in (Nowak, Levin, Weniger):
        method = family() if family is Nowak else family("b")
        for hook in ("_averaged",) if family is Nowak else ("_averaged", "_recurrence"):
            recurrence = getattr(method, hook)()
            for side in ("start", "step"):
                for name, rule in getattr(recurrence, side):
                    for change, mutant in mutants(rule):
                        label = f"{family.__name__} {hook} {side} {name}: {change}"
                        rules = {"start": recurrence.start, "step": recurrence.step}
                        rules[side] = tuple((dict(rules[side]) | {name: mutant}).items())
                        yield pytest.param(label, family, hook, Recurrence(**rules), id=label)


def noticed(items):
    return any(isinstance(item, Step) and item.holds is False for item in items)


@pytest.mark.parametrize(("label", "family", "hook", "mutant"), list(cases()))
def test_a_mutant_of_a_recurrence_breaks_a_link(monkeypatch, label, family, hook, mutant):
    monkeypatch.setattr(family, hook, lambda self: mutant)
    assert any(map(noticed, sections(Scheme(Nowak())).values())) != (label in SOUND)


@pytest.mark.parametrize("change", list(dict(mutants(nowak.tuned_weight(sp.Symbol("r"))))))
def test_a_mutant_of_the_tuned_weights_breaks_a_link(monkeypatch, change):
    right = nowak.tuned_weight
    monkeypatch.setattr(nowak, "tuned_weight", lambda r: dict(mutants(right(r)))[change])
    assert noticed(fractional.repair()) != (f"tuned: {change}" in SOUND)
