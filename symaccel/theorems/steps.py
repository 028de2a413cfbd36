"""A proof as the reader sees it: statements, and steps that are marked with their standing."""

import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import sympy as sp
from sympy.logic.boolalg import Boolean

from symaccel._limits import near
from symaccel.algebra.field import zero
from symaccel.algebra.puiseux import TooShort
from symaccel.algebra.symbols import k
from symaccel.algebra.zero import CannotTell
from symaccel.display.formulas import Math
from symaccel.display.sentences import Sentence, listed, say
from symaccel.display.shown import Block, Shown, Titled
from symaccel.errors import InputError
from symaccel.functions.digits import NOT_FINITE
from symaccel.terms.assumptions import Assumptions

WITNESS_ORDERS = range(1, 13)  # at which a claim for all k is tried, before it is said to fail
Pair = tuple[sp.Expr, sp.Expr | int]  # what was computed, and what is needed
_STANDING = {True: "machine-checked", False: "FAILS", None: "argued in words"}


@dataclass(frozen=True, repr=False)
class Step(Shown):
    """One link of a proof.

    Attributes
    ----------
    name, claim : str
        The title of the link, and what it asserts.
    computed, needed : SymPy objects or None
        For a checked link, what the recurrences gave and what the proof needs.
    holds : bool or None
        Whether those agree. It is None for a link that is argued in words.
    on_examples : bool
        Whether the link is only measured in tables of numbers. Such a link guards the others
        against slips, and proves nothing. Every other checked link is checked for all k.

    Examples
    --------
    >>> import symaccel as sa
    >>> sa.prove().steps[0].name  # doctest: +SKIP
    'The step'
    """

    name: str
    claim: str
    computed: sp.Basic | None = None
    needed: sp.Basic | None = None
    holds: bool | None = None
    _after: tuple[Block, ...] = ()
    on_examples: bool = False

    def _blocks(self) -> list[Block]:
        standing = "checked on examples" if self.holds and self.on_examples else None
        title = f"{self.name} ({standing or _STANDING[self.holds]})."
        blocks: list[Block] = [Titled(title, self.claim)]
        blocks += [Math("    ", "") + x if isinstance(x, Math) else x for x in self._after]
        if self.holds is False and self.computed is not sp.nan:
            gap = "The proof needs {needed} here, but the recurrence gives {computed}."
            blocks.append(say(gap, needed=self.needed, computed=self.computed))
        return blocks

    def _data(self) -> dict[str, object]:
        return {key: value for key, value in vars(self).items() if key != "_after"}


@dataclass(frozen=True)
class Outcome:
    """Pairs of what was computed and what is needed, and the lines that show the result."""

    pairs: Sequence[Pair]
    lines: Sequence[Block] = ()
    on_examples: bool = False


class Broken(Exception):
    """A formula of a method is not of the kind that the proof is about. args[0] says why."""


def _zero_at_every_order(gap: sp.Expr) -> bool | None:
    """Decide whether a function of k is 0 at every integer k ≥ 1, or return None.

    One that is not rational may vanish at the integers and not between them. So it is said not to
    be 0 only if an integer is found at which it is not.
    """
    answer = zero(gap)
    if answer is not False or gap.is_rational_function(k):
        return answer
    values = (gap.xreplace({k: sp.Integer(order)}) for order in WITNESS_ORDERS)
    return False if any(x.has(*NOT_FINITE) or zero(x) is False for x in values) else None


