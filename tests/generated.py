"""Seeded sums, products, limits and expansions of every function, and a judge of the answers.

The package is a black box here. The truth comes from the text as typed, which is evaluated at each
index in python-flint's exact numbers and balls. Rounding is thus bounded, but the behaviour at
infinity is read from samples, with wide margins. Where they do not tell, a case is undecided.

Case i depends only on i. `run(range(60))` judges cases under a time limit and a memory cap.
"""

import ast
import math
import multiprocessing
import operator
import random
import re
import resource
import signal
import time
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from itertools import islice
from multiprocessing.connection import wait

import sympy as sp
from flint import acb, acb_series, arb, ctx, fmpq, fmpz

import symaccel as sa

# The oracle: a formula at one index. Values are fmpq where they can be, and otherwise acb.

POLE = object()  # what a formula gives where it certainly has no value
LARGEST_ORDER = 20_000  # FLINT can take minutes over a larger degree, order or count


class CannotTell(Exception):
    """The value is out of the oracle's reach, or is a matter of convention."""


def require(condition):
    if not condition:
        raise CannotTell


def is_integer(x):
    return isinstance(x, fmpq) and x.q == 1


def small(x, most=LARGEST_ORDER):
    require(abs(acb(x)) < most)
    return acb(x)


def integer(x, least=-LARGEST_ORDER, most=LARGEST_ORDER):
    require(is_integer(x) and least <= x <= most)
    return int(x.p)


def real(x):
    require(isinstance(x, fmpq) or x.imag.is_zero())
    return x if isinstance(x, fmpq) else x.real


def not_far_left(x):
    require(acb(x).real > -LARGEST_ORDER)
    return acb(x)


def divide(a, b):
    if b == 0:
        require(a != 0)
        return POLE
    return a / b


def power(a, b):
    if not is_integer(b):
        return acb(a) ** acb(b)
    if isinstance(a, fmpq) and a in (1, -1):
        return a ** int(b.p % 2)
    if isinstance(a, fmpq) and abs(b) * a.height_bits() < 5000:
        return a ** int(b.p) if b >= 0 else divide(fmpq(1), a ** int(-b.p))
    if acb(a).imag.is_zero() and acb(a).real < 0:
        return (-1) ** int(b.p % 2) * acb(-a) ** acb(b)
    return acb(a) ** acb(b)


def gamma(z):
    if is_integer(z) and z < 100:
        return POLE if z <= 0 else fmpq(fmpz.fac_ui(int(z.p) - 1))
    return acb(z).gamma()


def rising(a, m):
    if is_integer(m) and abs(m) < 100:
        factors = (a + j for j in range(min(int(m.p), 0), max(int(m.p), 0)))
        product = math.prod(factors, start=fmpq(1))
        return product if m >= 0 else divide(fmpq(1), product)
    if is_integer(m) and is_integer(a) and a <= 0:
        return fmpq(0) if a + m > 0 else power(fmpq(-1), m) * rising(1 - a - m, m)
    return acb(a + m).gamma() * acb(a).rgamma()


def binomial(a, m):
    if is_integer(m) and m < 0:
        return fmpq(0)
    top, bottom = rising(a - m + 1, m), gamma(m + 1)
    require(top is not POLE)
    return top / bottom


def double_factorial(z):
    m = integer(z)
    if m < 0:
        return POLE if m % 2 == 0 else fmpq(1, math.prod(range(-1, m, -2)))
    return fmpq(math.prod(range(m, 0, -2)))


def zeta(s, a=None):
    if s == 1:
        return POLE
    return small(s).zeta() if a is None else small(s).zeta(not_far_left(a))


def zeta_derivative(m, s, a):
    m = integer(m, 0, 8)
    return acb_series([small(s, 2000), 1], prec=m + 1).zeta(not_far_left(a))[m] * math.factorial(m)


def harmonic(z, m=1):
    if is_integer(z) and is_integer(fmpq(1) * m) and 0 <= z < 50 and abs(m) < 50:
        return sum((power(fmpq(j), fmpq(-1) * m) for j in range(1, int(z.p) + 1)), fmpq(0))
    if m == 1:
        return acb(z + 1).digamma() + arb.const_euler()
    return zeta(m) - zeta(m, z + 1)


def polygamma(m, z):
    m = integer(m, 0)
    if is_integer(z) and z <= 0:
        return POLE
    if m == 0:
        return acb(z).digamma()
    return (-1) ** (m + 1) * arb.fac_ui(m) * zeta(fmpq(m + 1), z)


def polylog(s, z):
    if z == 1:
        require(acb(s).real > 1)
        return zeta(s)
    if acb(s).real > 40 and abs(acb(z)) <= 1:  # the terms after the 60th are below an integral
        head = sum(acb(z) ** j / acb(j) ** acb(s) for j in range(1, 61))
        value = head + disc(arb(60) ** (1 - acb(s).real))
    else:
        value = acb(z).polylog(small(s, 400))
    is_real = acb(s).imag.is_zero() and acb(z).imag.is_zero() and acb(z).real < 1
    return acb(value.real) if is_real else value


