"""Words and formulas on a line: wrapped for a terminal, or escaped for Markdown or LaTeX."""

import html
import re
import textwrap

from symaccel.display.characters import RAISED_BRACKET, latex_text, superscript
from symaccel.display.formulas import Math
from symaccel.display.sentences import Sentence

WIDTH = 80  # characters on a line of a terminal
_GLUED = re.compile(r"(?<=[\d)]) (?=n[⁻^⁰¹²³⁴⁵⁶⁷⁸⁹])|(?<= [+−-]) |(?<=ξ) (?==)|(?<=ξ =) ")


_NO_BREAK = "\0"
Cell = str | Math


def wrapped(line: str, indent: str, first: str = "") -> str:
    """Wrap a line. A power of n stays with its coefficient, and a sign with its term."""
    line = _GLUED.sub(_NO_BREAK, line)
    line = re.sub(r"(?<=\))([*/])(?=\()", "\\1\1 ", line)
    lines = textwrap.wrap(
        line, WIDTH, initial_indent=first, subsequent_indent=indent, break_on_hyphens=False
    )
    return "\n".join(lines).replace(_NO_BREAK, " ").replace("\1 ", "").replace("\1", "")


def in_markdown(cell: Cell) -> str:
    if isinstance(cell, Math):
        return "$" + cell.latex.replace("|", r"\vert ").strip() + "$"
    if isinstance(cell, Sentence):
        return "".join(map(in_markdown, cell.cells))
    escaped = html.escape(" ".join(cell.splitlines()), quote=False)
    escaped = RAISED_BRACKET.sub(lambda m: f"{m[1]}<sup>{superscript(m)}</sup>", escaped)
    return re.sub(r"([\\`*_|$\[\]#~])", r"\\\1", escaped)


def in_latex(cell: Cell) -> str:
    if isinstance(cell, Sentence):
        return "".join(map(in_latex, cell.cells))
    return f"${cell.latex}$" if isinstance(cell, Math) else latex_text(cell)


def unbroken(cell: Cell) -> str:
    """Return plain text in which the short formulas of a sentence cannot be wrapped."""
    if not isinstance(cell, Sentence):
        return str(cell)
    short = (isinstance(x, Math) and len(x.text) < WIDTH // 2 for x in cell.cells)
    pairs = zip(map(str, cell.cells), short, strict=True)
    return "".join(text.replace(" ", _NO_BREAK) if keep else text for text, keep in pairs)
