"""The model as it was typed, before anything is solved."""

from __future__ import annotations

from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from elements import values
from elements.errors import InputError
from fem.model import Model
from ringfem.output.plots.canvas import COLOURS, GREY, INK, RED, Entries, Panels, dress, label, tiling, title, write
from ringfem.output.plots.lettering import number, shortened, span
from ringfem.output.plots.loads import arrows, draw_loads, draw_patterns, is_patterned
from ringfem.output.plots.outline import (
    aspect_of,
    column_ends,
    faces,
    patch,
    ring_section,
    size_of,
    stations,
    to_scale,
    traced,
    xy,
)
from ringfem.output.plots.supports import draw_supports

MOST_CASES = 11
_MOST_ENTRIES = 16
_SOIL = "#8b6b43"


class _Radii(MaxNLocator):
    """A radius is never negative, though the frame may reach past the axis."""

    def tick_values(self, vmin: float, vmax: float) -> Any:
        return [tick for tick in super().tick_values(vmin, vmax) if tick >= 0]


def _soil(ax: Axes, points: Any, away: Any, size: float) -> Line2D:
    strokes = np.stack([points, points + away * (0.035 + 0.02j) * size], axis=1)
    ax.add_collection(LineCollection(list(xy(strokes)), colors=_SOIL, linewidths=0.7, gid="foundation"))
    return Line2D([], [], color=_SOIL, linewidth=5, dashes=(0.15, 0.4))


def _walls(ax: Axes, model: Model, detailed: bool) -> Entries:
    entries: Entries = []
    size = size_of(model)
    for name, segment, colour in zip(model.segment_names, model.segments, cycle(COLOURS if detailed else ["#55595f"])):
        patch(ax, faces(segment), color=colour, linewidth=0.8, zorder=2, snap=False, gid="wall")
        length, h = segment.shape.length, segment.thickness_at(stations(segment))
        if len(model.segments) <= 10:
            entries.append((Line2D([], [], color=colour, linewidth=3), f"{name}, h = {span(h.min(), h.max())}"))
        if segment.foundation:
            s = np.linspace(0, length, 2 + int(length / (0.028 * size)))
            point, normal = traced(segment, s)
            # Soil acts alike on either face; it is drawn under a floor and outside a wall.
            away = normal * (1 if (normal.mean() * (0.3 + 1j)).real > 0 else -1)
            handle = _soil(ax, point + away * segment.thickness_at(s) / 2, away, size)
            entries.append((handle, f"foundation, k = {number(segment.foundation)}"))
        if detailed:
            # Not at the middle, where a branch often stands.
            point, normal = traced(segment, 0.57 * length)
            face = point + normal * segment.thickness_at(0.57 * length) / 2
            tip = face + 0.085 * size * normal
            arrows(ax, face, tip, colour, gid="normal")
            if length > 0.1 * size:
                shift = 5 * float(normal.real), 5 * float(normal.imag)
                write(ax, "n", xy(tip), shift, color=colour, ha="center", va="center", style="italic")
    return entries


def _attachments(ax: Axes, model: Model) -> Entries:
    entries: Entries = []
    for name, ring in zip(model.ring_names, model.rings, strict=True):
        corners = ring_section(ring)
        patch(ax, corners, facecolor="#c5c9cf", edgecolor=INK, linewidth=0.7, zorder=3, gid="ring")
        ax.plot(*xy([complex(*ring.at), corners.mean()]).T, color=INK, linewidth=0.7)
        # A ring may be too small to see at its true size.
        (handle,) = ax.plot(*xy([corners.mean()]).T, "s", markersize=4.5, mfc="#c5c9cf", mec=INK, mew=0.7, zorder=2.5)
        section = f"{number(ring.width)} × {number(ring.depth)}" if ring.width and ring.depth else None
        entries.append((handle, f"{name}, {section or f'area {number(ring.section[0])}'}"))
        if ring.rock:
            handle = _soil(ax, np.linspace(corners[1], corners[2], 4), 1, size_of(model))
            entries.append((handle, f"rock, k = {number(ring.rock)}"))
    for columns in model.columns:
        head, foot = column_ends(model)
        half = (
            0.5j * (head - foot) / abs(head - foot) * (columns.diameter or columns.depth or columns.section[0] ** 0.5)
        )
        patch(ax, np.array([head + half, foot + half, foot - half, head - half]), color=GREY, gid="column")
        text = f"{columns.name or 'columns'}: {columns.count} heads, {columns.pattern}"
        entries.append((Line2D([], [], color=GREY, linewidth=3), text))
    return entries


