"""What a method is, and the formulas that every weighted-average method shares.

Equation numbers are those of R. Nowak, *Convergence acceleration of alternating series*.
"""

from dataclasses import dataclass
from typing import ClassVar

import sympy as sp

from symaccel.algebra.recurrence import Recurrence, Rule
from symaccel.algebra.symbols import n
from symaccel.display.formulas import Math, formula
from symaccel.display.shown import Block, Shown
from symaccel.series.source import Source

a, s, beta, phi, t, B, D = map(sp.Function, ("a", "s", "beta", "phi", "t", "B", "D"))

# The weighted average (20), arranged as in the paper's count of operations.
AVERAGE: tuple[Rule, ...] = (
    ("t", phi(n) / beta(n + 1)),
    ("s", (s(n) + t(n) * s(n + 1)) / (1 + t(n))),
)
# The definition of B (23), and Lemma 2.
DIFFERENCES: tuple[Rule, ...] = (
    ("B", beta(n + 1) / (beta(n + 1) + phi(n))),
    ("D", beta(n + 1) * (1 - B(n + 1)) * D(n + 1) - B(n) * D(n)),
)


@dataclass(frozen=True, repr=False)
class Method(Shown):
    """A sequence transformation: a recurrence on a(n), s(n) and beta(n) that updates s.

    This is the base of `Nowak`, `Levin`, `Wynn` and the others, for type hints and ``isinstance``.
    To write a method of your own, use `Custom`. Printing a method shows its recurrence.

    Wherever a method goes, its name as text goes too, such as "W", "levin-u" or "rho(theta=1/2)". A
    method keeps the mathematical parameters that it was built with as attributes, such as `b` of a
    `Levin`, `theta` of a `Rho` and `phi` of a `Nowak`.

    Attributes
    ----------
    name
        Its label in tables.

    Examples
    --------
    >>> import symaccel as sa
    >>> isinstance(sa.Levin(), sa.Method), sa.Levin(remainder="u").name
    (True, 'L-u')
    """

    # sₙ^(k) needs the terms up to n + _stride · k + _beyond.
    _stride: ClassVar[int] = 1
    _beyond: ClassVar[int] = 0

    @property
    def name(self) -> str:
        """A short label, as in tables."""
        return type(self).__name__.lower()

    def _recurrence(self) -> Recurrence:
        """Return the recurrence that tables run."""
        raise NotImplementedError

    def _reach(self, order: int) -> int:
        """Return how many terms s₀^(order) needs."""
        return self._stride * order + self._beyond + 1

    def _model(self) -> Recurrence | None:
        """Return the recurrence for g = g₀, g₁, …, if order k fits sₙ = s g₀ + … + cₖ gₖ."""
        return None

    def _varied(self) -> Recurrence:
        """Return the recurrence to differentiate by s, with a and beta held fixed."""
        return self._recurrence()

    def _estimate(self) -> str | None:
        """Name the starting sequence that is a remainder estimate, if tables must refuse its 0s."""
        return None

    def _growth(self) -> int:
        """Return how many terms each order adds, in the long run."""
        return max(self._reach(2) - self._reach(1), 1)

    def _without_phi(self) -> str | None:
        """Say why the method has no φ, or return None if it has one."""
        return (
            "is not one of the paper's weighted averages, so it has no φ or B, and the theorems "
            "say nothing of it. S, L, W, steady and aitken are."
        )

    def _singular(self) -> str:
        """Return a sentence, after a space, on what makes the method divide by 0."""
        return ""

    def _fitted(self, source: Source) -> "Method":
        """Return the method, with whatever it takes from the series filled in."""
        return self

    def _blocks(self) -> list[Block]:
        rules = self._recurrence()
        title = (self.__doc__ or "").splitlines()[0]

        def shown(rule: Rule) -> Math:
            return formula(sp.Function(rule[0])(n)) + Math(" := ", " := ") + formula(rule[1])

        # B and D measure an average, and are no part of it.
        diagnostics = dict(DIFFERENCES) if isinstance(self, Averaging) else {}
        start, step = (
            [shown(rule) for rule in part if rule[0] not in diagnostics]
            for part in (rules.start, rules.step)
        )
        opening: list[Block] = ["At k = 0:", *start] if start else []
        return [f"Method {self.name}. {title}", *opening, "For k = 1, 2, …, in turn:", *step]


@dataclass(frozen=True, repr=False)
class Averaging(Method):
    """A method whose step is the paper's weighted average. It only has to say what φ is."""

    _beyond: ClassVar[int] = 1

    def _weights(self) -> Recurrence:
        """Return the assignments that lead to phi."""
        raise NotImplementedError

    def _without_phi(self) -> str | None:
        return None

    def _singular(self) -> str:
        return " β + φ = 0 there, or φ is undefined."

    def _averaged(self) -> Recurrence:
        """Return the recurrence for phi, s, B and D."""
        weights = self._weights()
        start = (("D", sp.S.One), *weights.start)
        return Recurrence(start, weights.step + AVERAGE + DIFFERENCES, weights.last)

    def _recurrence(self) -> Recurrence:
        return self._averaged()
