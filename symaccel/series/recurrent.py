"""Makes a series of a recurrence as the user states it, or says why it defines no sequence."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

import sympy as sp
from sympy.core.function import AppliedUndef

from symaccel._advice import advice
from symaccel._limits import check
from symaccel.algebra.field import zero
from symaccel.algebra.symbols import n
from symaccel.display.formulas import brief
from symaccel.errors import InputError, UnsupportedError
from symaccel.functions.digits import NOT_FINITE
from symaccel.functions.guard import substituted
from symaccel.reading.expressions import constant, spelled, term_and_start
from symaccel.reading.recurrences import Statement, read_recurrence
from symaccel.series.formula import Formula
from symaccel.terms.recurrence import A, Equation

TRY_FIT = "compute some values, and give them to `fit()` for their growth"


def _stated(equation: object) -> Statement:
    if isinstance(equation, str):
        return read_recurrence(equation)
    if not isinstance(equation, sp.Eq | sp.Expr):
        raise InputError(
            f"The recurrence must be text, an Eq or an expression, not {type(equation).__name__}."
        )
    indexed = {x: sp.Function(str(x.base))(*x.indices) for x in equation.atoms(sp.Indexed)}
    sides = sp.Tuple(*(equation.args if isinstance(equation, sp.Eq) else (equation, 0)))
    sides = sides.xreplace(indexed)
    members = sides.atoms(AppliedUndef)
    if len({x.func for x in members}) != 1 or any(len(x.args) != 1 for x in members):
        raise InputError("A recurrence relates members of one sequence, such as a(n + 1) and a(n).")
    return Statement(members.pop().func, (tuple(sides),))


def _place(key: object, unknown: sp.FunctionClass) -> int:
    """The index that a key of the initial values names, as 0, a(0) or "a(0)" do."""
    if isinstance(key, str):
        key = key.removeprefix(unknown.__name__).strip("_()[]{} ")
    elif isinstance(key, AppliedUndef | sp.Indexed):
        key = key.args[-1]
    index = constant(key, "The index of an initial value")
    if not index.is_Integer:
        raise InputError(f"The index of an initial value must be an integer, not {brief(index)}.")
    return int(index)


def _listed(initial: object, start: int, unknown: sp.FunctionClass) -> list[tuple[int, object]]:
    if isinstance(initial, Mapping):
        return [(_place(key, unknown), value) for key, value in initial.items()]
    if isinstance(initial, str | set) or not isinstance(initial, Iterable | None):
        raise InputError("The initial values must be a list or a dict, such as [1, 5] or {0: 1}.")
    return [] if initial is None else list(enumerate(initial, start))


def _initial(pairs: list[tuple[int, object]], name: str) -> dict[int, sp.Expr]:
    """The initial values by their indices, in order. They must leave no gap."""
    found: dict[int, sp.Expr] = {}
    for index, given in sorted(pairs, key=lambda pair: pair[0]):
        value = constant(given, f"The initial value {name}({index})")
        if zero(found.setdefault(index, value) - value) is not True:
            raise InputError(
                f"The initial values conflict: {name}({index}) is both {brief(found[index])} and "
                f"{brief(value)}."
            )
        if len(found) > 1 and index - 1 not in found:
            raise InputError(
                f"The initial values must be consecutive, and {name}({index - 1}) is missing."
            )
    return found


def _shifts(relation: sp.Tuple, unknown: sp.FunctionClass) -> tuple[sp.Symbol, dict[sp.Expr, int]]:
    """The index of a recurrence, and how far each member in it lies from that."""
    members = sorted(relation.atoms(unknown), key=sp.default_sort_key)
    for inner in relation.atoms(sp.Sum, sp.Product):
        if inner.has(unknown):
            raise UnsupportedError(
                "A recurrence with a sum or a product over earlier terms has no fixed order, and "
                f"is not read.{advice(TRY_FIT)}"
            )
    letters = set().union(*(member.free_symbols for member in members))
    index = min(letters, key=lambda x: (x.name != "n", x.name))
    shifts = {member: sp.expand(member.args[0] - index) for member in members}
    for member, shift in shifts.items():
        if not shift.is_Integer:
            raise UnsupportedError(
                f"In a recurrence each index must be {index} plus an integer, and that of "
                f"{brief(member)} is not.{advice(TRY_FIT)}"
            )
    return index, {member: int(shift) for member, shift in shifts.items()}


def _solved(left: sp.Expr, right: sp.Expr, last: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """Solve an equation for its last member. Return that, and the coefficient that it had."""
    for one, other in ((left, right), (right, left)):
        leading, rest = one.as_independent(last, as_Add=False)
        if rest == last and not other.has(last):
            return other / leading, leading
    for relation in (left - right, sp.numer(sp.together(left - right))):
        leading = relation.diff(last)
        if not leading.has(last) and zero(leading) is not True:
            return -relation.xreplace({last: sp.S.Zero}) / leading, leading
    raise UnsupportedError(
        "The recurrence does not determine its last member, since it is not linear in that. Solve "
        "it for that member, with the root or the branch that you mean."
    )


def _general(statement: Statement, relation: sp.Tuple) -> tuple[Equation, sp.Expr, int | None]:
    """The recurrence without initial values, its leading coefficient, and where it begins.

    The last is the index of the first member that it gives, if the user has stated a range.
    """
    name = statement.unknown.__name__
    index, shifts = _shifts(relation, statement.unknown)
    low, high = min(shifts.values()), max(shifts.values())
    if low == high:
        raise InputError(
            f"This is no recurrence, since it has only one member of {name}. Give the term alone, "
            "with no name or value for it."
        )
    check("order", high - low, "The order of the recurrence")
    members = {shift: sp.Dummy(f"member{shift - low}") for shift in shifts.values()}
    left, right = relation.xreplace({x: members[shift] for x, shift in shifts.items()})
    if index.name != "n" and any(x.name == "n" for x in relation.free_symbols):
        raise InputError(
            f"The index is {index}, but the recurrence also has n, which is the index in all "
            "results. Give that parameter another name."
        )
    step, leading = (
        substituted(_in_n(x, index), {n: n - low}) for x in _solved(left, right, members[high])
    )
    named = {x: A(n + shift - low) for shift, x in members.items()}
    if statement.least and statement.least[0].name != index.name:
        raise InputError(f"The range is that of {statement.least[0]}, but the index is {index}.")
    first = statement.least[1] + high if statement.least else None
    return Equation(high - low, step.xreplace(named), 0, (), name), leading.xreplace(named), first


def _in_n(expr: sp.Expr, index: sp.Symbol) -> sp.Expr:
    """Read a part of a recurrence as a term is read, though it need not have the index in it."""
    if index in expr.free_symbols:
        return term_and_start(expr, 0, index)[0]
    return constant(expr, "The recurrence")


def _without_surplus(equation: Equation, first: int | None) -> Equation:
    """Drop the last initial values if the recurrence gives them, and refuse any that it denies."""
    order, start, values = equation.order, equation.start, equation.initial
    needed = order
    for count in range(order, len(values)):
        index = start + count
        found = equation.next(index, values[count - order : count])
        if found.has(*NOT_FINITE) or (first is not None and index < first):
            needed = count + 1
        elif zero(found - values[count]) is not True:
            raise InputError(
                f"The initial values conflict with the recurrence, which gives {equation.name}"
                f"({index}) = {brief(found)}, not {brief(values[count])}. If it holds only later, "
                'add its range, as in "for n >= 3".'
            )
    return replace(equation, initial=values[:needed])


def equation_of(
    given: object, initial: object = None, start: int = 0, index: object = None
) -> Equation:
    """Read a recurrence. Its initial values are in its text, or in a list or a dict."""
    statement = _stated(given)
    unknown, name = statement.unknown, spelled(statement.unknown.__name__)
    relations, pairs = [], _listed(initial, start, unknown)
    for left, right in statement.equations:
        members = sp.Tuple(left, right).atoms(unknown)
        if any(member.free_symbols for member in members):
            relations.append(sp.Tuple(left, right))
        elif left in members and len(members) == 1:
            pairs.append((_place(left, unknown), right))
        else:
            raise InputError(
                f"{brief(left)} = {brief(right)} is no initial value. Write one as {name}(0) = 1."
            )
    if len(relations) != 1:
        raise InputError(f"Give one recurrence for {name}, not {len(relations)}.")
    if index is not None and (own := spelled(_shifts(relations[0], unknown)[0])) != spelled(index):
        raise InputError(f"The index of this recurrence is {own}." + advice("leave out `index=`"))
    values = _initial(pairs, name)
    known = {unknown(j): value for j, value in values.items()}
    equation, leading, first = _general(statement, relations[0].xreplace(known))
    if not values:
        return replace(equation, start=start)
    start = min(values)
    needed = max(equation.order, 0 if first is None else first - start)
    if len(values) < needed:
        raise InputError(
            f"There are too few initial values: the recurrence needs {needed}, so give "
            f"{name}({start + len(values)}) too."
            + advice("without any, `expand()` gives the general solution")
        )
    equation = replace(equation, start=start, initial=tuple(values.values()))
    equation.require_leading(leading)
    equation = _without_surplus(equation, first)
    equation.require_defined()
    return equation


def recurrent(equation: Equation, start: int = 0) -> Formula:
    """The series of a recurrence's members, from its first, or from a later `start`."""
    if start and start < equation.start:
        raise InputError(f"The sequence begins at {equation.start}, so start cannot be {start}.")
    return Formula(start or equation.start, equation.at(n))
