"""All the entries, by their SymPy class."""

import sympy as sp

from symaccel.algebra.symbols import n
from symaccel.functions.bessel import BESSEL
from symaccel.functions.elementary import ELEMENTARY
from symaccel.functions.entry import Entry, Trait
from symaccel.functions.gammas import GAMMAS
from symaccel.functions.hypergeometric import HYPERGEOMETRIC
from symaccel.functions.integrals import INTEGRALS
from symaccel.functions.inverses import INVERSES
from symaccel.functions.polynomials import POLYNOMIALS
from symaccel.functions.sequences import SEQUENCES
from symaccel.functions.steps import STEPS
from symaccel.functions.zetas import ZETAS

_FAMILIES = (
    ELEMENTARY,
    INVERSES,
    GAMMAS,
    ZETAS,
    INTEGRALS,
    HYPERGEOMETRIC,
    BESSEL,
    POLYNOMIALS,
    SEQUENCES,
    STEPS,
)
ENTRIES: dict[type[sp.Basic], Entry] = {
    entry.function: entry for family in _FAMILIES for entry in family
}


def has_trait(expr: sp.Basic, trait: Trait) -> bool:
    """Whether the outermost function of an expression has the trait."""
    return expr.func in ENTRIES and trait in ENTRIES[expr.func].traits


def calls_with(expr: sp.Expr, trait: Trait) -> set[sp.Expr]:
    """The calls in an expression that depend on n and have the trait."""
    return {call for call in expr.atoms(sp.Function) if has_trait(call, trait) and call.has(n)}
