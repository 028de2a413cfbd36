"""What an algorithm contributes to a sum: a ball, and the grounds for its radius."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction

import sympy as sp
from flint import arb

from symaccel._advice import advice
from symaccel.algebra.balls import Number, decimal, to_mp
from symaccel.errors import ConvergenceError, UnsupportedError


def no_proof(why: object) -> UnsupportedError:
    """The refusal of a proof, where `why` names the hypothesis that is lacking."""
    return UnsupportedError(f"No proof: {why}.{try_estimate()}")


def try_estimate() -> str:
    """A space, and the advice for a sum that has no proof."""
    without = advice("without `prove=`, there may still be an estimate")
    return without or advice("`nsum()` may still give an estimate")


def no_proof_after(error: ConvergenceError) -> UnsupportedError:
    """The refusal of a proof, for the reason that the sum itself was refused."""
    message = str(error)
    return no_proof(message[0].lower() + message[1:].rstrip("."))


class Aside(str):
    """A note that is true of one value, and not of what is computed from it."""


def lasting(notes: Iterable[str]) -> tuple[str, ...]:
    """The notes that still hold after arithmetic, each once."""
    return tuple(dict.fromkeys(note for note in notes if not isinstance(note, Aside)))


@dataclass(frozen=True)
class Contribution:
    """A sum, or that of one summand, as a ball that covers rounding and truncation.

    It took so many `terms`. `proof` has the sentences that bound the truncation error, at the order
    `k` and for the tail from the index `N`. The contribution is `rigorous` if they are a theorem
    whose hypotheses were all established, with nothing taken on trust.
    """

    total: Number
    method: str
    terms: int
    proof: tuple[str, ...] = ()
    k: int = 0
    N: int = 0
    notes: tuple[str, ...] = ()
    patience: float = 5000  # the most bits that are worth adding, where the terms cancel
    diverges: bool = False  # as far as the values show
    exact: Fraction | None = None  # the sum itself, where it is known to be rational
    rigorous: bool = False
    in_doubt: bool = False  # it is from values that leave open whether there is a limit


@dataclass(frozen=True)
class Evaluated:
    """A whole sum, product or limit, with the status of its Result and the `bits` that it took."""

    contribution: Contribution
    status: str
    bits: int = 0


def joined(contributions: Sequence[Contribution]) -> Contribution:
    """Add up contributions at the working precision. The sum is rigorous if they all are."""
    total = sum((x.total for x in contributions[1:]), contributions[0].total)
    return Contribution(
        total,
        " + ".join(dict.fromkeys(x.method for x in contributions if x.method)) or DIRECT,
        max(x.terms for x in contributions),
        tuple(line for x in contributions for line in x.proof),
        max(x.k for x in contributions),
        max(x.N for x in contributions),
        lasting(note for x in contributions for note in x.notes),
        min(x.patience for x in contributions),
        any(x.diverges for x in contributions),
        rigorous=all(x.rigorous for x in contributions),
        in_doubt=any(x.in_doubt for x in contributions),
    )


def as_fraction(exact: sp.Expr) -> Fraction | None:
    return Fraction(exact.p, exact.q) if exact.is_Rational else None


DIRECT = "direct summation"
# An algorithm takes the number of bits that are wanted, counted from the largest term.
Algorithm = Callable[[int], Contribution]


def shown(x: arb) -> str:
    """A bound as text, rounded up to two digits."""
    return decimal(to_mp(x.abs_upper() * 1.06, 53), 2)