def hyper(upper, lower, z):
    require(not any(is_integer(c) and c <= 0 for c in lower))
    return acb(z).hypgeom([small(a, 3000) for a in upper], [small(c, 3000) for c in lower])


def bessel(method):
    def value(order, z):
        require(abs(acb(order)) < 100 or abs(acb(z)) < 3000)
        return getattr(acb(z), method)(small(order))

    return value


def polynomial(method, reflected=None):
    """A negative degree has the value of the function that continues the polynomials."""

    def value(degree, x):
        m = integer(degree)
        return getattr(acb(x), method)(reflected(m) if reflected and m < 0 else m)

    return value


def fibonacci(z):
    m = integer(z)
    return fmpq(fmpz.fib_ui(abs(m))) * (-1 if m < 0 and m % 2 == 0 else 1)


def bernoulli(z, x=None):
    m = integer(z, 0, 3000)
    if x is None:
        return fmpq(1, 2) if m == 1 else fmpq.bernoulli(m)
    return acb(x).bernoulli_poly(m)


@cache
def primes():
    return [p for p in range(2, 230_000) if fmpz(p).is_prime()]


def floor(z):
    x = real(z)
    found = x.floor() if isinstance(x, fmpq) else x.floor().unique_fmpz()
    require(found is not None)
    return fmpq(found)


def sign(z):
    x = real(z)
    require(x > 0 or x < 0 or x == 0)
    return fmpq((x > 0) - (x < 0))


def method(name):
    return lambda z: getattr(acb(z), name)()


def of_reciprocal(name):
    return lambda z: getattr(acb(1 / z), name)()


def disc(radius):
    return acb(arb(0, radius.abs_upper()), arb(0, radius.abs_upper()))


# For each function: its value, and the ways to call it. A capital stands for an argument of the
# sort that ARGUMENTS gives it. Where there are several, one varies with n, and the others may.
FUNCTIONS = {
    **{
        name: (method(name), "Z")
        for name in (
            "exp sin cos tan cot sec csc sinc sinh cosh tanh coth sech csch "
            "asin acos atan asinh acosh atanh erf erfc"
        ).split()
    },
    **{
        name: (of_reciprocal(inverse), "Z")
        for name, inverse in zip(
            "acot asec acsc acoth asech acsch".split(),
            "atan acos asin atanh acosh asinh".split(),
            strict=True,
        )
    },
    "log": (lambda z: POLE if z == 0 else acb(z).log(), "Z"),
    "sqrt": (method("sqrt"), "Z"),
    "LambertW": (lambda z, k=None: acb(z).lambertw(integer(k) if k else 0), "Z", "Z", "Z,-1"),
    "WrightOmega": (lambda z: acb(real(z)).exp().lambertw(), "X"),
    "gamma": (gamma, "Z"),
    "factorial": (lambda z: gamma(z + 1), "V"),
    "factorial2": (double_factorial, "M"),
    "catalan": (lambda z: divide(binomial(2 * z, z), z + 1) if z != -1 else require(False), "V"),
    "beta": (lambda a, b: acb(a).gamma() * acb(b).gamma() * acb(a + b).rgamma(), "V,V"),
    "rf": (rising, "V,M", "V,V"),
    "ff": (lambda a, m: rising(a - m + 1, m), "V,M", "V,V"),
    "binomial": (binomial, "V,M", "M,M", "V,V"),
    "loggamma": (method("lgamma"), "Z"),
    "zeta_derivative": (zeta_derivative, "1,V,3/2", "2,V,1", "1,2,X"),
    "stieltjes": (lambda m, a=1: acb.stieltjes(integer(m, 0, 12), small(a, 25)), "M", "1,X"),
    "zeta": (zeta, "Z", "V", "V,X"),
    "harmonic": (harmonic, "V", "V,M"),
    "polygamma": (polygamma, "0,Z", "M,X"),
    "polylog": (polylog, "V,X", "2,Z"),
    "Si": (method("si"), "Z"),
    "Ci": (method("ci"), "Z"),
    "Ei": (method("ei"), "Z"),
    "uppergamma": (lambda a, z: acb(z).gamma_upper(small(a)), "V,X"),
    "lowergamma": (lambda a, z: acb(z).gamma_lower(small(a)), "V,X"),
    "hyper": (hyper, "[V,1/2],[3/2],X", "[1,1],[V],X", "[V],[V],X", "[],[V],X"),
    **{f"bessel{kind}": (bessel(f"bessel_{kind}"), "V,X", "1,Z") for kind in "jyik"},
    **{
        f"airy{name}": (lambda z, place=place: small(z).airy()[place], "Z")
        for place, name in enumerate(["ai", "aiprime", "bi", "biprime"])
    },
    "subfactorial": (lambda m: fmpq(int(sp.subfactorial(integer(m, 0, 3000)))), "M"),
    "legendre": (polynomial("legendre_p", lambda m: -1 - m), "M,X"),
    "chebyshevt": (polynomial("chebyshev_t", abs), "M,X"),
    "hermite": (polynomial("hermite_h"), "M,X"),
    "laguerre": (polynomial("laguerre_l"), "M,X"),
    "fibonacci": (fibonacci, "M"),
    "lucas": (lambda z: fibonacci(z - 1) + fibonacci(z + 1), "M"),
    "bernoulli": (bernoulli, "M", "M", "M,X"),
    "prime": (lambda m: fmpq(primes()[integer(m, 1) - 1]), "M"),
    "floor": (floor, "X"),
    "ceiling": (lambda z: -floor(-z), "X"),
    "Mod": (lambda a, b: a - b * floor(a / b), "V,3", "V,2", "X,-3/2", "7,V"),
    "Abs": (lambda z: abs(z) if isinstance(z, fmpq) else acb(abs(z)), "Z"),
    "sign": (sign, "X"),
    "re": (lambda z: z if isinstance(z, fmpq) else acb(z.real), "Z"),
    "im": (lambda z: fmpq(0) if isinstance(z, fmpq) else acb(z.imag), "Z", "I*(X)"),
    "conjugate": (lambda z: z if isinstance(z, fmpq) else z.conjugate(), "Z"),
    "Max": (lambda a, b: a if sign(a - b) > 0 else b, "X,X"),
    "Min": (lambda a, b: b if sign(a - b) > 0 else a, "X,X"),
}
SYMPY_NAMES = {"RisingFactorial": "rf", "FallingFactorial": "ff"}
NAMED = {
    "pi": acb.pi,
    "I": lambda: acb(0, 1),
    "E": lambda: acb(1).exp(),
    "EulerGamma": lambda: acb(arb.const_euler()),
    "Catalan": lambda: acb(arb.const_catalan()),
    "GoldenRatio": lambda: (1 + acb(5).sqrt()) / 2,
    "zoo": lambda: POLE,
}
OPERATORS = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: divide,
    ast.Pow: power,
}


