"""The places where a static result converges slowly or not at all, so that the tolerance cannot apply."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from boundary.poles import is_flat
from elements.values import Array, shown_point
from fem.grid import wall_of
from fem.load import Load
from fem.loads import PointLoad
from fem.model import Model

if TYPE_CHECKING:
    from fem.colonnade import Colonnade

# A tapered series is clean beyond this many radians, times its last harmonic, from a concentrated load.
_REACH = 80


class Zone(NamedTuple):
    """Everything within `radius` of the angles `theta` on a circle, where elements must be no longer than `finest`."""

    name: str
    circle: int
    r: float
    z: float
    theta: Array
    radius: float
    finest: float
    unbounded: bool = False
    sheared: bool = False  # whether the transverse shears may grow without bound, though slowly

    @property
    def note(self) -> str:
        return f"the tolerance does not apply within {self.radius:.3g} of {self.name}; a peak there has its own error"

    def covers(self, r: Array, z: Array, theta: Array) -> Array:
        """[point, angle]."""
        turn = np.abs(np.sin(np.radians(theta[:, None] - self.theta) / 2)).min(axis=1)
        return ((r - self.r) ** 2 + (z - self.z) ** 2)[:, None] + 4 * self.r * np.outer(r, turn**2) < self.radius**2


def _is_torn(model: Model, load: Load, index: int, s: float) -> bool:
    """Whether a load that varies round the circle reaches a pole, where it then has no single value."""
    segment = model.segments[index]
    if load._last_harmonic() == 0 or not load._acts_on(model._layout.names[index]):
        return False
    at = np.abs(s - segment.shape.length * np.append(1e-7, np.linspace(0.1, 0.9, 5)))
    wall = wall_of(model, index, at, segment.shape.at(at))
    traction, heat = load._traction(segment, wall), load._temperature(wall)
    sizes = ([] if traction is None else [np.abs(traction).max(axis=1)]) + [np.abs(part) for part in heat or ()]
    return any(size[0] > 1e-5 * size.max() for size in sizes)


def zones_of(model: Model, case: str | None, last: int, colonnade: Colonnade | None) -> Iterator[Zone]:
    """Round point forces, cone tips, poles under a torn load, and column heads; `last` ends the series."""
    layout, everywhere = model._layout, np.zeros(1)

    def core(index: int, s: float) -> float:
        return min(float(model.segments[index].thickness_at(s)), 0.01 * model.segments[index].shape.length)

    loads = {i: load for i, load in enumerate(model.loads) if load.case == case}
    for i, load in loads.items():
        if isinstance(load, PointLoad):
            circle = layout.circles[k := layout.circle_of["loads", i]]
            name, (r, z) = f"the point force at {shown_point(load.at)}", circle.at
            if r:
                name += f", theta = {load.theta:g}"
                yield Zone(name, k, r, z, np.array([load.theta]), _REACH * r / last, 3 * r / last, True)
            else:
                yield Zone(name, k, r, z, everywhere, radius := core(*circle.stations[0]), radius / 32, True)
    for k, pole in enumerate(layout.circles):
        for index, s in pole.stations if pole.at[0] == 0 else ():
            radius, where = core(index, s), shown_point(pole.at)
            if not is_flat(float(model.segments[index].shape.at(s).dz)):
                # A wave spoils the ring at the tip, and that error must die out within the zone.
                finest = radius / (16 if last else 4)
                yield Zone(f"the tip at {where}", k, *pole.at, everywhere, radius, finest, sheared=last > 0)
            elif any(_is_torn(model, load, index, s) for load in loads.values()):
                name = f"the pole at {where}, where a load that varies round the circle has no single value"
                yield Zone(name, k, *pole.at, everywhere, radius, radius / 1.5, sheared=True)
    if colonnade is not None:
        r, z = layout.circles[colonnade.node].at
        radius = _REACH * r / last + colonnade.columns.spread / 2
        yield Zone("the column heads", colonnade.node, r, z, np.degrees(colonnade.angles), radius, 6 * r / last)
