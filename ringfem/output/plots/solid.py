"""Modes and deflected shapes in 3-D.

On ordinary axes the surface is projected here and painted from back to front with smooth shading, which is several
times as fast as matplotlib's 3-D axes and shows no facets.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.collections import TriMesh
from matplotlib.figure import Figure
from matplotlib.tri import Triangulation

from elements import values
from elements.values import Array
from fem.surface import Surface
from ringfem.output.plots import choice
from ringfem.output.plots.canvas import Panels
from ringfem.output.plots.lettering import NORMAL, number, symbol
from ringfem.output.plots.outline import column_ends, extent, ring_section, size_of
from ringfem.output.plots.sampling import highest_harmonic, over_surface
from ringfem.output.plots.shapes import swing

Sheet = tuple[Array, Array]  # points [row, column, 3], and their colours
_CONCRETE = np.array([0.72, 0.73, 0.75])
_REACHES = {"vertical": [0.0], "V": [-0.5, 0.5], "X": [-1.0, 1.0]}  # bays from a head to its feet


def _cartesian(r: Any, hoop: Any, z: Any, theta: Array) -> Array:
    plan = (r + 1j * hoop) * np.exp(1j * np.radians(theta))
    return np.stack(np.broadcast_arrays(plan.real, plan.imag, z), axis=-1)


def _circle_motion(surface: Surface, at: Any, theta: Array) -> Array:
    own = surface._at(*surface._locate(at), theta)
    return _cartesian(own.u_r, own.u_theta, own.u_z, theta)


def _is_hidden(surface: Surface, elevation: float) -> bool:
    """Whether walls stand between the eye and the circle that moves most, both at its front and at its back."""
    parts = over_surface(surface, ("u_r", "u_theta", "u_z"), np.arange(0.0, 360.0, 7.0), 40)
    points = np.concatenate([own["r"] + 1j * own["z"] for own in parts])
    moved = np.concatenate([(own["u_r"] ** 2 + own["u_theta"] ** 2 + own["u_z"] ** 2).max(axis=1) for own in parts])
    outlines = [part.shape.outline[1].r + 1j * part.shape.outline[1].z for part in surface.model.segments]
    walls, near = outlines + [-line.conj() for line in outlines], 0.03 * size_of(surface.model)

    def blocked(point: complex) -> bool:
        # In this frame the eye is far along the real axis.
        seen = [(wall - point) * np.exp(-1j * np.radians(elevation)) for wall in walls]
        return any(((w.imag[1:] * w.imag[:-1] <= 0) & (w.real[1:] > near)).any() for w in seen)

    lively = points[moved >= 0.25 * moved.max()]
    return all(blocked(point) and blocked(-point.conjugate()) for point in lively[:: 1 + len(lively) // 12])


def _walls(surface: Surface, theta: Array, scale: float | None) -> tuple[list[Sheet], float, str]:
    found = over_surface(surface, ("u_r", "u_theta", "u_z", "u_n", "u_s"), theta, 70)
    peaks = {key: max(np.abs(own[key]).max() for own in found) for key in ("u_n", "u_theta", "u_s")}
    field = "u_n" if peaks["u_n"] >= 0.3 * max(peaks.values()) else max(peaks, key=peaks.__getitem__)
    share = 0.06 * min(1.0, 8 / max(getattr(surface, "harmonic", 1), 1)) ** 0.7
    scale = scale or float(f"{swing(surface, share) / (max(peaks.values()) or 1.0):.2g}")
    sheets = []
    for own in found:
        r, z = own["r"][:, None] + scale * own["u_r"], own["z"][:, None] + scale * own["u_z"]
        colours = colormaps["RdBu_r"](0.5 + 0.44 * own[field] / (peaks[field] or 1.0))[..., :3]
        sheets.append((_cartesian(r, scale * own["u_theta"], z, theta), colours))
    return sheets, scale, field


def _frame(surface: Surface, theta: Array, scale: float) -> list[Sheet]:
    """Rings and columns follow their circles. A column is drawn straight."""
    model, grids = surface.model, []
    for ring in model.rings:
        corners, moved = ring_section(ring), scale * _circle_motion(surface, ring.at, theta)
        for k in range(4):
            side = np.linspace(corners[k - 1], corners[k], 3)[:, None]
            grids.append(_cartesian(side.real, 0, side.imag, theta) + moved)
    for columns in model.columns:
        (head, foot), bay = column_ends(model), 360 / columns.count
        heads = columns.theta + bay * np.arange(columns.count)
        tops = _cartesian(head.real, 0, head.imag, heads) + scale * _circle_motion(surface, columns.at, heads)
        radius, around = max(columns.section[0] ** 0.5 / 1.8, 0.002 * size_of(model)), np.linspace(0, 360, 6)
        for reach in _REACHES[columns.pattern]:
            lines = np.linspace(tops, _cartesian(foot.real, 0, foot.imag, heads + reach * bay), 4, axis=1)
            grids += list(lines[:, :, None] + _cartesian(radius, 0, 0, around))
    return [(grid, np.broadcast_to(_CONCRETE, grid.shape)) for grid in grids]


def _triangles(sheets: list[Sheet], view: Array) -> tuple[Array, Array, Array]:
    """Points, their lit colours, and the corners of the triangles. Both faces of a wall are lit alike."""
    points, colours, triangles, first = [], [], [], 0
    for grid, colour in sheets:
        index = first + np.arange(grid[..., 0].size).reshape(grid.shape[:2])
        a, b, c, d = index[:-1, :-1], index[1:, :-1], index[1:, 1:], index[:-1, 1:]
        triangles.append(np.stack([a, b, c, a, c, d], axis=-1).reshape(-1, 3))
        points.append(grid.reshape(-1, 3))
        colours.append(colour.reshape(-1, 3))
        first += index.size
    point, corners = np.concatenate(points), np.concatenate(triangles)
    areas = np.cross(point[corners[:, 1]] - point[corners[:, 0]], point[corners[:, 2]] - point[corners[:, 0]])
    normals = [np.bincount(corners.ravel(), np.repeat(area, 3), len(point)) for area in areas.T]
    normal = np.transpose(normals) @ view.T
    normal = normal / (np.linalg.norm(normal, axis=1, keepdims=True) + 1e-300)
    light = 0.52 + 0.22 * np.abs(normal[:, 2]) + 0.26 * np.sign(normal[:, 2]) * (normal @ [-0.6, 0.55, 0.58])
    return point, np.clip(np.concatenate(colours) * (light[:, None] + 0.03), 0, 1), corners


def _draw(
    ax: Any, surface: Surface, scale: float | None, elevation: float | None, azimuth: float, cut: bool | None
) -> tuple[float, str]:
    radius, low, high = extent(surface.model)
    usual = 18 if high - low > 1.2 * radius else 30
    elevation = usual if elevation is None else values.number("elevation", elevation)
    up, turn = np.radians([elevation, values.number("azimuth", azimuth)])
    right, toward = np.array([-np.sin(turn), np.cos(turn), 0]), _cartesian(np.cos(up), 0, np.sin(up), np.degrees(turn))
    view = np.array([right, np.cross(toward, right), toward])
    steps = 12 * getattr(surface, "harmonic", min(highest_harmonic(surface), 15))
    gap = 60 * (_is_hidden(surface, elevation) if cut is None else values.flag("cut", cut))
    theta = azimuth + np.linspace(gap, 360 - gap, min(max(120, steps), 1200) + 1)
    sheets, scale, field = _walls(surface, theta, scale)
    points, colours, corners = _triangles(sheets + _frame(surface, theta, scale), view)
    ax.set_axis_off()
    if ax.name == "3d":
        from mpl_toolkits.mplot3d.art3d import Poly3DCollection

        faces = colours[corners].mean(axis=1)
        ax.add_collection3d(Poly3DCollection(points[corners], facecolors=faces, antialiased=False, rasterized=True))
        ax.auto_scale_xyz(*points.T)
        ax.set_aspect("equal")
        ax.view_init(elevation, azimuth)
        return scale, field
    x, y, depth = view @ points.T
    mesh = TriMesh(Triangulation(x, y, corners[np.argsort(depth[corners].sum(axis=1))]), facecolors=colours)
    mesh.set(rasterized=True, gid="surface")
    ax.add_collection(mesh, autolim=False)
    ax.update_datalim([(x.min(), y.min()), (x.max(), y.max())])
    ax.margins(0.02)
    ax.set_aspect("equal", adjustable="datalim")
    return scale, field


def _finish(panels: Panels, surface: Surface, text: str) -> Figure:
    (ax,) = panels.axes
    ax.set_title(text, fontsize=NORMAL, y=1.0, pad=3)
    height = min(3.8, 4.7 * ax.dataLim.height / ax.dataLim.width) if panels.own else 0
    layout: dict[str, Any] = {"width": 5.0, "height": height, "margins": (0.15, 0.05, 0.15, 0.25), "units": False}
    return panels.finish(surface.model, choice.described(surface), **layout)


def mode_3d(
    result: Any,
    harmonic: int | None = None,
    order: int = 1,
    *,
    elevation: float | None = None,
    azimuth: float = -60.0,
    cut: bool | None = None,
    ax: Any = None,
) -> Figure:
    """A mode of vibration or buckling on the whole surface, chosen as in `mode`. `ax` may be ordinary or 3-D axes.

    `cut` takes away the third of the shell that faces the eye; left out, it does so if the motion would be hidden.
    """
    shape, panels = choice.shape(result, harmonic, order), Panels(ax, solid=True)
    field = _draw(panels.axes[0], shape, None, elevation, azimuth, cut)[1]
    own = choice.named(shape, ", ")
    return _finish(panels, shape, f"colour: {symbol(field)}, red where positive" if panels.own else own)


def deformed_3d(
    result: Any,
    *,
    case: str | None = None,
    scale: float | None = None,
    elevation: float | None = None,
    azimuth: float = -60.0,
    cut: bool | None = None,
    ax: Any = None,
) -> Figure:
    """The deflected surface of a load case, magnified `scale` times."""
    surface, panels = choice.load_case(result, case), Panels(ax, solid=True)
    scale = None if scale is None else values.positive("scale", scale)
    scale, field = _draw(panels.axes[0], surface, scale, elevation, azimuth, cut)
    return _finish(panels, surface, f"displacements × {number(scale)}; colour: {symbol(field)}, red where positive")