def combined(op, a, b):
    """A pole survives a finite summand and a non-zero factor. All else with it is convention."""
    if a is not POLE and b is not POLE:
        return OPERATORS[op](a, b)
    other = b if a is POLE else a
    require(other is not POLE and op is not ast.Pow and (op is not ast.Div or a is POLE))
    require(acb(other).is_finite() and (op in (ast.Add, ast.Sub) or other != 0))
    return POLE


def evaluated(node, letters):
    match node:
        case ast.Constant(int(number)):
            return fmpq(number)
        case ast.Name(name):
            require(name in letters or name in NAMED)
            return letters[name] if name in letters else NAMED[name]()
        case ast.List(items) | ast.Tuple(items):
            return [evaluated(item, letters) for item in items]
        case ast.UnaryOp(ast.USub(), operand):
            return combined(ast.Sub, fmpq(0), evaluated(operand, letters))
        case ast.BinOp(left, op, right):
            return combined(type(op), evaluated(left, letters), evaluated(right, letters))
        case ast.Call(ast.Name("Sum" | "Product" as name), [body, ast.Tuple([index, *ends])]):
            first, last = (integer(evaluated(end, letters), -2000, 2000) for end in ends)
            require(first <= last + 1)
            used = tuple((x, letters[x]) for x in sorted(names_in(body) & set(letters)))
            parts = (inner(body, index.id, j, used, ctx.prec) for j in range(first, last + 1))
            return folded(name, parts)
        case ast.Call(ast.Name(name), nodes) if SYMPY_NAMES.get(name, name) in FUNCTIONS:
            args = [evaluated(each, letters) for each in nodes]
            require(not any(x is POLE for x in args))
            try:
                return FUNCTIONS[SYMPY_NAMES.get(name, name)][0](*args)
            except (TypeError, ValueError, ZeroDivisionError) as error:  # a pole on the way
                raise CannotTell from error
    raise CannotTell


def folded(name, parts):
    op, unit = (ast.Add, 0) if name == "Sum" else (ast.Mult, 1)
    total = fmpq(unit)
    for part in parts:
        total = combined(op, total, part)
        if isinstance(total, fmpq) and total.height_bits() > 1000:
            total = acb(total)
    return total


@lru_cache(64)
def names_in(node):
    return {each.id for each in ast.walk(node) if isinstance(each, ast.Name)}


@lru_cache(8192)
def inner(body, index, j, letters, bits):
    return evaluated(body, {**dict(letters), index: fmpq(j)})


@lru_cache(64)
def parsed(text):
    return ast.parse(text.replace("^", "**"), mode="eval").body


def value(text, n, good=120, **letters):
    """A finite ball or POLE. The precision rises until `good` bits are right, if they can be."""
    for bits in (192, 768, 3072):
        with ctx.workprec(bits + abs(n).bit_length()):
            found = evaluated(parsed(text), {"n": fmpq(n), **letters})
            if found is POLE:
                return POLE
            found = acb(found)
        if found.is_finite() and found.rel_accuracy_bits() >= good:
            break
        require(found.is_finite() or bits < 700)
    require(found.is_finite())
    return found