def _masses_and_probes(ax: Axes, model: Model) -> Entries:
    entries: Entries = []
    for mass in model.masses:
        if mass.at is not None:
            (handle,) = ax.plot(*mass.at, "o", markersize=6, color=INK, zorder=4, gid="mass")
            entries.append((handle, f"mass {number(mass.per_length or 0)} per length"))
            continue
        for name, segment in zip(model.segment_names, model.segments, strict=True):
            if mass.segments is None or name in mass.segments:
                p = segment.shape.outline[1]
                (handle,) = ax.plot(p.r, p.z, ":", color=INK, linewidth=4, alpha=0.45, zorder=1.5, gid="mass")
                entries.append((handle, f"mass {number(mass.per_area or 0)} per area"))
    if model.probes:
        r, z = np.transpose([probe.at for probe in model.probes])
        (handle,) = ax.plot(r, z, "D", markersize=3.5, mfc="white", mec=RED, mew=0.9, zorder=6, gid="probe")
        entries.append((handle, "probes"))
    return entries


def _draw(ax: Axes, model: Model, detailed: bool) -> Entries:
    dress(ax, up=7, grid=False)
    ax.xaxis.set_major_locator(_Radii("auto", steps=[1, 2, 5, 10]))
    entries = _walls(ax, model, detailed) + _attachments(ax, model) + draw_supports(ax, model)
    return entries + _masses_and_probes(ax, model) if detailed else []


def _brief(entries: Entries) -> Entries:
    entries = [(handle, text) for text, handle in {text: handle for handle, text in entries}.items()]
    rest = (Line2D([], [], linestyle="none"), f"and {len(entries) - _MOST_ENTRIES + 1} more")
    return entries if len(entries) <= _MOST_ENTRIES else [*entries[: _MOST_ENTRIES - 1], rest]


def model(model: Model, case: str | None = None, *, ax: Any = None) -> Figure:
    """The section to scale, with normals, supports and attachments; beside it, the loads of each case or of one.

    On given axes, the structure and the loads are drawn together.
    """
    model = model if isinstance(model, Model) else getattr(model, "model", model)
    if not isinstance(model, Model):
        raise InputError(f"this plot needs a Model, not {values.shown(model)}; read a file with rf.load")
    cases = list(model.cases) if case is None else [values.choice("load case", case, model.cases)]
    if ax is not None:
        panels = Panels(ax)
        entries = _draw(panels.axes[0], model, True) + draw_loads(panels.axes[0], model, cases)[0]
        to_scale(panels.axes[0], model, 0.1)
        label(panels.axes[0], "$r$", "$z$")
        return panels.finish(model, "", key=_brief(entries))
    heading = "Model" if len(cases) <= MOST_CASES else f"Model, with the first {MOST_CASES} of {len(cases)} load cases"
    cases = cases[:MOST_CASES]
    count = 1 + len(cases) + any(is_patterned(load) and load.case in cases for load in model.loads)
    panels, patterned = Panels(None, count), []
    keys = [_draw(panels.axes[0], model, True)]
    title(panels.axes[0], "Structure")
    for own, name in zip(panels.axes[1:], cases, strict=False):
        _draw(own, model, False)
        entries, varying = draw_loads(own, model, [name])
        keys.append(entries)
        patterned += varying
        title(own, "Load case " * (len(name) < 12) + f"“{shortened(name, 22)}”")
    sections = panels.axes[: 1 + len(cases)]
    # Every section is drawn to the same scale.
    corners = np.vstack([own.dataLim.get_points() for own in sections])
    for own in sections:
        own.update_datalim(corners)
        to_scale(own, model, 0.1)
        label(own, "$r$")
    label(sections[0], y="$z$")
    if patterned:
        keys.append(draw_patterns(panels.axes[-1], patterned))
    aspect = aspect_of(model)
    columns, height = tiling(count, aspect, 4 if aspect > 2.5 else 3, 3.6 if count < 4 else 2.7)
    return panels.finish(
        model,
        heading,
        columns=columns,
        height=height,
        width=7.2 if count > 1 or aspect < 0.8 else 4.8,
        margins=(0.6, 0.45, 0.15, 0.28),
        gap=0.5,
        keys=list(map(_brief, keys)),
    )
