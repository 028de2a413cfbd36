"""Words and formulas on a line: wrapped for a terminal, or escaped for Markdown or LaTeX."""

import html
import re
import textwrap

from symaccel.display.characters import latex_text
from symaccel.display.formulas import Math

WIDTH = 80  # characters on a line of a terminal
_GLUED = re.compile(r"(?<=[\d)]) (?=n[⁻^⁰¹²³⁴⁵⁶⁷⁸⁹])|(?<= [+−-]) |(?<=xi) (?==)|(?<=xi =) ")


Cell = str | Math


def wrapped(line: str, indent: str, first: str = "") -> str:
    """Wrap a line. A power of n stays with its coefficient, and a sign with its term."""
    line = _GLUED.sub("\0", line)
    line = re.sub(r"(?<=\))([*/])(?=\()", "\\1\1 ", line)
    lines = textwrap.wrap(
        line, WIDTH, initial_indent=first, subsequent_indent=indent, break_on_hyphens=False
    )
    return "\n".join(lines).replace("\0", " ").replace("\1 ", "").replace("\1", "")


def in_markdown(cell: Cell) -> str:
    if isinstance(cell, Math):
        return "$" + cell.latex.replace("|", r"\vert ") + "$"
    escaped = html.escape(" ".join(cell.splitlines()), quote=False)
    return re.sub(r"([\\`*_|$\[\]#~])", r"\\\1", escaped)


def in_latex(cell: Cell) -> str:
    return f"${cell.latex}$" if isinstance(cell, Math) else latex_text(cell)
