"""One claim of the paper, beside what was computed."""

from dataclasses import dataclass

import sympy as sp

from symaccel.algebra.field import zero
from symaccel.algebra.zero import CannotTell
from symaccel.display.formulas import Math, formula
from symaccel.display.sentences import Sentence
from symaccel.display.shown import Block, Shown
from symaccel.reading.grammar import parse


@dataclass(frozen=True, repr=False)
class Finding(Shown):
    """One claim of the paper, beside what was computed.

    Attributes
    ----------
    claim : str
        What is claimed, and where.
    printed, computed : str
        The value in the paper, and the one that was found here.
    confirmed : bool
        Whether they agree.

    Examples
    --------
    >>> import symaccel as sa
    >>> sa.audit().findings[0].confirmed  # doctest: +SKIP
    True
    """

    claim: str
    printed: str
    computed: str
    confirmed: bool

    def _blocks(self) -> list[Block]:
        return set_out(self, "confirmed: " if self.confirmed else "DIFFERS: ")


def set_out(finding: Finding, label: str) -> list[Block]:
    """List the claim after a label, and below it the two values."""
    head = Sentence(label, finding.claim)
    if finding.printed == finding.computed:
        return [head, ("    printed and computed: ", finding.printed)]
    return [head, ("    printed:  ", finding.printed), ("    computed: ", finding.computed)]


def identity(claim: str, printed: sp.Expr, computed: sp.Expr) -> Finding:
    """Make a finding that is confirmed if two formulas are the same function."""
    same = zero(printed - computed)
    if same is None:
        raise CannotTell(printed - computed)
    return Finding(claim, Sentence(formula(printed)), Sentence(formula(computed)), same)


def on(term: str) -> Math:
    """Show a series by its term, as that was typed."""
    return Math(f"Σ {term}", rf"\sum {formula(parse(term)).latex}")


def equal(claim: str, printed: object, computed: object) -> Finding:
    """Make a finding that is confirmed if two values are equal."""
    shown = (x if isinstance(x, str) else str(x) for x in (printed, computed))
    return Finding(claim, next(shown), next(shown), printed == computed)
