"""One description of a result, rendered for a terminal, Jupyter, Markdown, LaTeX or CSV."""

import csv
import html
import io
import re
import textwrap
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from symaccel._printing import Math, latex_text

WIDTH, PAGE = 80, 64  # characters on a line of a terminal, and digits on one of a LaTeX article
_GLUED = re.compile(r"(?<=[\d)]) (?=n[⁻^⁰¹²³⁴⁵⁶⁷⁸⁹])|(?<= [+−-]) |(?<=xi) (?==)|(?<=xi =) ")
Cell = str | Math


@dataclass(frozen=True)
class Grid:
    """A table. Its first column labels the rows. Columns of `prose` are left-aligned."""

    header: Sequence[Cell]
    rows: Sequence[Sequence[Cell]]
    prose: bool = False

    def cells(self, render: Callable[[Cell], str]) -> list[list[str]]:
        return [[render(cell) for cell in row] for row in (self.header, *self.rows)]

    def text(self) -> str:
        """Aligned columns. Those that do not fit in a terminal go on in a panel below."""
        rows = self.cells(str)
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        if self.prose:
            return _prose(rows, widths)
        gap, panels = _panels(widths, WIDTH, 2)
        return "\n\n".join(
            "\n".join(
                (" " * gap)
                .join(row[j].rjust(widths[j]) if j else row[j].ljust(widths[j]) for j in panel)
                .rstrip()
                for row in rows
                if any(row[j] for j in panel[1:])
            )
            for panel in panels
        )

    def markdown(self) -> str:
        head, *rows = self.cells(_markdown)
        rule = [":--"] + [":--" if self.prose else "--:"] * (len(head) - 1)
        return "\n".join("| " + " | ".join(row) + " |" for row in (head, rule, *rows))

    def html(self) -> str:
        head, *rows = self.cells(lambda cell: html.escape(str(cell)))
        lines = ["<th>" + "</th><th>".join(head) + "</th>"]
        lines += ["<td>" + "</td><td>".join(row) + "</td>" for row in rows]
        return "<table>" + "".join(f"<tr>{line}</tr>" for line in lines) + "</table>"

    def latex(self) -> str:
        """A tabular, or several if the columns do not fit on a page."""
        widths = [max(map(len, column)) for column in zip(*self.cells(str), strict=True)]
        if self.prose:
            last = r"p{0.6\linewidth}" if widths[-1] > 30 else "l"
            return _tabular("l" * (len(widths) - 1) + last, self.cells(_latex))
        (gap, panels), cells = _panels(widths, PAGE, 3), self.cells(_latex)
        right = "r" if gap > 1 else r"@{\enspace}r"
        tables = ([[row[j] for j in panel] for row in cells] for panel in panels)
        return "\n\n".join(
            _tabular("l" + right * (len(rows[0]) - 1), [row for row in rows if any(row[1:])])
            for rows in tables
        )

    def csv(self) -> str:
        """Text that a spreadsheet would run as a formula is marked as text by an apostrophe."""
        runs = re.compile(r"[=+@\t\r]|-(?![\d.eE+/j -]+$)")
        out = io.StringIO()
        rows = self.cells(lambda cell: ("'" if runs.match(str(cell)) else "") + str(cell))
        csv.writer(out, lineterminator="\n").writerows(rows)
        return out.getvalue()


def _tabular(columns: str, cells: list[list[str]]) -> str:
    head, *rows = (" & ".join(row) + r" \\" for row in cells)
    body = "\n".join([r"\hline", head, r"\hline", *rows, r"\hline"])
    return f"\\begin{{tabular}}{{{columns}}}\n{body}\n\\end{{tabular}}"


def _panels(widths: Sequence[int], room: int, wide: int) -> tuple[int, list[list[int]]]:
    """The gap between columns, and groups of them that fit. Each has the first column."""
    gap = wide if sum(widths) + wide * len(widths) - wide <= room else 1
    panels = [[0]]
    for j in range(1, len(widths)):
        if len(panels[-1]) > 1 and sum(widths[i] + gap for i in panels[-1]) + widths[j] > room:
            panels.append([0])
        panels[-1].append(j)
    return gap, panels


# A sentence, a displayed formula, a sentence with formulas in it, or a table.
Block = str | Math | tuple[Cell, ...] | Grid


