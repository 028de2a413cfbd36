"""Reads one written number, digit for digit and never through a double."""

import re
import unicodedata

import sympy as sp
from flint import fmpz

from symaccel._limits import check

_REAL = re.compile(
    r"([-+]?)([0-9]+\.?[0-9]*|\.[0-9]+)"
    r"(?:`([0-9.]*))?"  # Mathematica's precision mark
    r"(?:(?:[eEdDqQ]|\*\^|[*×x·]10\^)([-+]?[0-9]+)|([-+][0-9]{3}))?"  # Fortran drops the D at 100
)
_FRACTION = re.compile(r"([-+]?)\(?([-+]?[0-9]+)/([0-9]+)\)?")
_COMPLEX = re.compile(r"\(?(.*[0-9.](?=[-+]))??([-+]?[^-+]*(?:[eEdD^][-+][0-9]+)?)\*?[ijI]\)?")
_MINUS = str.maketrans(dict.fromkeys("−–—‐‑‒", "-") | {"⁄": "/"})
LONGEST_COMPLEX = 5000  # characters; the pattern for a complex number takes quadratic time
Reading = tuple[sp.Expr, sp.Expr]  # the value, and how far off its rounding may have put it


def _integer(digits: str) -> sp.Expr:
    return sp.Integer(int(fmpz(digits.lstrip("+") or "0")))


def _real(text: str) -> Reading | None:
    if match := _FRACTION.fullmatch(text):
        below = _integer(match[3])
        return (_integer(match[1] + "1") * _integer(match[2]) / below, sp.S.Zero) if below else None
    match = _REAL.fullmatch(text)
    if not match or (match[5] and "." not in match[2]):
        return None
    whole, point, fraction = match[2].partition(".")
    exponent = int(_integer(match[4] or match[5] or "0"))
    check("digits", abs(exponent), "The exponent of a number")
    place = sp.Integer(10) ** (exponent - len(fraction))
    value = _integer(match[1] + whole + fraction) * place
    if not (point or match[4]):
        return value, sp.S.Zero
    if match[3] is not None:
        digits = min(int(_integer(match[3].partition(".")[0] or "15")), 10**6)
        return value, abs(value) / 10**digits
    return value, place / 2


def read_cell(text: str) -> Reading | None:
    """An integer, fraction, decimal or complex number, or None. Decimals count as rounded."""
    text = unicodedata.normalize("NFKC", re.sub("10(?=[⁻⁰¹²³⁴⁵⁶⁷⁸⁹])", "10^", text))
    text = re.sub(r"\s*([-+/*^()×])\s*", r"\1", text.translate(_MINUS).strip())
    found = _real(text)
    match = None if found or len(text) > LONGEST_COMPLEX else _COMPLEX.fullmatch(text)
    if match:
        real, imaginary = _real(match[1] or "0"), _real(match[2].rstrip("*"))
        if real and imaginary:
            return real[0] + sp.I * imaginary[0], real[1] + imaginary[1]
    return found
