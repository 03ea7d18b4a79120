"""A model's input as tables, in the words of the model file."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import MISSING, fields, is_dataclass
from typing import Any

from fem.model import SETTINGS, Model
from ringfem.output.sheet import Sheet, number

_LONGEST_LIST = 40


def _shown(value: Any) -> str:
    if value is None:
        return "-"
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return number(value, digits=10)
    if isinstance(value, Mapping):
        return ", ".join(f"{key} = {_shown(entry)}" for key, entry in value.items())
    if isinstance(value, tuple | list):
        if len(value) > _LONGEST_LIST:
            return f"[{_shown(value[0])}, ..., {_shown(value[-1])}] ({len(value)} in all)"
        return f"[{', '.join(map(_shown, value))}]"
    if is_dataclass(value):
        return f"{type(value).__name__.lower()}({_given(value)})"
    return f"function {getattr(value, '__name__', type(value).__name__)}" if callable(value) else str(value)


def _given(item: Any, *shown_elsewhere: str) -> str:
    """The keys that differ from their defaults."""
    own = [field for field in fields(item) if field.init and field.name not in shown_elsewhere]
    own = [field for field in own if field.default is MISSING or getattr(item, field.name) != field.default]
    return _shown(
        {field.name: getattr(item, field.name) for field in sorted(own, key=lambda field: field.kw_only is True)}
    )


def _sheet(title: str, header: str, rows: list[list[Any]]) -> Iterator[Sheet]:
    """Nothing if there are no rows, and no column that is empty throughout."""
    if rows:
        columns = zip(header.split(), *([_shown(cell) for cell in row] for row in rows), strict=True)
        names, *cells = zip(*(column for column in columns if set(column[1:]) - {"", "-"}), strict=True)
        yield Sheet(title, names, cells)


def _structure(model: Model) -> Iterator[Sheet]:
    parts = model._parts
    materials = {material: i for i, material in enumerate(dict.fromkeys(p.material for p in parts.values()), 1)}
    labels = {material: getattr(material, "name", None) or f"material {i}" for material, i in materials.items()}
    rows: list[list[Any]] = [[label, m.E, m.nu, m.density, m.expansion] for m, label in labels.items()]
    yield from _sheet("Materials", "material E nu density expansion", rows)
    rows = []
    for name, part in zip(model.segment_names, model.segments, strict=True):
        curve = _given(part.shape, "start", "end") if is_dataclass(part.shape) else ""
        more = ", ".join(filter(None, [curve, _given(part, "shape", "thickness", "material", "name")]))
        shape = type(part.shape).__name__.lower()
        rows.append([name, shape, part.start, part.end, part.thickness, labels[part.material], more])
    yield from _sheet("Segments", "segment shape start end thickness material given", rows)
    rows = [
        [edge.name or f"edge {i}", edge.type, edge.at, edge.frame, _given(edge, "name", "at", "frame")]
        for i, edge in enumerate(model.edges, 1)
    ]
    yield from _sheet("Edges", "edge type at frame given", rows)
    names = {id(part): name for name, part in parts.items()}
    for title, key in (("Ring beams", "rings"), ("Columns", "columns")):
        rows = [
            [names[id(part)], part.at, labels[part.material], _given(part, "name", "at", "material")]
            for part in getattr(model, key)
        ]
        yield from _sheet(title, "name at material given", rows)
    yield from _sheet("Added masses", "given", [[_given(mass)] for mass in model.masses])


def model_sheets(model: Model) -> Iterator[Sheet]:
    asked = [(key, _given(getattr(model, key)) or "yes") for key in SETTINGS if key != "mesh" and getattr(model, key)]
    facts = [("title", model.title), ("units", model.units), ("static", "yes" * model.static), *asked]
    yield Sheet("Model", (), [*(fact for fact in facts if fact[1]), ("tolerance", number(model.mesh.tolerance))])
    yield from _structure(model)
    rows: list[list[Any]] = [[load.case, load.type, _given(load, "case")] for load in model.loads]
    yield from _sheet("Loads", "case type given", rows)
    yield from _sheet("Combinations", "combination factors", [[c.name, c.factors] for c in model.combinations])
    yield from _sheet("Envelopes", "envelope cases", [[e.name, ", ".join(e.cases)] for e in model.envelopes])
    yield from _sheet("Probes", "probe at theta segment", [[p.name, p.at, p.theta, p.segment] for p in model.probes])
