"""The meridian as the plots draw it. A point of the section is the complex number r + i z."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import Polygon

from boundary.ring_beam import RingBeam
from elements import profile, values
from elements.values import Array
from fem.model import Model
from fem.segment import Segment
from ringfem.output.plots.canvas import GREY, INK, write
from ringfem.output.plots.lettering import SMALL, shortened

COORDINATES = {"z": "height $z$", "r": "radius $r$", "s": "distance along the meridian"}


def xy(points: Any) -> Array:
    return np.stack([np.real(points), np.imag(points)], axis=-1)


def stations(segment: Segment, breaks: Any = ()) -> Array:
    """Distances along a segment, with both sides of each step in its thickness and of each of `breaks`."""
    s, length = segment.shape.outline[0], segment.shape.length
    if isinstance(segment.thickness, profile.Table):
        breaks = np.append(breaks, profile.breaks("thickness", segment.thickness, segment.shape))
    return np.unique(np.clip(np.append(s, np.add.outer(breaks, [-1e-7 * length, 1e-7 * length])), 0, length))


def traced(segment: Segment, s: Any) -> tuple[Array, Array]:
    """Points of the middle surface, and their normals."""
    p = segment.shape.at(s)
    return p.r + 1j * p.z, p.dz - 1j * p.dr


def faces(segment: Segment) -> Array:
    """The section of the wall at its true thickness: along the +n face, and back along the other."""
    s = stations(segment)
    point, normal = traced(segment, s)
    half = normal * segment.thickness_at(s) / 2
    return np.append(point + half, (point - half)[::-1])


def ring_section(ring: RingBeam) -> Array:
    """The corners of a ring. One that is given by its properties is drawn as a square of the same area."""
    side = math.sqrt(ring.section[0])
    corners = np.array([-1, 1, 1, -1]) * (ring.width or side) + 1j * np.array([-1, -1, 1, 1]) * (ring.depth or side)
    return complex(*ring.at) + complex(*ring.offset) + corners / 2


def column_ends(model: Model) -> tuple[complex, complex]:
    """The head and the foot. Columns meet a ring on their circle at its centroid."""
    layout, columns = model._layout, model.columns[0]
    own = layout.circle_of["columns", 0]
    offsets = [ring.offset for i, ring in enumerate(model.rings) if layout.circle_of["rings", i] == own]
    return complex(*columns.at) + (complex(*offsets[0]) if offsets else 0), complex(*columns.ground)


def extent(model: Model) -> tuple[float, float, float]:
    """The greatest radius, and the lowest and the highest level, with the columns."""
    points = np.vstack([model._layout.boxes.reshape(-1, 2), *(columns.ground for columns in model.columns)])
    return float(points[:, 0].max()), float(points[:, 1].min()), float(points[:, 1].max())


def size_of(model: Model) -> float:
    radius, low, high = extent(model)
    return max(radius, high - low)


def aspect_of(model: Model, halves: int = 1, room: float = 0.3) -> float:
    """Height over width of a section, with `room` times its size to spare."""
    radius, low, high = extent(model)
    return (high - low + room * size_of(model)) / (halves * radius + room * size_of(model))


def ghost(ax: Axes, model: Model, colour: str = GREY, width: float = 1.0, mirrored: bool = False) -> None:
    """The middle surface, the rings and the columns, as the background of a result."""
    lines = [part.shape.outline[1].r + 1j * part.shape.outline[1].z for part in model.segments]
    lines += [ring_section(ring)[[0, 1, 2, 3, 0]] for ring in model.rings]
    lines += [np.array(column_ends(model)) for _ in model.columns]
    lines += [-line.conj() for line in lines] * mirrored
    ax.add_collection(LineCollection(list(map(xy, lines)), colors=colour, linewidths=width, zorder=2.5))


def patch(ax: Axes, points: Array, **style: Any) -> Polygon:
    ax.add_patch(polygon := Polygon(xy(points), **style))
    return polygon


def to_scale(ax: Axes, model: Model, room: float = 0.06, axis: bool = True) -> None:
    """Equal scales, with the axis of revolution as a chain line."""
    radius, low, high = extent(model)
    spare = room * size_of(model)
    if axis:
        ax.plot([0, 0], [low - spare, high + spare], color=GREY, linewidth=0.6, dashes=(10, 3, 1.5, 3), zorder=1)
    ax.update_datalim([(radius + spare, low - spare), (radius + spare, high + spare)])
    ax.set_aspect("equal", adjustable="datalim")
    ax.autoscale_view()


def natural_coordinate(model: Model) -> str | None:
    """z for a wall or r for a floor or a shallow dome, if that coordinate names each point once and spreads them."""
    for key in ("z", "r"):
        outlines = [segment.shape.outline[1] for segment in model.segments]
        slopes = [getattr(p, "d" + key) for p in outlines]
        covered = sum(np.ptp(getattr(p, key)) for p in outlines)
        whole = np.ptp(np.concatenate([getattr(p, key) for p in outlines]))
        if all(max(slope.min(), -slope.max()) > 0.3 for slope in slopes) and covered < 1.0001 * whole:
            return key
    return None


class Ruler:
    """A coordinate along the meridian: z, r, or s with the segments laid end to end in their order."""

    def __init__(self, model: Model, against: str) -> None:
        self.model, self.against = model, values.choice("against", against, COORDINATES)
        self.starts = np.cumsum([0, *(segment.shape.length for segment in model.segments)])
        self.name = COORDINATES[against]

    def __call__(self, segment: int, s: Any, point: Any) -> Any:
        return {"z": np.imag(point), "r": np.real(point), "s": self.starts[segment] + s}[self.against]

    def mark_joints(self, ax: Axes, upright: bool, named: bool = True) -> None:
        segments, line = self.model.segments, ax.axhline if upright else ax.axvline
        if not 1 < len(segments) <= 30:
            return
        ends = [
            (self(i, 0, complex(*part.start)), self(i, part.shape.length, complex(*part.end)))
            for i, part in enumerate(segments)
        ]
        for joint in np.unique(ends)[1:-1]:
            line(joint, color=GREY, linewidth=0.6, dashes=(3, 2))
        for name, (first, last) in zip(self.model.segment_names, ends, strict=True):
            share, middle = abs(last - first) / np.ptp(ends), (first + last) / 2
            if named and self.against == "s" and share > 0.06:
                style: dict[str, Any] = {"fontsize": SMALL - 0.5, "color": INK, "alpha": 0.75}
                text = shortened(name, int(share * (32 if upright else 45)) + 1)
                if upright:
                    style |= {"xycoords": ("axes fraction", "data"), "rotation": 90, "va": "center"}
                    write(ax, text, (1, middle), (2, 0), **style)
                else:
                    write(ax, text, (middle, 0), (0, 2), xycoords=("data", "axes fraction"), ha="center", **style)
