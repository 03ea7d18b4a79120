"""Numbers written with a decimal point or a decimal comma, and with or without marks between thousands."""

from __future__ import annotations

import re
from collections.abc import Sequence

from elements import values
from elements.errors import InputError


def _form(decimal: str, thousands: str) -> re.Pattern[str]:
    whole = rf"(?:\d+|[1-9]\d?\d?(?P<mark>[{thousands} '’])\d\d\d(?:(?P=mark)\d\d\d)*(?!\d*[eEdD]))"
    return re.compile(rf"[+-]?(?:{whole}(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eEdD][+-]?\d+)?", re.ASCII)


_FORMS = {".": _form(".", ","), ",": _form(",", ".")}
_PLAIN = {
    ".": str.maketrans("dD", "ee", ", '’"),
    ",": str.maketrans(",dD", ".ee", ". '’"),
}


def is_number(cell: str) -> bool:
    return not cell.endswith(",") and bool(_FORMS["."].fullmatch(cell) or _FORMS[","].fullmatch(cell))


def _readings(cell: str) -> dict[str, float]:
    return {mark: float(cell.translate(_PLAIN[mark])) for mark, form in _FORMS.items() if form.fullmatch(cell)}


def magnitude(cell: str) -> float:
    """The size of a number under either reading; zero for anything else."""
    return max(map(abs, _readings(cell).values()), default=0.0)


def numbers(cells: Sequence[tuple[str, str]], separator: str, decimal: str | None) -> list[float]:
    """The values of cells, each given with its place. 1,234 and 1.234 are read as the rest of the table shows."""
    readings = [_readings(cell) for _, cell in cells]
    for (where, cell), found in zip(cells, readings, strict=True):
        if not cell:
            raise InputError(f"{where}: the value is missing; fill it in, or remove the row")
        if not found or cell.endswith(","):
            raise InputError(f"{where}: {values.shown(cell)} is not a number; write a plain number, with no unit")
        if decimal is not None and decimal not in found:
            raise InputError(f'{where}: {values.shown(cell)} does not fit decimal = "{decimal}"; correct one of them')
    # Cells that have one reading show the table's decimal mark; those with both marks show that it groups digits.
    shown = {mark for found in readings if len(found) == 1 for mark in found}
    groups = any(("." in cell and "," in cell) or max(map(cell.count, ".,")) > 1 for _, cell in cells)
    usual = shown or {"," if separator == ";" else "."}
    result = []
    for (where, cell), found in zip(cells, readings, strict=True):
        mark = decimal or next(iter(found))
        if decimal is None and len(set(found.values())) > 1:
            mark = min(usual)
            if len(usual) > 1 or not (mark in cell or groups or (separator == "," and shown == {"."})):
                raise InputError(
                    f"{where}: {cell!r} is ambiguous: it is {found['.']:.10g} with a decimal point and "
                    f'{found[","]:.10g} with a decimal comma; give decimal = "." or decimal = ","'
                )
        result.append(values.number(f"{where}: the value", found[mark]))
    return result
