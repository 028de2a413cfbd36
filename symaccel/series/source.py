"""What a series can do for the layers above, which never ask for its class.

Every source gives values. The rest is declared. Each of these three is None where it is lacking:

- `expandable` gives the ratio βₙ and asymptotic expansions;
- `explicit` gives the term as a formula, and with it bounds and proofs;
- `listed` gives the entries of a finite list, with their rounding errors.

A new kind of series overrides what it has, and its callers stay as they are.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, Self, TypeVar

import sympy as sp

from symaccel._advice import advice
from symaccel.algebra.balls import Number
from symaccel.display.shown import Block
from symaccel.errors import InputError, Undefined, UnsupportedError

if TYPE_CHECKING:
    from symaccel.series.data import Data
    from symaccel.series.expandable import Expandable
    from symaccel.series.formula import Formula

T = TypeVar("T")


@dataclass(frozen=True)
class Sample:
    """Some terms. With `floats`, they came by way of floats, so no precision improves them."""

    values: Sequence[Number]
    floats: bool = False


@dataclass(frozen=True)
class Source:
    """The terms a₀, a₁, … of a series. The user calls a₀ the term at `start`."""

    start: int
    # It stands for the paper's whole class: its g1, g2, … never end, and xi means x/(1+x).
    is_generic: ClassVar[bool] = False
    # Its sum is to be proved, so nothing may be taken on trust.
    must_prove: ClassVar[bool] = False
    # Its terms are the steps of a sequence, so its sum is a limit.
    is_differenced: ClassVar[bool] = False

    def __reduce__(self) -> tuple[object, ...]:
        """Pickle the fields alone, and leave out what was cached on the way."""
        return type(self), tuple(getattr(self, field.name) for field in fields(self))

    @cached_property
    def _cache(self) -> dict[object, Any]:
        return {}

    def cached(self, study: Callable[[Self], T]) -> T:
        """Return study(self), which is worked out only once for this object."""
        if study not in self._cache:
            self._cache[study] = study(self)
        found: T = self._cache[study]
        return found

    @property
    def expandable(self) -> "Expandable | None":
        """The series with its ratio and its asymptotic expansions, if it has them."""
        return None

    @property
    def explicit(self) -> "Formula | None":
        """The series with its term as a formula in n, if it has one."""
        return None

    @property
    def listed(self) -> "Data | None":
        """The series as a finite list of entries, if it is one."""
        return None

    @property
    def length(self) -> int | None:
        """How many terms there are, if they run out."""
        return None

    @property
    def parameters(self) -> tuple[sp.Symbol, ...]:
        """The free symbols other than n, in the order of their names."""
        return ()

    @property
    def caveats(self) -> tuple[str, ...]:
        """Sentences that must go with whatever is derived from the series."""
        return ()

    @property
    def past_singularities(self) -> int:
        """An index beyond every known pole and branch point."""
        return 0

    @property
    def is_costly(self) -> bool:
        """Whether a term takes the longer to evaluate the larger its index is."""
        return False

    @property
    def is_slow_at_high_precision(self) -> bool:
        """Whether a term costs far more than a multiplication once there are many digits."""
        return False

    def vanishes_at(self, index: int) -> bool:
        """Whether this term is known to be exactly 0, which a ball about 0 cannot show."""
        return False

    def substituted(self, values: dict[sp.Symbol, sp.Expr]) -> "Source":
        """Return the source with these values for some of its parameters."""
        return self

    def values(self, first: int, count: int) -> Sequence[Number]:
        """Return `count` terms from a_first on, exactly or as balls at the working precision.

        A source overrides this or `sample`, and gets the other from it.
        """
        return self.sample(first, count).values

    def sample(self, first: int, count: int) -> Sample:
        """Return the same terms as `values`, with what is known of their quality."""
        return Sample(self.values(first, count))

    def exact(self, count: int) -> list[sp.Expr]:
        """Return the first `count` terms exactly, in SymPy, or refuse if they are not so known."""
        raise UnsupportedError(
            "These terms are not known exactly." + advice("ask for decimals with `digits=30`")
        )

    def blocks(self) -> list[Block]:
        """Describe the series for display."""
        raise NotImplementedError

    def require_numbers(self) -> None:
        """Refuse a series whose terms are not numbers, since it has free parameters."""
        if names := [symbol.name for symbol in self.parameters]:
            noun = "parameters" if len(names) > 1 else "parameter"
            raise InputError(
                f"The series has the free {noun} {', '.join(names)}, so its terms are not "
                "numbers." + advice("give values, as in `subs={name}=2`", name=names[0])
            )

    def undefined(self, index: int, what: str = "") -> InputError:
        """Make the error for an undefined term, with its index as the user counts it."""
        at = index + self.start
        remedy = advice("if the series begins after that, pass `start={at}`", at=at + 1)
        remedy = remedy or f" If the series begins after that, let its range begin at {at + 1}."
        error = Undefined(f"The term{what} is undefined at n = {at}.{remedy}")
        error.at = at
        return error


def sorted_parameters(*exprs: sp.Expr) -> tuple[sp.Symbol, ...]:
    symbols = {s for expr in exprs for s in expr.free_symbols if s.name != "n"}
    return tuple(sorted(symbols, key=str))
