"""Pickles that keep every digit. mpmath 1.4 rounds its numbers to `mp.prec` when it loads them."""

from dataclasses import dataclass
from typing import Any

from mpmath import mp, mpc, mpf


@dataclass(frozen=True)
class _Raw:
    """An mpf or an mpc, as the integers that it consists of."""

    parts: tuple[Any, ...]
    is_complex: bool


def _packed(value: Any) -> Any:
    if isinstance(value, mpf):
        return _Raw(value._mpf_, False)
    if isinstance(value, mpc):
        return _Raw(value._mpc_, True)
    return type(value)(map(_packed, value)) if type(value) in (tuple, list) else value


def _unpacked(value: Any) -> Any:
    if isinstance(value, _Raw):
        return (mp.make_mpc if value.is_complex else mp.make_mpf)(value.parts)
    return type(value)(map(_unpacked, value)) if type(value) in (tuple, list) else value


class KeepsDigits:
    """A base for a class whose attributes are mpmath numbers, or tuples and lists of them."""

    def __getstate__(self) -> dict[str, Any]:
        return {name: _packed(value) for name, value in vars(self).items()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update({name: _unpacked(value) for name, value in state.items()})
