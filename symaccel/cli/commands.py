"""The commands."""

import sys
from importlib.metadata import version
from typing import Annotated

import typer
from typer import Option

from symaccel._limits import whole
from symaccel.behaviour import expand
from symaccel.cli.options import (
    FileOptions,
    MethodOptions,
    Plot,
    TermOptions,
    Terms,
    order_option,
    with_groups,
)
from symaccel.cli.output import Format, canvas, save, write
from symaccel.errors import InputError
from symaccel.methods.scheme import Scheme
from symaccel.paper.audit import audit
from symaccel.reading.expressions import as_read
from symaccel.series.series import formula_of, source_of
from symaccel.sums.enclose import enclose
from symaccel.sums.nsum import DEFAULT_DIGITS, noted, nsum, value_of
from symaccel.symbolic.derive import derive, request
from symaccel.theorems.prove import prove
from symaccel.theorems.verify import verify
from symaccel.transform import Transform, compare

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _version(asked: bool) -> None:
    if asked:
        write(f"symaccel {version('symaccel')}", sys.stdout)
        raise typer.Exit


@app.callback()
def options(
    _: Annotated[bool, Option("--version", callback=_version, help="Show the version.")] = False,
) -> None:
    """Series acceleration, analysed symbolically. Try: symaccel derive "(-1)^n/(n+1)" -k 2"""


@app.command("expand")
@with_groups
def expand_command(
    formula: TermOptions,
    output: Format,
    terms: Terms = 4,
    of: Annotated[str, Option(help="What to expand.", metavar="term|tail|partial_sum")] = "term",
    plot: Plot = None,
) -> None:
    """The asymptotic expansion of a term, a tail or a partial sum."""
    ax, found = canvas(plot), expand(formula.series(), terms, of)
    output.show(found)
    if plot:
        save(found.plot(ax), plot)


@app.command("derive")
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
    series, chosen, ax = formula.series(), methods.all(), canvas(plot)
    source, schemes = formula_of(source_of(series)), [Scheme(m) for m in chosen]
    output.show(derive(source, [m.fitted(source) for m in schemes], *request(k, terms, of)))
    if plot and ax:
        for method in chosen:
            Transform(series, method).plot(k, ax)
        save(ax, plot)


@app.command("verify")
@with_groups
def verify_command(
    formula: TermOptions,
    methods: MethodOptions,
    output: Format,
    k: Annotated[int, order_option("Check the orders 1 to k.")] = 4,
) -> None:
    """Theorems 1 and 2 on a series, or with no term, for all k."""
    method = methods.one()
    if formula.has_formula or formula.settings:
        output.show(verify(formula.series(), method, k))
    else:
        output.show(prove(method if methods.given else None))


@app.command("sum")
@with_groups
def sum_command(
    formula: TermOptions,
    data: FileOptions,
    methods: MethodOptions,
    output: Format,
    digits: Annotated[
        int | None, Option("--digits", "-d", help="By default 30, or all that a file carries.")
    ] = None,
    proved: Annotated[bool, Option("--prove", help="Give proved bounds, with the proof.")] = False,
) -> None:
    """The sum, to the digits asked for, or the reason why not."""
    automatic = not methods.given or methods == MethodOptions(["auto"])
    if data.file is None and (expr := formula.around_sums()) is not None:
        if not automatic:
            raise InputError("--method goes with one series, not with an expression around sums.")
        asked = None if digits is None else whole(digits, "digits", 1, "digits")
        output.show(noted(value_of(expr, asked, proved), as_read(formula.term)))
        return
    series = data.series(formula)
    if proved and not (automatic or methods == MethodOptions(["W"])):
        raise InputError("--prove chooses its own method, or takes W. Leave out any other.")
    if proved:
        method = "auto" if automatic else "W"
        output.show(enclose(series, DEFAULT_DIGITS if digits is None else digits, method=method))
    else:
        found = nsum(series, digits, "auto" if automatic else methods.one())
        output.show(noted(found, as_read(formula.term)))
    if data.file is not None and output.is_text:
        write(str(series), sys.stdout)  # so that a misread file shows


@app.command("compare")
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
) -> None:
    """The right digits that each method gives at each order."""
    if (heat_map and not plot) or (csv and not output.is_text):
        raise InputError(
            "--heat-map goes with --plot FILE, and --csv with neither --json nor --latex."
        )
    series = data.series(formula)
    chosen, ax = methods.all("S" if heat_map else "S,L,W"), canvas(plot)
    found = compare(series, chosen, whole(k, "k", 0, "order"), reference)
    if csv:
        write(found.to_csv().rstrip("\n"), sys.stdout)
    else:
        output.show(found)
    if plot and heat_map:
        table = Transform(series, methods.one()).table(k, found.reference_digits)
        save(table.plot(ax, reference), plot)
    elif plot:
        save(found.plot(ax), plot)


@app.command("paper")
@with_groups
def paper_command(output: Format) -> None:
    """Recompute the paper, claim by claim."""
    output.show(audit())
