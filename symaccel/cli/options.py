"""The options that commands share, each declared once, in groups that know what they mean."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass, is_dataclass
from functools import wraps
from typing import Annotated, Any

import sympy as sp
from typer import Argument, Option

from symaccel.errors import InputError
from symaccel.methods.base import Method
from symaccel.methods.custom import Custom
from symaccel.methods.names import schemes_of, split_outside_brackets
from symaccel.methods.nowak import Nowak
from symaccel.reading.expressions import around_sums, constant, spelled
from symaccel.reading.ranges import with_values
from symaccel.series.series import Series

Terms = Annotated[int, Option(help="How many non-zero terms to expand.")]
Plot = Annotated[str | None, Option(metavar="FILE", help="Also save a picture (png, pdf or svg).")]


def order_option(meaning: str) -> object:
    return Option("-k", "--order", help=meaning)


def with_groups(command: Callable[..., None]) -> Callable[..., None]:
    """Lets a command take a dataclass of options, which Typer sees as its separate fields."""
    own = inspect.signature(command).parameters
    groups: dict[str, Any] = {
        name: p.annotation for name, p in own.items() if is_dataclass(p.annotation)
    }
    members = {name: inspect.signature(group).parameters for name, group in groups.items()}
    flat = [
        parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY)
        for name in sorted(own, key=lambda name: name in groups)  # its own options go first
        for parameter in members.get(name, {name: own[name]}).values()
    ]

    @wraps(command)
    def run(**values: object) -> None:
        for name, group in groups.items():
            values[name] = group(**{member: values.pop(member) for member in members[name]})
        command(**values)

    run.__dict__["__signature__"] = inspect.Signature(flat)
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in flat}
    return run


@dataclass(frozen=True)
class TermOptions:
    """A series from a formula."""

    term: Annotated[
        str | None,
        Argument(help='The whole term, sign included, such as "(-1)^n/(n+1)".', show_default=False),
    ] = None
    alpha: Annotated[bool, Option("--alpha", help="The formula is alpha: sum (-1)^n times it.")] = (
        False
    )
    start: Annotated[int, Option(help="The first index.")] = 0
    index: Annotated[
        str | None, Option(help="The letter that is the index, if that is unclear.")
    ] = None
    settings: Annotated[
        list[str] | None,
        Option("--set", metavar="NAME=VALUE", help="A parameter's value. Repeatable."),
    ] = None

    @property
    def has_formula(self) -> bool:
        return self.term is not None or any((self.alpha, self.start, self.index))

    def series(self) -> Series:
        if self.term is None:
            raise InputError('Give the term of the series, such as "(-1)^n/(n+1)".')
        make = Series.alternating if self.alpha else Series
        return self.with_values(make(self.term.removeprefix(" "), self.start, self.index))

    def around_sums(self) -> sp.Expr | None:
        """The expression with its parameters set, if it is more than one series."""
        expr = None if self.index or self.term is None else around_sums(self.term)
        if expr is None:
            return None
        if self.alpha or self.start:
            raise InputError(
                "--alpha and --start go with a term, not with an expression around sums."
            )
        values = {
            sp.Symbol(spelled(name)): constant(x, f"The value of {name}")
            for name, x in self._values().items()
        }
        for unknown in values.keys() - expr.free_symbols:
            raise InputError(f"The expression has no parameter {unknown}.")
        return with_values(expr, values)

    def _values(self) -> dict[str, str]:
        values = {}
        for text in self.settings or []:
            for setting in split_outside_brackets(text):
                name, equals, value = setting.partition("=")
                if not equals:
                    hint = " A decimal comma is not read: write a point." if name.isdigit() else ""
                    raise InputError(f"--set takes NAME=VALUE, such as x=1/2, not {name!r}.{hint}")
                values[name.strip()] = value
        return values

    def with_values(self, series: Series) -> Series:
        return series.subs(self._values()) if self.settings else series


@dataclass(frozen=True)
class FileOptions:
    """A series from a file, in place of a formula."""

    file: Annotated[
        str | None, Option(help="A file of terms, in place of a formula; - for stdin.")
    ] = None
    column: Annotated[
        str | None, Option(help="The file's column: a name, or a position from 1.")
    ] = None
    at: Annotated[
        str | None, Option(help="The values are coefficients of a power series at this point.")
    ] = None
    partial_sums: Annotated[bool, Option("--partial-sums", help="The values are partial sums.")] = (
        False
    )

    def series(self, formula: TermOptions) -> Series:
        """From the file if there is one, and otherwise from the formula."""
        if self.file is None:
            if self.column or self.at or self.partial_sums:
                raise InputError("--column, --at and --partial-sums go with --file.")
            return formula.series()
        if formula.has_formula:
            raise InputError("With --file, leave out the term, --alpha, --start and --index.")
        series = Series.from_file(self.file, self.column, self.at, self.partial_sums)
        return formula.with_values(series)


@dataclass(frozen=True)
class MethodOptions:
    """One method or several."""

    method: Annotated[
        list[str] | None,
        Option(
            "--method",
            "-m",
            help="S, L, W, aitken, sidi, wynn, cohen, euler, richardson, rho, theta, lubkin or "
            'drummond; also L-u, "W(b=2)", "S(r=2)", "rho(theta=1/2)".',
        ),
    ] = None
    phi: Annotated[str | None, Option(help="Your own phi, a formula in n and k.")] = None
    step: Annotated[
        str | None, Option(help='Your own method, such as "s = (s(n) + s(n+1))/2".')
    ] = None
    step_start: Annotated[str | None, Option(help='Its starting values, such as "u = 0".')] = None

    @property
    def given(self) -> bool:
        return bool(self.method) or (self.phi, self.step, self.step_start) != (None, None, None)

    def all(self, default: str = "S") -> list[Method]:
        names = self.method or ([] if self.given else [default])
        found = [scheme.method for scheme in schemes_of(",".join(names))] if names else []
        if self.phi is not None:
            found.append(Nowak(self.phi))
        if self.step is not None:
            found.append(Custom(self.step, self.step_start))
        elif self.step_start is not None:
            raise InputError("--step-start goes with --step.")
        return found

    def one(self) -> Method:
        first, *others = self.all()
        if others:
            raise InputError(
                "This takes one method. To set several side by side, use derive or compare."
            )
        return first
