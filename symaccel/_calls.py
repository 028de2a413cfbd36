"""What every public call has in common: it runs alone, and takes k and order for each other."""

import inspect
import threading
from collections.abc import Callable
from functools import wraps
from types import FunctionType
from typing import ParamSpec, TypeVar

from symaccel._advice import CALLER, Caller
from symaccel.errors import InputError, TooLarge

P = ParamSpec("P")
T = TypeVar("T")
# FLINT's precision is process-wide, and so is mpmath's, which SymPy sets whenever it evaluates.
LOCK = threading.RLock()


def exclusive(function: Callable[P, T]) -> Callable[P, T]:
    """Calls from several threads take turns. A number past the range of floats is refused.

    The outermost call is the one that the user made, so errors address their advice to it.
    """

    @wraps(function)
    def alone(*args: P.args, **kwargs: P.kwargs) -> T:
        with LOCK:
            token = CALLER.set(CALLER.get() or Caller(function, (*args, *kwargs.values())))
            try:
                return function(*args, **kwargs)
            except OverflowError as error:  # forecasts of work and of precision are floats
                raise TooLarge(
                    "A number in this problem is too large or too small for the work to be "
                    "planned. Rescale the formula, so that its constants and indices lie between "
                    "1e-300 and 1e300."
                ) from error
            finally:
                CALLER.reset(token)

    return alone


def all_exclusive(kind: type) -> None:
    """The same for what a class offers to its users."""
    for name, member in list(vars(kind).items()):
        if name.startswith("_") and name not in ("__init__", "__post_init__", "_blocks", "_data"):
            continue
        if isinstance(member, property) and member.fget:
            setattr(kind, name, property(exclusive(member.fget), doc=member.__doc__))
        elif isinstance(member, classmethod):
            setattr(kind, name, classmethod(exclusive(member.__func__)))
        elif isinstance(member, FunctionType):
            setattr(kind, name, exclusive(member))


def k_or_order(function: Callable[P, T]) -> Callable[P, T]:
    own = "k" if "k" in inspect.signature(function).parameters else "order"
    other = "order" if own == "k" else "k"

    @wraps(function)
    def either(*args: P.args, **kwargs: P.kwargs) -> T:
        if other in kwargs:
            if own in kwargs:
                raise InputError("k and order are one argument. Give only one of them.")
            kwargs[own] = kwargs.pop(other)
        return function(*args, **kwargs)

    return either