def finite(text, n, good=120, **letters):
    found = value(text, n, good, **letters)
    require(found is not POLE)
    return found


# The oracle at infinity. No argument is shifted by more than 40, or grows more slowly than n/3
# unless it has no shift, so every pole, zero and kink has shown itself by the index SETTLED.

SETTLED = 130
NEIGHBOURS = (0, 1, 8, 27)  # these meet both parities, and every residue of 3


def log2(size):
    return float((size.abs_upper().log() / arb(2).log()).mid()) if size != 0 else -math.inf


def size_near(text, n):
    return max(log2(finite(text, n + j, 4)) for j in range(4))


def finite_total(name, term, first, last):
    return folded(name, (value(term, n) for n in range(first, last + 1)))


def damped_sum(term, first):
    """The terms must fall geometrically, at a rate that no late factorial growth is eroding."""
    near, middle = size_near(term, SETTLED), size_near(term, 300)
    require(middle <= near - 80)
    far = size_near(term, 1200)
    require(far == -math.inf or (middle - far) / 900 > (near - middle) / (300 - SETTLED) - 0.15)
    if "airy" in term:  # exp(c·n^(3/2)) overtakes n! only very late
        farthest = -math.inf
        with suppress(CannotTell):
            farthest = size_near(term, 101_200)
        require(farthest == -math.inf or (far - farthest) / 10**5 > (middle - far) / 900 - 0.15)
    total = finite_total("Sum", term, first, SETTLED)
    if total is POLE:
        return POLE
    for n in range(SETTLED + 1, 400, 12):
        block = [finite(term, n + j) for j in range(12)]
        total, size = total + sum(block), sum(abs(x) for x in block)
        if log2(size) <= log2(total) - 110:
            return total + disc(1000 * size)
    raise CannotTell


def limit(text):
    """The values must close in by 20 bits from one stage to the next. Vast ones have no limit."""
    for stages in ((2**120, 2**240, 2**360), (300, 700, 1500)):
        with suppress(CannotTell):
            values = [[finite(text, n + j) for j in NEIGHBOURS] for n in stages]
            last = values[-1].pop()
            if all(abs(x) > 2**20 * abs(y) > 2**40 for y, x in zip(*values[:2], strict=True)):
                require(abs(last) > 2**20 * abs(values[1][0]) and stages[0] > LARGEST_ORDER)
                return POLE
            before, gap = (
                sum(abs(x - last) for x in row) for row in (values[0], sum(values[1:], []))
            )
            require(gap < before / 2**20 or gap.contains(0))
            return last + disc(1000 * gap)
    raise CannotTell


def defined_from(text, first):
    for n in range(first, SETTLED):
        finite(text, n, 4)


def to_the_order(truth, expr, rest, **letters):
    """Whether |truth − expr|/|rest| stays bounded. It is false if it grows like a power of n.

    The nearer the samples are, the steeper the growth that it takes, and it must not level off.
    """
    miss = f"({truth})-({expr})"
    ladders = ((2**16, 2**28, 2**40), 0.2), ((1000, 4000, 16000), 0.4), ((150, 300, 600), 3)
    for stages, steep in ladders:
        with suppress(CannotTell):
            if rest == "0":
                return all(finite(miss, stages[-1] + j, 4, **letters).contains(0) for j in range(4))
            sizes = []
            for n in reversed(stages):
                steps = (*NEIGHBOURS, 2, 3, 3 * math.isqrt(n))  # the last leaves a zero of sin √n
                gaps, rests = (
                    sum(abs(finite(text, n + j, 8, **letters)) for j in steps)
                    for text in (miss, rest)
                )
                if gaps.contains(0) and gaps < rests / 2**60 and not sizes:
                    return True
                require(gaps.rel_accuracy_bits() > 3 and gaps > 0 and rests > 0)
                sizes.append(log2(gaps / rests))
            late, early = (
                (sizes[i] - sizes[i + 1]) / math.log2(stages[1] / stages[0]) for i in (0, 1)
            )
            if late < 0.15:
                return True
            require(early > steep and late > max(steep, 0.7 * early))
            return False
    raise CannotTell


# The generator. In a pattern, S is a shift, C a constant and F a call of any function.

