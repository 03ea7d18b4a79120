"""Two columns of numbers from a file: meridian points, a thickness, a pressure, a wind curve or a spectrum."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

from elements import values
from elements.errors import InputError, place, warn
from elements.values import Point, Rows
from ringfem.files.table_cells import Cells, read_cells
from ringfem.files.table_headings import METRES, Heading, heading, label_units, pascals
from ringfem.files.table_numbers import magnitude, numbers
from ringfem.files.text import FileName, file_name, read_text

POSITIONS = ("z", "s", "r")
OPTIONS = ("columns", "scale", "decimal", "encoding")
# Units that cannot be right for a quantity, and what to do about them.
_WRONG_UNITS = {
    ("angle", "rad"): "angles are in degrees; convert the column",
    ("period", "hz"): "a spectrum is a table of periods; convert the column",
    ("period", "ms"): "give scale = [0.001, 1] for periods in seconds",
    ("coefficient", "%"): "give scale = [1, 0.01] for plain coefficients",
}


class Reading(NamedTuple):
    rows: Rows
    along: str  # the quantity of the first column
    unit: str | None  # of the second column, unless it was scaled
    turned: bool  # whether the file lists its rows the other way round


def read_table(
    path: FileName,
    first: str = "r",
    second: str = "z",
    *,
    columns: Sequence[str | int] | None = None,
    scale: float | Sequence[float] | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Rows:
    """Rows of [first, second] from a CSV, text or JSON file; by default, the points [r, z] of a meridian.

    The header, if there is one, says which column is which; `columns` picks two by heading or by number from 1.
    Points come back from bottom to top, and other rows in rising order. Units are never converted: `scale` multiplies
    the columns. `decimal` and `encoding` settle what the file leaves open.
    """
    first, second = values.text("first", first), values.text("second", second)
    return read(file_name("path", path), [first], second, "", columns, scale, decimal, encoding).rows


def read(
    path: Path,
    firsts: Sequence[str],
    second: str,
    units: str = "",
    columns: Any = None,
    scale: Any = None,
    decimal: Any = None,
    encoding: Any = None,
) -> Reading:
    """The same, where the first column may be any of `firsts`, for a model whose label of units is `units`."""
    if decimal is not None:
        values.choice("decimal", decimal, (".", ","))
    factors = (1.0, 1.0) if scale is None else _factors(scale)
    if not values.is_list(scale) and factors[0] != 1 and second not in ("r", "z", "s", "thickness"):
        raise InputError(
            f"one scale is for two columns of lengths; give one for each, as in "
            f"scale = [1, {factors[0]:g}] for the values alone"
        )
    picked = () if columns is None else values.items("columns", columns)
    if columns is not None and len(picked) != 2:
        raise InputError(f"columns must be two headings, or two numbers from 1, not {values.shown(columns)}")
    looked_for = [*firsts, second, *(name for name in picked if isinstance(name, str))]
    with place(str(path)):
        text = read_text(path, encoding)
        cells = read_cells(text.content, lambda name: name.known or any(map(name.rank, looked_for)))
        try:
            first, i, j = _picked(cells, picked, firsts) if picked else _found(cells, firsts, second)
        except InputError as error:
            note = f" (the file was read as {text.guess}; give `encoding` if that is wrong)" if text.guess else ""
            raise InputError(f"{error}{note}") from None
        # Where a stray quote has run a row into its first cell, the row is kept, to be refused.
        used = [row for row in cells.rows if row.cells[i] or row.cells[j] or _run_together(row.cells[0])]
        named = [(f"{row.place}, {name}", row.cells[k]) for row in used for name, k in ((first, i), (second, j))]
        flat = numbers(named, cells.separator, decimal)
        rows = [(_times(x, factors[0]), _times(y, factors[1])) for x, y in zip(flat[::2], flat[1::2], strict=True)]
        if len(rows) < 2:
            raise InputError("it needs at least two rows of numbers; add the rest")
        unit = None
        if cells.header is not None and scale is None:
            _check_units(path, {first: cells.header[i], second: cells.header[j]}, units)
            unit = cells.header[j].unit
        places = [row.place for row in used]
        turned = _top_first(rows, places) if (first, second) == ("r", "z") else _falling(rows, places, first)
    return Reading(tuple(rows[::-1] if turned else rows), first, unit, turned)


def _run_together(cell: str) -> bool:
    return len(re.findall(r"[\s,;|][+-]?\d", cell)) > 1


def _factors(scale: Any) -> Point:
    factors = values.pair("scale", scale if values.is_list(scale) else [scale] * 2, "one for each column")
    if 0 in factors:
        raise InputError("scale cannot be zero; give the factor for each column")
    return factors


def _times(value: float, factor: float) -> float:
    """A product without its round-off, so that 350 mm is exactly the 0.35 that would have been typed."""
    return value if factor == 1 else float(f"{value * factor:.15g}")


def _listed(cells: Cells) -> str:
    return ", ".join(values.shown(name.text) for name in (cells.header or ())[:20])


def _picked(cells: Cells, columns: Sequence[Any], firsts: Sequence[str]) -> tuple[str, int, int]:
    """The columns that the user chose."""
    found = []
    for column in columns:
        if not isinstance(column, str):
            found.append(values.whole("a number in columns", column, 1) - 1)
            if found[-1] >= cells.width:
                raise InputError(f"it has {cells.width} columns, so there is no column {column}; correct columns")
            continue
        header, wanted = list(enumerate(cells.header or ())), heading(column)
        same = (
            [k for k, name in header if name.text == column]
            or [k for k, name in header if (name.words, name.unit) == (wanted.words, wanted.unit)]
            or [k for k, name in header if name.words == wanted.words and wanted.unit is None]
        )
        if len(same) != 1:
            has = f"its headings are {_listed(cells)}" if header else "it has no header"
            raise InputError(f"{len(same) or 'no'} columns are called {column!r}: {has}; give the column's number")
        found += same
    if found[0] == found[1]:
        raise InputError("columns names one column twice; give two different ones")
    named = [first for first in firsts if cells.header and cells.header[found[0]].rank(first) > 1]
    return (named or firsts)[0], found[0], found[1]


def _found(cells: Cells, firsts: Sequence[str], second: str) -> tuple[str, int, int]:
    """The quantity of the first column, and both columns, as the header or the file's shape shows them."""
    header = cells.header or []
    numeric = [k for k in range(cells.width) if any(re.match(r"[+-]?[.,]?\d", row.cells[k]) for row in cells.rows)]
    fix = f"give columns = [1, 2] with the numbers or headings of the columns for {firsts[0]} and {second}"
    if cells.doubt:
        raise InputError(
            f"{cells.doubt} names columns, but does not match the {cells.width} below it; make it a header with one "
            f"name for each, or {fix}"
        )
    if (*firsts, second) == ("r", "z"):
        axes = {name.words[0]: k for k, name in enumerate(header) if name.words[:1] in (("x",), ("y",), ("z",))}
        if not any(name.rank("r") > 1 for name in header) and len(axes if header else numeric) == 3:
            return "r", *_plane(cells, [axes[axis] for axis in "xyz"] if header else numeric, fix)
    if not header:
        if len(numeric) != 2:
            commas = "; if it has decimal commas, separate its columns by semicolons" * (cells.separator == ",")
            raise InputError(f"it has {len(numeric)} columns of numbers and no header; add one, or {fix}{commas}")
        return firsts[0], numeric[0], numeric[1]

    def rank(k: int, quantity: str) -> float:
        """Of just two columns, the second may have any name that means nothing else."""
        if header[k].words == ("x",) and quantity in POSITIONS and second != "z":
            # Books use x for the height, the radius and the arc alike.
            return float(len(firsts) == 1)
        free = len(numeric) == 2 and k in numeric and quantity == second != "z" and not header[k].known
        # A title can look like a header, so the columns swap only on firm evidence.
        firm = cells.separator != " " and any(name.rank(first) == 3 for name in header for first in firsts)
        return header[k].rank(quantity) or 0.5 * (free and (firm or k == numeric[1]))

    choices = sorted(
        (-rank(j, second), n, -rank(i, first), i, j)
        for n, first in enumerate(firsts)
        for i in range(cells.width)
        if rank(i, first)
        for j in range(cells.width)
        if i != j and rank(j, second)
    )
    if not choices:
        cause = next((f": {name.text!r} is {name.misleading}" for name in header if name.misleading), "")
        position = firsts[0] if len(firsts) == 1 else f"a position ({', '.join(firsts)})"
        raise InputError(
            f"cannot find {position} and {second} among the headings {_listed(cells)}{cause}; rename them, or {fix}"
        )
    _, n, _, i, j = choices[0]
    for k, quantity in ((i, firsts[n]), (j, second)):
        for rival in set(range(cells.width)) - {i, j}:
            if rank(rival, quantity) >= min(rank(k, quantity), 2):
                raise InputError(f"both {header[k].text!r} and {header[rival].text!r} could be {quantity}; {fix}")
    return firsts[n], i, j


