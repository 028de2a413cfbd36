"""Cuts the lines of a file into a header and rows of cells."""

import csv
import json
import re
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from symaccel._advice import advice
from symaccel.errors import InputError
from symaccel.reading.cells import read_cell
from symaccel.reading.grammar import parse
from symaccel.reading.printed import Row, printed_rows

INDEX_NAMES = {"n", "k", "i", "j", "m", "index", "idx", "order", "power", "degree", "no", "#"}
# A lone - or "" is not blank: it stands for a missing value.
_BLANK = re.compile(r"""[\s,;|]*|[\s"]*[,;\t][\s",;]*|[\s|:+=-]*[-=]{3}[\s|:+=-]*|sep=.?""")
_THOUSANDS = re.compile(r"[-+−]?[1-9][0-9]{0,2}(,[0-9]{3})+")
# A spreadsheet's error, such as #N/A, stands for a value: it must not pass for a comment.
_FAULT = r"#(?:DIV/0!|N/A|NAME\?|[A-ZÄÖÜ]{3,7}!|NV\b)"
_MISSING = re.compile(rf"[-+]?(nan|inf|infinity|n/?a|null|none|\?+)|{_FAULT}", re.IGNORECASE)
_COMMENT = re.compile(rf"(?:^|\s)(?:(?!{_FAULT})#|//|%(?!\d+\s*=)|!|```).*|\(\*.*?\*\)")
_MARK = re.compile(r"[#/%!`*]")  # no comment is without one
_PANDAS_FOOTER = re.compile(r"(Name: .*|Length: .*)?dtype: \w+$")
LAST_LINES = 20  # enough that a footnote among them does not decide the separator


@dataclass(frozen=True)
class Sheet:
    header: list[str]
    rows: list[Row]


def sheet_of(lines: list[str], column: int | str | None) -> Sheet:
    """`column` chooses among the lists of a JSON object."""
    for i, line in enumerate(lines[:LAST_LINES], 1):
        if re.fullmatch(r"\s*1\.0e[-+]\d+ \*\s*", line):
            raise InputError(
                f"Line {i} is MATLAB's scale for all the values. Print them after 'format long e'."
            )
    return _listed(lines, column) or _tabular(lines)


def _uncommented(line: str) -> str:
    return _COMMENT.sub("", line) if _MARK.search(line) else line


def _listed(lines: list[str], column: int | str | None) -> Sheet | None:
    """A JSON document, or a list as another program prints it."""
    text = "\n".join(line if _uncommented(line).strip() else "" for line in lines)
    if re.match(r'\s*(\{\s*"|\[\s*[\[{"])', text):
        try:
            return _from_json(
                json.loads(text, parse_float=str, parse_int=str, parse_constant=str), column
            )
        except json.JSONDecodeError as error:
            raise InputError(f"The JSON is broken at line {error.lineno}: {error.msg}.") from None
        except RecursionError:
            raise InputError("The JSON is nested too deeply to be a list of numbers.") from None
    text = re.sub(r"(?s)\(\*.*?\*\)", lambda m: "\n" * m[0].count("\n"), "\n".join(lines))
    text = "\n".join(_uncommented(line) for line in text.split("\n"))
    rows = printed_rows(text)
    return None if rows is None else Sheet([], rows)


def _from_json(document: dict[str, Any] | list[Any], column: int | str | None) -> Sheet:
    """JSON has no lines of its own, so its entries are numbered instead, as negative lines."""
    header: list[str] = []
    if isinstance(document, dict):
        lists = {key: value for key, value in document.items() if isinstance(value, list)}
        if not lists:
            document = [list(pair) for pair in document.items()]
        elif len(lists) == 1 and any(
            isinstance(x, dict | list) for x in next(iter(lists.values()))
        ):
            (document,) = lists.values()
        elif len({len(value) for value in lists.values()}) == 1:
            header, document = list(lists), [list(row) for row in zip(*lists.values(), strict=True)]
        elif column in lists:
            header, document = [str(column)], lists[column]
        else:
            raise InputError(
                f"The JSON has several lists: {', '.join(lists)}."
                + advice("choose one with `column=…`")
            )
    if document and all(isinstance(entry, dict) for entry in document):
        header = list(document[0])
        document = [[entry.get(key, "") for key in header] for entry in document]
    entries = (entry if isinstance(entry, list) else [entry] for entry in document)
    return Sheet(header, [(-i, list(map(str, cells))) for i, cells in enumerate(entries, 1)])


