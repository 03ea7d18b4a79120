"""A model and one load case as a wall of courses, with its supports and its loads."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Any

import numpy as np

from elements.values import Array
from fem import loads
from fem.model import Model
from ringfem.analytic import SteppedWall, WallEdge
from ringfem.analytic.wall_loads import Profile
from ringfem.crosscheck.reading import (
    Acting,
    Circle,
    Unsuited,
    acting_loads,
    circles,
    mass_per_area,
    ring_loads,
    value_along,
)
from ringfem.crosscheck.upright import Upright, largest

# A sum of loads this small beside its terms, as when tendons balance a liquid, is round-off.
_CANCELLED = 1e-9
Part = tuple[str, Callable[[Array], Array], Array]


class WallProblem:
    """`circles` are by height, both ends among them. `spread` has, for the whole height:

    pressure (outward); lift (upward force per area); strain (the free thermal strain); and what heat takes from
    N_theta, E h alpha T, and from M_s, E h^2 alpha dT / (12 (1 - nu)): hot_force and hot_moment.
    """

    def __init__(self, model: Model, factors: Mapping[str, float]) -> None:
        self.model, self.upright = model, Upright(model)
        self.radius, self.height, self.courses = self.upright.radius, self.upright.height, self.upright.courses()
        self.acting = acting_loads(model, factors)
        found = circles(model, factors, self.acting)
        for i in range(len(model.rings)):
            self._add_ring_beam(i, found[model._layout.circle_of["rings", i]])
        self.circles = {float(self.upright.heights(*circle.station)): circle for circle in found.values()}
        for end in (0.0, self.height):
            self.circles.setdefault(end, Circle((0, 0.0), (self.radius, self.upright.lowest.min() + end)))
        nothing = Profile(np.array([0.0, self.height]), np.zeros(1), np.zeros(1))
        self.spread = dict.fromkeys(("pressure", "lift", "strain", "hot_force", "hot_moment"), nothing)
        gross = dict.fromkeys(self.spread, 0.0)
        for item in self.acting:
            parts: dict[str, dict[int, Any]] = {}
            for i, name in enumerate(model.segment_names):
                for key, function, kinks in self._parts(item, i) if item.covers(name) else ():
                    parts.setdefault(key, {})[i] = function, kinks
            for key, on_segments in parts.items():
                line = self.upright.spread(item.name, on_segments)
                self.spread[key] = self.spread[key].plus(line, item.factor)
                gross[key] += abs(item.factor) * largest(line)
        on_circles = any(circle.force.any() or circle.given.any() for circle in self.circles.values())
        cancelled = all(largest(self.spread[key]) <= _CANCELLED * size for key, size in gross.items())
        if cancelled and any(gross.values()) and not on_circles:
            raise Unsuited("the loads cancel each other, so there is nothing but round-off to compare")

    def _parts(self, item: Acting, i: int) -> Iterator[Part]:
        """What one load puts on one segment. A plan load puts nothing on a wall, which has no area in plan."""
        load, segment, way = item.load, self.model.segments[i], self.upright.way[i]
        steps = self.upright.kinks(i, segment.thickness)

        def scaled(key: str, given: Any, factor: float, power: int = 0) -> Part:
            def function(s: Array) -> Array:
                return factor * segment.thickness_at(s) ** power * value_along(given, segment, s)

            return key, function, np.append(self.upright.kinks(i, given), steps)

        if isinstance(load, loads.Pressure):
            yield scaled("pressure", load.value, way)
        elif isinstance(load, loads.Traction):
            yield scaled("lift", load.value, way)
        elif isinstance(load, loads.Tendon):
            yield scaled("pressure", load.per_length, -1 / self.radius)
        elif isinstance(load, loads.Hydrostatic):
            weight = load.unit_weight * {"inner": 1, "outer": -1, "+n": -way}.get(load.face or "-n", way)
            depth = load.level - segment.start[1]
            yield "pressure", lambda s: weight * np.maximum(depth - way * s, 0), np.array([way * depth])
        elif isinstance(load, loads.Gravity):
            mass = partial(mass_per_area, self.model, i)
            yield "lift", lambda s: -load.g * mass(s), steps
        elif isinstance(load, loads.Temperature):
            E, nu, alpha = segment.material.E, segment.material.nu, segment.material.expansion or 0.0
            yield scaled("strain", load.uniform, alpha)
            yield scaled("hot_force", load.uniform, E * alpha, 1)
            yield scaled("hot_moment", load.difference, way * E * alpha / (12 * (1 - nu)), 2)

    def _add_ring_beam(self, index: int, circle: Circle) -> None:
        """With its centroid at r, a ring is the springs E A / (r R) and E I / (r R), and rock adds to both."""
        ring, name, R = self.model.rings[index], self.model.ring_names[index], self.radius
        if ring.offset[1]:
            raise Unsuited(
                f"the centroid of {name!r} lies {abs(ring.offset[1]):g} above or below its circle, which couples "
                "movement and rotation; the method's springs are uncoupled"
            )
        (area, inertia, *_), E, r, depth = ring.section, ring.material.E, ring.radius, ring.depth or 0.0
        face = r + (ring.width or 0.0) / 2
        hoop, rock = E * area / r, ring.rock * depth * face
        weight, strain = ring_loads(self.model, index, self.acting)
        circle.spring = circle.spring + np.array([hoop + rock, 0, E * inertia / r + rock * depth**2 / 12]) / R
        circle.load(name, np.array([strain * (hoop * R - rock * (face - R)), -weight * r, -weight * r * (r - R)]) / R)

    @property
    def heated(self) -> bool:
        return any(largest(self.spread[key]) for key in ("strain", "hot_moment"))

    @property
    def line_loads(self) -> list[tuple[float, float, float]]:
        """Rows [z, f_r, moment], without what goes straight into a support."""
        free = {z: np.where(circle.held, 0.0, circle.force) for z, circle in self.circles.items()}
        return [(z, force[0], force[2]) for z, force in free.items() if force[0] or force[2]]

    def edge(self, z: float, moved: bool = True) -> WallEdge:
        """The support at a height. Unless `moved`, its given displacements are zero."""
        circle, keys = self.circles[z], {}
        for k, displacement, spring in ((0, "u_r", "k_r"), (2, "rotation", "k_rotation")):
            keys.update({displacement: moved * circle.given[k]} if circle.held[k] else {spring: circle.spring[k]})
        return WallEdge(**keys)

    @property
    def props(self) -> list[float]:
        """The heights of the supports between the ends."""
        return [z for z in sorted(self.circles)[1:-1] if self.edge(z) != WallEdge()]

    def wall(self, moved: bool = True) -> SteppedWall:
        return SteppedWall(
            radius=self.radius,
            courses=self.courses,
            base=self.edge(0.0, moved),
            top=self.edge(self.height, moved),
            supports=[(z, self.edge(z, moved)) for z in self.props],
        )
