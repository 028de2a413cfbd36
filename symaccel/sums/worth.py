"""A value as a ball, with its status."""

from dataclasses import dataclass

from symaccel.algebra.balls import Number, ball
from symaccel.functions.values import as_int
from symaccel.sums.summers import Piece


@dataclass(frozen=True)
class Worth:
    """A value as a ball, and its status."""

    piece: Piece
    status: str


def exactly(total: Number, method: str, why: str, status: str = "exact", terms: int = 0) -> Worth:
    return Worth(
        Piece(ball(total if (whole := as_int(total)) is None else whole), method, terms, (why,)),
        status,
    )
