"""Expands a term in n and t as Σ n^(−p) fₚ(t), and shows that this is uniform in t.

The proof goes from the leaves up. The base g of a power or a logarithm has a first term
n^(−v) g₀(t). If g₀ has no zero inside the range, and vanishes at each end to the same order as g
does for a fixed n, then g/(n^(−v) g₀) tends to 1 uniformly, and so the binomial series holds up to
the ends. The argument of an entire function must be bounded.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import sympy as sp

from symaccel.algebra.symbols import LOG, n
from symaccel.asymptotics.definite.problem import Unsuited
from symaccel.asymptotics.definite.riemann_local import T, local, sign_inside

FIXED = sp.Dummy("n", positive=True)  # n, while it is t that moves
SMOOTH = (sp.exp, sp.sin, sp.cos, sp.sinh, sp.cosh, sp.atan)
ROUGH = (sp.Abs, sp.sign, sp.floor, sp.ceiling, sp.Max, sp.Min, sp.Mod)
TWO_SCALES = "its terms vary on a second scale near an end of the range"


@dataclass(frozen=True)
class Layers:
    """The sum of n^(−p)·terms[p], with an error O(n^(−order)). A term may have log n in it."""

    terms: dict[sp.Expr, sp.Expr]
    order: sp.Expr = sp.oo

    @classmethod
    def of(cls, pairs: Iterable[tuple[sp.Expr, sp.Expr]], order: sp.Expr) -> "Layers":
        grouped = defaultdict(list)
        for p, c in pairs:
            if p < order:
                grouped[p].append(c)
        sums = {p: sp.Add(*grouped[p]) for p in sorted(grouped)}
        return cls({p: c for p, c in sums.items() if c != 0}, order)

    @property
    def first(self) -> sp.Expr:
        return next(iter(self.terms), self.order)

    def times(self, other: "Layers", most: sp.Expr = sp.oo) -> "Layers":
        order = min(self.order + other.first, other.order + self.first, most)
        pairs = (
            (p + q, x * y)
            for p, a in self.terms.items()
            for q, b in other.terms.items()
            if p + q < order
            for x in sp.Add.make_args(a)
            for y in sp.Add.make_args(b)
        )
        return Layers.of(pairs, order)


def _single(c: sp.Expr, p: sp.Expr = sp.S.Zero) -> Layers:
    return Layers.of([(p, c)], sp.oo)


def _in_factors_of(head: sp.Expr, c: sp.Expr) -> sp.Expr:
    """Factor c if all its factors in t are those of `head`, so that c/head is a single term."""
    if not (c.is_Add and c.has(T) and c.is_polynomial()):
        return c
    found = sp.factor(c)
    own, known = ({x.as_base_exp()[0] for x in sp.Mul.make_args(y)} for y in (found, head))
    return found if all(x in known or x == T or not x.has(T) for x in own) else c


class Uniform:
    """Expands terms for t from 0 to `top`, each part to `depth` powers of n beyond its first."""

    def __init__(self, top: sp.Expr, depth: int) -> None:
        self.top, self.depth = top, depth
        self.r = 1  # every p is a multiple of 1/r
        # The ends at which a root vanishes or worse, and those at which the term has no value.
        self.branches: set[sp.Expr] = set()
        self.poles: set[sp.Expr] = set()

    def expand(self, expr: sp.Expr) -> Layers:
        if not expr.has(n, T) or expr == T:
            if not expr.is_extended_real:
                raise Unsuited("its terms may not be real")
            return _single(expr)
        if expr == n:
            return _single(sp.S.One, -sp.S.One)
        if expr.is_Add:
            parts = [self.expand(x) for x in expr.args]
            pairs = (pair for x in parts for pair in x.terms.items())
            return Layers.of(pairs, min(x.order for x in parts))
        if expr.is_Mul or (expr.is_Pow and expr.exp.is_Integer and 0 < expr.exp < 50):
            factors = map(self.expand, expr.args) if expr.is_Mul else None
            found = _single(sp.S.One)
            for x in factors or [self.expand(expr.base)] * int(expr.exp):
                found = found.times(x)
            return found
        if expr.is_Pow and expr.exp.is_Rational:
            return self._power(*expr.args)
        if expr.is_Pow and expr.exp.has(n, T):
            return self._smooth(sp.exp, expr.exp * sp.log(expr.base))
        if isinstance(expr, sp.log):
            return self._log(expr.args[0])
        if isinstance(expr, SMOOTH):
            return self._smooth(expr.func, expr.args[0])
        if isinstance(expr, ROUGH):
            raise Unsuited("its terms may have a kink or a jump inside the range", True)
        raise Unsuited("its terms are no elementary function of j/n, with rational exponents")

    def _composed(self, small: Layers, coefficient: Callable[[int], sp.Expr]) -> Layers:
        """Return Σ coefficient(k)·smallᵏ."""
        if small.first == sp.oo:
            return _single(coefficient(0))
        order = min(small.order, small.first + self.depth)
        pairs, power = [(sp.S.Zero, coefficient(0))], small
        for k in range(1, int(order / small.first) + 1):
            pairs += power.times(_single(coefficient(k))).terms.items()
            power = power.times(small, order)
        return Layers.of(pairs, order)

    def _split(self, g: sp.Expr, signed: bool, pole: bool) -> tuple[sp.Expr, sp.Expr, Layers]:
        """Write g as n^(−v) g₀ (1 + small), where g₀ is positive unless it may be `signed`."""
        whole = self.expand(g)
        terms = dict(whole.terms)
        while terms and sp.factor(terms[min(terms)]) == 0:
            del terms[min(terms)]
        if not terms:
            raise Unsuited("its terms divide by something in which too much cancels", True)
        if any(c.has(n) for c in terms.values()):
            raise Unsuited("its terms go in powers of 1/log n")
        v = min(terms)
        head = terms.pop(v)
        head = sp.factor(head) if head.is_rational_function(T) else sp.factor_terms(head)
        sign = sign_inside(head, self.top)
        if not sign:
            raise Unsuited("its terms may have a singularity inside the range", True)
        if sign < 0 and not signed:
            raise Unsuited("its terms take a root or a logarithm of a negative number", True)
        for end in (sp.S.Zero, self.top) if g.has(T) else ():
            own = local(head, end)
            if end != sp.oo and own.first != 0:
                (self.poles if pole or own.first < 0 else self.branches).add(end)
            if own.terms and not sp.factor(own.terms[0][1]).is_nonzero:
                raise Unsuited("its terms may have a singularity at an end that is no power", True)
            if terms or whole.order != sp.oo:
                fixed = local(g.xreplace({n: FIXED}), end)
                unlike = own.wild or fixed.wild or not (own.terms and fixed.terms)
                if unlike or fixed.first != own.first or fixed.terms[0][1].has(LOG):
                    raise Unsuited(TWO_SCALES, True)
        rest = Layers({p: _in_factors_of(head, c) for p, c in terms.items()}, whole.order)
        return v, head, rest.times(_single(1 / head, -v))

    def _raised(self, head: sp.Expr, exponent: sp.Expr) -> sp.Expr:
        """Raise a positive product to a power, factor by factor if each has a sign."""
        pairs = [x.as_base_exp() for x in sp.Mul.make_args(head)]
        signs = [sign_inside(base, self.top) for base, _ in pairs]
        if exponent.is_Integer or not all(signs):
            return head**exponent
        return sp.Mul(*((s * b) ** (e * exponent) for s, (b, e) in zip(signs, pairs, strict=True)))

    def _power(self, g: sp.Expr, exponent: sp.Expr) -> Layers:
        v, head, small = self._split(g, exponent.is_Integer, bool(exponent < 0))
        self.r = math.lcm(self.r, (v * exponent).q)
        series = self._composed(small, lambda k: sp.binomial(exponent, k))
        return series.times(_single(self._raised(head, exponent), v * exponent))

    def _log(self, g: sp.Expr) -> Layers:
        v, head, small = self._split(g, False, True)
        first = sp.log(head) - v * sp.log(n)
        return self._composed(small, lambda k: -sp.Rational((-1) ** k, k) if k else first)

    def _smooth(self, function: Callable[[sp.Expr], sp.Expr], g: sp.Expr) -> Layers:
        whole = self.expand(g)
        if whole.first < 0 or whole.order <= 0:
            raise Unsuited("its terms do not vary on the scale of the range alone")
        if any(c.has(n) for c in whole.terms.values()):
            raise Unsuited("its terms have no expansion in n that is uniform in the index", True)
        head = whole.terms.get(sp.S.Zero, sp.S.Zero)
        small = Layers({p: c for p, c in whole.terms.items() if p > 0}, whole.order)
        for end in (sp.S.Zero, self.top) if g.has(T) else ():
            if small.first == sp.oo and (end == sp.oo or function == sp.atan):
                continue  # a function of t alone, which is judged with the whole term
            fixed = local(g.xreplace({n: FIXED}), end)
            level = fixed.first == 0 and not fixed.terms[0][1].has(LOG)
            if not fixed.wild and (level or fixed.first > 0):
                continue
            own = local(head, end)
            falls = function == sp.exp and own.terms and own.terms[0][1].is_negative
            alike = falls and own.first == fixed.first < 0 and not fixed.terms[0][1].has(LOG)
            if end != sp.oo or fixed.wild or not alike:
                raise Unsuited(TWO_SCALES)
        x = sp.Dummy()
        return self._composed(
            small, lambda k: function(x).diff(x, k).xreplace({x: head}) / sp.factorial(k)
        )