SHIFTS = "1 1 2 2 3 4 5 7 10 20 40".split()
INTEGERS = "0 1 1 2 2 3 3 5 10 -1 -2 -3".split()
FRACTIONS = "1/2 1/2 3/2 5/2 1/3 3/4 -1/2 -1/2 -3/2 -1/3".split()
CENTRES = "0 0 0 1 1 -1 2 -2 1/2 -1/2 3/2".split()
STEPPING = "n n n n+S n+S n-S n-S S-n -n -n-S 2*n 2*n+1 2*n-S 3*n+1 S-2*n floor(n/2)".split()
HALVES = "n+1/2 n+1/2 n-S+1/2 1/2-n S+1/2-n n/2 (n+S)/2 (n-S)/2 n/3+1/4 -n/2-1/4 3*n/2".split()
SETTLING = "C+1/(n+S) C+1/(n+S) C-1/(n+S) C+1/n C-1/n^2 C+1/(2*n-2*S+1) n/(n+S) C+1/2^n".split()
CURVED = "sqrt(n) n^2 n*(n-S) log(n+S) pi*n/3 pi*(n-S) n/10 (-1)^n*n C+(-1)^n/(n+S) F".split()
COMPLEX = "C+I/(n+S) C-I/(n+S) n+I I*n I-n I*(C+1/(n+S)) (1+I)*n/2".split()
REAL = STEPPING + 2 * HALVES + 3 * SETTLING + CURVED
ARGUMENTS = {  # for each sort, the arguments that vary and the constant ones
    "M": (STEPPING, INTEGERS),
    "V": (2 * STEPPING + HALVES + SETTLING[:3], INTEGERS + FRACTIONS),
    "X": (REAL, INTEGERS + 2 * FRACTIONS),
    "Z": (REAL + COMPLEX, [*INTEGERS, *FRACTIONS, "I", "1-I"]),
}
FACTORS = "n (n+S) (n-S) (-1)^n 1/(n+S) 1/(2*n-2*S+1) sqrt(n+S) Mod(n,3) cos(pi*n/3)".split()
DAMPERS = (
    "/2^n /2^n /3^n /(-2)^n /(-3)^n /10^n *exp(-n) *(I/2)^n /100^n /factorial(n) /factorial(n) "
    "*(-1)^n/factorial(n) /factorial(2*n) /factorial(n)/5^n /factorial(n)^3 /2^(n^2)"
).split()
PARAMETRIC = "x x x*n n+x x+1/n x/n x^n 1+x^n x*n+y x^n+y^n".split()
PARAMETERS = [fmpq(x) for x in "0 1 -1 2 -2 3 1/2 -1/2 1/3 -3/2 5/2".split()]


def filled(rng, patterns):
    choices = {"S": SHIFTS, "C": CENTRES}
    text = re.sub(r"\b[SC]\b", lambda hole: rng.choice(choices[hole[0]]), rng.choice(patterns))
    return re.sub(r"\bF\b", lambda _: call(rng), re.sub(r"\b0\+|\b0(?=-)", "", text))


def call(rng, name=None, varying=None):
    """One argument is drawn from `varying`, or else from the varying arguments of its sort."""
    name = name or rng.choice(list(FUNCTIONS))
    pieces = re.split(r"\b([MVXZ])\b", rng.choice(FUNCTIONS[name][1:]))
    holes = range(1, len(pieces), 2)
    chosen = rng.choice(holes)
    for i in holes:
        moving, constant = ARGUMENTS[pieces[i]]
        if i == chosen and varying and pieces[i] != "M":
            pieces[i] = filled(rng, varying)
        else:
            moves = rng.random() < (0.93 if i == chosen else 0.2)
            pieces[i] = filled(rng, moving if moves else constant)
    return f"{name}({''.join(pieces)})"


def term(rng, name):
    shape = rng.choices(
        ["{f}", "{f}*{a}", "{f}^2", "1/{f}", "{f}*{g}", "({f}+{g})", "{f}/{g}", "({f}-{a})"],
        [50, 22, 4, 5, 8, 5, 2, 4],
    )[0]
    return shape.format(f=call(rng, name), g=call(rng), a=filled(rng, FACTORS))


def at(text, index):
    return re.sub(r"\bn\b", index, text)


def start(rng):
    return rng.choice((0, 0, 0, 1, 1, 1, 2, 3, 5, -1, -4, 12))


def vanishing(rng, name):
    """A term over a power of n, such that it tends to 0 like a small power of n."""
    text = term(rng, name)
    near, middle, far = (size_near(text, 2**bits) for bits in (12, 24, 48))
    growth = (far - middle) / 24
    require(abs(growth) < 6 and abs((middle - near) / 12 - growth) < 0.5)
    halves = max(math.ceil(2 * growth - 0.3), 0) + rng.choice((1, 2, 2, 2, 4))
    return f"{text}/({filled(rng, ['n+S'])})^({fmpq(halves, 2)})"


@dataclass(frozen=True)
class Case:
    """`truth` is a ball, POLE where there is no value, or for an expansion a formula in n."""

    kind: str
    text: str
    truth: object
    size: int = 0  # the digits, or the terms of an expansion
    options: tuple[tuple[str, object], ...] = ()


def damped(rng, name):
    text, first = term(rng, name) + rng.choice(DAMPERS), start(rng)
    return f"Sum({text},(n,{first},oo))", damped_sum(text, first)


