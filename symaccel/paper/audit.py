"""The whole paper, claim by claim."""

from dataclasses import dataclass, replace

from symaccel._advice import is_command
from symaccel._calls import exclusive
from symaccel._progress import track
from symaccel.display.shown import Block, Shown, Titled
from symaccel.paper import examples, theory
from symaccel.paper.finding import Finding, set_out

_CHECKS = (
    ("the recurrences of the methods", theory.recurrences),
    ("the lemmas and theorems", theory.theorems),
    ("the details of the proofs", theory.slips),
    ("closed forms and leading terms", examples.formulas),
    ("the sums and tables of the examples", examples.tables),
    ("the binomial series", examples.binomial_series),
    ("the counts of operations", theory.operations),
)


@dataclass(frozen=True, repr=False)
class Audit(Shown):
    """The claims of the paper beside what was computed, as `audit` returns them.

    It prints the claims that differ, and sums up the others. `in_full` prints them all.

    Attributes
    ----------
    findings : tuple of Finding
        One for each claim that was recomputed.
    differing
        Those that were not confirmed.

    Examples
    --------
    >>> import symaccel as sa
    >>> all(finding.confirmed for finding in sa.audit().findings)  # doctest: +SKIP
    False
    """

    findings: tuple[Finding, ...]
    _topics: tuple[tuple[str, int], ...] = ()  # each with the number of its confirmed claims
    _in_full: bool = False

    @property
    def differing(self) -> tuple[Finding, ...]:
        """The findings in which the printed and the computed values differ."""
        return tuple(finding for finding in self.findings if not finding.confirmed)

    def in_full(self) -> "Audit":
        """Return the same audit, which prints every claim, and not only those that differ.

        Returns
        -------
        Audit
            It has the same `findings`.

        Examples
        --------
        >>> import symaccel as sa
        >>> print(sa.audit().in_full())  # doctest: +SKIP
        """
        return replace(self, _in_full=True)

    def _data(self) -> dict[str, object]:
        return {"findings": self.findings, "differing": len(self.differing)}

    def _blocks(self) -> list[Block]:
        differ, total = len(self.differing), len(self.findings)
        confirmed = [finding for finding in self.findings if finding.confirmed]
        topics = ", ".join(f"{topic} ({count})" for topic, count in self._topics if count)
        whole = "symaccel paper --all" if is_command() else "The method in_full()"
        rest = [f"They concern {topics}.", f"{whole} shows each of them."]
        return [
            "R. Nowak, Convergence acceleration of alternating series, recomputed. The findings "
            "are about the text that we worked from; another edition may differ.",
            Titled(f"{differ} of {total} claims differ"),
            *(x for i, found in enumerate(self.differing, 1) for x in set_out(found, f"{i}. ")),
            Titled(f"{total - differ} claims are confirmed"),
            *([x for found in confirmed for x in set_out(found, "")] if self._in_full else rest),
        ]


@exclusive
def audit() -> Audit:
    """Recompute every closed form, coefficient, limit and table of the paper.

    Returns
    -------
    Audit
        Each of its `findings` has the `claim`, the `printed` and `computed` values, and
        `confirmed`. Those that are not confirmed are also in `differing`.

    Examples
    --------
    >>> import symaccel as sa
    >>> sa.audit().differing[0].claim  # doctest: +SKIP

    References
    ----------
    R. Nowak, *Convergence acceleration of alternating series*, arXiv:1702.07199.
    """
    found = {topic: tuple(check()) for topic, check in track(_CHECKS, "paper")}
    topics = tuple((topic, sum(x.confirmed for x in own)) for topic, own in found.items())
    return Audit(sum(found.values(), ()), topics)
