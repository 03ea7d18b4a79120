"""Modes and deflected shapes in section."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from elements import values
from fem.mode import Shape
from fem.surface import Surface
from ringfem.output.plots import choice
from ringfem.output.plots.canvas import BLUE, GREY, RED, Entries, Panels, tiling, title
from ringfem.output.plots.lettering import degrees, number
from ringfem.output.plots.outline import aspect_of, column_ends, extent, ghost, size_of, to_scale, traced, xy


def swing(surface: Surface, share: float = 0.07) -> float:
    """How far to draw the largest displacement. Short waves round a slender shell must not reach its axis."""
    size, harmonic = size_of(surface.model), getattr(surface, "harmonic", 1)
    return share * size if harmonic == 1 else min(share * size, 3 * share * extent(surface.model)[0])


def _draw(ax: Axes, surface: Surface, theta: float, scale: float | None, whole: bool = True) -> tuple[float, Entries]:
    """The meridian at `theta` and, if `whole`, the opposite one on the left. Returns the magnification."""
    model, harmonic = surface.model, getattr(surface, "harmonic", 0)
    # The hoop displacement of a mode peaks a quarter wave from the others.
    angles = [theta, theta + 180, theta + (90 / harmonic if harmonic else 0)]
    found = [surface.along(name, angles, points=max(30, 300 // len(model.segments))) for name in model.segment_names]
    inside = max(np.hypot(own.u_r, own.u_z)[:, :2].max() for own in found)
    hoop = max(np.abs(own.u_theta[:, 2]).max() for own in found)
    twists = hoop > 1.5 * inside
    scale = scale or float(f"{swing(surface) / ((hoop if twists else inside) or 1.0):.2g}")
    sides = (1, -1)[: 1 + whole]
    ghost(ax, model, mirrored=whole)
    for segment, own in zip(model.segments, found, strict=True):
        for k, side in enumerate(sides):
            r, z = own.r + scale * own.u_r[:, k], own.z + scale * own.u_z[:, k]
            ax.plot(side * r, z, color=BLUE, linewidth=1.4, zorder=3, gid="shape")
        if twists:
            point, normal = traced(segment, own.s)
            ax.plot(*xy(point + scale * own.u_theta[:, 2] * normal).T, color=RED, linewidth=1.2, dashes=(4, 1.5))
    for columns in model.columns:
        head, foot = column_ends(model)
        moved = surface._at(*surface._locate(columns.at), angles)
        for k, side in enumerate(sides):
            top = head + scale * complex(moved.u_r[k], moved.u_z[k])
            ax.plot([side * foot.real, side * top.real], [foot.imag, top.imag], color=BLUE, linewidth=0.7)
    reach = extent(model)[0] + swing(surface)
    ax.update_datalim([(-reach * whole, extent(model)[1]), (reach, extent(model)[2])])
    to_scale(ax, model, 0.08)
    ax.margins(0.01)
    ax.set_axis_off()
    return scale, [(Line2D([], [], color=RED, dashes=(4, 1.5)), "hoop displacement, drawn along n")] * bool(twists)


def _single(panels: Panels, surface: Surface, heading: str, key: Entries) -> Figure:
    aspect = aspect_of(surface.model, 2, 0.2)
    width = 5.0 if aspect > 0.7 else 7.2
    height, margins = min(max(aspect * width, 1.4), 4.2), (0.15, 0.05, 0.15, 0.25)
    return panels.finish(surface.model, heading, height=height, width=width, margins=margins, key=key, units=False)


def mode(result: Any, harmonic: int | None = None, order: int = 1, *, ax: Any = None) -> Figure:
    """A mode of vibration or buckling, in the section through theta = 0 and 180.

    `result` is one mode; a list of modes, drawn side by side as half sections; or a result, with the mode's
    `harmonic` and `order` (left out, its lowest mode that is not rigid).
    """
    listed = isinstance(result, list | tuple) and len(result) > 0
    shapes: Sequence[Shape] = [choice.shape(one, harmonic, order) for one in (result if listed else [result])]
    panels = Panels(ax, len(shapes))
    key: dict[str, Any] = {}
    for own, shape in zip(panels.axes, shapes, strict=True):
        key |= {text: handle for handle, text in _draw(own, shape, 0.0, None, not listed)[1]}
        if listed or not panels.own:
            title(own, choice.named(shape, "\n"), 2)
    entries, model = [(handle, text) for text, handle in key.items()], shapes[0].model
    if not listed:
        return _single(panels, shapes[0], choice.described(shapes[0]), entries)
    aspect = aspect_of(model, 1, 0.25)
    columns, height = tiling(len(shapes), max(aspect, 0.61), 6 if aspect > 1.4 else 3, 3.0)
    height = min(height, 1.6) if len(shapes) > columns else max(height, min(aspect, 2.0))
    margins = (0.1, 0.05, 0.1, 0.42 + 0.15 * any(shape.in_columns for shape in shapes))
    heading = "Mode shapes at θ = 0"
    return panels.finish(model, heading, columns=columns, height=height, margins=margins, key=entries, units=False)


def deformed(
    result: Any, *, case: str | None = None, theta: float = 0.0, scale: float | None = None, ax: Any = None
) -> Figure:
    """The deflected shape of a load case in the section through `theta`, magnified `scale` times."""
    surface, panels, theta = choice.load_case(result, case), Panels(ax), values.number("theta", theta)
    scale, key = _draw(panels.axes[0], surface, theta, None if scale is None else values.positive("scale", scale))
    sides = f"; {degrees(theta)} on the right" * choice.varies(surface)
    title(panels.axes[0], f"displacements × {number(scale)}{sides}", 2)
    key = [(Line2D([], [], color=GREY), "unloaded"), (Line2D([], [], color=BLUE), "loaded"), *key]
    return _single(panels, surface, choice.described(surface), key)
