"""Sentences with formulas in them, written once for a terminal and for LaTeX."""

import re
import unicodedata
from collections.abc import Sequence

import sympy as sp
from sympy.printing.latex import greek_letters_set

from symaccel.display.characters import RAISED_BRACKET, in_math_mode, lowered, raised, superscript
from symaccel.display.formulas import Math, formula

_OPERATORS = re.compile(r"\b(min|max|log|exp|lim)\b")


class Sentence(str):
    """Plain text, which also knows where its formulas are."""

    cells: tuple[str | Math, ...]

    def __new__(cls, *cells: str | Math) -> "Sentence":
        sentence = super().__new__(cls, "".join(map(str, cells)))
        sentence.cells = tuple(
            x for c in cells for x in (c.cells if isinstance(c, Sentence) else [c])
        )
        return sentence

    def __reduce__(self) -> tuple[object, ...]:
        return Sentence, self.cells


def typeset(text: str) -> Math:
    """Make Math of a formula that the package writes in Unicode, such as "Dₙ = O(n^(−2k))"."""
    latex = _OPERATORS.sub(r"\\\1 ", text.replace("{", r"\{").replace("}", r"\}"))
    latex = re.sub("(.)\u0304", r"\\bar{\1}", latex)
    latex = re.sub("(.)\u0303", r"\\tilde{\1}", latex)
    latex = re.sub(r"_\(([^()]*)\)", r"_{\1}", latex)
    latex = RAISED_BRACKET.sub(lambda m: f"{m[1]}^{{{superscript(m)}}}", latex)
    return Math(text, in_math_mode(latex))


def handwritten(expr: sp.Expr, whole: bool = False) -> Math:
    """Make Math whose plain text reads as it would on paper: −ξ d₀ (p − 2k + 2)."""
    shown = formula(expr, whole, neat=True)
    text = re.sub(r"(?<=\^)factorial\((\w)\)", r"(\1!)", shown.text)
    text = re.sub(r"\bfactorial\((\w)\)", r"\1!", text)
    text = re.sub(
        r"\bgamma(?=\()", "Γ", text
    )  # a parameter of that name is neither Γ nor Euler's γ
    text = re.sub(r"zeta_derivative\(([12]), ([^,]+), 1\)", _primed, text)
    text = re.sub(r"\b[A-Za-z]+(?=\d*\b)", lambda m: _letter(m[0]), text)
    text = re.sub(r"(?<=[^\W\d_])\d+\b(?!\()", lambda m: lowered(m[0]), text)
    text = re.sub(r"(?<=[\dπ])(?<!\^π)\*(?=[^\W\d]\b|[(√])|(?<=\))\*(?=\()", "", text)
    text = re.sub(r"(?<=[\d)])\*(?=\d)", "·", text)
    text = re.sub(r"\^(\d+|[nkjv]\b|\(-\d+\))", lambda m: raised(m[1].strip("()")), text)
    text = re.sub(r"√\((\w)\)", r"√\1", text.replace("*", " ").replace("-", "−"))
    return Math(text, shown.latex)


def _primed(call: re.Match[str]) -> str:
    return f"ζ{int(call[1]) * '′'}({call[2]})"


def _letter(name: str) -> str:
    if name in greek_letters_set and name not in ("gamma", "beta", "zeta"):  # those are functions
        return unicodedata.lookup(f"GREEK SMALL LETTER {name.upper().replace('MBDA', 'MDA')}")
    return {"sqrt": "√", "EulerGamma": "γ", "zeta": "ζ"}.get(name, name)


def _cell(value: object) -> str | Math:
    if isinstance(value, str | Math):
        return value
    return formula(value) if isinstance(value, sp.Basic) else str(value)


def say(template: str, **values: object) -> Sentence:
    """Make a sentence, with formulas between dollar signs, and `values` in place of {names}."""
    cells: list[str | Math] = []
    for i, segment in enumerate(" ".join(template.split()).split("$")):
        if i % 2:
            cells.append(math_of(segment, **values))
        else:
            pieces = enumerate(re.split(r"\{(\w+)\}", segment))
            cells += [_cell(values[piece]) if j % 2 else piece for j, piece in pieces]
    return Sentence(*filter(None, cells))


def math_of(template: str, **values: object) -> Math:
    """Make one formula, with `values` in place of their {names}."""
    total = Math("", "")
    for j, piece in enumerate(re.split(r"\{(\w+)\}", template)):
        cell = _cell(values[piece]) if j % 2 else piece
        total += typeset(cell) if isinstance(cell, str) else cell
    return total


def listed(items: Sequence[str]) -> Sentence:
    """Join the items with "and"."""
    return Sentence(*[cell for item in items for cell in (" and ", item)][1:])
