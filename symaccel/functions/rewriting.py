"""Formulas in fewer functions, by the rules of their entries."""

import sympy as sp

from symaccel.algebra.symbols import n
from symaccel.functions.gammas import Gamma
from symaccel.functions.table import ENTRIES

WIDEST_GAP = 200  # Γ(z + m)/Γ(z) for a larger m is too long a polynomial to be of use


def relative_of_gamma(expr: sp.Basic) -> bool:
    return expr.func in ENTRIES and ENTRIES[expr.func].gammas is not None


def with_gammas(expr: sp.Expr) -> sp.Expr:
    """The expression with every relative of Γ that depends on n written with `Gamma`."""

    def written(node: sp.Basic) -> sp.Basic:
        rule = ENTRIES[node.func].gammas
        return rule(*node.args) if rule and node.has(n) else node

    return expr.replace(relative_of_gamma, written)


def aligned(expr: sp.Expr) -> sp.Expr:
    """Write Γ(z + m) as a polynomial times Γ(z) wherever both occur."""
    lowest: list[sp.Expr] = []
    changes = {}
    for call in sorted(expr.atoms(Gamma), key=lambda g: sp.expand(g.args[0]).as_coeff_Add()[0]):
        z = sp.expand(call.args[0])
        base = next((w for w in lowest if (z - w).is_Integer and z - w <= WIDEST_GAP), z)
        if base is z:
            lowest.append(z)
        if z.has(n):
            changes[call] = Gamma(base) * sp.Mul(*(base + i for i in range(z - base)))
    return expr.xreplace(changes)


def rewritten(call: sp.Expr) -> sp.Expr:
    """A call in terms of simpler functions, if its entry says how."""
    rule = ENTRIES[call.func].rewrite if call.func in ENTRIES else None
    return rule(*call.args) if rule else call
