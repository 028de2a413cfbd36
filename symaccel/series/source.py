"""What every kind of series offers to the layers above."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import sympy as sp

from symaccel._display import Block
from symaccel.algebra.balls import Number
from symaccel.errors import InputError, UnsupportedError


@dataclass(frozen=True)
class Source:
    """The terms a₀, a₁, … of a series. The user calls a₀ the term at `start`."""

    start: int

    def __reduce__(self) -> tuple[Any, ...]:
        """What was cached on the way is left out of a pickle."""
        return type(self), tuple(getattr(self, field.name) for field in fields(self))

    @cached_property
    def notes(self) -> dict[str, Any]:
        """Room for what the layers above have found out about the series."""
        return {}

    @property
    def length(self) -> int | None:
        """How many terms there are, if they run out."""
        return None

    @property
    def parameters(self) -> tuple[sp.Symbol, ...]:
        return ()

    @property
    def past_landmarks(self) -> int:
        """An index beyond every known pole, branch point and steep change."""
        return 0

    def substituted(self, values: dict[sp.Symbol, sp.Expr]) -> "Source":
        return self

    def values(self, first: int, count: int) -> Sequence[Number]:
        """Terms as exact numbers, or as balls at the working precision."""
        raise NotImplementedError

    def exact(self, count: int) -> list[sp.Expr]:
        """The first terms in SymPy."""
        raise UnsupportedError("These terms are not known exactly. Ask for digits instead.")

    def blocks(self) -> list[Block]:
        raise NotImplementedError

    def require_numbers(self) -> None:
        if names := [symbol.name for symbol in self.parameters]:
            raise InputError(
                f"The series has the free parameter{'s' * (len(names) > 1)} {', '.join(names)}, "
                f"so its terms are not numbers. Give values, as in series.subs({names[0]}=2), "
                f"or --set {names[0]}=2 on the command line."
            )

    def undefined(self, index: int) -> InputError:
        at = index + self.start
        return InputError(
            f"The term is undefined at n = {at}. If the series begins after that, pass "
            f"start={at + 1} (--start {at + 1} on the command line)."
        )


def sorted_parameters(*exprs: sp.Expr) -> tuple[sp.Symbol, ...]:
    symbols = {s for expr in exprs for s in expr.free_symbols if s.name != "n"}
    return tuple(sorted(symbols, key=str))