def short(rng, name):
    text, first = term(rng, name), rng.randint(-12, 4)
    last = first + rng.choice((0, 3, 6, 12, 25, 60))
    return f"Sum({text},(n,{first},{last}))", finite_total("Sum", text, first, last)


def long(rng, name):
    first = rng.choice((-300, -40, -3, 0, 1, 2))
    if rng.random() < 0.5:
        text, last = term(rng, name), first + rng.randint(510, 900)
        require(size_near(text, last) < 3000)
        return f"Sum({text},(n,{first},{last}))", finite_total("Sum", text, first, last)
    f, last = vanishing(rng, name), rng.choice((5000, 30_000, 10**6, 10**12))
    defined_from(f, first)
    truth = finite(f, first) - finite(f, last + 1)
    return f"Sum({f}-{at(f, '(n+1)')},(n,{first},{last}))", truth


def telescoping(rng, name):
    first = start(rng)
    if rng.random() < 0.3:
        f = call(rng, name, SETTLING)
        end = limit(f)
        require(end is not POLE)
    else:
        f, end = vanishing(rng, name), 0
    defined_from(f, first)
    return f"Sum({f}-{at(f, '(n+1)')},(n,{first},oo))", finite(f, first) - end


def alternating(rng, name):
    f, first = vanishing(rng, name), start(rng)
    defined_from(f, first)
    text = f"Sum((-1)^n*({f}+{at(f, '(n+1)')}),(n,{first},oo))"
    return text, (-1) ** (first % 2) * finite(f, first)


def product(rng, name):
    first, chance = start(rng), rng.random()
    if chance < 0.25:
        text, last = term(rng, name), first + rng.choice((3, 8, 20))
        return f"Product({text},(n,{first},{last}))", finite_total("Product", text, first, last)
    if chance < 0.4:
        f = f"(1+{vanishing(rng, name)})"
        defined_from(f"1/{f}", first)
        return f"Product({f}/{at(f, '(n+1)')},(n,{first},oo))", finite(f, first)
    text = term(rng, name) + rng.choice(DAMPERS)
    rest = damped_sum(f"Abs({text})", SETTLED + 1)  # |∏(1 + a) − 1| ≤ exp(Σ|a|) − 1
    truth = finite_total("Product", f"1+{text}", first, SETTLED)
    require(truth is not POLE)
    return f"Product(1+{text},(n,{first},oo))", truth * (1 + disc(rest.expm1()))


def sequence(rng, name):
    f = call(rng, name, rng.choice((None, SETTLING, SETTLING + COMPLEX[:2])))
    after = at(f, "(n+1)")
    shapes = f, f, term(rng, name), f"{after}/{f}", f"n^2*({after}-{f})", f"{at(f, '(2*n)')}/{f}"
    text = rng.choice(shapes)
    return f"Limit({text},n,oo)", limit(text)


def nested(rng, name):
    f, low, chance = term(rng, name), rng.choice((0, 0, 1, 2, -3)), rng.random()
    if chance < 0.3:
        text = f + rng.choice(DAMPERS)
        return f"Limit(Sum({at(text, 'j')},(j,{low},n)),n,oo)", damped_sum(text, low)
    first, f = max(low, 0) + rng.choice((0, 1)), at(f, "j")
    if chance < 0.65:
        text = f"Sum({f},(j,{low},n)){rng.choice(DAMPERS)}"
        return f"Sum({text},(n,{first},oo))", damped_sum(text, first)
    weight = rng.choice(("", "*binomial(n,j)", "*(n-j)", "/(n+j+4)"))
    text = (
        f"{rng.choice(('Sum', 'Sum', 'Product'))}({f}{weight},(j,{low},{rng.choice(('n', '2*n'))}))"
    )
    return f"Sum({text},(n,{first},9))", finite_total("Sum", text, first, 9)


def expansion(rng, name):
    if rng.random() < 0.75:
        text = term(rng, name)
        require("n" in names_in(parsed(text)))
        size_near(text, 600)
        return text, text
    f, first = vanishing(rng, name), start(rng)
    defined_from(f, first)
    after = at(f, "(n+1)")
    if rng.random() < 0.5:
        return f"{f}-{after}", after, ("of", "tail"), ("start", first)
    return f"{f}-{after}", f"{at(f, f'({first})')}-{after}", ("of", "partial_sum"), ("start", first)


def parametric(rng, name):
    text = call(rng, name, PARAMETRIC)
    if not {"x", "n"} <= names_in(parsed(text)):
        text += rng.choice(("*x^n", "/(n+x)", "/(1+x^n)", "*n^x", "/(x*n+1)"))
    size_near(re.sub(r"\b[xy]\b", "(1/3)", text), 600)
    return text, text


KINDS = {
    "damped sum": (damped, 40),
    "short sum": (short, 12),
    "long sum": (long, 4),
    "telescoping sum": (telescoping, 6),
    "alternating sum": (alternating, 5),
    "inner sum": (nested, 4),
    "product": (product, 5),
    "limit": (sequence, 9),
    "expansion": (expansion, 10),
    "expansion with parameters": (parametric, 5),
}


