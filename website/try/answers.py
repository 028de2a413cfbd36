"""The Python side of the page: it runs the command line on the form's fields.

So a result or an error is the command line's own. The reply describes the result as data, which
the page turns into HTML, and gives the Python program that reproduces it. That program is only
shown: nothing that a user types is ever run as code.
"""

import io
import json
import re
import tempfile
from contextlib import chdir, redirect_stderr, redirect_stdout, suppress
from itertools import groupby
from pathlib import Path

import symaccel as sa
from symaccel._advice import Caller, called_by
from symaccel.api.guess import ExpandedGuess
from symaccel.cli import main
from symaccel.cli.inputs import parameter_values, term_around_sums
from symaccel.cli.options import TermOptions
from symaccel.cli.output import collected
from symaccel.display.breaks import broken
from symaccel.display.characters import RAISED_BRACKET, superscript
from symaccel.display.formulas import Math, plain
from symaccel.display.grid import Grid
from symaccel.display.lines import Cell
from symaccel.display.sentences import Sentence
from symaccel.display.shown import Block, Shown, Titled, blocks_of
from symaccel.methods.names import split_outside_brackets
from symaccel.reading.expressions import sequence_index
from symaccel.reading.printed import printed_rows

Fields = dict[str, str]  # by the name of the command line's option, with the empty ones left out

OPTIONS = {
    "expand": ("start", "index", "set", "terms", "of", "assume"),
    "sum": ("start", "index", "set", "digits", "atol", "prove"),
    "derive": ("start", "index", "set", "terms", "order", "method", "alpha"),
    "verify": ("start", "index", "set", "order", "method", "alpha"),
}
TICKS = ("prove", "alpha")
INTEGERS = ("start", "terms", "digits", "order")
FILE = "symaccel-pasted.txt"
FEWEST_VALUES = 3  # two numbers with a comma between them may be one, with a decimal comma
_BOUND = re.compile("(lower|upper) = ")
_NUMBER = re.compile(r"[-+−]?\.?\d[\d.]*(/\d+|[eEdD][-+−]?\d+)?")


class Refused(Exception):
    """There is no result. The message is what the page shows instead."""


def answer(request: str) -> str:
    """Answer the form. Both the request and the reply are JSON."""
    given = json.loads(request)
    command, text = given.get("do"), given.get("text", "").strip()
    try:
        if command not in OPTIONS:
            raise Refused(f"error: Choose one of {', '.join(OPTIONS)}.")
        fields = {x: given[x].strip() for x in OPTIONS[command] if given.get(x, "").strip()}
        for name in (x for x in TICKS if fields.get(x, "on") != "on"):
            raise Refused(f"error: The link is damaged: {name} must be “on”, or be left out.")
        solve = _of_list if _is_list(text) else _of_formula
        result, notes, program = solve(command, text, fields)
    except Refused as refusal:
        return json.dumps({"error": str(refusal)})
    with called_by(Caller(TermOptions, is_command=True)):  # so that advice names a field's option
        blocks = [*blocks_of(result), *notes]
    return json.dumps(
        {
            "blocks": _described([block for block in blocks if block != ""]),
            "text": str(result),
            "latex": result.to_latex(),
            "python": "\n".join(["import symaccel as sa", "", *program]),
        }
    )


def _run(command: str, fields: Fields, *rest: str) -> tuple[Shown, list[str]]:
    """Run a command, and return its result and the lines that it prints besides."""
    options = [f"--{name}" if name in TICKS else f"--{name}={x}" for name, x in fields.items()]
    out, errors = io.StringIO(), io.StringIO()
    try:
        with collected() as results, redirect_stdout(out), redirect_stderr(errors):
            main([command, *options, *rest])
    except SystemExit as end:
        if end.code:
            raise Refused(errors.getvalue().rstrip()) from end.__context__
    return results[0], [" ".join(out.getvalue().split())]


