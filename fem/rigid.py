"""The rigid motions of a body of revolution, those that its supports leave free, and the totals that they measure."""

from __future__ import annotations

import numpy as np

from boundary.edges import axes
from elements.values import Array
from fem.model import Model

NAMES = (("slide along the axis", "spin about the axis"), ("slide sideways", "tilt"))
TOTALS = ("F_x", "F_y", "F_z", "M_x", "M_y", "M_z")


def motions(n: int, r: Array | float, z: Array | float) -> Array:
    """[..., (u_r, u_theta, u_z, rotation), motion]: along z and about z for n = 0; along x and about y for n = 1."""
    found = np.zeros((*np.shape(r), 4, 2))
    if n == 0:
        found[..., 2, 0], found[..., 1, 1] = 1, r
    else:
        found[..., 0, 0], found[..., 1, 0] = 1, -1
        found[..., 0, 1], found[..., 1, 1], found[..., 2, 1], found[..., 3, 1] = z, -z, -r, -1
    return found


def totals(n: int, work: Array, phase: complex) -> Array:
    """`TOTALS` about the origin, from the work per radian that a wave of forces does in the two `motions`."""
    if n == 0:
        return 2 * np.pi * np.array([0, 0, work[0], 0, 0, work[1]])
    force, moment = np.pi * phase * work
    return np.array([force.real, -force.imag, 0, moment.imag, moment.real, 0])


def free_motions(model: Model, n: int) -> tuple[Array, list[str]]:
    """The combinations of `motions` that nothing resists, as columns, and their names."""
    if n > 1 or model.columns or any(all(edge.held[:3]) for edge in model.edges):
        return np.zeros((2, 0)), []
    layout = model._layout
    middle = float(layout.boxes[:, 1].min() + layout.boxes[:, 3].max()) / 2
    # Both motions are of size one over the body, and so is a rotation times its length.
    scale = np.array([[1, -n * middle / layout.size], [0, 1 / layout.size]])
    stops = [np.zeros((2, 2))]
    for i, edge in enumerate(model.edges):
        circle = layout.circle_of["edges", i]
        directions = axes(edge.frame, layout.tangent(circle, edge))[np.array(edge.held) | (edge.springs > 0)]
        stops.append(directions * [1, 1, 1, layout.size] @ motions(n, *layout.circles[circle].at))
    for ring in model.rings:
        if ring.rock:
            stops.append(np.array([[1, 0, 0, 0], [0, 0, 0, layout.size]]) @ motions(n, *ring.at))
    for segment in model.segments:
        if segment.foundation:
            p = segment.shape.outline[1]
            moved = motions(n, p.r, p.z)
            stops.append(p.dz[:, None] * moved[:, 0] - p.dr[:, None] * moved[:, 2])
    resisted = np.vstack(stops) @ scale
    # A meridian from rounded points leans a little; such a lean is no support.
    loose = [k for k in range(2) if np.abs(resisted[:, k]).max() < 1e-7]
    if loose or n == 0:
        return scale[:, loose], [NAMES[n][k] for k in loose]
    _, sizes, directions = np.linalg.svd(resisted, full_matrices=False)
    return (scale @ directions[1:].T, ["tilt"]) if sizes[1] < 1e-7 * sizes[0] else (np.zeros((2, 0)), [])
