"""What every method first reads from a model: the loads of one case, and what acts on each circle.

Loads are read from their public values, never through the solver's load vectors, so a slip in those is caught too.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from boundary.edges import Edge
from boundary.ring_beam import RingBeam
from elements import profile
from elements.values import Array, Point, shown_point
from fem import loads
from fem.layout import label
from fem.load import Load, PatternedLoad
from fem.model import Model
from fem.segment import Segment

# Exact types only: a subclass may act in any way.
_KNOWN = (
    loads.Pressure,
    loads.Hydrostatic,
    loads.Gravity,
    loads.PlanLoad,
    loads.Traction,
    loads.Temperature,
    loads.Tendon,
    loads.RingLoad,
    loads.Settlement,
)
# A result on a circle: the method's value, that of the elements, what their difference is measured against, and where.
Total = tuple[float, float, float, Point]
_AXISYMMETRIC = "and the method takes only loads that are constant round the circle"


class Unsuited(Exception):
    """A method does not apply. The message says why."""


@dataclass(frozen=True)
class Answer:
    """A method's solution, in the signs of the model as it is drawn.

    `fields` takes a segment's index, distances along it, and whether each means the side after a jump. `accuracy` is
    a fraction of each field's peak, and `slack` a further error in the field's own units. `axis` names and gives the
    coordinate to plot against. `totals` takes the solved case and the peaks of its fields, and gives the results
    on circles.
    """

    reason: str
    fields: Callable[[int, Array, Array], dict[str, Array]]
    accuracy: Mapping[str, float]
    axis: tuple[str, Callable[[Array, Array], Array]] = ("z", lambda r, z: z)
    slack: Mapping[str, float] = field(default_factory=dict)
    totals: Callable[[Any, Mapping[str, float]], dict[str, Total]] = lambda case, peaks: {}


@dataclass(frozen=True)
class Acting:
    """A load of the case, with the `factor` on it and its name in messages."""

    load: Any
    factor: float
    index: int
    name: str

    def covers(self, part: str) -> bool:
        """Whether it is spread over the segment or ring of this name."""
        return getattr(self.load, "at", None) is None and part in (self.load.segments or [part])


def acting_loads(model: Model, factors: Mapping[str, float]) -> list[Acting]:
    """The loads of a case, all axisymmetric and free of twist."""
    if not factors:
        raise Unsuited("the model has no loads")
    if model.columns:
        raise Unsuited("the model stands on columns, and the method takes only supports that are constant round it")
    found = []
    for i, load in enumerate(model.loads):
        if factor := factors.get(load.case, 0.0):
            name = label("loads", i, load)
            found.append(Acting(load, factor * _mean_round_circle(load, name), i, name))
    return found


def _mean_round_circle(load: Load, name: str) -> float:
    if type(load) is loads.PointLoad:
        raise Unsuited(f"{name} is a force at one point, which the method does not take")
    if type(load) is loads.Acceleration:
        raise Unsuited(f"{name} acts sideways, {_AXISYMMETRIC}")
    if type(load) not in _KNOWN:
        raise Unsuited(f"{name} is a {type(load).__name__}, a kind of load that the method does not know")
    if getattr(load, "f_theta", None) or getattr(load, "u_theta", None):
        raise Unsuited(f"{name} acts along theta, and the method has no twist")
    if not isinstance(load, PatternedLoad):
        return 1.0
    if load.around is not None and not callable(load.around) and len({row[1] for row in load.around}) == 1:
        return load.around[0][1]
    if load.around is not None or load.harmonic or any((load.cos or ())[1:]) or any(load.sin or ()):
        raise Unsuited(f"{name} varies round the circle, {_AXISYMMETRIC}")
    return load.cos[0] if load.cos else 0.0 if load.sin else 1.0


def value_along(given: Any, segment: Segment, s: Array) -> Array:
    """A number, table or function of a load, at distances `s` along a segment."""
    p = segment.shape.at(s)
    return profile.evaluate("a load", 0.0 if given is None else given, p.r, p.z, s)


def mass_per_area(model: Model, index: int, s: Array) -> Array:
    """The mass per area on which gravity acts."""
    segment, name = model.segments[index], model.segment_names[index]
    added = sum(m.per_area or 0.0 for m in model.masses if m.weight and name in (m.segments or [name]))
    return (segment.material.density or 0.0) * segment.thickness_at(s) + added


def _zeros() -> Array:
    return np.zeros(3)


@dataclass
class Circle:
    """The support and the line loads on one circle, along r, z and the rotation, per unit length.

    `edge` and `loaded_by` name the entries that they came from. `slanted` marks a support that holds along s or n,
    but not both, where the meridian is neither upright nor level; `held` and `spring` then mean nothing.
    """

    station: tuple[int, float]
    at: Point
    held: Array = field(default_factory=lambda: np.zeros(3, bool))
    given: Array = field(default_factory=_zeros)
    spring: Array = field(default_factory=_zeros)
    force: Array = field(default_factory=_zeros)
    slanted: bool = False
    edge: str = ""
    loaded_by: list[str] = field(default_factory=list)

    @property
    def place(self) -> str:
        return shown_point(self.at)

    def load(self, name: str, force: Any) -> None:
        if np.any(force):
            self.force = self.force + force
            self.loaded_by.append(name)


def _global(item: Any, kind: str, tangent: Point) -> Array:
    """The forces (kind "f") or displacements ("u") of an edge or a load, along r, z and the rotation."""
    r, z, s, n = (getattr(item, f"{kind}_{axis}", None) or 0.0 for axis in "rzsn")
    turn, (dr, dz) = (item.moment if kind == "f" else item.rotation) or 0.0, tangent
    return np.array([r + s * dr + n * dz, z + s * dz - n * dr, turn])


def _hold(circle: Circle, edge: Edge, tangent: Point) -> None:
    order = [2, 0, 3] if abs(tangent[1]) > 0.5 else [0, 2, 3]
    circle.held, circle.spring = np.array(edge.held)[order], edge.springs[order]
    alike = circle.held[0] == circle.held[1] and circle.spring[0] == circle.spring[1]
    circle.slanted = not alike and abs(tangent[0] * tangent[1]) > 1e-9


def circles(model: Model, factors: Mapping[str, float], acting: list[Acting]) -> dict[int, Circle]:
    """Every circle with an edge, a ring beam, a line load or a line mass, by its number in the layout."""
    layout = model._layout
    found = {k: Circle(layout.circles[k].stations[0], layout.circles[k].at) for k in layout.circle_of.values()}
    for i, edge in enumerate(model.edges):
        k, name, factor = layout.circle_of["edges", i], label("edges", i, edge), factors.get(edge.case, 0.0)
        circle, tangent = found[k], layout.tangent(k, edge)
        if not circle.edge:
            circle.edge = name
            _hold(circle, edge, tangent)
        if factor and edge.harmonic and (edge.forces.any() or edge.displacements.any()):
            raise Unsuited(f"the values of {name} vary as harmonic {edge.harmonic}, {_AXISYMMETRIC}")
        if factor and (edge.u_theta or edge.f_theta):
            raise Unsuited(f"{name} acts along theta, and the method has no twist")
        circle.given = circle.given + factor * _global(edge, "u", tangent)
        circle.load(name, factor * _global(edge, "f", tangent))
    for item in acting:
        if isinstance(item.load, loads.Gravity):
            _weigh_line_masses(model, item, found)
        elif (number := layout.circle_of.get(("loads", item.index))) is not None:
            circle, tangent = found[number], layout.tangent(number, item.load)
            if isinstance(item.load, loads.Settlement):
                ground = item.factor * _global(item.load, "u", tangent)
                circle.given = circle.given + circle.held * ground
                circle.load(item.name, circle.spring * ground)
            elif isinstance(item.load, loads.Tendon):
                circle.load(item.name, [-item.factor * (item.load.force or 0.0) / circle.at[0], 0, 0])
            else:
                circle.load(item.name, item.factor * _global(item.load, "f", tangent))
    return found


def _weigh_line_masses(model: Model, gravity: Acting, found: dict[int, Circle]) -> None:
    layout = model._layout
    for i, mass in enumerate(model.masses):
        if mass.per_length and mass.weight:
            k = layout.circle_of["masses", i]
            if any(gravity.covers(layout.names[segment]) for segment, _ in layout.circles[k].stations):
                found[k].load(label("masses", i, mass), [0, -gravity.factor * gravity.load.g * mass.per_length, 0])


def ring_loads(model: Model, index: int, acting: list[Acting]) -> tuple[float, float]:
    """A ring beam's weight per length of its centroid's circle, and its free thermal strain."""
    ring: RingBeam = model.rings[index]
    segment, s = model._layout.circles[model._layout.circle_of["rings", index]].stations[0]
    weight = strain = 0.0
    for item in acting:
        if isinstance(item.load, loads.Gravity) and item.covers(model.ring_names[index]):
            weight += item.factor * item.load.g * (ring.material.density or 0.0) * ring.section[0]
        if isinstance(item.load, loads.Temperature) and item.covers(model.ring_names[index]):
            rise = float(value_along(item.load.uniform, model.segments[segment], np.array([s]))[0])
            strain += item.factor * (ring.material.expansion or 0.0) * rise
    return weight, strain