def _call(function: str, first: str, fields: Fields, *names: str) -> str:
    """Write a call, with those of the named fields that were filled in as keyword arguments."""
    values = {x: int(fields[x]) if x in INTEGERS else fields[x] for x in names if x in fields}
    return f"{function}({', '.join([first, *(f'{x}={_literal(v)}' for x, v in values.items())])})"


def _literal(value: object) -> str:
    """Write a Python literal. Text is in double quotes and LaTeX is raw, where that is safe."""
    if isinstance(value, str) and value.isprintable() and '"' not in value and value[-1:] != "\\":
        return f'r"{value}"' if "\\" in value else f'"{value}"'
    return repr(value)


def _of_formula(command: str, text: str, fields: Fields) -> tuple[Shown, list[str], list[str]]:
    if split_outside_brackets(fields.get("method", "S"))[1:]:
        raise Refused("error: This page takes one method at a time.")
    result, notes = _run(command, fields, "--", text)
    if int(fields.get("start", 0)) == 0:  # which the command line cannot tell from none
        fields.pop("start", None)
    settings = [fields["set"]] if "set" in fields else None
    formula = TermOptions(text, False, int(fields.get("start", 0)), fields.get("index"), settings)
    series, start = _literal(text), ["start"]
    around_sums = term_around_sums(formula) if command == "sum" else None
    if around_sums is not None:
        series = _literal(plain(around_sums)) if settings else series
    elif settings or formula.index or "alpha" in fields:
        if command == "expand" and (index := formula.index or sequence_index(text, formula.start)):
            fields["index"] = index
        make = "sa.Series.alternating" if "alpha" in fields else "sa.Series"
        series, start = _call(make, series, fields, "start", "index"), []
        series += f".subs({parameter_values(formula)!r})" if settings else ""

    if command == "expand":
        call = _call("sa.expand", series, fields, "terms", "of", *start, "assume")
    elif command == "verify":
        call = _call("sa.verify", series, fields, "method", "order", *start)
    elif command == "derive":
        transform = _call("sa.Transform", series, fields, "method", *start)
        call = _call(f"{transform}.derive", str(int(fields.get("order", 2))), fields, "terms")
    elif "prove" not in fields:
        call = _call("sa.nsum", series, fields, "digits", "atol", *start)
    elif around_sums is None:
        call = _call("sa.enclose", series, fields, "digits", "atol", *start)
    else:
        call = _call("sa.nsum", series, fields, "digits", "atol")[:-1] + ", prove=True)"
    return result, notes, [f"print({call})"]


def _entries(text: str) -> list[str]:
    return re.findall(r"[^\s,;\[\](){}]+", text)


def _is_list(text: str) -> bool:
    """Tell whether enough numbers stand in lines of their own, or are most items of a list.

    A list with a mistyped item is still a list, so that the error names that item.
    """
    text = _without_dots(text)
    rows = map(_entries, text.splitlines())
    if sum(len(row) for row in rows if all(map(_NUMBER.fullmatch, row))) >= FEWEST_VALUES:
        return True
    items = split_outside_brackets(text)
    with suppress(sa.InputError):
        items = [x for _, row in printed_rows(text) or [] for x in row] or items
    numbers = sum(bool(_NUMBER.fullmatch(x.strip())) for x in items)
    return numbers >= max(FEWEST_VALUES, len(items) / 2) and not any("=" in x for x in items)


def _without_dots(text: str) -> str:
    return re.sub(r"[,;\s](\.\.\.|[…⋯]|\\[lc]?dots)\s*(?=[\])}]?$)", "", text).rstrip(", ")


