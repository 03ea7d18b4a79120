"""Support symbols, built from what an edge holds: a triangle turns, a block does not, and rollers let it slide."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.path import Path

from boundary.edges import PAIRS, Edge
from elements.values import Array
from fem.model import Model
from ringfem.output.plots.canvas import INK, Entries
from ringfem.output.plots.outline import xy

# Strokes in points, for a support that stands under its circle.
_DOWN = -1j
_TURN = np.exp(2j * np.pi * np.linspace(0, 1, 17))
_TRIANGLE = np.array([0, -4.5 - 7j, 4.5 - 7j, 0])
_BLOCK = np.array([-6, 6, 6 - 2.5j, -6 - 2.5j, -6])
_ZIGZAG = np.array([0, -2j, 2.5 - 3j, -2.5 - 5j, 2.5 - 7j, -2.5 - 9j, -10j, -12j])
_SPIRAL = np.linspace(1, 6, 40) * np.exp(1j * np.linspace(0, 3.5 * np.pi, 40))


def _ground(depth: float) -> list[Array]:
    hatch = [np.array([x, x - 2.5 - 3j]) for x in np.linspace(-5, 7, 5)]
    return [stroke - 1j * depth for stroke in (np.array([-7, 7]), *hatch)]


def _strokes(slides: bool, turns: bool) -> list[Array]:
    body, depth = (_TRIANGLE, 7.0) if turns else (_BLOCK, 2.5)
    rollers = [x - 1j * (depth + 1.5) + 1.5 * _TURN for x in (-3, 3)] * slides
    return [body, *rollers, *_ground(depth + 3 * slides)]


def _stamp(ax: Axes, at: complex, strokes: list[Array], toward: complex, fill: str) -> Line2D:
    """Draw a symbol that keeps its size on the page, and return a smaller one for the legend."""

    def marker(turned: list[Array], scale: float) -> dict[str, Any]:
        path = Path.make_compound_path(*(Path(xy(stroke)) for stroke in turned))
        size = 2 * scale * np.abs(path.vertices).max()
        return {"marker": path, "markersize": size, "mfc": fill, "mec": INK, "mew": 0.7, "linestyle": "none"}

    turned = [stroke * toward / _DOWN for stroke in strokes]
    ax.plot(at.real, at.imag, zorder=4, clip_on=False, gid="support", **marker(turned, 1.0))
    return Line2D([], [], **marker([stroke - np.concatenate(turned).mean() for stroke in turned], 0.7))


def _clearest(model: Model, circle: int, directions: list[complex]) -> complex:
    """Of these directions, the first that leads well away from the walls on a circle."""
    walls = []
    for i, s in model._layout.circles[circle].stations:
        curve = model.segments[i].shape
        tangent = complex(curve.at(s).dr, curve.at(s).dz)
        walls += [tangent] * bool(s < curve.length) + [-tangent] * bool(s > 0)
    crowding = [max((direction * wall.conjugate()).real for wall in walls) for direction in directions]
    return next(d for d, crowd in zip(directions, crowding, strict=True) if crowd <= min(crowding) + 0.35)


def _edge(ax: Axes, model: Model, index: int, edge: Edge) -> Line2D | None:
    circle, at = model._layout.circle_of["edges", index], complex(*edge.at)
    first = complex(*model._layout.tangent(circle, edge))
    axes = {0: [-first, first], 2: [-1j * first, 1j * first]}
    held, springs, handles = edge.held, edge.springs, []
    fill = "#9aa0a8" if held[1] else "white"
    if pairs := [pair for pair in axes if held[pair]]:
        toward = _clearest(model, circle, [direction for pair in pairs for direction in axes[pair]])
        handles.append(_stamp(ax, at, _strokes(len(pairs) == 1, not held[3]), toward, fill))
    elif held[3]:
        handles.append(_stamp(ax, at, [4 * _TURN[2::4][[0, 1, 2, 3, 0]]], _DOWN, fill))
    for pair in axes:
        if springs[pair]:
            handles.append(_stamp(ax, at, [_ZIGZAG, *_ground(12)], _clearest(model, circle, axes[pair]), "none"))
    if springs[3]:
        handles.append(_stamp(ax, at, [_SPIRAL], _DOWN, "none"))
    if springs[1] or (held[1] and not pairs):
        handles.append(_stamp(ax, at, [3 * _TURN, 3 * _TURN[[2, 10]], 3 * _TURN[[6, 14]]], _DOWN, fill))
    return handles[0] if handles else None


def draw_supports(ax: Axes, model: Model) -> Entries:
    entries: dict[str, Any] = {}
    for index, edge in enumerate(model.edges):
        if (handle := _edge(ax, model, index, edge)) is not None:
            pairs = PAIRS[edge.frame]
            details = [pair[0] for pair, held in zip(pairs, edge.held, strict=True) if held and edge.type == "mixed"]
            details += [pair[2] for pair, spring in zip(pairs, edge.springs, strict=True) if spring]
            text = edge.type + " (local)" * (edge.frame == "local") + (f": {', '.join(details)}" if details else "")
            entries.setdefault(f"{edge.name}, {text}" if edge.name else text, handle)
    for columns in model.columns:
        elastic = columns.footing == "elastic"
        strokes = [_ZIGZAG, *_ground(12)] if elastic else _strokes(False, columns.footing == "pinned")
        handle = _stamp(ax, complex(*columns.ground), strokes, _DOWN, "none" if elastic else "#9aa0a8")
        entries[f"{columns.footing} footings"] = handle
    return [(handle, text) for text, handle in entries.items()]