class Shown:
    """Base of the public objects. A subclass lists its blocks, and gets every rendering."""

    def _blocks(self) -> list[Block]:
        raise NotImplementedError

    def __repr__(self) -> str:
        return text(self._blocks())

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(repr(self))

    def _repr_markdown_(self) -> str:
        return self.to_markdown()

    def _repr_latex_(self) -> str | None:
        first, *rest = self._blocks()
        return f"$\\displaystyle {first.latex}$" if isinstance(first, Math) and not rest else None

    def _repr_html_(self) -> str | None:
        """Tables of numbers are HTML. The rest is Markdown, where every viewer sets formulas."""
        blocks = self._blocks()
        if not any(isinstance(block, Grid) and not block.prose for block in blocks):
            return None
        return "".join(
            block.html() if isinstance(block, Grid) else f"<p>{html.escape(text([block]))}</p>"
            for block in blocks
        )

    def to_markdown(self) -> str:
        """Markdown, with mathematics that GitHub and Jupyter render."""
        return _document(self._blocks(), _markdown, lambda m: f"$$\n{m.latex}\n$$", Grid.markdown)

    def to_latex(self) -> str:
        """LaTeX for the body of a document that loads amsmath."""
        return latex_of(self._blocks())


def text(blocks: Sequence[Block]) -> str:
    """The blocks in 80 columns."""
    parts = []
    for block in blocks:
        if isinstance(block, Grid):
            parts.append("\n" + block.text() + "\n")
        else:
            line = "".join(map(str, block)) if isinstance(block, tuple) else str(block)
            parts.append(_fill(line, "" if isinstance(block, str) else "    "))
    return "\n".join(parts).replace("\n\n\n", "\n\n").strip("\n")


def _fill(line: str, indent: str, first: str = "") -> str:
    """Wrap a line. A power of n stays with its coefficient, and a sign with its term."""
    line = _GLUED.sub("\0", line)
    line = re.sub(r"(?<=\))([*/])(?=\()", "\\1\1 ", line)
    lines = textwrap.wrap(
        line, WIDTH, initial_indent=first, subsequent_indent=indent, break_on_hyphens=False
    )
    return "\n".join(lines).replace("\0", " ").replace("\1 ", "").replace("\1", "")


def _prose(rows: list[list[str]], widths: list[int]) -> str:
    """Left-aligned columns, of which the last wraps. If that leaves it no room, a list."""
    lead = sum(widths[:-1]) + 2 * len(widths) - 2
    if lead + min(widths[-1], 30) > WIDTH:
        return "\n".join(
            _fill(f"{name}: {cell}" if j else cell, "      ", "  " if j else "")
            for row in rows[1:]
            for j, (name, cell) in enumerate(zip(rows[0], row, strict=True))
            if cell
        )
    starts = ["".join(c.ljust(w + 2) for c, w in zip(r[:-1], widths, strict=False)) for r in rows]
    return "\n".join(
        _fill(row[-1], " " * lead, start) or start.rstrip()
        for row, start in zip(rows, starts, strict=True)
    )


def _markdown(cell: Cell) -> str:
    if isinstance(cell, Math):
        return "$" + cell.latex.replace("|", r"\vert ") + "$"
    escaped = html.escape(" ".join(cell.splitlines()), quote=False)
    return re.sub(r"([\\`*_|$\[\]#~])", r"\\\1", escaped)


def _latex(cell: Cell) -> str:
    return f"${cell.latex}$" if isinstance(cell, Math) else latex_text(cell)


def latex_of(blocks: Sequence[Block]) -> str:
    return _document(blocks, _latex, _displayed, Grid.latex)


def _displayed(math: Math) -> str:
    """A formula on lines of its own. A long one is set so that LaTeX can break it."""
    if len(math.text) <= WIDTH or re.fullmatch(r"[^=]*= (- )?\\frac\{[^=]*\}", math.latex):
        return f"\\[\n{math.latex}\n\\]"
    loose = math.latex.replace(r"\left(", r"\bigl(").replace(r"\right)", r"\bigr)\allowbreak ")
    return f"\\begin{{flushleft}}\\lineskip=4pt\n$\\displaystyle {loose}$\n\\end{{flushleft}}"


def _document(
    blocks: Sequence[Block],
    inline: Callable[[Cell], str],
    shown: Callable[[Math], str],
    grid: Callable[[Grid], str],
) -> str:
    def render(block: Block) -> str:
        if isinstance(block, Grid):
            return grid(block)
        if isinstance(block, Math):
            return shown(block)
        return "".join(map(inline, block if isinstance(block, tuple) else (block,)))

    return "\n\n".join(filter(None, map(render, blocks)))
