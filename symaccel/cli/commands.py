"""The commands and their options. Each loads its work only when it runs, so help needs no SymPy."""

from typing import Annotated

import typer
from typer import Option

from symaccel import __version__
from symaccel.cli.options import (
    Atol,
    Digits,
    FileOptions,
    Format,
    MethodOptions,
    Plot,
    SequenceOptions,
    TermOptions,
    Terms,
    order_option,
    with_groups,
)


def _examples(*lines: str) -> str:
    """The end of a help page. Click leaves a paragraph as it is after \\b."""
    return "\b\nExamples:\n" + "\n".join(f"  symaccel {line}" for line in lines)


app = typer.Typer(
    epilog=_examples('derive "(-1)^n/(n+1)" -k 2', 'sum "1/n^3" --start 1'),
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _version(asked: bool) -> None:
    if asked:
        typer.echo(f"symaccel {__version__}")
        raise typer.Exit


@app.callback()
def options(
    _: Annotated[bool, Option("--version", callback=_version, help="Show the version.")] = False,
) -> None:
    """Series acceleration, analysed symbolically."""


@app.command(
    "expand",
    epilog=_examples(
        'expand "binomial(2n,n)"', 'expand "sqrt(n)" --start 1 --of partial_sum --terms 6'
    ),
)
@with_groups
def expand_command(
    formula: TermOptions,
    output: Format,
    terms: Annotated[
        int | None, Option(help="How many non-zero terms to expand.", show_default="4")
    ] = None,
    of: Annotated[str, Option(help="What to expand.", metavar="term|tail|partial_sum")] = "term",
    assume: Annotated[
        list[str] | None,
        Option(metavar="RELATION", help='What the parameters meet, such as "x > 1". Repeatable.'),
    ] = None,
    plot: Plot = None,
) -> None:
    """The asymptotic expansion of a term, a tail or a partial sum."""
    from symaccel.cli.actions import run_expand

    run_expand(formula, output, terms, of, assume, plot)


@app.command(
    "derive",
    epilog=_examples(
        'derive "(-1)^n/(n+1)" -k 2', 'derive "1/(n+1)^2" --method rho,theta -k 2 --of remainder'
    ),
)
@with_groups
def derive_command(
    formula: TermOptions,
    methods: MethodOptions,
    output: Format,
    k: Annotated[int, order_option("The order of the transformation.")] = 2,
    terms: Terms = 4,
    of: Annotated[str, Option(help="What to expand.", metavar="D|error|remainder")] = "D",
    plot: Plot = None,
) -> None:
    """The closed form of D and its expansion."""
    from symaccel.cli.actions import run_derive

    run_derive(formula, methods, output, k, terms, of, plot)


@app.command(
    "verify",
    epilog=_examples('verify "(-1)^n/(n+sqrt(n)+1)" -k 2', 'verify --phi "((n+3)/(n+1))^(k-1)"'),
)
@with_groups
def verify_command(
    formula: TermOptions,
    methods: MethodOptions,
    output: Format,
    k: Annotated[int, order_option("Check the orders 1 to k.")] = 4,
) -> None:
    """Theorems 1 and 2 on a series, or with no term, for all k."""
    from symaccel.cli.actions import run_verify

    run_verify(formula, methods, output, k)


@app.command(
    "sum",
    epilog=_examples(
        'sum "Sum[(-1)^k/(2k+1), {k, 0, Infinity}]" --digits 50',
        'sum "log(n)/n^2" --start 1 --prove',
    ),
)
@with_groups
def sum_command(
    formula: TermOptions,
    data: FileOptions,
    methods: MethodOptions,
    output: Format,
    digits: Digits = None,
    atol: Atol = None,
    proved: Annotated[bool, Option("--prove", help="Give proved bounds, with the proof.")] = False,
) -> None:
    """The sum, to the digits asked for, or the reason why not."""
    from symaccel.cli.actions import run_sum

    run_sum(formula, data, methods, output, digits, proved, atol)


@app.command(
    "limit",
    epilog=_examples('limit "n/n!^(1/n)" --digits 50', 'limit "(1 + x/n)^n" --set x=2'),
)
@with_groups
def limit_command(
    sequence: SequenceOptions, output: Format, digits: Digits = None, atol: Atol = None
) -> None:
    """The limit of a formula, or of values at growing sizes."""
    from symaccel.cli.actions import run_limit

    run_limit(sequence, output, digits, atol)


@app.command(
    "compare",
    epilog=_examples('compare "(-1)^n/(n+1)" -k 8', 'compare "(-1)^n n!" --method L,W,wynn --csv'),
)
@with_groups
def compare_command(
    formula: TermOptions,
    data: FileOptions,
    methods: MethodOptions,
    output: Format,
    k: Annotated[int, order_option("The last order.")] = 15,
    reference: Annotated[
        str | None, Option(help="The sum, if you know it: digits or a formula.")
    ] = None,
    plot: Plot = None,
    heat_map: Annotated[
        bool, Option("--heat-map", help="Plot one method's whole (n, k) table.")
    ] = False,
    csv: Annotated[bool, Option("--csv", help="Print CSV.")] = False,
    by: Annotated[
        str, Option(help="'order', or 'terms' for equally many terms, up to -k of them.")
    ] = "order",
) -> None:
    """The right digits that each method gives at each order."""
    from symaccel.cli.actions import run_compare

    run_compare(formula, data, methods, output, k, reference, plot, heat_map, csv, by)


@app.command(
    "fit",
    epilog=_examples(
        "fit --file coefficients.txt --plot fit.png", "fit --file counts.txt --start 1"
    ),
)
@with_groups
def fit_command(
    output: Format,
    file: Annotated[str, Option(help="A file of values; - for stdin.")],
    column: Annotated[
        str | None, Option(help="The file's column: a name, or a position from 1.")
    ] = None,
    start: Annotated[
        int | None, Option(help="The first index, if the file has no index column; 0 by default.")
    ] = None,
    terms: Annotated[int, Option(help="How many corrections to print.")] = 3,
    plot: Plot = None,
) -> None:
    """An estimate of how a list of values grows, with errors."""
    from symaccel.cli.actions import run_fit

    run_fit(file, column, start, terms, output, plot)


@app.command(
    "guess", epilog=_examples("guess --file counts.txt", "guess --file b005259.txt --terms 8")
)
@with_groups
def guess_command(
    output: Format,
    file: Annotated[str, Option(help="A file of integers or fractions; - for stdin.")],
    column: Annotated[
        str | None, Option(help="The file's column: a name, or a position from 1.")
    ] = None,
    start: Annotated[
        int | None, Option(help="The first index, if the file has no index column; 0 by default.")
    ] = None,
    terms: Terms = 4,
) -> None:
    """A recurrence that exact values obey, and its expansion."""
    from symaccel.cli.actions import run_guess

    run_guess(file, column, start, terms, output)


@app.command("paper", epilog=_examples("paper", "paper --all", "paper --json"))
@with_groups
def paper_command(
    output: Format,
    in_full: Annotated[bool, Option("--all", help="Also print each confirmed claim.")] = False,
) -> None:
    """Recompute the paper, and list the claims that differ."""
    from symaccel.cli.actions import run_paper

    run_paper(output, in_full)
