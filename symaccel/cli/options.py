"""The options that commands share, each declared once, in groups that know what they mean."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass, is_dataclass
from functools import wraps
from typing import Annotated, Any

from typer import Argument, Option

from symaccel._advice import Caller, called_by

Terms = Annotated[int, Option(help="How many non-zero terms to expand.")]
Plot = Annotated[str | None, Option(metavar="FILE", help="Also save a picture (png, pdf or svg).")]
IndexLetter = Annotated[
    str | None, Option(help="The letter that is the index, if that is unclear.")
]
Settings = Annotated[
    list[str] | None, Option("--set", metavar="NAME=VALUE", help="A parameter's value. Repeatable.")
]
Column = Annotated[str | None, Option(help="The file's column: a name, or a position from 1.")]
Digits = Annotated[
    int | None, Option("--digits", "-d", help="By default 30, or all that a file carries.")
]
Atol = Annotated[
    str | None, Option(metavar="1e-40", help="An absolute error that will do, as for a value of 0.")
]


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
        with called_by(Caller(run, is_command=True)):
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
    index: IndexLetter = None
    settings: Settings = None

    @property
    def has_formula(self) -> bool:
        return self.term is not None or any((self.alpha, self.start, self.index))


@dataclass(frozen=True)
class FileOptions:
    """A series from a file, in place of a formula."""

    file: Annotated[
        str | None, Option(help="A file of terms, in place of a formula; - for stdin.")
    ] = None
    column: Column = None
    at: Annotated[
        str | None, Option(help="The values are coefficients of a power series at this point.")
    ] = None
    partial_sums: Annotated[bool, Option("--partial-sums", help="The values are partial sums.")] = (
        False
    )


@dataclass(frozen=True)
class SequenceOptions:
    """A sequence, from a formula or from a file of values at growing sizes."""

    formula: Annotated[
        str | None, Argument(help='The n-th member, such as "(1+1/n)^n".', show_default=False)
    ] = None
    file: Annotated[
        str | None, Option(help="A file of values, perhaps after a column of sizes; - for stdin.")
    ] = None
    column: Column = None
    sizes: Annotated[
        str | None, Option(metavar="COLUMN", help='The column of the sizes, or "none".')
    ] = None
    powers: Annotated[
        str | None, Option(metavar="2,4,6", help="The known exponents of the corrections.")
    ] = None
    start: Annotated[
        int | None, Option(help="The index of the first value, where there are no sizes.")
    ] = None
    index: IndexLetter = None
    settings: Settings = None


@dataclass(frozen=True)
class MethodOptions:
    """One method or several."""

    method: Annotated[
        list[str] | None,
        Option(
            "--method",
            "-m",
            help="S, L, W, steady, aitken, sidi, wynn, cohen, euler, richardson, rho, theta, "
            'lubkin or drummond; also L-u, "W(b=2)", "S(r=2)", "rho(theta=1/2)", '
            '"levin-sidi(m=2)", "L(remainder=(n+1) a(n))".',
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


@dataclass(frozen=True)
class Format:
    """How to print a result."""

    as_json: Annotated[bool, Option("--json", help="Print JSON.")] = False
    latex: Annotated[bool, Option("--latex", help="Print LaTeX.")] = False

    @property
    def is_text(self) -> bool:
        return not (self.as_json or self.latex)
