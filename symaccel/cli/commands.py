"""The five commands."""

import sys
from importlib.metadata import version
from typing import Annotated, Any

import typer
from typer import Option

from symaccel._limits import whole
from symaccel.cli.output import canvas, save, show, write
from symaccel.errors import InputError
from symaccel.methods import split_outside_brackets
from symaccel.methods.base import Method
from symaccel.methods.nowak import Nowak
from symaccel.numeric.compare import compare, methods_of
from symaccel.numeric.enclose import enclose
from symaccel.numeric.nsum import DEFAULT_DIGITS, nsum
from symaccel.paper.audit import audit
from symaccel.series.series import Series, formula_of
from symaccel.symbolic.closed import averaging
from symaccel.symbolic.derive import derive, request
from symaccel.symbolic.prove import prove
from symaccel.symbolic.verify import verify
from symaccel.transform import Transform

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)

Term = Annotated[
    str | None,
    typer.Argument(
        help='The whole term, sign included, such as "(-1)^n/(n+1)".', show_default=False
    ),
]
Alpha = Annotated[bool, Option("--alpha", help="The formula is alpha: sum (-1)^n times it.")]
Start = Annotated[int, Option(help="The first index.")]
Index = Annotated[str | None, Option(help="The letter that is the index, if that is unclear.")]
Set = Annotated[
    list[str] | None, Option("--set", metavar="NAME=VALUE", help="A parameter's value. Repeatable.")
]
Methods = Annotated[
    list[str] | None,
    Option(
        "--method", "-m", help='S, L, W, aitken, sidi, wynn or cohen; also L-u, "W(b=2)", "S(r=2)".'
    ),
]
Phi = Annotated[str | None, Option(help="Your own phi, a formula in n and k.")]
File = Annotated[str | None, Option(help="A file of terms, in place of a formula; - for stdin.")]
Column = Annotated[str | None, Option(help="The file's column: a name, or a position from 1.")]
At = Annotated[
    str | None, Option(help="The values are coefficients of a power series at this point.")
]
Sums = Annotated[bool, Option("--partial-sums", help="The values are partial sums.")]
Plot = Annotated[str | None, Option(metavar="FILE", help="Also save a picture (png, pdf or svg).")]
Json = Annotated[bool, Option("--json", help="Print JSON.")]
Latex = Annotated[bool, Option("--latex", help="Print LaTeX.")]


def _version(asked: bool) -> None:
    if asked:
        write(f"symaccel {version('symaccel')}", sys.stdout)
        raise typer.Exit


@app.callback()
def options(
    _: Annotated[bool, Option("--version", callback=_version, help="Show the version.")] = False,
) -> None:
    """Series acceleration, analysed symbolically. Try: symaccel derive "(-1)^n/(n+1)" -k 2"""


def _with_values(series: Series, settings: list[str] | None) -> Series:
    values = {}
    for setting in (part for text in settings or [] for part in split_outside_brackets(text)):
        name, equals, value = setting.partition("=")
        if not equals:
            hint = " A decimal comma is not read: write a point." * setting.isdigit()
            raise InputError(f"--set takes NAME=VALUE, such as x=1/2, not {setting!r}.{hint}")
        values[name.strip()] = value
    return series.subs(values) if values else series


def _formula(term: str | None, alpha: bool, start: int, index: str | None) -> Series:
    if term is None:
        raise InputError('Give the term of the series, such as "(-1)^n/(n+1)".')
    return (Series.alternating if alpha else Series)(term.removeprefix(" "), start, index)


def _either(
    formula: tuple[str | None, bool, int, str | None], file: str | None, *reading: Any
) -> Series:
    """The series from the formula and its options, or from the file and its options."""
    if file is None:
        if any(reading):
            raise InputError("--column, --at and --partial-sums go with --file.")
        return _formula(*formula)
    if any(formula):
        raise InputError("With --file, leave out the term, --alpha, --start and --index.")
    return Series.from_file(file, *reading)


def _methods(names: list[str] | None, phi: str | None, default: str) -> list[Method]:
    named = methods_of(",".join(names or [default])) if names or phi is None else []
    return named + ([] if phi is None else [Nowak(phi)])


def _one(methods: list[Any]) -> Any:
    if len(methods) > 1:
        raise InputError(
            "This takes one method. To set several side by side, use derive or compare."
        )
    return methods[0]