def case(index):
    """The functions take turns. A draw is repeated until the oracle can tell its value.

    Nothing here asks the package, so what it refuses is drawn as often as what it answers. A draw
    with no value is kept one time in four. A kind that the function does not suit gives way.
    """
    rng = random.Random(index)
    name = list(FUNCTIONS)[index % len(FUNCTIONS)]
    while True:
        kind = rng.choices(list(KINDS), [weight for _, weight in KINDS.values()])[0]
        for _ in range(12):
            with suppress(CannotTell), ctx.workprec(256):
                text, truth, *options = KINDS[kind][0](rng, name)
                if truth is POLE:
                    require(rng.random() < 0.25)
                elif kind.startswith("expansion"):
                    return Case(kind, text, truth, rng.randint(1, 4), tuple(options))
                else:  # a sum of 0 cannot meet a relative tolerance, unless it ends
                    truth = acb(truth)
                    require(truth != 0 or kind not in ("telescoping sum", "alternating sum"))
                    require(truth.rel_accuracy_bits() > 90 or truth == 0 or kind == "limit")
                digits = (10, 15, 25) if kind in ("damped sum", "short sum") else (6, 8, 10, 15)
                return Case(kind, text, truth, rng.choice(digits))


# The judge.

OUTCOMES = PROVED, ESTIMATED, EXPANDED, REFUSED, UNDECIDED, FALSE, CRASH, SLOW = (
    "proved",
    "estimated",
    "expanded",
    "refused",
    "undecided",
    "FALSE",
    "crash",
    "slow",
)
DENIALS = re.compile(r"series diverges|is undefined at")  # such a refusal is a claim too


@dataclass(frozen=True)
class Record:
    """`seconds` is the processor time of the package's calls, without the oracle's."""

    index: int
    kind: str = ""
    call: str = ""
    outcome: str = UNDECIDED
    seconds: float = 0.0
    detail: str = ""
    has_value: bool = True


def as_ball(x):
    def part(number):
        negative, mantissa, exponent, _ = number._mpf_
        return arb((int(-mantissa if negative else mantissa), int(exponent)))

    return acb(part(x.real), part(x.imag))


def judge_number(drawn, found):
    if drawn.truth is POLE:
        if found.status == "antilimit":
            return UNDECIDED, "an antilimit"
        return FALSE, f"gave {found:.12g}, but there is no value"
    claimed, error = as_ball(found.value), as_ball(found.error).real
    gap = abs(claimed - drawn.truth)
    if gap > error or found.status == "antilimit":
        said = (
            f"{'proved' if found.proved else 'estimated'} {claimed.str(drawn.size, radius=False)}"
        )
        truth = drawn.truth.mid().str(drawn.size, radius=False)
        return FALSE, f"{said} ± {error.str(2, radius=False)} ({found.status}), but it is {truth}"
    if not drawn.truth.rad() <= (abs(claimed) if claimed != 0 else arb(1)) / 10**drawn.size:
        return UNDECIDED, "the oracle has too few digits"
    return PROVED if found.proved else ESTIMATED, ""


def substituted(expr, point):
    letters = (x for x in expr.free_symbols if x.name in point)
    return expr.subs({x: sp.Rational(str(point[x.name])) for x in letters})


def admitted(drawn, found):
    """Values of the parameters at which the expansion claims to hold.

    Release 0.2 states its conditions only as text, so it is tried only where it has none.
    """
    assumptions = getattr(found, "assumptions", sp.false if found.conditions else sp.true)
    points = [{}]
    for name in sorted(names_in(parsed(drawn.text)) & {"x", "y"}):
        points = [{**point, name: x} for point in points for x in PARAMETERS]
    random.Random(drawn.text).shuffle(points)
    for point in points:
        with suppress(TypeError, ValueError):  # SymPy will not compare what is infinite or complex
            if substituted(assumptions, point) == sp.true:
                yield point


def is_undefined(expr, point):
    try:
        return bool(point) and substituted(expr, point).has(sp.zoo, sp.nan)
    except (TypeError, ValueError, ZeroDivisionError) as error:
        raise CannotTell from error


def judge_expansion(drawn, found):
    if getattr(found, "assumptions", None) == sp.false:
        return FALSE, "its assumptions cannot be met"
    expr, rest, outcome = str(found.expr), str(found.rest), UNDECIDED
    for point in islice(admitted(drawn, found), len(PARAMETERS)):
        where = "".join(f" at {name} = {x}" for name, x in point.items())
        with suppress(CannotTell):
            for n in range(600, 606):  # nothing is claimed of a term that has no value
                finite(drawn.truth, n, 4, **point)
            if is_undefined(found.expr, point):
                return FALSE, f"{expr[:300]} is undefined{where}"
            if not to_the_order(drawn.truth, expr, rest, **point):
                return FALSE, f"it is not {expr[:300]} + O({rest}){where}"
            outcome = EXPANDED
    return outcome, ""


