"""Writes a result as text, LaTeX, JSON or a picture."""

import os
import sys
import textwrap
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TYPE_CHECKING, TextIO

from symaccel.cli.options import Format
from symaccel.display.characters import to_ascii
from symaccel.display.lines import WIDTH
from symaccel.display.shown import Shown, json_of
from symaccel.errors import InputError
from symaccel.tables import plots

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_COLLECTED: ContextVar[list[Shown] | None] = ContextVar("collected", default=None)


def write(text: str, stream: TextIO, wrap: bool = False) -> None:
    """Print text, in ASCII if the stream cannot encode it, and wrapped if that is asked for."""
    if wrap:  # indented lines point at a place in a formula, and stay as they are
        lines = (
            line if line[:1] == " " else textwrap.fill(line, WIDTH, break_on_hyphens=False)
            for line in text.split("\n")
        )
        text = "\n".join(lines)
    try:
        text.encode(getattr(stream, "encoding", None) or "utf-8")
    except UnicodeError:
        text = to_ascii(text)
    try:
        print(text, file=stream, flush=True)
    except BrokenPipeError:  # the reader has had enough, as head has
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


@contextmanager
def collected() -> Iterator[list[Shown]]:
    """Keep the commands' results in a list instead of printing them, as the web page needs."""
    results: list[Shown] = []
    token = _COLLECTED.set(results)
    try:
        yield results
    finally:
        _COLLECTED.reset(token)


def show(output: Format, result: Shown) -> None:
    if output.as_json and output.latex:
        raise InputError("Give --json or --latex, not both.")
    if (results := _COLLECTED.get()) is not None:
        results.append(result)
    elif output.as_json:
        write(json_of(result), sys.stdout)
    else:
        write(result.to_latex() if output.latex else str(result), sys.stdout)


def canvas(path: str | None) -> "Axes | None":
    """Make axes that need no display, if a picture is asked for."""
    if path is None:
        return None
    plots.require().switch_backend("agg")
    return plots.new_axes()


def save(ax: "Axes", path: str) -> None:
    try:
        plots.require().figure(ax.figure).savefig(path, dpi=150)
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot write the picture {path}: {error}") from None
