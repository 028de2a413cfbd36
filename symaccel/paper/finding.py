"""One claim of the paper, beside what was computed."""

from dataclasses import dataclass

import sympy as sp

from symaccel.display.formulas import brief
from symaccel.display.shown import Block, Shown


@dataclass(frozen=True, repr=False)
class Finding(Shown):
    claim: str
    printed: str
    computed: str
    confirmed: bool

    def _blocks(self) -> list[Block]:
        head = f"{'confirmed' if self.confirmed else 'DIFFERS'}: {self.claim}"
        if self.printed == self.computed:
            return [head, (f"    printed and computed: {self.printed}",)]
        return [head, (f"    printed:  {self.printed}",), (f"    computed: {self.computed}",)]


def identity(claim: str, printed: sp.Expr, computed: sp.Expr) -> Finding:
    """Whether two formulas are one function."""
    same = sp.cancel(sp.together(sp.expand_power_exp(printed - computed))) == 0
    return Finding(claim, brief(printed, 400), brief(computed, 400), bool(same))


def equal(claim: str, printed: object, computed: object) -> Finding:
    return Finding(claim, str(printed), str(computed), printed == computed)
