"""Sequences that follow one expansion at even n and another at odd n."""

from dataclasses import dataclass
from typing import Generic, TypeVar

import sympy as sp

from symaccel.algebra.kind import Differenced, Kind
from symaccel.algebra.symbols import at_integers, n


def alternations(formula: sp.Expr) -> list[sp.Expr]:
    """The powers (−1)^(n + c) in a formula."""
    powers = at_integers(formula).atoms(sp.Pow)
    return [p for p in powers if p.base == -1 and p.exp.diff(n).is_Integer and p.exp.has(n)]


def on_parity(formula: sp.Expr, odd: int) -> sp.Expr:
    """The formula as it reads for even n, or for odd n."""
    return at_integers(formula).xreplace({p: p.subs(n, odd) for p in alternations(formula)})


P = TypeVar("P", bound=Differenced)


@dataclass(frozen=True)
class Parity(Generic[P]):
    even: P
    odd: P

    def shift(self, by: int) -> "Parity[P]":
        even, odd = self.even.shift(by), self.odd.shift(by)
        return Parity(odd, even) if by % 2 else Parity(even, odd)

    def difference(self) -> "Parity[P]":
        return self.shift(1) - self

    def __add__(self, other: "Parity[P]") -> "Parity[P]":
        return Parity(self.even + other.even, self.odd + other.odd)

    def __sub__(self, other: "Parity[P]") -> "Parity[P]":
        return Parity(self.even - other.even, self.odd - other.odd)

    def __mul__(self, other: "Parity[P]") -> "Parity[P]":
        return Parity(self.even * other.even, self.odd * other.odd)

    def __truediv__(self, other: "Parity[P]") -> "Parity[P]":
        return Parity(self.even / other.even, self.odd / other.odd)


@dataclass(frozen=True)
class ParityKind(Generic[P]):
    inner: Kind[P]

    def lift(self, formula: sp.Expr) -> Parity[P]:
        return Parity(*(self.inner.lift(on_parity(formula, odd)) for odd in (0, 1)))