def _split(line: str, separator: str) -> list[str]:
    if separator == " ":
        return [cell.strip('"') for cell in re.sub(r"\s*/\s*", "/", line).split()]
    if '"' not in line:
        cells = line.split(separator)
    elif len(line) < csv.field_size_limit():
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    else:
        cells = [cell.strip().strip('"') for cell in line.split(separator)]
    return [cell.strip() for cell in cells]


def _separator(lines: list[str]) -> str:
    """Judged from the last lines, which are sure to be data. A comma may be a decimal one."""
    sample = [re.sub(r'"[^"]*"', "0", line).strip(" ") for line in lines]
    sample = [line for line in sample if re.match(r"[\s;,|]*[-+−(]?\.?[0-9]", line)] or sample
    half = len(sample) / 2
    for separator in ("\t", ";", "|"):
        if sum(separator in line.strip() for line in sample) > half:
            return separator
    if sum(bool(re.fullmatch(r"[^,\s]+\s+[^,\s]+,[0-9]\S*", line)) for line in sample) > half:
        return " "
    if sum("," in line for line in sample) >= half:
        return ","
    return "," if all(read_cell(line) for line in sample) else " "


def _tabular(lines: list[str]) -> Sheet:
    def line(number: int) -> str:
        return _uncommented(lines[number - 1])

    kept = [i for i in range(1, len(lines) + 1) if not _BLANK.fullmatch(line(i).strip())]
    if kept and _PANDAS_FOOTER.match(line(kept[-1])):
        kept.pop()
    if not kept:
        return Sheet([], [])
    separator = _separator(list(map(line, kept[-LAST_LINES:])))
    header, rows, width = _headed([(i, _split(line(i), separator)) for i in kept], lines, separator)
    doubtful = separator == "," and width == 2 and _may_be_decimal_commas(rows)
    return _with_numbers(header, rows, doubtful)


def _headed(rows: list[Row], lines: list[str], separator: str) -> tuple[list[str], list[Row], int]:
    """The header if there is one, the rows of data filled up to one width, and that width."""
    width = Counter(len(_trimmed(cells)) for _, cells in rows[::-1]).most_common(1)[0][0]
    first = next((j for j, (_, cells) in enumerate(rows) if _is_data(cells, width)), len(rows))
    header, rows = rows[first - 1][1] if first else [], rows[first:]
    if rows and not first:  # a header may be written as a comment
        above = [line.strip("#%!/ ") for line in lines[: rows[0][0] - 1] if line.strip()]
        header = _split(above[-1], separator) if above else []
    if first and width == 1 and len(_trimmed(header)) == 2 and header[0].lower() in INDEX_NAMES:
        width = 2  # the column of values is empty
    if first and len(_trimmed(header)) == max((len(c) for _, c in rows), default=0) > width:
        width = len(_trimmed(header))  # a last column that is mostly empty
    header = header if len(_trimmed(header)) == width else []
    for _, cells in rows:
        if len(cells) != width:
            cells[:] = _trimmed(cells) + [""] * (width - len(_trimmed(cells)))
    return header[:width], rows, width


def _with_numbers(header: list[str], rows: list[Row], doubtful: bool) -> Sheet:
    """With decimal points. If `doubtful`, the commas between two columns may be decimal commas."""
    if doubtful and any(c[0] in ("-0", "−0") or re.match(r"0\d", c[1]) for _, c in rows):
        return Sheet([], [(i, [".".join(filter(None, cells))]) for i, cells in rows])
    rows = _with_points(rows)
    if doubtful and not header and not _evenly_spaced([cells[0] for _, cells in rows]):
        raise InputError(
            f"From line {rows[0][0]}, the commas may be decimal commas or may part two columns. "
            "Write decimal points, or add a header line that names both columns."
        )
    if len(rows) == 1 and not header:
        return Sheet([], [(rows[0][0], [cell]) for cell in rows[0][1]])
    return Sheet(header, rows)


