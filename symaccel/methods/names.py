"""Methods by their names, as text."""

import re
from collections.abc import Iterable, Sequence
from inspect import signature

from symaccel._advice import advice
from symaccel._limits import near
from symaccel.errors import InputError
from symaccel.methods.aitken import Aitken
from symaccel.methods.base import Method
from symaccel.methods.cohen import Cohen
from symaccel.methods.drummond import Drummond
from symaccel.methods.levin import Levin, Weniger
from symaccel.methods.levin_sidi import LevinSidi
from symaccel.methods.linear import Euler, Richardson
from symaccel.methods.nowak import Nowak
from symaccel.methods.scheme import Scheme
from symaccel.methods.sidi import Sidi
from symaccel.methods.steady import Steady
from symaccel.methods.theta import Lubkin, Theta
from symaccel.methods.wynn import Rho, Wynn

MethodLike = str | Method | type[Method]
_BY_NAME: dict[str, type[Method]] = {
    **{"S": Nowak, "L": Levin, "W": Weniger, "nowak": Nowak, "levin": Levin, "weniger": Weniger},
    **{"sidi": Sidi, "aitken": Aitken, "wynn": Wynn, "cohen": Cohen},
    **{"euler": Euler, "richardson": Richardson, "rho": Rho, "theta": Theta, "lubkin": Lubkin},
    **{"drummond": Drummond, "shanks": Wynn, "levin-sidi": LevinSidi, "steady": Steady},
}


def scheme_of(method: MethodLike) -> Scheme:
    """Return the scheme of a method, or of its name."""
    return Scheme(_method_of(method))


def _method_of(method: MethodLike) -> Method:
    """Read a method or its name: "W", "levin-u", "S(r=2)" or "S(phi=1 + (2k-2)/n)"."""
    if isinstance(method, type) and method in _BY_NAME.values():
        method = method()
    if isinstance(method, Method):
        return method
    match = (
        re.fullmatch(r"\s*((?i:levin-sidi)|\w+)(?:-(\w+))?\s*(?:\((.*)\))?\s*", method)
        if isinstance(method, str)
        else None
    )
    family = (
        {name.lower(): f for name, f in _BY_NAME.items()}.get(match[1].lower()) if match else None
    )
    if isinstance(method, str) and re.match(r"\s*\w+\s*=", method):
        raise InputError("This is a step, not a name." + advice("pass it to `Custom()`"))
    if not (match and family):
        known = ", ".join(_BY_NAME)
        guess = near(str(method), _BY_NAME).replace(f" Choose from: {known}.", "")
        raise InputError(f"Unknown method {method!r}.{guess} The methods are {known}.")
    options: dict[str, int | str] = {"remainder": match[2]} if match[2] else {}
    for option in split_outside_brackets(match[3] or ""):
        key, _, value = (part.strip() for part in option.partition("="))
        options[key] = int(value) if re.fullmatch(r"-?[0-9]{1,9}", value) else value
    for key in options.keys() - signature(family).parameters.keys():
        raise InputError(f"Method {match[1]} has no option {key!r}.")
    return family(**options)


def labels(methods: Sequence[Scheme]) -> list[str]:
    """Name the methods, and add its position to a name that repeats an earlier one."""
    names = [method.name for method in methods]
    return [f"{name} ({i + 1})" if name in names[:i] else name for i, name in enumerate(names)]


def split_outside_brackets(text: str) -> list[str]:
    """Split a text at those commas that are in no bracket."""
    parts, depth = [""], 0
    for character in text:
        depth += (character in "([{") - (character in ")]}")
        if character == "," and not depth:
            parts.append("")
        else:
            parts[-1] += character
    return [part for part in parts if part.strip()]


def schemes_of(methods: MethodLike | Iterable[MethodLike]) -> list[Scheme]:
    """Read one method or several, without repeats. In a str, commas separate them."""
    if isinstance(methods, str):
        methods = split_outside_brackets(methods)
    found = [scheme_of(m) for m in (methods if isinstance(methods, Iterable) else [methods])]
    if not found:
        raise InputError("Name at least one method, such as S, L or W.")
    return list(dict.fromkeys(found))