@app.command("derive")
def derive_command(
    term: Term = None,
    k: Annotated[int, Option("-k", "--order", help="The order of the transformation.")] = 2,
    terms: Annotated[int, Option(help="How many non-zero terms to expand.")] = 4,
    of: Annotated[str, Option(help="Expand D, or the true error.", metavar="D|error")] = "D",
    method: Methods = None,
    phi: Phi = None,
    alpha: Alpha = False,
    start: Start = 0,
    index: Index = None,
    settings: Set = None,
    plot: Plot = None,
    as_json: Json = False,
    latex: Latex = False,
) -> None:
    """The closed form of D and its expansion."""
    series = _with_values(_formula(term, alpha, start, index), settings)
    methods, ax = _methods(method, phi, "S"), canvas(plot)
    found = derive(
        formula_of(series._source), list(map(averaging, methods)), *request(k, terms, of)
    )
    show(found, as_json, latex)
    if plot:
        for each in methods:
            Transform(series, each).plot(k, ax)
        save(ax, plot)


@app.command("verify")
def verify_command(
    term: Term = None,
    k: Annotated[int, Option("-k", "--order", help="Check the orders 1 to k.")] = 4,
    method: Methods = None,
    phi: Phi = None,
    alpha: Alpha = False,
    start: Start = 0,
    index: Index = None,
    settings: Set = None,
    as_json: Json = False,
    latex: Latex = False,
) -> None:
    """Theorems 1 and 2 on a series, or with no term, for all k."""
    chosen = _one(_methods(method, phi, "S"))
    if term is None and not (alpha or start or index or settings):
        show(prove(chosen if method or phi else None), as_json, latex)
    else:
        series = _with_values(_formula(term, alpha, start, index), settings)
        show(verify(series, chosen, k), as_json, latex)


@app.command("sum")
def sum_command(
    term: Term = None,
    digits: Annotated[
        int | None, Option("--digits", "-d", help="By default 30, or all that a file carries.")
    ] = None,
    proved: Annotated[bool, Option("--prove", help="Give proved bounds, with the proof.")] = False,
    method: Methods = None,
    phi: Phi = None,
    alpha: Alpha = False,
    start: Start = 0,
    index: Index = None,
    settings: Set = None,
    file: File = None,
    column: Column = None,
    at: At = None,
    partial_sums: Sums = False,
    as_json: Json = False,
    latex: Latex = False,
) -> None:
    """The sum, to the digits asked for, or the reason why not."""
    series = _with_values(
        _either((term, alpha, start, index), file, column, at, partial_sums), settings
    )
    automatic = phi is None and method in (None, [], ["auto"])
    if proved and not automatic:
        raise InputError("--prove chooses its own method. Leave out --method and --phi.")
    if proved:
        show(enclose(series, DEFAULT_DIGITS if digits is None else digits), as_json, latex)
    else:
        show(
            nsum(series, digits, "auto" if automatic else _one(_methods(method, phi, ""))),
            as_json,
            latex,
        )
    if file is not None and not (as_json or latex):
        write(str(series), sys.stdout)  # so that a misread file shows


@app.command("compare")
def compare_command(
    term: Term = None,
    k: Annotated[int, Option("-k", "--order", help="The last order.")] = 15,
    method: Methods = None,
    phi: Phi = None,
    reference: Annotated[
        str | None, Option(help="The sum, if you know it: digits or a formula.")
    ] = None,
    alpha: Alpha = False,
    start: Start = 0,
    index: Index = None,
    settings: Set = None,
    file: File = None,
    column: Column = None,
    at: At = None,
    partial_sums: Sums = False,
    plot: Plot = None,
    heat_map: Annotated[
        bool, Option("--heat-map", help="Plot one method's whole (n, k) table.")
    ] = False,
    csv: Annotated[bool, Option("--csv", help="Print CSV.")] = False,
    as_json: Json = False,
    latex: Latex = False,
) -> None:
    """The right digits that each method gives at each order."""
    if heat_map and not plot or csv and (as_json or latex):
        raise InputError(
            "--heat-map goes with --plot FILE, and --csv with neither --json nor --latex."
        )
    series = _with_values(
        _either((term, alpha, start, index), file, column, at, partial_sums), settings
    )
    methods, ax = _methods(method, phi, "S" if heat_map else "S,L,W"), canvas(plot)
    found = compare(series, methods, whole(k, "k", 0, "order"), reference)
    if csv:
        write(found.to_csv().rstrip("\n"), sys.stdout)
    else:
        show(found, as_json, latex)
    if plot and heat_map:
        save(
            Transform(series, _one(methods)).table(k, found.reference_digits).plot(ax, reference),
            plot,
        )
    elif plot:
        save(found.plot(ax), plot)


@app.command("paper")
def paper_command(as_json: Json = False, latex: Latex = False) -> None:
    """Recompute the paper, claim by claim."""
    show(audit(), as_json, latex)
