"""The polynomials of Legendre, Chebyshev, Hermite and Laguerre (DLMF chapter 18).

Their values come from their three-term recurrences. Their bounds are majorants for a growing degree
at a fixed point, and hold on the real axis of n alone.
"""

from collections.abc import Callable
from functools import partial

import sympy as sp
from flint import fmpq

from symaccel.algebra.balls import BALLS, Number, ball
from symaccel.algebra.symbols import n
from symaccel.display.formulas import brief
from symaccel.errors import InputError
from symaccel.functions.bounds import Throughout, at_most, rational_above
from symaccel.functions.digits import of_product
from symaccel.functions.entry import Entry, Values
from symaccel.functions.expansions import Eventually, Expander, Remainder, truncated
from symaccel.functions.hypergeometric import hyper_term
from symaccel.functions.values import analytic, as_int, together

Step = Callable[[int, Number, Number, Number], Number]  # pₘ₊₁ from m, x, pₘ and pₘ₋₁
WRITING_OUT = 4  # SymPy writes out every coefficient, which is as slow as so many times the digits
TRIED = 4  # a cubic that is an integer at so many consecutive integers is one at all of them
_X = sp.Dummy("x")
LONGEST_RUN = 5000  # degrees; an exact run of the recurrence takes quadratic time and memory


def _values(step: Step, method: str, exact: bool, degrees: Values, points: Values) -> Values:
    """The values at many degrees. At a rational point, one run of the recurrence gives all."""
    found: list[Number] = []
    known: list[Number] = []  # p₋₁ = 0, p₀, p₁, … at the latest point
    for i, (degree, x) in enumerate(zip(degrees, points, strict=True)):
        if i == 0 or x is not points[i - 1]:
            known = [fmpq(0), fmpq(1)]
        integer = as_int(degree)
        if integer is None or not 0 <= integer <= LONGEST_RUN or isinstance(x, BALLS):
            found.append(analytic(method, x, ball(degree)))
            continue
        for m in range(len(known) - 2, integer):
            known.append(step(m, x, known[-1], known[-2]))
        found.append(known[integer + 1] if exact else ball(known[integer + 1]))
    return found


def require_integer_degree(function: type[sp.Function], degree: sp.Expr) -> None:
    """Refuse a degree that is evidently no integer."""
    points = (dict.fromkeys(degree.free_symbols, sp.Integer(i)) for i in range(TRIED))
    if not all(degree.xreplace(point).is_Integer for point in points):
        raise InputError(
            f"The degree of {function.__name__} must be an integer, not {brief(degree)}."
        )


def _polynomial(
    function: type[sp.Function],
    names: str,
    method: str,
    step: Step,
    size: Callable[..., sp.Expr],
    expansion: Expander | None = None,
) -> Entry:
    """The entry of one family: `step` is its recurrence, and `size` a majorant."""

    def make(degree: sp.Expr, x: sp.Expr) -> sp.Expr:
        require_integer_degree(function, degree)
        return function(degree, x)

    def bound(at: Throughout, degree: sp.Expr, x: sp.Expr) -> sp.Expr | None:
        if x.has(n) or not at.is_integer(degree):
            return None
        at.demand_right_of(degree, 0)
        return at_most(size(at, degree, x), at.real(x))

    return Entry(
        function,
        names,
        together(partial(_values, step, method)),
        digits=lambda degree, x: WRITING_OUT * of_product(degree, x),
        make=make,
        # pₘ(−x) = (−1)ᵐ pₘ(x) fails at a negative degree.
        misread=lambda degree, x: not degree.is_number and x.could_extract_minus_sign(),
        counted=(0,),
        expansion=expansion,
        bound=bound,
        singular=lambda degree, x: [degree],
        cuts=lambda degree, x: [] if degree.is_Integer else [1 + x],
    )


def _inside(at: Eventually, x: sp.Expr) -> bool:
    return at.sign(1 - x**2) > 0


