"""The named constants in the expansion of a recurrent sequence, which its initial values fix."""

from functools import lru_cache
from typing import Self

import sympy as sp

from symaccel.algebra.balls import Number, precision, to_mp
from symaccel.algebra.symbols import Summed
from symaccel.terms.recurrence import Equation, Solution

_INDEX = sp.Symbol("_n")
GUARD_BITS = 8
STEP_BITS = 96  # precisions are rounded up to multiples of this, so that one value serves many


class SolutionConstant(Summed):
    """A constant of an expansion that has no closed form, but a value to any precision.

    Its arguments are the sequence as a Lambda, the number in its name, and whatever else a
    subclass needs to tell which constant it is. A subclass supplies `value`.
    """

    NUMBER_AT = 1

    @classmethod
    def of(cls, equation: Equation, number: int = 0, *details: sp.Basic) -> Self:
        """Make the constant that is called C, or C1, C2, … by its number."""
        return cls(sp.Lambda(_INDEX, equation.at(_INDEX)), number, *details)

    @property
    def equation(self) -> Equation:
        member: Solution = self.args[0].expr
        return member.equation

    @property
    def details(self) -> tuple[sp.Basic, ...]:
        return tuple(self.args[2:])

    @property
    def role(self) -> str:
        """What the constant is, as the end of a sentence."""
        return "a constant that the initial values fix"

    def value(self, bits: int) -> Number:
        """Return a ball whose midpoint has so many right bits, or raise a SymaccelError."""
        raise NotImplementedError

    @property
    def stays_real(self) -> bool:
        return True

    def _eval_evalf(self, bits: int) -> sp.Expr | None:
        if not self.is_number:
            return None
        value = _value(self, -((bits + GUARD_BITS) // -STEP_BITS) * STEP_BITS)
        return sp.Expr._from_mpmath(to_mp(value, bits), bits)


@lru_cache(maxsize=256)
def _value(constant: SolutionConstant, bits: int) -> Number:
    with precision(bits + GUARD_BITS):
        return constant.value(bits)
