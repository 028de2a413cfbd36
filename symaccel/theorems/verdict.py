"""One verdict, and the report that lists them."""

from dataclasses import dataclass, replace
from itertools import groupby

from sympy.logic.boolalg import Boolean

from symaccel.display.grid import Grid
from symaccel.display.sentences import Sentence, listed
from symaccel.display.shown import Block, Shown, blocks_of
from symaccel.methods.scheme import Scheme
from symaccel.series.describe import series_data, understood
from symaccel.series.expandable import Expandable
from symaccel.symbolic.expansion import Expansion, equation
from symaccel.terms.assumptions import NOTHING, Assumptions
from symaccel.theorems.statements import THEOREM_1, THEOREM_2

_HYPOTHESES = {"class": "the class of αₙ", "Ephi": "the condition on φ"}
WORDS = {True: "holds", False: "fails", None: "no verdict"}


@dataclass(frozen=True, repr=False)
class Verdict(Shown):
    """The verdict on one claim about one series. It is true in an ``if`` only if it holds.

    False always rests on a term that breaks the claim. True rests on the structure of the formulas,
    which must rule out a stray power or a logarithm at every order. Where neither is found, the
    verdict is None.

    Attributes
    ----------
    holds : bool or None
        Whether the claim holds. None means that it does not apply, or cannot be decided.
    reason : str
        The grounds, in one line.
    evidence : Expansion or None
        The expansion that decided it.
    corrected : str or None
        For a claim that fails, what is true instead.
    assumptions, conditions
        With parameters, the verdict is for real values that meet these.

    Examples
    --------
    >>> import symaccel as sa
    >>> verdict = sa.verify("(-1)^n/(n+1)", order=1).theorem1[1]
    >>> verdict.holds, verdict.reason
    (True, 'decays like n⁻²')
    """

    holds: bool | None
    reason: str
    evidence: Expansion | None = None
    _assumed: Assumptions = NOTHING
    corrected: str | None = None
    _inherited: tuple[str, ...] = ()  # the caveats of the series

    @property
    def assumptions(self) -> Boolean:
        """The real values of the parameters that the verdict is for, as a SymPy Boolean.

        Examples
        --------
        >>> import symaccel as sa
        >>> sa.verify("(-x)^n/(n+1)", order=1).theorem1[1].assumptions
        (x <= 1) & (x > 0)
        """
        return self._assumed.boolean

    @property
    def conditions(self) -> tuple[str, ...]:
        """The `assumptions` as text."""
        return self._assumed.text

    def _data(self) -> dict[str, object]:
        names = ("holds", "reason", "evidence", "assumptions", "conditions", "corrected")
        return {name: getattr(self, name) for name in names}

    def _caveats(self) -> tuple[str, ...]:
        return self._inherited

    def __bool__(self) -> bool:
        return self.holds is True

    def _sentence(self) -> Sentence:
        provided = [", provided that ", listed(self.conditions)] if self.conditions else []
        corrected = [" Corrected: ", self.corrected, "."] if self.corrected else []
        return Sentence(self.reason, *provided, ".", *corrected)

    def _blocks(self) -> list[Block]:
        evidence = blocks_of(self.evidence) if self.evidence else list(self._inherited)
        return [Sentence(WORDS[self.holds], ": ", self._sentence()), *evidence]


def _rows(verdicts: dict[int, Verdict]) -> list[tuple[str, str, Sentence]]:
    """One row for each run of orders that share a verdict and its reason."""
    rows = []
    for (word, why), run in groupby(
        verdicts, key=lambda j: (WORDS[verdicts[j].holds], verdicts[j]._sentence())
    ):
        first, *later = run
        rows.append((f"{first}–{later[-1]}" if later else str(first), word, why))
    return rows


def assumed_in(verdict: Verdict) -> Assumptions:
    return verdict._assumed


@dataclass(frozen=True, repr=False)
class Report(Shown):
    """The verdicts of `verify` on one series, for k = 1, …, order.

    Attributes
    ----------
    hypotheses
        The verdicts on the hypotheses of the theorems.
    theorem1, theorem2
        The verdicts on their conclusions, by k.

    Examples
    --------
    >>> import symaccel as sa
    >>> report = sa.verify("(-1)^n/(n+1)", order=1)
    >>> report.hypotheses["class"].holds, report.theorem2[1].holds
    (True, True)
    """

    _source: Expandable
    _method: Scheme
    _hypotheses: tuple[tuple[str, Verdict], ...]
    _verdicts: tuple[tuple[Verdict, Verdict], ...]

    @property
    def hypotheses(self) -> dict[str, Verdict]:
        """The verdicts on the hypotheses of the theorems, under the keys "class" and "Ephi".

        The first is that αₙ ~ xⁿ nᵛ Σ gⱼ n^(−j/r) with 0 < x ≤ 1. The second is the paper's
        condition on the weight, φₙ^(k) = 1 + (2k − 2)/n + O(n⁻²).
        """
        return {name: self._qualified(verdict) for name, verdict in self._hypotheses}

    @property
    def theorem1(self) -> dict[int, Verdict]:
        """The verdicts on Dₙ^(k) ~ n^(−2k) Σ dⱼ n^(−j/r), by k."""
        return {j: self._qualified(pair[0]) for j, pair in enumerate(self._verdicts, 1)}

    @property
    def theorem2(self) -> dict[int, Verdict]:
        """The verdicts on Dₙ^(k)/Dₙ₊₁^(k) = φₙ^(k+1) (1 + O(n⁻²)), by k."""
        return {j: self._qualified(pair[1]) for j, pair in enumerate(self._verdicts, 1)}

    def _qualified(self, verdict: Verdict) -> Verdict:
        return replace(verdict, _inherited=self._source.caveats)

    def _blocks(self) -> list[Block]:
        rows = [(_HYPOTHESES[name], WORDS[v.holds], v._sentence()) for name, v in self._hypotheses]
        blocks = [*understood(self._source), f"Method {self._method.name}."]
        blocks.append(Grid(("hypothesis", "verdict", "reason"), rows, prose=True))
        for claim, verdicts in ((THEOREM_1, self.theorem1), (THEOREM_2, self.theorem2)):
            rows = _rows(verdicts)
            blocks += [claim, Grid(("k", "verdict", "reason"), rows, prose=True)]
            evidence = [v.evidence for v in verdicts.values() if v.evidence]
            blocks += [*(equation(e, 2) for e in evidence), ""] if evidence else []
        return blocks

    def _data(self) -> dict[str, object]:
        verdicts = {name: getattr(self, name) for name in ("hypotheses", "theorem1", "theorem2")}
        return {"series": series_data(self._source), "method": self._method.name, **verdicts}
