"""Makes series and methods of what the options say."""

from dataclasses import replace

import sympy as sp

from symaccel.cli.options import FileOptions, MethodOptions, SequenceOptions, TermOptions
from symaccel.errors import InputError
from symaccel.methods.base import Method
from symaccel.methods.custom import Custom
from symaccel.methods.names import schemes_of, split_outside_brackets
from symaccel.methods.nowak import Nowak
from symaccel.reading.expressions import around_sums, constant, sequence_index, spelled
from symaccel.reading.files import Sized, read_sequence
from symaccel.reading.ranges import with_values
from symaccel.reading.recurrences import is_recurrence
from symaccel.reading.requests import request_in
from symaccel.series.series import Series


def parameter_values(formula: TermOptions) -> dict[str, str]:
    values = {}
    for text in formula.settings or []:
        for setting in split_outside_brackets(text):
            name, equals, value = setting.partition("=")
            if not equals:
                hint = " A decimal comma is not read: write a point." if name.isdigit() else ""
                raise InputError(f"--set takes NAME=VALUE, such as x=1/2, not {name!r}.{hint}")
            values[name.strip()] = value
    return values


def _with_settings(formula: TermOptions, series: Series) -> Series:
    return series.subs(parameter_values(formula)) if formula.settings else series


def term_series(formula: TermOptions) -> Series:
    """Make the series of the formula on the command line, with its parameters set."""
    if formula.term is None:
        raise InputError('Give the term of the series, such as "(-1)^n/(n+1)".')
    make = Series.alternating if formula.alpha else Series
    return _with_settings(
        formula, make(formula.term.removeprefix(" "), formula.start, formula.index)
    )


def term_to_expand(formula: TermOptions) -> Series | str:
    """Return the formula as `expand` takes it, with its parameters set."""
    if formula.term is None or request_in(formula.term) is None:
        index = formula.index or sequence_index(formula.term, formula.start)
        return term_series(replace(formula, index=index))
    if formula.alpha or formula.start or formula.index or formula.settings:
        raise InputError("--alpha, --start, --index and --set go with the formula alone.")
    return formula.term


def term_around_sums(formula: TermOptions) -> sp.Expr | None:
    """Return the expression with its parameters set, if it is more than one series."""
    expr = (
        None if formula.index or formula.term is None else around_sums(formula.term, formula.start)
    )
    if expr is None:
        return None
    if formula.alpha or formula.start:
        raise InputError("--alpha and --start go with a term, not with an expression around sums.")
    values = {
        sp.Symbol(spelled(name)): constant(x, f"The value of {name}")
        for name, x in parameter_values(formula).items()
    }
    for unknown in values.keys() - expr.free_symbols:
        raise InputError(f"The expression has no parameter {unknown}.")
    return with_values(expr, values)


def any_series(data: FileOptions, formula: TermOptions) -> Series:
    """Make the series from the file if there is one, and otherwise from the formula."""
    if data.file is None:
        if data.column or data.at or data.partial_sums:
            raise InputError("--column, --at and --partial-sums go with --file.")
        return term_series(formula)
    if formula.has_formula:
        raise InputError("With --file, leave out the term, --alpha, --start and --index.")
    series = Series.from_file(data.file, data.column, data.at, data.partial_sums)
    return _with_settings(formula, series)


def sequence_formula(given: SequenceOptions) -> Series | sp.Expr | str:
    """Return the formula of a sequence as `nlimit` takes it, with its parameters set."""
    if given.formula is None:
        raise InputError('Give the n-th member, such as "(1+1/n)^n", or values with --file.')
    if (given.column, given.sizes, given.powers) != (None, None, None):
        raise InputError("--column, --sizes and --powers go with --file.")
    text = given.formula.removeprefix(" ")
    if not (given.index or given.settings):
        return text
    index = given.index or sequence_index(text, 1)
    formula = TermOptions(text, index=index, settings=given.settings)
    if (expr := term_around_sums(formula)) is not None:
        return expr
    first = 0 if is_recurrence(text) else 1  # a recurrence brings its own
    return term_series(replace(formula, start=first if given.start is None else given.start))


def sequence_file(given: SequenceOptions) -> Sized:
    """Read the values and the sizes of a sequence from its file."""
    if given.file is None or given.formula is not None or given.index or given.settings:
        raise InputError("With --file, leave out the formula, --index and --set.")
    return read_sequence(given.file, given.column, given.sizes)


def all_methods(methods: MethodOptions, default: str = "S") -> list[Method]:
    """List the methods that --method, --phi and --step give, or else the default."""
    names = methods.method or ([] if methods.given else [default])
    found = [scheme.method for scheme in schemes_of(",".join(names))] if names else []
    if methods.phi is not None:
        found.append(Nowak(methods.phi))
    if methods.step is not None:
        found.append(Custom(methods.step, methods.step_start))
    elif methods.step_start is not None:
        raise InputError("--step-start goes with --step.")
    return found


def one_method(methods: MethodOptions) -> Method:
    first, *others = all_methods(methods)
    if others:
        raise InputError(
            "This takes one method. To set several side by side, use derive or compare."
        )
    return first
