"""Forces round the circle: in the columns, in a ring beam and on a support."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from boundary.column_cell import COLUMN_FORCES
from elements import values
from elements.errors import InputError
from elements.values import Array, Point
from fem.load_case import EnvelopeResult, LoadCase
from fem.model import Model
from fem.spectrum_result import SpectrumResponse
from ringfem.output.plots import choice
from ringfem.output.plots.canvas import COLOURS, GREY, INK, Entries, Panels, dress, label, title
from ringfem.output.plots.lettering import span, symbol

_PER_BAY = 16


def _cases(result: Any, case: str | None) -> dict[str, LoadCase | SpectrumResponse]:
    """An envelope is shown by its cases."""
    found: dict[str, LoadCase | SpectrumResponse] = {}
    for name, own in choice.responses(result, case).items():
        if isinstance(own, EnvelopeResult):
            found |= own.cases
        elif isinstance(own, LoadCase | SpectrumResponse):
            found[name + " (magnitude)" * isinstance(own, SpectrumResponse)] = own
        else:
            raise InputError("this plot needs a load case, a combination, an envelope or a spectrum")
    return found


def _frame(ax: Axes, field: str, least: float, greatest: float, floor: float) -> None:
    """`floor` is the size of round-off, which must not fill the panel."""
    dress(ax, up=5)
    ax.axhline(0, color=INK, linewidth=0.6)
    ax.set(xlim=(-180, 180), xticks=range(-180, 181, 90))
    if vanishes := max(-least, greatest) <= floor:
        ax.set(ylim=(-1e6 * floor or -1, 1e6 * floor or 1), yticks=[0])
    label(ax, "θ, degrees", symbol(field))
    title(ax, "negligible" if vanishes else span(*(x * (abs(x) > floor) for x in (least, greatest))), 4)


def _finish(panels: Panels, cases: dict[str, Any], heading: str, more: Entries) -> Figure:
    key: Entries = [(Line2D([], [], color=colour), name) for name, colour in zip(cases, cycle(COLOURS))]
    count, model = len(panels.axes), next(iter(cases.values())).model
    layout: dict[str, Any] = {"columns": min(count, 2), "height": 1.6 if count > 2 else 2.4}
    return panels.finish(model, heading, margins=(0.8, 0.42, 0.2, 0.22), gap=0.85, key=key + more, **layout)


def _governing(forces: Array, field: str) -> Array:
    """For each column, the value of largest magnitude along it. A bending moment changes sign, and is given none."""
    largest = np.take_along_axis(forces, np.abs(forces).argmax(axis=1)[:, None], axis=1)[:, 0]
    return np.abs(largest) if field.startswith("M") else largest


def columns(
    result: Any, fields: str | Sequence[str] = ("N", "T", "M_r", "M_theta"), *, case: str | None = None, ax: Any = None
) -> Figure:
    """The force of largest magnitude in each column against the angle of its head, for every case or for one."""
    cases, names = _cases(result, case), choice.field_names(fields, COLUMN_FORCES)
    if not (found := [forces for own in cases.values() if (forces := own.columns) is not None]):
        raise InputError("this model has no columns")
    panels, legs = Panels(ax, len(names)), found[0].leg
    theta = 180 - (180 - found[0].theta) % 360
    for own, name in zip(panels.axes, names, strict=True):
        for forces, colour in zip(found, cycle(COLOURS)):
            for leg, line, fill in zip(np.unique(legs), ("-", "--"), (colour, "white"), strict=False):
                picks = np.flatnonzero(legs == leg)[np.argsort(theta[legs == leg])]
                style: dict[str, Any] = {"color": colour, "mfc": fill, "ms": 2.5, "mew": 0.6, "lw": 0.8, "gid": name}
                own.plot(theta[picks], _governing(getattr(forces, name), name)[picks], "o" + line, **style)
        every = np.array([_governing(getattr(forces, name), name) for forces in found])
        _frame(own, name, every.min(), every.max(), 1e-9 * max(np.abs(forces.N).max() for forces in found))
        if name.startswith("M"):
            label(own, y=f"|{symbol(name)}|")
    more: Entries = [
        (Line2D([], [], color=GREY, dashes=dashes, marker="o", ms=3, mfc=fill), f"foot at a {side} angle")
        for dashes, fill, side in (((1, 0), GREY, "smaller"), ((3, 1.5), "white", "larger"))
    ]
    return _finish(panels, cases, "Column forces, the largest along each column", more * bool(legs.any()))


def _bays(model: Model, circle: Point) -> int:
    """The number of columns, if the circle is near enough to their heads to feel each one."""
    near = (c.count for c in model.columns if math.dist(c.at, circle) < 2 * math.pi * c.at[0] / c.count)
    return next(near, 0)


def _circle(result: Any, kind: str, name: str | None, fields: Any, case: str | None, ax: Any) -> Figure:
    cases = _cases(result, case)
    known = getattr(next(iter(cases.values())), kind + "s")
    if not known:
        raise InputError(f"this model has no {kind}s")
    if name is None and len(known) > 1:
        raise InputError(f"name the {kind}: {', '.join(map(repr, known))}")
    name = next(iter(known)) if name is None else values.choice(kind, name, known)
    circles = [getattr(own, kind + "s")[name] for own in cases.values()]
    names = choice.field_names(known[name].fields[:4] if fields is None else fields, known[name].fields)
    model = next(iter(cases.values())).model
    bays = _bays(model, known[name].circle)
    theta, panels = np.linspace(-180, 180, 1 + (_PER_BAY * bays or 720)), Panels(ax, len(names))
    if bays:
        # The peaks stand at the heads, so angles must fall on them.
        theta += (model.columns[0].theta + 180) % (theta[1] - theta[0])
    found = [circle.at(theta) for circle in circles]
    floor = 1e-9 * max(np.abs(row).max() for own in found for row in own.values())
    for own, field in zip(panels.axes, names, strict=True):
        for forces, colour in zip(found, cycle(COLOURS)):
            if not bays:
                own.plot(theta, forces[field], color=colour, linewidth=1.0, gid=field)
                continue
            # Above columns a force swings in every bay, and the curves of two cases would hide each other.
            rows, middle = forces[field][:-1].reshape(bays, -1), theta[_PER_BAY // 2 :: _PER_BAY]
            own.fill_between(middle, rows.min(axis=1), rows.max(axis=1), color=colour, alpha=0.1, linewidth=0)
            own.plot(middle, np.transpose([rows.min(axis=1), rows.max(axis=1)]), color=colour, linewidth=0.9, gid=field)
        extremes = [value for circle in circles for value, _ in circle.extremes(field)]
        _frame(own, field, min(extremes), max(extremes), floor)
    heading = f"Forces in the ring “{name}”" if kind == "ring" else f"Reactions of “{name}”, per unit length"
    return _finish(panels, cases, heading + ": the range in each bay" * bool(bays), [])


def ring(
    result: Any,
    name: str | None = None,
    fields: str | Sequence[str] | None = None,
    *,
    case: str | None = None,
    ax: Any = None,
) -> Figure:
    """The forces in a ring beam round the circle, for every case or for one."""
    return _circle(result, "ring", name, fields, case, ax)


def reactions(
    result: Any,
    name: str | None = None,
    fields: str | Sequence[str] | None = None,
    *,
    case: str | None = None,
    ax: Any = None,
) -> Figure:
    """The reactions of an edge round the circle, per unit length, for every case or for one."""
    return _circle(result, "support", name, fields, case, ax)