def _trimmed(cells: list[str]) -> list[str]:
    if cells[-1:] != [""]:
        return cells
    return cells[: max((j + 1 for j, cell in enumerate(cells) if cell), default=0)]


def _is_data(cells: list[str], width: int) -> bool:
    """Whether a row is meant as data. One that is and has a slip must not pass for a title."""
    filled = [cell for cell in cells if cell]
    numeric = [re.match(r"[-+−–(]*\.?[0-9]", c) or _MISSING.fullmatch(c) for c in filled]
    wordy = sum(len(re.findall(r"[^\W\d]{3,}", c)) for c in filled if not _MISSING.fullmatch(c))
    if re.fullmatch(r"\d{4}-\d\d-\d\d[\d:T ]*", " ".join(filled)) or cells == ["", "0"]:
        return False  # a date, or the header that pandas gives a column with no name
    if any("=" in cell for cell in filled):  # g = 0.2
        return False
    if width == 1 and len(filled) == 1:
        return not _is_label(filled[0])
    if len(filled) != width and wordy:
        # A row of data with a note after it starts with numbers alone.
        noted = len(filled) > width and all(map(read_cell, filled[:width]))
        return noted and (width > 1 or len(filled) == 2 or not filled[0].isdigit())
    return any(numeric) and (
        bool(numeric[0]) or any(read_cell(c.replace(",", ".")) for c in filled[1:])
    )


def _is_label(text: str) -> bool:
    """Whether a line above a single column names it, and is not a value gone wrong."""
    noted = r"[-+−~≈\s]*(\d*[./]\d.*|\d+\s+\S+)"
    if _MISSING.fullmatch(text) or re.fullmatch(noted, text) or read_cell(text):
        return False
    with suppress(InputError):
        if text.isascii() and len(text) > 1 and parse(text).is_number:  # Pi/4
            return False
    letters = len(re.findall(r"[^\W\d_]", text))
    return letters > 2 or (letters > 0 and not re.search(r"^\W*\d|\.\d", text))


def _with_points(rows: list[Row]) -> list[Row]:
    """Decimal commas made points. Beside decimal points, a comma groups thousands: unreadable."""
    if any(
        "." in cell and "," not in cell and read_cell(cell) for _, cells in rows for cell in cells
    ):
        return rows
    commas = [(i, cell) for i, cells in rows for cell in cells if re.search(r"\d,\d", cell)]
    if commas and all(_THOUSANDS.fullmatch(cell) for _, cell in commas):
        raise InputError(
            f"At line {commas[0][0]}, the comma in {commas[0][1]} may be a decimal comma or may "
            "group thousands. Write a decimal point, or leave the comma out."
        )
    return [(i, [cell.replace(",", ".") for cell in cells]) for i, cells in rows]


def _may_be_decimal_commas(rows: list[Row]) -> bool:
    tails = all(re.fullmatch(r"([0-9]+([eE][-+]?[0-9]+)?)?", cells[-1]) for _, cells in rows)
    heads = [cells[0] for _, cells in rows]
    return tails and all(re.fullmatch(r"[-−]?[0-9]+", h) for h in heads) and counts(heads) is None


def _evenly_spaced(integers: list[str]) -> bool:
    """Whether they rise in one step, and are too many to do so by chance."""
    values = [found[0] for found in map(read_cell, integers) if found]
    steps = {b - a for a, b in zip(values, values[1:], strict=False)}
    return len(values) > 3 and len(steps) == 1 and min(steps) > 0


def counts(cells: list[str]) -> list[int] | None:
    """The cells as integers, if they mostly count in even steps, as an index does."""
    if not all(
        re.fullmatch(r"-?[0-9]{1,9}(\.0*)?|[0-9]\.[0-9]+[eE]\+0[0-9]", cell) for cell in cells
    ):
        return None
    values = [int(cell) if cell.isdigit() else (read_cell(cell) or (0, 0))[0] for cell in cells]
    gaps = [b - a for a, b in zip(values, values[1:], strict=False)]
    steps = max(map(gaps.count, (1, -1, 2, 3, 4) if len(gaps) > 3 else (1,)))
    whole = all(value == int(value) for value in values)
    return list(map(int, values)) if whole and 2 * steps >= len(values) - 1 else None
