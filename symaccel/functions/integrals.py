"""Functions that are integrals: erf, the sine and exponential integrals, and the incomplete Γ."""

import sympy as sp

from symaccel.functions.digits import of_counting, of_growth
from symaccel.functions.entry import Entry, Trait
from symaccel.functions.values import by_flint


def _incomplete(function: type[sp.Function], names: str, method: str) -> Entry:
    return Entry(
        function,
        names,
        by_flint(method),
        digits=lambda a, z: max(of_counting(a), of_growth(z)),
        counted=(0,),
    )


INTEGRALS = (
    Entry(sp.erf, "erf", by_flint("erf"), digits=of_growth, traits=Trait.BY_DERIVATIVE),
    Entry(sp.erfc, "erfc", by_flint("erfc"), digits=of_growth, traits=Trait.BY_DERIVATIVE),
    Entry(sp.Si, "Si", by_flint("si"), traits=Trait.BY_DERIVATIVE),
    Entry(sp.Ci, "Ci", by_flint("ci")),
    Entry(sp.Ei, "Ei", by_flint("ei"), digits=of_growth),
    _incomplete(sp.uppergamma, "uppergamma incgam gamma_incomplete", "gamma_upper"),
    _incomplete(sp.lowergamma, "lowergamma incgamc gamma_incomplete_lower", "gamma_lower"),
)