def _legendre_expansion(at: Eventually, m: sp.Expr, x: sp.Expr) -> sp.Expr | None:
    """Stieltjes's series (DLMF 18.15.12) for −1 < x < 1, and its counterpart outside."""
    if x.has(n) or at.limit(m) != sp.oo:
        return None
    half = sp.S.Half
    if x.is_imaginary or not _inside(at, x):
        sign = at.sign(x / sp.I if x.is_imaginary else x)
        if sign < 0 and not at.is_integer(m):
            return None
        if x in (1, -1):
            return x**m
        s = sign * sp.sqrt(x**2 - 1)  # with ρ = x + s, it is (ρ − 1/ρ)/2
        term = partial(hyper_term, [half, half], [half - m], (1 - x / s) / 2)  # at 1/(1 − ρ²)
        share = (x + s) / (2 * s)
        size = (
            sp.binomial(2 * m, m)
            / 4**m
            * (x + s) ** m
            * sp.sqrt(sp.expand(share) if x.is_imaginary else share)
        )
        return size * truncated(term, at.count)
    angle = sp.acos(x)
    sine = sp.sin(angle)
    weight = partial(hyper_term, [half, half], [m + 3 * half], 1 / (2 * sine))
    oscillating = (
        weight(j) * sp.cos(m * angle + (j + half) * (angle - sp.pi / 2)) for j in range(at.count)
    )
    series = sp.Add(*oscillating) + Remainder(weight(at.count)) * sp.cos(m * angle)
    return sp.gamma(m + 1) / sp.gamma(m + 3 * half) * sp.sqrt(2 / (sp.pi * sine)) * series


def _chebyshev_expansion(at: Eventually, m: sp.Expr, x: sp.Expr) -> sp.Expr:
    """Tₘ(x) in closed form: a cosine for −1 < x < 1, and a sum of two powers elsewhere."""
    if _inside(at, x):
        return sp.cos(m * sp.acos(x))
    root = x + at.sign(x) * sp.sqrt(x**2 - 1)
    return (root**m + root**-m) / 2


def _hermite_expansion(at: Eventually, m: sp.Expr, x: sp.Expr) -> sp.Expr | None:
    """The Liouville–Green series for a growing degree (compare DLMF §18.15(v)).

    w = exp(−x²/2) Hₘ(x) solves w″ = (x² + s²) w, where s² = −(2m + 1). Its formal solutions are
    exp(sx) Σ aⱼ(x)/sʲ with a₀ = 1 and 2aⱼ₊₁′ = x²aⱼ − aⱼ″. Hₘ(0) and Hₘ′(0) fix their weights.
    """
    if x.has(n) or at.limit(m) != sp.oo or not at.is_integer(m):
        return None
    root, a, terms = sp.sqrt(2 * m + 1), sp.Poly(1, _X, domain=sp.QQ), []
    angle = root * x - sp.pi * m / 2
    for j in range(2 * at.count):
        terms.append(a.as_expr(x) * sp.cos(angle - j * sp.pi / 2) / root**j)
        a = (a * _X**2 - a.diff().diff()).integrate() * sp.S.Half
    series = sp.Add(*terms) + Remainder(m**-at.count) * sp.cos(angle)
    return 2**m * sp.gamma((m + 1) / 2) * sp.exp(x**2 / 2) / sp.sqrt(sp.pi) * series