def judge(drawn, found):
    """The outcome and its reason, for what a call returned or raised."""
    if isinstance(found, Exception):
        message = " ".join(str(found).split())[:300]
        if not isinstance(found, sa.SymaccelError):
            kind = SLOW if isinstance(found, MemoryError) else CRASH
            return kind, f"{type(found).__name__}: {message}"
        denied = (
            isinstance(drawn.truth, acb) and "Limit" not in drawn.text and DENIALS.search(message)
        )
        if denied:
            return FALSE, f"it is {drawn.truth.mid().str(15, radius=False)}, but: {message}"
        return REFUSED, message
    with ctx.workprec(256):
        return (judge_expansion if drawn.kind.startswith("expansion") else judge_number)(
            drawn, found
        )


def calls(drawn, index):
    """The calls to try in turn, while they are refused: a proof first, and then an estimate.

    A sum without a proof takes ten times as long as one with, so only every third is estimated.
    """
    if drawn.kind.startswith("expansion"):
        return [("expand", drawn.text, dict(drawn.options))]
    proof = ("nsum", drawn.text, {"prove": True})
    if drawn.kind == "limit":
        return [proof, ("nlimit", drawn.text.removeprefix("Limit(").removesuffix(",n,oo)"), {})]
    estimate = ("nprod" if drawn.kind == "product" else "nsum", drawn.text, {})
    return [proof] if index % 3 else [proof, estimate]


def tried(index, announce=lambda record: None):
    """The record of a case. Before each stage, `announce` gets the record for its never ending."""
    announce(Record(index, detail="the oracle ran out of time"))
    drawn = case(index)
    record = Record(index, drawn.kind, has_value=drawn.truth is not POLE)
    for name, text, options in calls(drawn, index):
        more = "".join(f", {key}={x!r}" for key, x in options.items())
        record = replace(record, call=f"sa.{name}({text!r}, {drawn.size}{more})")
        announce(replace(record, outcome=SLOW, detail=""))
        began = time.process_time()
        try:
            found = getattr(sa, name)(text, drawn.size, **options)
        except Exception as error:
            found = error
        record = replace(record, seconds=record.seconds + time.process_time() - began)
        announce(replace(record, outcome=UNDECIDED, detail="the oracle ran out of time"))
        outcome, detail = judge(drawn, found)
        record = replace(record, outcome=outcome, detail=detail or record.detail)
        if outcome != REFUSED:
            break
    return record


# The runner. A loop inside FLINT ignores Python's signal handlers, so the timer ends the process.

ORACLE_SECONDS = 5


def work(pipe, seconds, megabytes):
    with suppress(ValueError):  # a lower cap is in force already
        resource.setrlimit(resource.RLIMIT_AS, (megabytes * 2**20,) * 2)
    sa.nsum("1/2^n")  # the first call loads the package, which is no part of a case's time

    def announce(record):
        pipe.send((False, record))
        signal.setitimer(signal.ITIMER_PROF, seconds if record.outcome == SLOW else ORACLE_SECONDS)

    with suppress(EOFError):
        while True:
            pipe.send((True, tried(pipe.recv(), announce)))


def cut_short(record, code, seconds):
    """The record of a case whose process ended with this exit code."""
    if record is None:
        raise RuntimeError("A process ended before it began its case. Its traceback is above.")
    if code >= 0:  # its traceback is on the screen, and a long run should not be lost to it
        return replace(record, outcome=UNDECIDED, detail="the oracle failed")
    if code == -signal.SIGPROF:
        return replace(record, seconds=record.seconds + seconds * (record.outcome == SLOW))
    detail = f"the process ended with {signal.Signals(-code).name}, perhaps at the memory cap"
    return replace(record, outcome=CRASH if record.outcome == SLOW else UNDECIDED, detail=detail)


def run(indices, jobs=1, seconds=3, megabytes=3000):
    """Yields a Record for each case, as it ends. Each call may take `seconds` of processor time."""
    context, indices = multiprocessing.get_context("spawn"), iter(indices)
    workers, latest = {}, {}

    def assign(pipe=None):
        index = next(indices, None)
        if index is None:
            return pipe and retire(pipe)
        if pipe is None:
            pipe, theirs = context.Pipe()
            workers[pipe] = context.Process(
                target=work, args=(theirs, seconds, megabytes), daemon=True
            )
            workers[pipe].start()
            theirs.close()
        return pipe.send(index)

    def retire(pipe):
        pipe.close()
        process = workers.pop(pipe)
        process.join()
        return process.exitcode

    for _ in range(jobs):
        assign()
    while workers:
        for pipe in wait(list(workers)):
            try:
                done, latest[pipe] = pipe.recv()
            except (EOFError, ConnectionError):
                yield cut_short(latest.pop(pipe, None), retire(pipe), seconds)
                assign()
            else:
                if done:
                    yield latest.pop(pipe)
                    assign(pipe)
