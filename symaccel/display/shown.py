"""One description of a result, rendered for a terminal, Jupyter, Markdown, LaTeX or CSV."""

import html
import json
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import sympy as sp

from symaccel._calls import all_exclusive
from symaccel.display.breaks import broken
from symaccel.display.formulas import Math, plain
from symaccel.display.grid import Grid
from symaccel.display.lines import WIDTH, Cell, in_latex, in_markdown, unbroken, wrapped
from symaccel.display.sentences import Sentence


@dataclass(frozen=True)
class Titled:
    """A sentence that a title in bold leads in. With no sentence, a heading."""

    title: str
    text: str = ""


class Pasteable(Math):
    """A formula that is meant to be copied, so that plain text keeps it on one line."""


# A sentence, a displayed formula, a sentence that is indented if it wraps, or a table.
Block = str | Math | Titled | tuple[Cell, ...] | Grid


class Shown:
    """Base of the public objects. A subclass lists its blocks, and gets every rendering."""

    def __init_subclass__(cls) -> None:
        all_exclusive(cls)

    def _blocks(self) -> list[Block]:
        """List the sentences, formulas and tables of which every rendering is made."""
        raise NotImplementedError

    def _data(self) -> dict[str, object]:
        """Return the fields that the JSON rendering holds."""
        return vars(self)

    def _caveats(self) -> tuple[str, ...]:
        """Return the sentences that go with all that is derived from the object's series."""
        return tuple(getattr(getattr(self, "_source", None), "caveats", ()))

    def __repr__(self) -> str:
        return text(self._blocks())

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(repr(self))

    def _repr_markdown_(self) -> str:
        return self.to_markdown()

    def _repr_latex_(self) -> str | None:
        first, *rest = self._blocks()
        if rest or not isinstance(first, Math):
            return None
        return f"$\\displaystyle {broken(first.latex)}$"

    def _repr_html_(self) -> str | None:
        """Tables of numbers are HTML. The rest is Markdown, where every viewer sets formulas."""
        blocks = self._blocks()
        if not any(isinstance(block, Grid) and not block.prose for block in blocks):
            return None
        return "".join(
            block.html() if isinstance(block, Grid) else f"<p>{_in_html(block)}</p>"
            for block in blocks
        )

    def to_markdown(self) -> str:
        """Write the object in Markdown.

        Returns
        -------
        str
            Markdown, with mathematics that GitHub and Jupyter render.

        Examples
        --------
        >>> import symaccel as sa
        >>> print(sa.expand("1/(n + 1)", 1).to_markdown())
        $$
        \\frac{1}{n + 1} = \\frac{1}{n} + O(n^{-2})
        $$
        """
        return _document(self._blocks(), _MARKDOWN)

    def to_latex(self) -> str:
        """Write the object in LaTeX.

        Returns
        -------
        str
            LaTeX for the body of a document that loads amsmath.

        Examples
        --------
        >>> import symaccel as sa
        >>> latex = sa.verify("(-1)^n/(n+1)", order=1).to_latex()
        """
        return latex_of(self._blocks())


def blocks_of(shown: Shown) -> list[Block]:
    return shown._blocks()


def json_of(shown: Shown) -> str:
    """Render an object as JSON, in which exact values are strings in SymPy's syntax."""

    def data(value: Shown | sp.Basic) -> object:
        if not isinstance(value, Shown):
            return plain(value)
        return value._data() | ({"caveats": value._caveats()} if value._caveats() else {})

    return json.dumps(shown, default=data, indent=2)


def text(blocks: Sequence[Block]) -> str:
    """Render blocks as plain text in 80 columns."""
    parts = []
    for block in blocks:
        if isinstance(block, Grid):
            parts.append("\n" + block.text() + "\n")
        elif isinstance(block, Pasteable):
            parts.append(block.text)
        elif isinstance(block, Titled):
            heading = f"{block.title}\n{'-' * len(block.title)}"
            parts.append(
                "\n"
                + (wrapped(f"{block.title} {unbroken(block.text)}", "") if block.text else heading)
            )
        else:
            line = "".join(map(str, block)) if isinstance(block, tuple) else unbroken(block)
            inset = line[: len(line) - len(line.lstrip())]
            parts.append(wrapped(line, "" if isinstance(block, str) else inset + "    "))
    return "\n".join(parts).replace("\n\n\n", "\n\n").strip("\n")


def _in_html(block: Block) -> str:
    """Render a caption as HTML. Jupyter sets the formulas in it."""
    if isinstance(block, Math | Sentence):
        cells = block.cells if isinstance(block, Sentence) else [block]
        return "".join(html.escape(in_markdown(x) if isinstance(x, Math) else x) for x in cells)
    return html.escape(text([block]))


def latex_of(blocks: Sequence[Block]) -> str:
    return _document(blocks, _LATEX)


def _displayed(math: Math) -> str:
    """Set a formula on lines of its own, in such a way that LaTeX can break a long one."""
    if len(math.text) <= WIDTH or re.fullmatch(r"[^=]*= (- )?\\frac\{[^=]*\}", math.latex):
        return f"\\[\n{math.latex}\n\\]"
    loose = math.latex.replace(r"\left(", r"\bigl(").replace(r"\right)", r"\bigr)")
    loose = re.sub(
        r"\\bigr\)(?![_^!])", r"\\bigr)\\allowbreak ", loose
    )  # an exponent stays attached
    return f"\\begin{{flushleft}}\\lineskip=4pt\n$\\displaystyle {loose}$\n\\end{{flushleft}}"


@dataclass(frozen=True)
class _Markup:
    """How Markdown or LaTeX writes each type of block."""

    inline: Callable[[Cell], str]
    displayed: Callable[[Math], str]
    grid: Callable[[Grid], str]
    bold: str
    heading: str


_MARKDOWN = _Markup(
    in_markdown, lambda m: f"$$\n{broken(m.latex)}\n$$", Grid.markdown, "**{}**", "## {}"
)
_LATEX = _Markup(in_latex, _displayed, Grid.latex, r"\textbf{{{}}}", r"\subsection*{{{}}}")


def _document(blocks: Sequence[Block], markup: _Markup) -> str:
    def render(block: Block) -> str:
        if isinstance(block, Grid):
            return markup.grid(block)
        if isinstance(block, Math):
            return markup.displayed(block)
        if isinstance(block, Titled):
            title = markup.inline(block.title)
            if not block.text:
                return markup.heading.format(title)
            return f"{markup.bold.format(title)} {markup.inline(block.text)}"
        return "".join(map(markup.inline, block if isinstance(block, tuple) else (block,)))

    return "\n\n".join(filter(None, map(render, blocks)))
