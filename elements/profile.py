"""A value that varies along the meridian: a number, a table or a function."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from elements import values
from elements.curve import Curve
from elements.errors import InputError
from elements.values import Array, Rows


@dataclass(frozen=True)
class Table:
    """Rows of [position, value], joined by straight lines. A repeated position makes a step.

    The position is the height `z`, the radius `r`, or the distance `s` from the start of the segment.
    """

    rows: Rows
    along: str = "z"

    def __post_init__(self) -> None:
        values.choice("along", self.along, ("z", "r", "s"))
        values.store(self, rows=values.rows("the table", self.rows, f"[{self.along}, value]"))


Profile: TypeAlias = float | Table | Callable[..., Any]


def profile(name: str, value: Any) -> Profile:
    """Check a profile. Bare rows are a table along the height."""
    if isinstance(value, Table):
        return value
    if callable(value):
        _arguments(name, value)
        return value
    if values.is_list(value):
        return Table(values.rows(name, value, "[z, value]"))
    return values.number(name, value)


def _arguments(name: str, function: Callable[..., Any]) -> list[str]:
    """What a function is to be given: any of r, z and s by name; otherwise z, or r and z."""
    try:
        parameters = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return ["z"]
    names = [p.name for p in parameters if p.default is p.empty and p.kind <= p.POSITIONAL_OR_KEYWORD] or ["z"]
    unknown = [word for word in names if word not in ("r", "z", "s")]
    if not unknown:
        return names
    if unknown == names and len(names) <= 2 and "theta" not in names:
        return ["r", "z"][-len(names) :]
    raise InputError(
        f"{name}: a function takes any of r, z and s, not {', '.join(unknown)}; "
        "give the variation round the circle as `around`"
    )


def call(name: str, function: Callable[..., Any], **named: Array) -> Array:
    """A user's function on arrays, whether or not it was written for them. They are passed by position."""
    arguments = list(named.values())
    flat = [np.ravel(argument) for argument in arguments]
    try:
        result = np.broadcast_to(np.asarray(function(*flat), dtype=float), flat[0].shape)
    except (TypeError, ValueError):
        result = np.array([values.number(f"what {name} returns", function(*row)) for row in zip(*flat, strict=True)])
    if not np.isfinite(result).all():
        where = ", ".join(f"{k} = {a[np.argmin(np.isfinite(result))]:.6g}" for k, a in zip(named, flat, strict=True))
        raise InputError(f"{name}: the function is not finite at {where}")
    return result.reshape(np.shape(arguments[0]))


def evaluate(name: str, given: Profile, r: Array, z: Array, s: Array) -> Array:
    position = {"r": r, "z": z, "s": s}
    if isinstance(given, Table):
        return np.interp(position[given.along], *np.array(given.rows).T)
    if callable(given):
        return call(name, given, **{word: position[word] for word in _arguments(name, given)})
    return np.full(np.shape(r), given)


def check_covers(name: str, given: Profile, curve: Curve) -> None:
    """Refuse a table that would have to be extrapolated, or a function that fails on the curve."""
    if not isinstance(given, Table):
        breaks(name, given, curve)
        return
    s, outline = curve.outline
    position = s if given.along == "s" else getattr(outline, given.along)
    first, last, slack = given.rows[0][0], given.rows[-1][0], 1e-4 * curve.length
    if position.min() < first - slack or position.max() > last + slack:
        raise InputError(
            f"the table of {name} covers {given.along} = {first:.7g} to {last:.7g}, but the segment runs from "
            f"{position.min():.7g} to {position.max():.7g}; add rows, or set `along` to z, r or s"
        )


def breaks(name: str, given: Profile, curve: Curve) -> Array:
    """Distances along `curve` at which the profile has a step or a kink."""
    if isinstance(given, Table):
        x, y = np.array(given.rows).T
        run, rise = np.diff(x), np.diff(y)
        turn = np.abs(rise[1:] * run[:-1] - rise[:-1] * run[1:])
        return curve.crossings(given.along, x[1:-1][turn > 1e-12 * np.abs(y).max() * (run[1:] + run[:-1])])
    if not callable(given):
        return np.empty(0)

    def along(s: Array) -> Array:
        p = curve.at(s)
        return evaluate(name, given, p.r, p.z, s)

    return rough_places(along, 0.0, curve.length)


def rough_places(function: Callable[[Array], Array], first: float, last: float) -> Array:
    """Where a function jumps, kinks or has a spike, from the peaks of its sixth difference on a fine grid."""
    step = (last - first) / 4096
    x = first + step * (np.arange(4096) + 0.5)
    y = function(x)
    rough = np.abs(np.diff(y, 6))
    marked = np.flatnonzero(rough > 1e-7 * np.abs(y).max() + 100 * np.median(rough))
    found = []
    for run in np.split(marked, np.flatnonzero(np.diff(marked) > 3) + 1)[:200] if len(marked) else []:
        low, high = x[run[0]], x[run[-1] + 6]
        if len(run) > 8:
            found += list(np.linspace(low, high, 5))
            continue
        for _ in range(12):
            grid = np.linspace(low, high, 33)
            worst = int(np.argmax(np.abs(np.diff(function(grid), 2))))
            low, high = grid[worst], grid[worst + 2]
        found.append((low + high) / 2)
    return np.array(found)
