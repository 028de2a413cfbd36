"""Rational numbers, between SymPy, FLINT and Python."""

import sys
from fractions import Fraction

import sympy as sp
from flint import fmpq
from sympy.core.evalf import pure_complex

# FLINT's modular matrices need a modulus that fits a machine word, which has 32 bits in a browser.
WORD_PRIME = 2**61 - 1 if sys.maxsize > 2**32 else 2**31 - 1


def to_fmpq(number: sp.Expr) -> fmpq:
    return fmpq(int(number.p), int(number.q))


def to_rational(number: fmpq) -> sp.Expr:
    return sp.Rational.from_coprime_ints(int(number.p), int(number.q))


def to_fraction(number: fmpq) -> Fraction:
    return Fraction(int(number.p), int(number.q))


def to_complex(real: fmpq, imaginary: fmpq) -> sp.Expr:
    """Build real + i·imaginary in SymPy's canonical form, without the cost of its evaluation."""
    if not imaginary:
        return to_rational(real)
    part = sp.I if imaginary == 1 else sp.Mul._from_args((to_rational(imaginary), sp.I), True)
    return sp.Add._from_args((to_rational(real), part), True) if real else part


def rational_parts(number: fmpq | sp.Expr) -> tuple[fmpq, fmpq] | None:
    """Return the real and the imaginary part, if the number is written with two rational ones."""
    if isinstance(number, fmpq):
        return number, fmpq(0)
    parts = pure_complex(number, or_real=True)
    rational = parts and parts[0].is_Rational and parts[1].is_Rational
    return (to_fmpq(parts[0]), to_fmpq(parts[1])) if rational else None