def checked(name: str, claim: str, work: Callable[[], Outcome], **values: object) -> Step:
    """Make a link that holds if each pair from `work` is equal. `claim` is a template for `say`."""
    sentence = say(claim, **values)
    try:
        found = work()
    except (Broken, ZeroDivisionError, TooShort) as error:
        why = error.args[0] if isinstance(error, Broken) else "The recurrence divides by 0."
        return Step(name, sentence, sp.nan, sp.S.Zero, False, (why,))
    verdicts = [_zero_at_every_order(sp.S(computed - needed)) for computed, needed in found.pairs]
    if False not in verdicts and None in verdicts:
        raise CannotTell(operator.sub(*found.pairs[verdicts.index(None)]))
    shown = [pair for pair, same in zip(found.pairs, verdicts, strict=True) if not same][:1]
    computed, needed = (
        sp.Tuple(*side) if side[1:] else sp.S(side[0])
        for side in zip(*(shown or found.pairs), strict=True)
    )
    return Step(name, sentence, computed, needed, not shown, tuple(found.lines), found.on_examples)


def argued(name: str, claim: str, **values: object) -> Step:
    """Make a link that is argued in words, and not checked."""
    return Step(name, say(claim, **values))


def stated(title: str, claim: str, **values: object) -> Titled:
    """Make the statement of a lemma or a theorem."""
    return Titled(f"{title}.", say(claim, **values))


@dataclass(frozen=True, repr=False)
class Proof(Shown):
    """The proofs of the paper's theorems, link by link, as `prove` returns them.

    ``proof["Theorem 1"]`` is one of the `sections`, as a proof of its own. A proof is true in an
    ``if`` only if it holds.

    Attributes
    ----------
    holds
        Whether every checked link came out right.
    steps, sections
        The links in order, and the titles under which they stand.
    assumptions, conditions
        The values of the parameters for which it holds, as a SymPy Boolean and as text.

    Examples
    --------
    >>> import symaccel as sa
    >>> sa.prove()["Lemma 2"].holds  # doctest: +SKIP
    True
    """

    _sections: tuple[tuple[str, tuple[Step | Block, ...]], ...]
    _assumed: Assumptions

    @property
    def assumptions(self) -> Boolean:
        """What the proof needs of the series' x and v, and of the parameters of the weight.

        It is a SymPy Boolean, which says that 0 < x ≤ 1, and that a φ of your own divides by no 0.
        """
        return self._assumed.boolean

    @property
    def conditions(self) -> tuple[str, ...]:
        """The assumptions, as text."""
        return self._assumed.text

    @property
    def sections(self) -> tuple[str, ...]:
        """The titles of the sections, in order."""
        return tuple(dict(self._sections))

    def __getitem__(self, title: str) -> "Proof":
        if title not in self.sections:
            raise InputError(
                f"The proof has no section {title!r}.{near(str(title), self.sections)}"
            )
        return Proof(((title, dict(self._sections)[title]),), self._assumed)

    @property
    def steps(self) -> tuple[Step, ...]:
        """The links of all sections, in order."""
        return tuple(x for _, items in self._sections for x in items if isinstance(x, Step))

    @property
    def holds(self) -> bool:
        """Whether no link fails. Links that are argued in words are not checked."""
        return all(step.holds is not False for step in self.steps)

    def __bool__(self) -> bool:
        return self.holds

    def _data(self) -> dict[str, object]:
        return {"holds": self.holds, "conditions": self.conditions, "steps": self.steps}

    def _blocks(self) -> list[Block]:
        blocks: list[Block] = []
        for title, items in self._sections:
            blocks.append(Titled(title))
            for item in items:
                blocks += item._blocks() if isinstance(item, Step) else [item]
        if self.conditions[1:]:  # the first is the range of x, which the statements have
            series = say("For $βₙ = x (1 + v/n + h₂/n² + …)$, the proof assumes that")
            blocks += ["", Sentence(series, " ", listed(self.conditions), ".")]
        if len(self._sections) > 1:
            count = [step.holds for step in self.steps].count
            examples = sum(step.on_examples for step in self.steps if step.holds)
            summary = (
                f"{count(True) - examples} links are machine-checked, {count(False)} fail, and "
                f"{count(None)} are argued in words. {examples} more are checked on examples."
            )
            blocks += ["", summary]
        return blocks