def _of_list(command: str, text: str, fields: Fields) -> tuple[Shown, list[str], list[str]]:
    """Treat pasted numbers as a file. To expand them is to guess their recurrence, or to fit."""
    if command not in ("expand", "sum"):
        raise Refused(
            f"error: {command} needs the term as a formula in n, such as (-1)^n/(n+1). "
            "For a list of numbers, choose sum or expand."
        )
    if command == "expand" and (fields.pop("of", "term") != "term" or fields.keys() - {*INTEGERS}):
        raise Refused(
            "error: Of a list of numbers, only the term can be expanded, and it has no index "
            "letter, parameters or assumptions. Clear those fields, or give a formula."
        )
    if "index" in fields:
        raise Refused("error: A list of numbers has no index letter. Clear that field.")
    text = _without_dots(text)
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        Path(FILE).write_text(text, encoding="utf-8")
        if command == "expand":
            return _growth(text, fields)
        fields.pop("start", None)  # the sum of a list does not depend on how it is numbered
        result, notes = _run("sum", fields, "--file", FILE)
        call = _call("sa.nsum", "values", fields, "digits", "atol")
        return result, notes, [*_values(text), f"print({call})"]


def _growth(text: str, fields: Fields) -> tuple[Shown, list[str], list[str]]:
    try:
        result, notes = _run("guess", fields, "--file", FILE)
    except Refused as refusal:
        if not isinstance(refusal.__cause__, sa.SymaccelError):  # a fault must not be hidden
            raise
        result, notes = _run("fit", fields, "--file", FILE)
        notes.append("No exact recurrence was found for these values, so their growth was fitted.")
        program = [f"print({_call('sa.fit', 'values', fields, 'start', 'terms')})"]
    else:
        program = [f"found = {_call('sa.guess', 'values', fields, 'start')}", "print(found)"]
        if isinstance(result, ExpandedGuess) and result.expansion is not None:
            program.append(f"print({_call('sa.expand', 'found', fields, 'terms')})")
    return result, notes, [*_values(text), *program]


def _values(text: str) -> list[str]:
    """Write the lines that read the list: in place if it is a plain one, or else as a file."""
    entries = _entries(text)
    with suppress(sa.SymaccelError):
        if sa.Series.from_terms(entries) == sa.Series.from_file(FILE):
            return [f"values = sa.Series.from_terms({_literal(' '.join(entries))}.split())"]
    return [
        f'with open("{FILE}", "w", encoding="utf-8") as file:',
        f"    file.write({_literal(text)})",
        f'values = sa.Series.from_file("{FILE}")',
    ]


def _described(blocks: list[Block]) -> list[dict[str, object]]:
    """Describe the blocks. Proved bounds stay together, so that their digits can be compared."""
    found: list[dict[str, object]] = []
    for are_bounds, run in groupby(blocks, lambda x: isinstance(x, str) and bool(_BOUND.match(x))):
        lines = list(run)
        found += [{"bounds": lines}] if are_bounds else map(_block, lines)
    return found


def _block(block: Block) -> dict[str, object]:
    if isinstance(block, Math):
        return {"formula": {"text": block.text, "tex": broken(block.latex)}}
    if isinstance(block, Grid):
        rows = [[_pieces(cell) for cell in row] for row in (block.header, *block.rows)]
        return {"table": rows, "prose": block.prose}
    if isinstance(block, Titled):
        return {"title": _pieces(block.title), "line": _pieces(block.text)}
    cells = block if isinstance(block, tuple) else (block,)
    return {"line": [piece for cell in cells for piece in _pieces(cell)]}


def _pieces(cell: Cell) -> list[dict[str, str]]:
    """Split a cell into words, superscripts and formulas."""
    if isinstance(cell, Math):
        return [{"text": cell.text, "tex": cell.latex}]
    if isinstance(cell, Sentence):
        return [piece for part in cell.cells for piece in _pieces(part)]
    pieces, at = [], 0
    for power in RAISED_BRACKET.finditer(cell):
        pieces += [{"text": cell[at : power.start()] + power[1]}, {"sup": superscript(power)}]
        at = power.end()
    return [*pieces, {"text": cell[at:]}]
