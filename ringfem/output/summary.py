"""A model or a result as tables, for the terminal, notebooks and the report."""

from __future__ import annotations

from importlib import import_module
from typing import Any

from ringfem.output.sheet import Sheet

__all__ = ["Sheet", "as_html", "as_text", "summary"]

# The kind of sheet, and the module and function that make it. By class name, so that showing one kind of result
# imports no other solver.
_MAKERS = {
    "Model": ("model", "model", "model_sheets"),
    "StaticResult": ("static", "static", "static_sheets"),
    "LoadCase": ("static", "static", "case_sheets"),
    "EnvelopeResult": ("static", "static", "envelope_sheets"),
    "Bound": ("static", "static", "bound_sheets"),
    "Values": ("static", "static", "value_sheets"),
    "CircleForces": ("static", "member", "circle_sheets"),
    "ColumnForces": ("static", "member", "column_sheets"),
    "ModesResult": ("modes", "modes", "modes_sheets"),
    "Mode": ("modes", "modes", "mode_sheets"),
    "BucklingResult": ("buckling", "modes", "buckling_sheets"),
    "BucklingMode": ("buckling", "modes", "buckling_mode_sheets"),
    "SpectrumResponse": ("spectrum", "modes", "spectrum_sheets"),
}


def _tables(item: Any) -> list[Sheet]:
    for name in (kind.__name__ for kind in type(item).__mro__):
        if name == "Results":
            return [sheet for part in item._parts().values() for sheet in _tables(part)]
        if name in _MAKERS:
            kind, module, maker = _MAKERS[name]
            sheets = list(getattr(import_module(f"ringfem.output.{module}_sheets"), maker)(item))
            for sheet in sheets:
                sheet.kind = kind
            return sheets
    return []


def summary(item: object) -> list[Sheet]:
    """The tables of a model, of `Results` or of any single result, followed by its notes and its warnings."""
    sheets = _tables(item)
    for kind in ("notes", "warnings"):
        if sentences := getattr(item, kind, ()):
            sheets.append(Sheet(kind.capitalize(), (), [[sentence] for sentence in sentences], kind=kind))
    return sheets


def as_text(item: object) -> str | None:
    return "\n\n".join(sheet.text() for sheet in summary(item)) or None


def as_html(item: object) -> str | None:
    return "\n".join(sheet.html() for sheet in summary(item)) or None
