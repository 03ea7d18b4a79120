"""Checks of a model as a whole: names that must exist, entries that must agree, and walls too thick."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from boundary.columns import Columns
from boundary.edges import axes
from elements import values
from elements.errors import InputError, place
from elements.ring import ELEMENTS
from fem import limits
from fem.layout import label
from fem.load import Load
from fem.loads import Hydrostatic, Settlement, Temperature
from fem.slips import check_faces

if TYPE_CHECKING:
    from fem.model import Model


def review(model: Model) -> None:
    """Refuse a model whose parts do not fit together."""
    columns = [item.name or f"columns {i}" for i, item in enumerate(model.columns, 1)]
    _unique("segments, rings and columns", [*model.segment_names, *model.ring_names, *columns])
    _unique("probes", [probe.name for probe in model.probes])
    results = [*model.cases, *(combination.name for combination in model.combinations)]
    _unique("load cases, combinations and envelopes", [*results, *(envelope.name for envelope in model.envelopes)])
    if (count := sum(segment.elements or 0 for segment in model.segments)) > limits.ELEMENTS:
        raise InputError(f"the segments have {count:,} elements in all, beyond the limit of {limits.ELEMENTS:,}")
    for i, load in enumerate(model.loads):
        with place(label("loads", i, load)):
            _review_load(model, i, load, columns)
    for i, mass in enumerate(model.masses):
        with place(label("masses", i, mass)):
            for name in mass.segments or ():
                values.choice("segment", name, model.segment_names)
    for i, probe in enumerate(model.probes):
        with place(label("probes", i, probe)):
            model._layout.locate(probe.at, probe.segment)
    for key, known in (("combinations", model.cases), ("envelopes", results)):
        for i, item in enumerate(getattr(model, key)):
            with place(label(key, i, item)):
                for case in item.factors if key == "combinations" else item.cases:
                    values.choice("load case", case, known)
    for key, word in (("modes", "prestress"), ("spectrum", "prestress"), ("buckling", "case")):
        if (case := getattr(getattr(model, key), word, None)) is not None:
            with place(f"{key}, {word}"):
                values.choice("load case", case, results)
    _review_supports(model)


def _unique(what: str, names: Iterable[str]) -> None:
    for name, count in Counter(names).items():
        if count > 1:
            raise InputError(f"the name {name!r} is used {count} times among {what}; give each its own")


def need(model: Model, key: str, purpose: str, load: Load | None = None) -> None:
    """Refuse a material with no `key` (density or expansion) where `purpose` needs it."""
    for name, part in model._parts.items():
        if key == "expansion" and isinstance(part, Columns):
            continue
        if getattr(part.material, key) is None and (load is None or load._acts_on(name)):
            material = f"material {part.material.name!r}" if part.material.name else "the material"
            raise InputError(f"{purpose} needs a {key}, and {material} of {name!r} has none; add {key} to it")


def _review_load(model: Model, index: int, load: Load, columns: list[str]) -> None:
    known = list(model.segment_names)
    if load._body_force() is not None:
        known += [*model.ring_names, *columns]
        need(model, "density", "this load", load)
    if isinstance(load, Temperature):
        known += model.ring_names if load.uniform is not None else ()
        need(model, "expansion", "this load", load)
    for name in getattr(load, "segments", None) or ():
        values.choice("segment", name, known)
    for name, segment in zip(model.segment_names, model.segments, strict=True):
        if load._acts_on(name):
            with place(f"on {name!r}"):
                load._check(segment)
    if isinstance(load, Hydrostatic):
        check_faces(model, load)
    if isinstance(load, Settlement):
        layout = model._layout
        circle = layout.circle_of["loads", index]
        if model.columns and layout.circle_of["columns", 0] == circle:
            return
        supported = np.zeros(4)
        for i, edge in enumerate(model.edges):
            if layout.circle_of["edges", i] == circle:
                directions = axes(edge.frame, layout.tangent(circle, edge))
                supported += np.abs(directions[np.array(edge.held) | (edge.springs > 0)]).sum(axis=0)
        for key, support in zip(("u_r", "u_theta", "u_z", "rotation"), supported, strict=True):
            if getattr(load, key) and support < 1e-9:
                raise InputError(f"no edge or columns support {key} at this circle, so it cannot settle")


def _review_supports(model: Model) -> None:
    layout = model._layout
    first_at: dict[int, int] = {}
    for i, edge in enumerate(model.edges):
        j = first_at.setdefault(layout.circle_of["edges", i], i)
        first = model.edges[j]
        if i == j:
            continue
        same = (edge.frame, edge.segment, edge.held) == (first.frame, first.segment, first.held)
        earlier = [model.edges[k] for k in range(i) if layout.circle_of["edges", k] == layout.circle_of["edges", i]]
        repeated = any((edge.case, edge.harmonic) == (other.case, other.harmonic) for other in earlier)
        if not same or repeated or (edge.springs.any() and (edge.springs != first.springs).any()):
            raise InputError(
                f"{label('edges', i, edge)} is on the same circle as {label('edges', j, first)}; merge them. A second "
                "entry may only add given values for another case or harmonic, with the same type, frame and springs"
            )
    if len(model.columns) > 1:
        raise InputError("columns: a model can stand on one ring of columns; keep one entry")
    if model.columns and layout.circle_of["columns", 0] in first_at:
        edge = model.edges[j := first_at[layout.circle_of["columns", 0]]]
        if any(edge.held):
            raise InputError(f"{label('edges', j, edge)} holds the circle that the columns carry; remove one of them")


def wall_warnings(model: Model) -> list[str]:
    """Where the wall is too thick for its element, or the columns have a choice of rings."""
    found, circle_of = [], model._layout.circle_of
    carried = [i for i in range(len(model.rings)) if circle_of["rings", i] == circle_of.get(("columns", 0))]
    if len({model.rings[i].offset for i in carried}) > 1:
        name = model.ring_names[carried[0]]
        found.append(f"the columns meet the centroid of {name!r}, which is listed first of the rings on their circle")
    for name, segment in zip(model.segment_names, model.segments, strict=True):
        s, p = segment.shape.outline
        h = segment.thickness_at(s)
        # Every cone is thick at its very tip.
        away = p.r > 0.25 * p.r.max() * (min(segment.start[0], segment.end[0]) == 0)
        ratio = (h * np.maximum(np.abs(p.curvature), np.abs(p.dz) / np.maximum(p.r, 1e-300)))[away].max()
        ratio = max(ratio, h.max() / (2 * model._layout.size))
        if ratio > 2:
            found.append(f"{name!r} is thicker than twice its radius, so it is no shell; check the units of thickness")
        elif ratio > 1.0001 / 20 and not ELEMENTS[segment.element].shears:
            found.append(
                f"{name!r} has h/R = 1/{1 / ratio:.3g}, beyond the 1/20 of thin-shell theory; "
                'element = "thick" includes shear deformation'
            )
    return found
