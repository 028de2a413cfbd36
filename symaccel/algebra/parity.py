"""Sequences that follow one expansion at even n and another at odd n."""

from dataclasses import dataclass
from typing import Any

import sympy as sp

from symaccel.algebra.recurrence import Kind
from symaccel.algebra.symbols import at_integers, n


def alternations(formula: sp.Expr) -> list[sp.Expr]:
    """The powers (−1)^(n + c) in a formula."""
    powers = at_integers(formula).atoms(sp.Pow)
    return [p for p in powers if p.base == -1 and p.exp.diff(n).is_Integer and p.exp.has(n)]


def on_parity(formula: sp.Expr, odd: int) -> sp.Expr:
    """The formula as it reads for even n, or for odd n."""
    return at_integers(formula).xreplace({p: p.subs(n, odd) for p in alternations(formula)})


@dataclass(frozen=True)
class Parity:
    even: Any
    odd: Any

    def shift(self, by: int) -> "Parity":
        even, odd = self.even.shift(by), self.odd.shift(by)
        return Parity(odd, even) if by % 2 else Parity(even, odd)

    def difference(self) -> "Parity":
        return self.shift(1) - self

    def __add__(self, other: "Parity") -> "Parity":
        return Parity(self.even + other.even, self.odd + other.odd)

    def __sub__(self, other: "Parity") -> "Parity":
        return Parity(self.even - other.even, self.odd - other.odd)

    def __mul__(self, other: "Parity") -> "Parity":
        return Parity(self.even * other.even, self.odd * other.odd)

    def __truediv__(self, other: "Parity") -> "Parity":
        return Parity(self.even / other.even, self.odd / other.odd)


@dataclass(frozen=True)
class ParityKind:
    inner: Kind

    def lift(self, formula: sp.Expr) -> Parity:
        return Parity(*(self.inner.lift(on_parity(formula, odd)) for odd in (0, 1)))
