"""A list as another program prints it: in brackets, with wrapped entries, over several lines."""

import re

from symaccel.errors import InputError

Row = tuple[int, list[str]]  # the line number and the cells
# What stands before a list: a name, or the label of an output in PARI, Mathematica or Maxima.
_LABEL = r"\s*(?:[\w%\[\]]+\s*:?=\s*|Out\[\d+\]:\s*|\(%o\d+\)\s*)?"
_OPENING = re.compile(
    _LABEL + r"((?:np\.|numpy\.)?(?:array|List)\(\s*)?([{\[(])(?=\s*(?:[-+−(.0-9{\]}']|[\w.]+\())"
)
_MATRIX = re.compile(r"(\s*)Matrix\(\[(.*)\]\)\s*", re.DOTALL)
_MATRIX_ROW = re.compile(_LABEL + r"[\[⎡⎢⎣]([^][,;]*)[]⎤⎥⎦]\s*")
_GAP = re.compile(r"(?<![-+\s])\s+(?![-+]?\s)")  # but not within a complex number
_CLOSING = {"{": "}", "[": "]", "(": ")"}
_FRACTION = re.compile(r"(?:Fraction|Rational|fmpq|mpq)\(\s*(-?\d+)\s*,\s*(\d+)\s*\)")
_WRAPPER = re.compile(
    r"(?:np\.\w+|(?:mp\.)?mpf|Decimal|Float|Integer|Fraction|fmpz)\('?([^(),']*)'?\)"
)
_COLUMNS = re.compile(r"\s*Columns? \d+( (through|and) \d+)?:?\s*")  # as MATLAB wraps a row
_R_ROW = re.compile(r"\s*\[\d+\](?=\s+\S)")


def _same_lines(match: re.Match[str], text: str) -> str:
    return text + "\n" * match[0].count("\n")


def _unwrapped(body: str) -> str:
    """With the numbers written plainly. Every line stays where it was."""
    body = _FRACTION.sub(lambda m: _same_lines(m, f"{m[1]}/{m[2]}"), body)
    body = _WRAPPER.sub(r"\1", body).replace("'", "").replace("//", "/")
    # PARI puts a space before an exponent, and Maxima writes b for its e.
    return re.sub(r"(?<=[\d.]) E(?=[-+]?\d)|(?<=\d)b(?=[-+]?\d)", "E", body)


def _separator(body: str) -> str:
    """A pattern for what stands between two entries."""
    if body.lstrip().startswith("{"):
        return r"(?<=\})\s*?,"
    for mark in ",;":
        if mark in body:
            return mark
    return r"(?<=[\d.j])(?<!\s[-+])(?=\s+[-+]?\.?\d)"  # a space, but not within a complex number


def _items(body: str, line: int) -> list[Row]:
    nested = body.lstrip().startswith("{")
    rows = []
    for item in re.split(_separator(body), body.rstrip().removesuffix(",")):
        at = line + item[: len(item) - len(item.lstrip())].count("\n")
        joined = re.sub(r"\\\n\s*", "", item).strip()  # Mathematica breaks long numbers so
        if "..." in joined or "…" in joined or "<<" in joined:
            raise InputError(f"The list leaves out some entries at line {at}. Print it whole.")
        rows.append((at, joined.strip("{}").split(",") if nested else [joined]))
        line += item.count("\n")
    return rows


def _matrix_rows(lines: list[str]) -> list[Row] | None:
    """For a matrix that is drawn with brackets around each line, as PARI and SymPy do."""
    filled = [(at, x) for at, x in enumerate(lines, 1) if not re.fullmatch(_LABEL, x)]
    found = [(at, match[1]) for at, x in filled if (match := _MATRIX_ROW.fullmatch(x))]
    if len(found) < max(len(filled), 2):
        return None
    for at, row in found:
        if re.search("─|--", row):
            raise InputError(
                f"A fraction takes several lines, at line {at}. Print the entries as a list."
            )
    return [(at, _GAP.split(_unwrapped(row).strip())) for at, row in found if row.strip()]


def printed_rows(text: str) -> list[Row] | None:
    """For text without comments. None if it is no such list."""
    if matrix := _MATRIX.fullmatch(text):  # a single row or column
        text = re.sub(r"[][]", "", matrix[2])
        if re.search(r"\],", matrix[2]) and re.search(r"[^]],", _unwrapped(matrix[2])):
            raise InputError("The matrix has several rows and columns. Print one of them.")
        text = f"{matrix[1]}[{text}]"
    lines = text.rstrip().split("\n")
    filled = [line.strip() for line in lines if line.strip()]
    if drawn := _matrix_rows(lines):
        return drawn
    if filled and all(map(_R_ROW.match, filled)):
        return _items("\n".join(_R_ROW.sub("", line, count=1) for line in lines), 1)
    if any(map(_COLUMNS.fullmatch, filled[:2])):
        numbers = ("" if _COLUMNS.fullmatch(x) or x.rstrip().endswith("=") else x for x in lines)
        return _items("\n".join(numbers), 1)
    opening = _OPENING.match(text)
    # A column of complex numbers or fractions in round brackets is no list.
    if (
        opening
        and opening[2] == "("
        and not re.fullmatch(r"[^()]*,[^()]*\)\W*", _unwrapped(text[opening.end() :]))
    ):
        opening = None
    if opening is None:
        wraps = (
            filled[1:]
            and all(x.endswith(",") for x in filled[:-1])
            and not filled[-1].endswith(",")
        )
        plain = wraps and all(re.match(r"[-+−]?\.?\d", line) for line in filled)
        return _items(_unwrapped(text), 1) if plain else None
    body = text[opening.end() :].rstrip(";:~$' \t\n")
    if opening[1]:
        body = re.sub(r"(,\s*(dtype|shape)=[^\]]*)?\)$", "", body).rstrip()
    if not body.endswith(_CLOSING[opening[2]]):
        raise InputError(f"The list is not closed at line {len(lines)}: the file may be cut short.")
    return _items(_unwrapped(body[:-1]), 1 + opening[0].count("\n")) if body[:-1].strip() else []
