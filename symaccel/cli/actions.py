"""What each command does."""

import sys
from functools import partial

from symaccel._limits import as_integer
from symaccel.api.enclose import enclose
from symaccel.api.expand import expand
from symaccel.api.fit import fit
from symaccel.api.guess import guess_and_expand
from symaccel.api.limits import nlimit
from symaccel.api.nsum import noted, nsum, value_of
from symaccel.api.reference import digits_at_start
from symaccel.api.transform import Transform, compare
from symaccel.cli.inputs import (
    all_methods,
    any_series,
    one_method,
    sequence_file,
    sequence_formula,
    term_around_sums,
    term_series,
    term_to_expand,
)
from symaccel.cli.options import FileOptions, Format, MethodOptions, SequenceOptions, TermOptions
from symaccel.cli.output import canvas, save, show, write
from symaccel.display.formulas import brief
from symaccel.errors import InputError, SymaccelError, UnsupportedError
from symaccel.methods.names import split_outside_brackets
from symaccel.methods.scheme import Scheme
from symaccel.paper.audit import audit
from symaccel.reading.expressions import as_read
from symaccel.reading.files import read_file
from symaccel.results.tolerance import DEFAULT_DIGITS, read_tolerance
from symaccel.series.data import Data
from symaccel.series.series import expandable_of, series_of, source_of
from symaccel.symbolic.derive import derive, request
from symaccel.theorems.prove import prove
from symaccel.theorems.verify import verify


def run_expand(
    formula: TermOptions,
    output: Format,
    terms: int | None,
    of: str,
    assume: list[str] | None,
    plot: str | None,
) -> None:
    ax, found = canvas(plot), expand(term_to_expand(formula), terms, of, assume=assume)
    show(output, found)
    if plot:
        save(found.plot(ax), plot)


def run_derive(
    formula: TermOptions,
    methods: MethodOptions,
    output: Format,
    k: int,
    terms: int,
    of: str,
    plot: str | None,
) -> None:
    series, chosen, ax = term_series(formula), all_methods(methods), canvas(plot)
    source, schemes = expandable_of(source_of(series)), [Scheme(m) for m in chosen]
    fitted, measure = [m.fitted(source) for m in schemes], partial(digits_at_start, source)
    show(output, derive(source, fitted, *request(k, terms, of), measure))
    if plot and ax:
        for method in chosen:
            Transform(series, method).plot(k, ax)
        save(ax, plot)


def run_verify(formula: TermOptions, methods: MethodOptions, output: Format, k: int) -> None:
    method = one_method(methods)
    if formula.has_formula or formula.settings:
        show(output, verify(term_series(formula), method, k))
    else:
        show(output, prove(method if methods.given else None))


def run_sum(
    formula: TermOptions,
    data: FileOptions,
    methods: MethodOptions,
    output: Format,
    digits: int | None,
    proved: bool,
    atol: str | None = None,
) -> None:
    automatic = not methods.given or methods == MethodOptions(["auto"])
    if data.file is None and (expr := term_around_sums(formula)) is not None:
        if not automatic:
            raise InputError("--method goes with one series, not with an expression around sums.")
        found = value_of(expr, read_tolerance(digits, atol), proved)
        show(output, noted(found, as_read(formula.term, formula.start)))
        return
    series = any_series(data, formula)
    if data.file is None and series.term.is_Rational and series.term:  # as in 1 - 1/2 + 1/3
        raise UnsupportedError(
            "The series diverges: the formula does not depend on n, so every term is "
            f"{brief(series.term)}. Write the general term, such as (-1)^n/(n+1)."
        )
    if proved and not (automatic or methods == MethodOptions(["W"])):
        raise InputError("--prove chooses its own method, or takes W. Leave out any other.")
    if proved:
        method = "auto" if automatic else "W"
        digits = DEFAULT_DIGITS if digits is None else digits
        show(output, enclose(series, digits, method=method, atol=atol))
    else:
        found = nsum(series, digits, "auto" if automatic else one_method(methods), atol=atol)
        show(output, noted(found, as_read(formula.term, formula.start)))
    if data.file is not None and output.is_text:
        write(str(series), sys.stdout)  # so that a misread file shows


def run_limit(
    sequence: SequenceOptions, output: Format, digits: int | None, atol: str | None = None
) -> None:
    if sequence.file is None:
        show(output, nlimit(sequence_formula(sequence), digits, start=sequence.start, atol=atol))
        return
    values, sizes, origin = sequence_file(sequence)
    start = sequence.start
    if start is None and sizes and all(x == i for i, x in enumerate(sizes)):  # 0 is no size
        start, sizes = 0, None
    powers = None if sequence.powers is None else split_outside_brackets(sequence.powers)
    try:
        found = nlimit(values, digits, sizes=sizes, powers=powers, start=start, atol=atol)
    except SymaccelError as error:  # a misread file may be the cause
        error.args = (f"{error}\nRead {origin}.",)
        raise
    show(output, noted(found, (f"Read {origin}.",)))


def run_compare(
    formula: TermOptions,
    data: FileOptions,
    methods: MethodOptions,
    output: Format,
    k: int,
    reference: str | None,
    plot: str | None,
    heat_map: bool,
    csv: bool,
    by: str,
) -> None:
    if (heat_map and not plot) or (csv and not output.is_text):
        raise InputError(
            "--heat-map goes with --plot FILE, and --csv with neither --json nor --latex."
        )
    series = any_series(data, formula)
    chosen, ax = all_methods(methods, "S" if heat_map else "S,L,W"), canvas(plot)
    found = compare(series, chosen, as_integer(k, "k", 0, "order"), reference, by=by)
    if csv:
        write(found.to_csv().rstrip("\n"), sys.stdout)
    else:
        show(output, found)
    if plot and heat_map:
        table = Transform(series, one_method(methods)).table(k, found.reference_digits)
        save(table.plot(ax, reference), plot)
    elif plot:
        save(found.plot(ax), plot)


def run_fit(
    file: str, column: str | None, start: int | None, terms: int, output: Format, plot: str | None
) -> None:
    series = series_of(Data.of_file(read_file(file, column, by_size=True)))
    ax, found = canvas(plot), fit(series, start, terms=terms)
    show(output, found)
    if plot:
        save(found.plot(ax), plot)


def run_guess(file: str, column: str | None, start: int | None, terms: int, output: Format) -> None:
    series = series_of(Data.of_file(read_file(file, column, by_size=True)))
    show(output, guess_and_expand(series, start, terms))


def run_paper(output: Format, in_full: bool) -> None:
    show(output, audit().in_full() if in_full else audit())
