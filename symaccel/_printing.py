"""Formulas as a pair of plain text and LaTeX. A user's text stays text in both."""

import re
import unicodedata
from dataclasses import dataclass
from typing import Any

import flint
import sympy as sp
from sympy.printing.latex import LatexPrinter
from sympy.printing.str import StrPrinter

SCREENFUL = 1200  # characters of one formula
RAISED, LEVEL = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺⁽⁾ⁿᵏⁱʲᵐˣᵛ", "0123456789-+()nkijmxv"
_LOWERED, _LOW = "₀₁₂₃₄₅₆₇₈₉₊₋ₙₖⱼ", "0123456789+-nkj"
_SIGNS = {  # character: (LaTeX, ASCII)
    "−": ("-", "-"),
    "·": (r"\cdot", "*"),
    "×": (r"\times", "x"),
    "…": (r"\ldots", "..."),
    "≥": (r"\geq", ">="),
    "≤": (r"\leq", "<="),
    "≠": (r"\neq", "!="),
    "→": (r"\to", "->"),
    "∞": (r"\infty", "oo"),
    "±": (r"\pm", "+-"),
    "√": (r"\surd", "sqrt"),
    "Σ": (r"\Sigma", "Sum"),
    "Δ": (r"\Delta", "Delta "),
    "—": ("-", "-"),
    "–": ("-", "-"),
    "<": ("<", "<"),
    ">": (">", ">"),
    "|": ("|", "|"),
    "\\": (r"\backslash", "\\"),
    "~": (r"\sim", "~"),
}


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


def _text_printer() -> Any:
    def rational(self: Any, expr: sp.Expr) -> str:
        return str(flint.fmpq(expr.p, expr.q))

    return type("Text", (_LongIntegers, StrPrinter), {"_print_Rational": rational})


_Text = _text_printer()
_Latex = type("Latex", (_LongIntegers, LatexPrinter), {})


def plain(expr: Any) -> str:
    """The whole expression in SymPy's syntax."""
    return str(_Text().doprint(expr))


def brief(expr: Any, most: int = 200) -> str:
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
        return Math(*["n" if exponent else "1"] * 2)
    if exponent.is_Integer:
        text = "n" + str(exponent).translate(str.maketrans(LEVEL, RAISED))
    else:
        text = f"n^({exponent})".replace("-", "−")
    return Math(text, f"n^{{{exponent}}}")


def latex_text(text: str) -> str:
    """Any text as LaTeX that pdflatex sets as that text."""
    out = []
    pieces = rf"\^\([-−+/0-9a-z]+\)|[0-9]{{40}}(?=[0-9])|[{RAISED}]+|[{_LOWERED}]+|."
    for part in re.findall(pieces, text, flags=re.DOTALL):
        if part.startswith("^("):
            out.append("${}^{" + part[1:].replace("−", "-") + "}$")
        elif part.isascii() and len(part) > 1:  # a long number may run over lines
            out.append(part + r"\hfil\penalty0\hfilneg{}")
        elif part[0] in RAISED:
            out.append("${}^{" + part.translate(str.maketrans(RAISED, LEVEL)) + "}$")
        elif part[0] in _LOWERED:
            out.append("${}_{" + part.translate(str.maketrans(_LOWERED, _LOW)) + "}$")
        else:
            out.append(_latex_character(part))
    return re.sub(r"(?<!\\)\$\$", " ", "".join(out))


def _latex_character(character: str) -> str:
    if character in _SIGNS:
        return f"${_SIGNS[character][0]}$"
    if character in "#$%&_{}":
        return "\\" + character
    if character in "^[]":
        return r"\^{}" if character == "^" else "{" + character + "}"
    if character.isascii():
        return character if character.isprintable() else " "
    name = greek_name(character)
    return f"${sp.latex(sp.Symbol(name))}$" if name else "?"


def greek_name(character: str) -> str | None:
    """'rho' for ρ and 'Gamma' for Γ."""
    pattern = r"GREEK (SMALL|CAPITAL) LETTER (?:FINAL )?(\w+)"
    normal = unicodedata.normalize("NFKC", character)
    match = re.fullmatch(pattern, unicodedata.name(normal[0], ""))
    if not match:
        return None
    name = match[2].lower().replace("lamda", "lambda")
    return name if match[1] == "SMALL" else name.capitalize()


def to_ascii(text: str) -> str:
    """The text for a terminal that cannot show Unicode."""
    text = re.sub(
        f"[{RAISED}]+", lambda m: "^" + m[0].translate(str.maketrans(RAISED, LEVEL)), text
    )
    text = re.sub(
        f"[{_LOWERED}]+", lambda m: "_" + m[0].translate(str.maketrans(_LOWERED, _LOW)), text
    )
    return "".join(
        c if c.isascii() else _SIGNS[c][1] if c in _SIGNS else greek_name(c) or "?" for c in text
    )
