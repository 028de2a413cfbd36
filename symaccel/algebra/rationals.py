"""Rational numbers, between SymPy and FLINT."""

import sympy as sp
from flint import fmpq


def to_fmpq(number: sp.Expr) -> fmpq:
    return fmpq(int(number.p), int(number.q))


def to_rational(number: fmpq) -> sp.Expr:
    return sp.Rational.from_coprime_ints(int(number.p), int(number.q))
