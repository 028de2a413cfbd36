"""Formulas as a pair of plain text and LaTeX. A user's text stays text in both."""

import re
from dataclasses import dataclass

import flint
import sympy as sp
from sympy.printing.latex import LatexPrinter
from sympy.printing.str import StrPrinter

from symaccel.display.characters import LEVEL, RAISED, latex_text

SCREENFUL = 1200  # characters of one formula: fifteen lines of a terminal


@dataclass(frozen=True)
class Math:
    """A formula, ready to show. Adding a str appends it to both forms as it is."""

    text: str
    latex: str

    def __str__(self) -> str:
        return self.text

    def __add__(self, other: "Math | str") -> "Math":
        if isinstance(other, str):
            other = Math(other, other)
        return Math(self.text + other.text, self.latex + other.latex)


class _LongIntegers:
    """Python's str() refuses integers of more than 4300 digits; FLINT's does not."""

    def _print_Integer(self, expr: sp.Expr) -> str:
        return str(flint.fmpz(expr.p))


class _Text(_LongIntegers, StrPrinter):  # type: ignore[misc]
    def _print_Rational(self, expr: sp.Expr) -> str:
        return str(flint.fmpq(expr.p, expr.q))


class _Latex(_LongIntegers, LatexPrinter):  # type: ignore[misc]
    pass


def plain(expr: object) -> str:
    """The whole expression in SymPy's syntax."""
    return str(_Text().doprint(expr))


def brief(expr: object, most: int = 200) -> str:
    """The expression for a message."""
    text = plain(expr).replace("**", "^")
    return text if len(text) <= most else text[: most - 1] + "…"


def formula(expr: sp.Expr, whole: bool = False) -> Math:
    """The expression as Math. One that would flood the screen is described instead."""
    if not whole and (size(expr) > SCREENFUL // 2 or len(plain(expr)) > SCREENFUL):
        return words(f"[a formula of about {size(expr):,} symbols, too long to show]")
    names = {
        symbol: rf"\text{{{latex_text(symbol.name)}}}"
        for symbol in expr.atoms(sp.Symbol)
        if not re.fullmatch(r"[A-Za-z]+(_?[0-9]+|_[A-Za-z]+)?", symbol.name)
    }
    printer = _Latex({"symbol_names": names})
    return Math(plain(expr).replace("**", "^"), printer.doprint(expr))


def size(expr: sp.Expr) -> int:
    """The number of nodes in the printed expression. Shared parts are walked once."""
    seen: dict[int, int] = {}

    def count(node: sp.Expr) -> int:
        if id(node) not in seen:
            seen[id(node)] = 1 + sum(map(count, node.args))
        return seen[id(node)]

    return count(expr)


def words(text: str) -> Math:
    """Words inside a formula."""
    return Math(text, rf"\text{{{latex_text(text)}}}")


def indexed(name: str, k: int | str) -> Math:
    """A quantity of the paper, such as Dₙ^(2)."""
    letter = r"\varphi" if name == "φ" else name
    return Math(f"{name}ₙ^({k})", f"{letter}_n^{{({k})}}")


def power_of_n(exponent: sp.Expr) -> Math:
    """n⁻⁴ or n^(−7/2)."""
    if exponent in (0, 1):
        return Math("n", "n") if exponent else Math("1", "1")
    if exponent.is_Integer:
        text = "n" + str(exponent).translate(str.maketrans(LEVEL, RAISED))
    else:
        text = f"n^({exponent})".replace("-", "−")
    return Math(text, f"n^{{{exponent}}}")