def _plane(cells: Cells, axes: list[int], fix: str) -> tuple[int, int]:
    """Of the columns x, y and z, the two that are not zero throughout."""
    sizes = [max(magnitude(row.cells[k]) for row in cells.rows) for k in axes]
    used = [k for k, size in zip(axes, sizes, strict=True) if size > 1e-9 * max(sizes)]
    if len(used) != 2:
        raise InputError(f"it has three columns of numbers, which are x, y and z only if just one is zero; {fix}")
    return used[0], used[1]


def _check_units(path: Path, headings: dict[str, Heading], label: str) -> None:
    (first, a), (second, b) = headings.items()
    for quantity, name in headings.items():
        if fix := _WRONG_UNITS.get((quantity, name.unit or "")):
            raise InputError(f"the column {name.text!r} is in {name.unit}; {fix}")
    length, pressure = label_units(label)
    given = [name.unit if name.unit in METRES else None for name in (a, b)]
    wanted = length or given[0] or given[1]
    factors = [METRES[unit] / METRES[wanted] if unit and wanted else 1.0 for unit in given]
    if pressure and (size := pascals(b.unit or "")):
        factors[1] = size / pressure
    scale = f"scale = [{factors[0]:.10g}, {factors[1]:.10g}]"
    if all(given) and given[0] != given[1]:
        raise InputError(
            f"{first} is in {a.unit} but {second} is in {b.unit}, and units are not converted; give {scale} to have "
            f"both in {wanted}"
        )
    if odd := [name.text for name, x in zip((a, b), factors, strict=True) if not math.isclose(x, 1, rel_tol=1e-6)]:
        warn(
            f"{path} has {' and '.join(map(repr, odd))}, but the model's units are {label!r}, and units are not "
            f"converted; give {scale}, or scale = 1 if the numbers are right as they are"
        )


def _top_first(points: list[Point], places: list[str]) -> bool:
    """Whether points run downward. With level ends, whether they run clockwise; if all are level, inward."""
    for where, point in zip(places, points, strict=True):
        values.point(f"{where}: the point", point)
    area = math.fsum((a[0] + b[0]) * (b[1] - a[1]) for a, b in pairwise(points))
    return (points[-1][1] - points[0][1] or area or points[-1][0] - points[0][0]) < 0


def _falling(rows: list[Point], places: list[str], first: str) -> bool:
    """Whether the first column falls. It may stay level for one step, but not turn back."""
    x = [row[0] for row in rows]
    steps = [(b > a) - (b < a) for a, b in pairwise(x)]
    way = -1 if (sum(steps) or x[-1] - x[0]) < 0 else 1
    for k, step in enumerate(steps):
        if step == -way or (k and step == steps[k - 1] == 0):
            raise InputError(
                f"{places[k + 1]}: {first} = {x[k + 1]:.10g} after {x[k]:.10g} is out of order; {first} must rise or "
                "fall throughout, and may repeat a value once to make a step"
            )
    return way < 0
