"""The symbols that recurrences and results are written in."""

import sympy as sp

n = sp.Symbol("n")
k = sp.Symbol("k")
_whole = sp.Dummy("n", integer=True, nonnegative=True)


def at_integers(expr: sp.Expr) -> sp.Expr:
    """The expression, tidied by knowing that n is whole: cos(πn) becomes (−1)ⁿ."""

    def tidy(node: sp.Expr) -> sp.Expr:
        if not node.is_Pow:
            node = node.func(sp.expand(node.args[0]))
        return node.xreplace({n: _whole}).xreplace({_whole: n})

    def periodic(node: sp.Expr) -> bool:
        if node.is_Pow:
            return bool(node.base == -1 and node.exp.has(n))
        return isinstance(node, sp.sin | sp.cos | sp.exp) and node.has(sp.pi) and node.has(n)

    return expr.replace(periodic, tidy)
