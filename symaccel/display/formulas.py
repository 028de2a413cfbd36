"""Formulas as a pair of plain text and LaTeX. A user's text stays text in both."""

import re
from dataclasses import dataclass

import flint
import sympy as sp
from sympy.printing.latex import LatexPrinter
from sympy.printing.str import StrPrinter

from symaccel.display.characters import latex_text, raised
from symaccel.display.ordering import ordered_terms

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
    def _print_Rational(self, expr: sp.Expr) -> str:
        sign = "- " if expr.p < 0 else ""
        return rf"{sign}\frac{{{flint.fmpz(abs(expr.p))}}}{{{flint.fmpz(expr.q)}}}"


class _Neat:
    """A printer's mixin that writes p − 2k and 3 + 2√2, and not −2k + p and 2√2 + 3."""

    def _as_ordered_terms(self, expr: sp.Expr, order: str | None = None) -> list[sp.Expr]:
        terms = ordered_terms(expr)
        if all(t.as_coeff_Mul()[1].as_base_exp()[0].is_Integer for t in terms):
            terms.sort(key=lambda t: not t.is_Rational)
        first = next((t for t in terms if not t.could_extract_minus_sign()), terms[0])
        return [first, *(term for term in terms if term is not first)]


class _NeatText(_Neat, _Text):
    def _print_ImaginaryUnit(self, expr: sp.Expr) -> str:
        return "i"

    def _print_Exp1(self, expr: sp.Expr) -> str:
        return "e"


class _NeatLatex(_Neat, _Latex):
    pass


def _as_typed(expr: sp.Expr) -> sp.Expr:
    """Drop each Max that keeps a sum or a product from running backward: on paper, none does."""

    def forward(total: sp.Expr) -> sp.Expr:
        limits = [
            (j, low, sp.Max(*(x for x in high.args if x != low - 1)))
            if isinstance(high, sp.Max)
            else (j, low, high)
            for j, low, high in total.limits
        ]
        return total.func(total.function, *limits)

    if not (isinstance(expr, sp.Basic) and expr.has(sp.Max)):
        return expr
    return expr.replace(lambda e: isinstance(e, sp.Sum | sp.Product), forward)


def plain(expr: object) -> str:
    """Write the whole expression in SymPy's syntax."""
    return str(_Text().doprint(expr))


def brief(expr: object, most: int = 200) -> str:
    """Write the expression for a message, cut to `most` characters."""
    text = plain(_as_typed(expr)).replace("**", "^")
    return text if len(text) <= most else text[: most - 1] + "…"


def formula(expr: sp.Expr, whole: bool = False, neat: bool = False) -> Math:
    """Write the expression as Math. Unless `whole`, one that would flood the screen is described.

    With `neat`, a sum begins with a positive term where it has one.
    """
    if not whole and (size(expr) > SCREENFUL // 2 or len(plain(expr)) > SCREENFUL):
        return words(f"[a formula of about {size(expr):,} symbols, too long to show]")
    names = {
        symbol: rf"\text{{{latex_text(symbol.name)}}}"
        for symbol in expr.atoms(sp.Symbol)
        if symbol.name == "gamma"  # as a Greek letter, it would pass for Euler's constant
        or not re.fullmatch(r"[A-Za-z]+(_?[0-9]+|_[A-Za-z]+)?", symbol.name)
    }
    expr = _as_typed(expr)
    text, latex = (_NeatText, _NeatLatex) if neat else (_Text, _Latex)
    return Math(
        text().doprint(expr).replace("**", "^"), latex({"symbol_names": names}).doprint(expr)
    )


def size(expr: sp.Expr) -> int:
    """Count the nodes of the printed expression, in time that is linear in the distinct ones."""
    seen: dict[int, int] = {}

    def count(node: sp.Expr) -> int:
        if id(node) not in seen:
            seen[id(node)] = 1 + sum(map(count, node.args))
        return seen[id(node)]

    return count(expr)


def words(text: str) -> Math:
    """Set words inside a formula."""
    return Math(text, rf"\text{{{latex_text(text)}}}")


def indexed(name: str, k: int | str) -> Math:
    """Write a quantity of the paper, such as Dₙ^(2)."""
    letter = r"\varphi" if name == "φ" else name
    return Math(f"{name}ₙ^({k})", f"{letter}_n^{{({k})}}")


def power_of_n(exponent: sp.Expr) -> Math:
    """Write a power of n, such as n⁻⁴ or n^(−7/2)."""
    if exponent in (0, 1):
        return Math("n", "n") if exponent else Math("1", "1")
    if exponent.is_Integer:
        text = "n" + raised(str(exponent))
    else:
        text = f"n^({brief(exponent)})".replace("-", "−")
    return Math(text, f"n^{{{exponent if exponent.is_Rational else formula(exponent).latex}}}")


def bracketed(shown: Math) -> Math:
    return Math(f"({shown.text})", rf"\left({shown.latex}\right)")
