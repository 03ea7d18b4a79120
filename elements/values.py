"""Checks of single input values, so that a script and a file get the same errors."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from numbers import Integral, Real
from os import PathLike
from typing import Any

import numpy as np
from numpy.typing import NDArray

from elements.errors import InputError

Array = NDArray[Any]
Point = tuple[float, float]
Rows = tuple[tuple[float, float], ...]

# Squares and fourth powers of anything larger leave the range of a float.
_LARGEST = 1e60
_SYNONYMS = (("clamped", "fixed", "built-in"), ("hinged", "pinned", "simply supported"), ("elastic", "spring"))


def shown(value: object) -> str:
    """A value as an error message quotes it."""
    text = repr(value.tolist() if isinstance(value, np.ndarray | np.generic) else value)
    return text if len(text) <= 80 else text[:77] + "..."


def shown_point(at: Iterable[float]) -> str:
    return "[" + ", ".join(f"{x + 0.0:.8g}" for x in at) + "]"


def percent(fraction: float) -> str:
    """An estimated error as a message quotes it."""
    return f"{float(f'{100 * fraction:.2g}'):g}%" if fraction < 1 else "more than 100%"


def _file_hint(value: object) -> str:
    named = isinstance(value, str | PathLike) and str(value).lower().endswith((".csv", ".txt", ".tsv", ".dat", ".json"))
    return "; where a table may stand, ringfem.read_table gives the rows of a file" * named


def number(name: str, value: Any) -> float:
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, bool) or not isinstance(value, Real):
        raise InputError(f"{name} must be a number, not {shown(value)}{_file_hint(value)}")
    if not abs(value) < _LARGEST:  # type: ignore[operator]
        raise InputError(f"{name} must be a finite number of ordinary size, not {shown(value)}")
    return float(value)


def positive(name: str, value: Any) -> float:
    if (checked := number(name, value)) <= 0:
        raise InputError(f"{name} must be greater than zero, not {shown(value)}")
    if checked < 1 / _LARGEST:
        raise InputError(f"{name} = {shown(value)} is too small to compute with; choose other units")
    return checked


def not_negative(name: str, value: Any) -> float:
    if (checked := number(name, value)) < 0:
        raise InputError(f"{name} must be zero or more, not {shown(value)}")
    return checked


def whole(name: str, value: Any, least: int = 0, most: float = math.inf) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise InputError(f"{name} must be a whole number, not {shown(value)}")
    if int(value) < least:
        raise InputError(f"{name} must be at least {least}, not {value}")
    if int(value) > most:
        raise InputError(f"{name} = {shown(value)} is beyond the limit of {most:,}; give a smaller number")
    return int(value)


def text(name: str, value: Any) -> str:
    if not isinstance(value, str):
        raise InputError(f"{name} must be text in quotes, not {shown(value)}")
    return value


def flag(name: str, value: Any) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"{name} must be true or false, not {shown(value)}")
    return bool(value)


def suggestion(word: object, known: Iterable[str]) -> str:
    """The end of a message about an unknown word: the nearest known one, and all of them."""
    from difflib import get_close_matches

    by_lower = {name.lower(): name for name in known}
    same = [other for words in _SYNONYMS if str(word).lower() in words for other in words if other in by_lower]
    near = same or get_close_matches(str(word).lower(), by_lower, n=1)
    listed = f"choose from {', '.join(by_lower.values())}" if by_lower else "there are none"
    return f"did you mean {by_lower[near[0]]!r}? ({listed})" if near else listed


def choice(name: str, value: Any, known: Iterable[str]) -> str:
    known = list(known)
    if not isinstance(value, str) or value not in known:
        raise InputError(f"unknown {name} {shown(value)}; {suggestion(value, known)}")
    return value


def is_list(value: Any) -> bool:
    if isinstance(value, np.ndarray):
        return value.ndim > 0
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping)


def items(name: str, value: Any) -> tuple[Any, ...]:
    if not is_list(value):
        raise InputError(f"{name} must be a list, not {shown(value)}{_file_hint(value)}")
    return tuple(value)


def pair(name: str, value: Any, form: str = "[r, z]") -> Point:
    both = tuple(value) if is_list(value) else ()
    if len(both) != 2:
        raise InputError(f"{name} must be two numbers, {form}, not {shown(value)}")
    return number(name, both[0]), number(name, both[1])


def point(name: str, value: Any) -> Point:
    """A point [r, z]. A radius that is zero but for round-off, as from R cos(pi / 2), becomes zero."""
    r, z = pair(name, value)
    if abs(r) <= 1e-12 * max(abs(z), 1.0):
        r = 0.0
    if r < 0:
        raise InputError(f"{name} = {shown_point((r, z))} has a negative radius; points are [r, z] with r >= 0")
    return r, z


def rows(name: str, value: Any, form: str) -> Rows:
    """A table of two columns, put in rising order of the first. A repeated first value makes a step."""
    table = [pair(f"row {i} of {name}", row, form) for i, row in enumerate(items(name, value), 1)]
    if len(table) < 2 or table[0][0] == table[-1][0]:
        raise InputError(f"{name} needs at least two rows {form} at different places")
    if table[0][0] > table[-1][0]:
        table.reverse()
    for i in range(1, len(table)):
        if table[i][0] < table[i - 1][0] or (i > 1 and table[i][0] == table[i - 2][0]):
            raise InputError(
                f"{name}: the row {shown_point(table[i])} is out of order; the first column must rise or fall "
                "throughout, and may repeat a value once to make a step"
            )
    return tuple(table)


def store(target: object, **values: Any) -> None:
    """Keep checked values on a frozen dataclass."""
    for name, value in values.items():
        object.__setattr__(target, name, value)


def check(target: object, rule: Any, *names: str) -> None:
    """Apply `rule(name, value)` to each named field of a frozen dataclass. None passes where it is the default."""
    for name in names:
        value = getattr(target, name)
        if value is not None or getattr(type(target), name, 0) is not None:
            object.__setattr__(target, name, rule(name, value))
