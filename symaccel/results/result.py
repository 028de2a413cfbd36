"""The public Result and Certificate, and the rounding of a ball into them."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from fractions import Fraction

import mpmath as mp
from flint import arb
from mpmath import mpc, mpf

from symaccel.algebra.balls import (
    Number,
    bits_for,
    decimal,
    from_mp,
    good_bits,
    log2,
    precision,
    radius,
    to_mp,
)
from symaccel.algebra.pickles import KeepsDigits
from symaccel.display.formulas import Math
from symaccel.display.sentences import Sentence
from symaccel.display.shown import Block, Shown, blocks_of
from symaccel.results.arithmetic import Numeric
from symaccel.results.contribution import Contribution, lasting, no_proof, shown
from symaccel.results.rough import rounded_to, with_error

STATUSES = ("exact", "converged", "antilimit", "unknown")  # a sum of several has the latest
LONGEST_EXACT = 20_000  # bits
LONGEST_FORMULA = 90  # characters; a longer number is set as text, which can break over lines
ROUGH_DIGITS = 6  # a result whose error leaves fewer is printed as value ± error
FLOAT_DIGITS = 17
PRINTED_BOUND = 1.12  # covers the rounding of a proved error to two digits, and that of the value
IN_DOUBT = "The values leave open whether there is a limit at all."
ANTILIMIT = "The series diverges: this is the value that acceleration assigns to it."


@dataclass(frozen=True, repr=False)
class Certificate(Shown):
    """The proof of a bound on a sum: the theorem that was used, and its constants.

    Printing it gives the whole proof. `derivations/bounds.md` states and proves the theorems.

    Attributes
    ----------
    method : str
        The algorithm whose error is bounded. Several are joined by " + ".
    k : int
        Its order, which is 0 for direct summation. With several algorithms, it is the largest.
    N : int
        The index at which the tail begins. With several algorithms, it is the largest.
    conditions : tuple of str
        The steps of the proof, each with the hypotheses that were established.
    bits : int
        The precision that the proof took.

    Examples
    --------
    >>> import symaccel as sa
    >>> print(sa.nsum("log(n)/n^2", 10, start=1, prove=True).certificate)
    Proof, by method euler-maclaurin with k = ... and N = ...
    """

    method: str
    k: int
    N: int
    conditions: tuple[str, ...]
    bits: int
    _conclusion: str = ""

    def _blocks(self) -> list[Block]:
        lines = (
            Sentence(f"{i}. ", text, "" if text.endswith(".") else ".")
            for i, text in enumerate(self.conditions, 1)
        )
        order = f"k = {self.k} and " if self.k else ""
        head = f"Proof, by method {self.method} with {order}N = {self.N}:"
        return [head, *lines, *filter(None, [self._conclusion])]


@dataclass(frozen=True, repr=False, eq=False)
class Result(Shown, Numeric, KeepsDigits):
    """A sum, a product or a limit with its error, as `nsum`, `nprod` and `nlimit` return it.

    It can be used as a number. The operators ``+``, ``-``, ``*``, ``/`` and ``**``, and `abs`,
    `real`, `imag` and `conjugate`, give a Result again, whose error is carried through in ball
    arithmetic but is no longer marked as proved. There is no ``//`` or ``%``. Comparisons, `int`,
    `round`, `math.floor` and `math.ceil` go by the value alone, and ``round(r, 3)`` gives a
    `Decimal`. Beside an mpmath or SymPy number, put the result on the left. Otherwise that library
    may do the arithmetic, and drop the error.

    It goes into `float`, `complex`, ``mpmath.mpf``, ``sympy.N`` and f-strings. The last two show
    no more digits than it has. Inside a function of SymPy or mpmath, or after ``"%f" %``, it is a
    plain floating-point number, which they pad with digits. For a root that keeps its error, write
    ``r ** 0.5``.

    If the error leaves fewer than six digits, and fewer than were asked for, it prints as
    2.449 ± 0.028, and its JSON has the value to that place. Where no digit is certain, as for a
    limit of 0, the call raises a `ConvergenceError`, which says 0.000 ± 0.012 and holds that result
    as `best`.

    Attributes
    ----------
    value : mpmath.mpf or mpmath.mpc
        The approximation.
    error : mpmath.mpf
        The absolute error. It covers the distance of `value` from the truth, for truncation and
        rounding together.
    digits : int
        The significant digits that the error leaves, but no more than were asked for.
    method : str
        The algorithm that was used. Several are joined by " + ".
    terms_used : int
        How many values of the term it took, counting the nodes of any quadrature.
    status : str
        "converged", "exact" if the series ends and was added up, or "antilimit" if it diverges.
        The best attempt in a ConvergenceError may also be "unknown", with an infinite error.
    notes : tuple of str
        Remarks, such as how the input was read, or what was taken on trust.
    proved : bool
        Whether `error` is a bound by a theorem. Otherwise it is an estimate.
    certificate : Certificate or None
        The proof, if there is one.

    Examples
    --------
    >>> import symaccel as sa
    >>> found = sa.nsum("1/n^2", 20, start=1)
    >>> found.digits, found.status, found.proved
    (20, 'converged', False)
    >>> f"{(6 * found) ** 0.5:.15f}"
    '3.141592653589793'
    """

    value: mpf | mpc
    error: mpf
    digits: int
    method: str
    terms_used: int
    status: str
    notes: tuple[str, ...] = ()
    proved: bool = False
    certificate: Certificate | None = None
    _check: Callable[["Result"], bool] | None = field(default=None, compare=False)
    _exact: Fraction | None = None
    _cut: bool = False  # it has all the digits that were asked for
    _aim: int = 0  # the digits that were asked for, if an absolute tolerance let it have fewer
    _in_doubt: bool = False  # as in Contribution

    def check(self) -> bool:
        """Check a proved result by two proofs.

        The proof is done again, and must give just this result. Then the sum is proved a second
        way, from the formula as it was typed and split at another index, and the two must agree.

        Returns
        -------
        bool
            True if the result stands, and False if it does not or was never proved.

        Examples
        --------
        >>> import symaccel as sa
        >>> sa.nsum("1/n^3", start=1, prove=True).check()
        True
        """
        return self._check is not None and self._check(self)

    def __eq__(self, other: object) -> bool:
        equal: bool = (
            self.value == other.value if isinstance(other, Result) else super().__eq__(other)
        )
        return equal

    def __hash__(self) -> int:
        if isinstance(self.value, mpc):  # mpmath's hash differs from that of an equal complex
            return hash(complex(self.value))
        return hash(self.value if self._exact is None else self._exact)

    def _with(self, total: Number, other: object) -> "Result":
        both = [x for x in (self, other) if isinstance(x, Result)]
        status = max((x.status for x in both), key=STATUSES.index)
        notes = lasting(note for x in both for note in x.notes)
        grounds = Contribution(
            total,
            " + ".join(dict.fromkeys(x.method for x in both)),
            max(x.terms_used for x in both),
            notes=notes,
        )
        found = result(grounds, max(x._working_digits for x in both) or 1, status)
        found = replace(found, _aim=max(x._aim for x in both))
        return replace(found, _cut=False) if any(x._is_rough for x in both) else found

    @property
    def _is_rough(self) -> bool:
        """Whether the digits are few, and it is the error that makes them so."""
        few = self.digits < ROUGH_DIGITS and not self._cut
        return few and bool(self.error) and bool(mp.isfinite(self.error))

    def _text(self) -> str:
        """The value to its digits, or with its error if it is rough."""
        if self._is_rough:
            return with_error(self.value, self.error * PRINTED_BOUND if self.proved else self.error)
        return decimal(self.value, max(self.digits, 1))

    def _blocks(self) -> list[Block]:
        text = self._text()
        latex = text.replace("j", "i").replace("±", r"\pm")
        latex = re.sub(r"e([-+]\d+)", lambda power: rf"\cdot 10^{{{int(power[1])}}}", latex)
        noun = "digit" if self.digits == 1 else "digits"
        digits = f"{self.digits} {noun}" if self.value or self.digits else "cannot be told from 0"
        terms = f" from {self.terms_used:,} term{'s' * (self.terms_used != 1)}"
        facts = f"{self.status}: {digits}, {self._error()}, by {self.method}"
        facts += f"{terms if self.terms_used else ''}."
        value = Math(text, latex) if len(text) < LONGEST_FORMULA else text
        meaning = [ANTILIMIT] if self.status == "antilimit" else []
        proof = blocks_of(self.certificate) if self.certificate else []
        return [value, facts, *meaning, *self.notes, *proof]

    def _error(self) -> str:
        if not self.error:
            return "proved to have no error" if self.proved else "no error"
        if self.proved:
            return f"proved error below {shown(from_mp(self.error))}"
        known = mp.isfinite(self.error)
        return f"estimated error {decimal(self.error, 2)}" if known else "no bound on the error"

    def _data(self) -> dict[str, object]:
        value = rounded_to(self.value, self.error) if self._is_rough else self._text()
        return {name: x for name, x in vars(self).items() if not name.startswith("_")} | {
            "value": value.replace(" ", ""),
            "error": shown(from_mp(self.error)) if self.proved else decimal(self.error, 2),
        }


def digits_in(total: Number) -> int:
    """The significant digits of a ball whose last place is at least twice its radius."""
    if good_bits(total) <= 0:
        return 0
    spare = log2(total.mid()) - log2(radius(total)) - 1.01 if good_bits(total) < 1e9 else 1e9
    return max(int(spare * math.log10(2)), 0)


def result(grounds: Contribution, most: int, status: str) -> Result:
    """Round a ball to a Result of at most `most` digits, whose error covers that rounding too."""
    total = grounds.total
    digits = min(digits_in(total), most)
    bits = bits_for(digits) + 20
    if total.is_exact() and status == "exact":  # an integer keeps all its digits
        bits = max(bits, min(total.bits(), LONGEST_EXACT))
    with precision(bits + 64):
        value = to_mp(total, bits)
        error = (radius(total) + abs(total.mid()) / arb(2) ** (bits - 1)) * (1 + arb(2) ** -20)
        exact = total.is_exact() and (total.mid() - from_mp(value)).is_zero()
        return Result(
            value,
            to_mp(0 if exact else error, 53),
            digits,
            grounds.method,
            grounds.terms,
            status,
            (*grounds.notes, IN_DOUBT) if grounds.in_doubt else grounds.notes,
            _exact=grounds.exact,
            _cut=digits == most,
            _in_doubt=grounds.in_doubt,
        )


def within(found: Result, atol: mpf, asked: int | None) -> Result:
    """A result whose error is at most `atol`. One with no digit is centred on 0, if it can be."""
    if asked and found.digits >= asked:
        return replace(found, digits=asked, _cut=True)
    with precision(64):
        reach = to_mp((abs(from_mp(found.value)) + from_mp(found.error)) * (1 + arb(2) ** -20), 53)
    if found.error and abs(found.value) <= found.error and reach <= atol:
        found = replace(found, value=mpf(0), error=reach)
    return replace(found, _cut=False, _aim=asked or FLOAT_DIGITS)


def certificate_of(found: Contribution, bits: int) -> Certificate:
    """The proof of a value. An UnsupportedError is raised unless all of it is rigorous."""
    if not found.rigorous:
        raise no_proof("a part of the value rests on an estimate")
    return Certificate(found.method, found.k, found.N, found.proof, bits)


def proved(
    found: Result, grounds: Contribution, bits: int, check: Callable[[Result], bool]
) -> Result:
    """The same result with its certificate, and with the function that `Result.check` calls."""
    return replace(found, proved=True, certificate=certificate_of(grounds, bits), _check=check)


def repeats(found: Result, again: Result) -> bool:
    """Whether two results are the same in everything but their notes."""
    again = replace(again, notes=found.notes)
    return (again.value, again.error, again._data()) == (found.value, found.error, found._data())
