"""Why a formula has no expansion, and the signals that make the engine start again."""

import sympy as sp

from symaccel.display.formulas import brief
from symaccel.errors import UnsupportedError

CANCELS = "has parts that cancel in every power of n that was tried"


class NoExpansion(UnsupportedError):
    """The engine cannot expand `part` of a formula, because it does `what`."""

    def __init__(self, what: str, part: sp.Expr | None = None) -> None:
        super().__init__(what, part)
        self.what, self.part = what, part

    def __str__(self) -> str:
        part = "the term" if self.part is None else brief(self.part)
        return f"No expansion can be given: {part} {self.what}."


class FastPhase(NoExpansion):
    """A phase outgrows n, as in sin n². It may yet cancel, so this is raised only at the end."""

    def __init__(
        self, what: str = "has a phase that grows faster than n", part: sp.Expr | None = None
    ) -> None:
        super().__init__(what, part)


class Unsettled(NoExpansion):
    """The orbit of a recurrence is periodic or chaotic."""


class UndefinedTerm(NoExpansion):
    """An inner sum or product has no term at one of its indices."""

    def __init__(self, at: int, part: sp.Expr | None = None) -> None:
        super().__init__(f"has a term that is undefined, at the index {at}", part)
        self.args, self.at = (at, part), at


class Finer(Exception):
    """The work must start again with r multiplied by args[0]."""


class Splits(Exception):
    """The work must start again in residue classes of n, modulo args[0] at least."""
