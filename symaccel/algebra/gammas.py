"""Factorials, binomials and Pochhammer symbols in terms of one function."""

import sympy as sp

from symaccel.algebra.symbols import n

# Γ that never evaluates: Γ(n − 3)/Γ(−3) must keep its form to give the ratio of (−3)ₙ.
Gamma = sp.Function("Gamma")
HALF = sp.S.Half


def _double_factorial(z: sp.Expr) -> sp.Expr:
    slope, offset = sp.expand(z).coeff(n), z.subs(n, 0)
    if not (slope.is_even and offset.is_Integer):
        return sp.factorial2(z)
    if offset.is_even:
        return 2 ** (z / 2) * Gamma(z / 2 + 1)
    return 2 ** ((z + 1) / 2) * Gamma(z / 2 + 1) / Gamma(HALF)


def _rising(a: sp.Expr, m: sp.Expr) -> sp.Expr:
    return Gamma(a + m) / Gamma(a)


def _binomial(a: sp.Expr, m: sp.Expr) -> sp.Expr:
    if m.has(n) and not a.has(n):
        return (-1) ** m * _rising(-a, m) / Gamma(m + 1)
    return Gamma(a + 1) / (Gamma(m + 1) * Gamma(a - m + 1))


_RULES = {
    sp.gamma: Gamma,
    sp.factorial: lambda z: Gamma(z + 1),
    sp.factorial2: _double_factorial,
    sp.RisingFactorial: _rising,
    sp.FallingFactorial: lambda a, m: (-1) ** m * _rising(-a, m),
    sp.binomial: _binomial,
    sp.catalan: lambda z: _binomial(2 * z, z) / (z + 1),
    sp.beta: lambda a, b=None: Gamma(a) / _rising(a if b is None else b, a),
}


def with_gammas(expr: sp.Expr) -> sp.Expr:
    """The expression with every relative of Γ that depends on n written with `Gamma`."""
    return expr.replace(
        lambda node: node.func in _RULES and node.has(n), lambda node: _RULES[node.func](*node.args)
    )


def aligned(expr: sp.Expr) -> sp.Expr:
    """Write Γ(z + m) as a polynomial times Γ(z) wherever both occur."""
    lowest: list[sp.Expr] = []
    changes = {}
    for call in sorted(expr.atoms(Gamma), key=lambda g: sp.expand(g.args[0]).as_coeff_Add()[0]):
        z = sp.expand(call.args[0])
        base = next((w for w in lowest if (z - w).is_Integer and z - w <= 200), z)
        if base is z:
            lowest.append(z)
        if z.has(n):
            changes[call] = Gamma(base) * sp.Mul(*(base + i for i in range(z - base)))
    return expr.xreplace(changes)