def _laguerre_expansion(at: Eventually, m: sp.Expr, x: sp.Expr) -> sp.Expr | None:
    """The series in Bessel functions for a growing degree and a real x (compare DLMF §18.15(iv)).

    u = exp(−x/2) Lₘ(x) solves (xu′)′ + (κ − x/4) u = 0, where κ = m + ½. Put u = AP + BQ, with
    P = J₀(2√(κx)) and Q = √(x/κ) J₁(2√(κx)). Then B + 2xB′ = DA and 2κA′ = −DB, where
    Df = xf/4 − (xf′)′. With A(0) = 1, that gives A and B as series in 1/κ.
    """
    if x.has(n) or not at.real(x) or at.limit(m) != sp.oo:
        return None
    kappa, side = m + sp.S.Half, at.sign(x)
    if not side:
        return sp.S.One
    bessel, z = sp.besselj if side > 0 else sp.besseli, 2 * sp.sqrt(side * x) * sp.sqrt(kappa)
    p, q = bessel(0, z), side * z / (2 * kappa) * bessel(1, z)

    def operator(f: sp.Poly) -> sp.Poly:
        return f * (_X / 4) - (f.diff() * _X).diff()

    a, of_p, of_q = sp.Poly(1, _X, domain=sp.QQ), Remainder(kappa**-at.count), sp.S.Zero
    for j in range(at.count):
        b = operator(a).termwise(lambda power, c: c / (1 + 2 * power[0]))
        of_p, of_q = of_p + a.as_expr(x) / kappa**j, of_q + b.as_expr(x) / kappa**j
        a = operator(b).integrate() * -sp.S.Half
    return sp.exp(x / 2) * (of_p * p + of_q * q)


def _legendre(m: int, x: Number, now: Number, before: Number) -> Number:
    return ((2 * m + 1) * x * now - m * before) / (m + 1)


def _chebyshev(m: int, x: Number, now: Number, before: Number) -> Number:
    return 2 * x * now - before if m else x


def _hermite(m: int, x: Number, now: Number, before: Number) -> Number:
    return 2 * x * now - 2 * m * before


def _laguerre(m: int, x: Number, now: Number, before: Number) -> Number:
    return ((2 * m + 1 - x) * now - m * before) / (m + 1)


def _on_ellipse(at: Throughout, m: sp.Expr, x: sp.Expr) -> sp.Expr:
    """Bernstein's bound for a polynomial that is at most 1 on [−1, 1]."""
    if at.real(x):
        half_axis = sp.S.One if at.sign(1 - x**2) >= 0 else at.sign(x) * x
    else:
        half_axis = rational_above((abs(at.value(x) - 1) + abs(at.value(x) + 1)) / 2)
    return (half_axis + sp.sqrt(half_axis**2 - 1)) ** m


def _hermite_size(at: Throughout, m: sp.Expr, x: sp.Expr) -> sp.Expr:
    """A majorant of Hₘ(x): DLMF 18.14.9 for a real x, and else Cauchy's bound.

    Cauchy's bound is applied to the generating function.
    """
    if at.real(x):
        return 2 ** (m / 2) * sp.exp(sp.loggamma(m + 1) / 2 + x**2 / 2)
    modulus = rational_above(abs(at.value(x)))
    return sp.gamma(m + 1) * (2 * sp.E / m) ** (m / 2) * sp.exp(modulus * sp.sqrt(2 * m))


def _laguerre_size(at: Throughout, m: sp.Expr, x: sp.Expr) -> sp.Expr:
    """A majorant of Lₘ(x): DLMF 18.14.8 for x ≥ 0, and else exp(2 √(m|x|)).

    The second holds since each term of Lₘ(x) is at most that of the series of I₀(2 √(m|x|)).
    """
    if at.real(x) and at.sign(x) >= 0:
        return sp.exp(x / 2)
    return sp.exp(2 * sp.sqrt(rational_above(abs(at.value(x))) * m))


POLYNOMIALS = (
    _polynomial(
        sp.legendre, "legendre LegendreP", "legendre_p", _legendre, _on_ellipse, _legendre_expansion
    ),
    _polynomial(
        sp.chebyshevt, "chebyshevt", "chebyshev_t", _chebyshev, _on_ellipse, _chebyshev_expansion
    ),
    _polynomial(
        sp.hermite, "hermite HermiteH", "hermite_h", _hermite, _hermite_size, _hermite_expansion
    ),
    _polynomial(
        sp.laguerre,
        "laguerre LaguerreL",
        "laguerre_l",
        _laguerre,
        _laguerre_size,
        _laguerre_expansion,
    ),
)
