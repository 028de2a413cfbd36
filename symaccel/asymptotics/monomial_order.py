"""Ranks monomials in the parameters, such as x³ and y², by inequalities between other monomials.

In the logarithms of the parameters' moduli, such inequalities are linear. So one follows from
others just if its opposite contradicts them, which Fourier–Motzkin elimination decides (A.
Schrijver, Theory of Linear and Integer Programming, 1986, section 12.2).
"""

from collections.abc import Sequence

import sympy as sp

Exponents = dict[sp.Expr, int]  # of each parameter in a monomial


def exponents_of(x: sp.Expr) -> Exponents | None:
    """Return the exponents of ± a product of powers of parameters, or None for anything else."""
    unit, product = x.as_coeff_Mul()
    powers = [factor.as_base_exp() for factor in sp.Mul.make_args(product)]
    if abs(unit) != 1 or not all(base.is_Symbol and e.is_Integer for base, e in powers):
        return None
    return {base: int(e) for base, e in powers}


def _consistent(rows: Sequence[Exponents]) -> bool:
    """Whether all the monomials can be above 1 in modulus at once."""
    letters = {x for row in rows for x in row}
    for letter in letters:
        above, below = ([row for row in rows if side * row.get(letter, 0) > 0] for side in (1, -1))
        rows = [row for row in rows if not row.get(letter)] + [
            {x: a[letter] * b.get(x, 0) - b[letter] * a.get(x, 0) for x in letters}
            for a in above
            for b in below
        ]
    return not rows  # any that is left says that 1 > 1


def growth_of(x: Exponents, large: Sequence[Exponents]) -> int | None:
    """Return the sign of log |x|, if that follows from the `large` monomials being above 1."""
    for side in (1, -1):
        if not _consistent([*large, {letter: -side * e for letter, e in x.items()}]):
            return side
    return None
