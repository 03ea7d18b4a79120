"""A model as a spherical dome on a ring beam or a plain edge, and the dome method's answer."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from elements import profile
from elements.material import Material
from elements.ring import ELEMENTS
from elements.values import Array
from fem import loads
from fem.load_case import LoadCase
from fem.model import Model
from fem.segment import Segment
from ringfem.analytic import DomeRing, RingSection
from ringfem.analytic.dome_edge import FIELDS
from ringfem.crosscheck.reading import (
    Acting,
    Answer,
    Circle,
    Total,
    Unsuited,
    acting_loads,
    circles,
    mass_per_area,
    ring_loads,
    value_along,
)

# The slope, in radians, by which rounded coordinates may take the meridian off its sphere.
_ROUNDED = 1e-4
# Which of u_r, u_z and the rotation each plain edge holds.
_EDGES = {(True, True, True): "clamped", (True, True, False): "hinged", (False, True, False): "roller"}
_SPREAD = {"surface_load": "weight", "plan_load": "plan load", "pressure": "pressure", "temperature": "thermal strain"}


class Cap:
    """The sphere through the pole and the edge.

    `up` is -1 for a bowl, which is solved as its mirror image. `way` is 1 for each segment that runs toward the pole,
    and `tilt` is the most that the meridian's slope differs from the sphere's.
    """

    def __init__(self, model: Model) -> None:
        known = model._layout.circles
        poles = [circle.at for circle in known if circle.at[0] == 0]
        ends = [circle for circle in known if circle.at[0] and len(circle.stations) == 1]
        rims = [c.at for c in ends if c.stations[0][1] in (0, model.segments[c.stations[0][0]].shape.length)]
        if len(poles) != 1 or len(rims) != 1:
            has = "no closed pole" if not poles else "two poles" if len(poles) > 1 else f"{len(rims)} open edges"
            raise Unsuited(f"the method is for a spherical dome with one pole and one edge, and the shell has {has}")
        self.edge, rise = rims[0], poles[0][1] - rims[0][1]
        if abs(rise) <= 1e-9 * self.edge[0]:
            raise Unsuited("the method is for a spherical dome, and the pole is level with the edge")
        self.up, self.radius = math.copysign(1, rise), (self.edge[0] ** 2 + rise**2) / (2 * abs(rise))
        self.centre, self.angle = poles[0][1] - self.up * self.radius, 2 * math.atan2(abs(rise), self.edge[0])
        self.way, tilts = [], []
        for segment in model.segments:
            p = segment.shape.outline[1]
            phi = np.arctan2(p.r, self.up * (p.z - self.centre))
            self.way.append(1 if phi[-1] < phi[0] else -1)
            tilts.append(np.abs(p.dr * np.sin(phi) + self.up * p.dz * np.cos(phi)).max())
        self.tilt = float(max(tilts))
        if self.tilt > _ROUNDED:
            raise Unsuited(
                f"the method is for a spherical dome alone, and {model.segment_names[int(np.argmax(tilts))]!r} is up "
                f"to {math.degrees(math.asin(min(self.tilt, 1))):.2g} degrees off the sphere through pole and edge"
            )

    def degrees(self, r: Array, z: Array) -> Array:
        """From the pole."""
        return np.degrees(np.clip(np.arctan2(r, self.up * (z - self.centre)), 0, self.angle))


def _stations(segment: Segment, profiles: list[Any]) -> Array:
    """Distances that miss no piece of any of the profiles."""
    marks = [profile.breaks("a load", given, segment.shape) for given in profiles if not isinstance(given, tuple)]
    s = np.unique(np.concatenate([segment.shape.outline[0], *marks]))
    return ((s[:-1] + s[1:]) / 2)[np.diff(s) > 1e-9 * s[-1]]


def _uniform(what: str, parts: list[Array]) -> float:
    found = np.concatenate(parts)
    if np.ptp(found) > 1e-9 * np.abs(found).max():
        raise Unsuited(
            f"the {what} varies over the dome, from {found.min():.7g} to {found.max():.7g}; the method needs it uniform"
        )
    return float(found[0])


def _wall(model: Model) -> tuple[float, Material]:
    """The thickness, and a material in which a temperature is a strain."""
    for name, segment in zip(model.segment_names, model.segments, strict=True):
        if ELEMENTS[segment.element].shears:
            raise Unsuited(f'the method leaves out the shear deformation that element = "thick" includes in {name!r}')
        if segment.foundation:
            raise Unsuited(f"{name!r} has a foundation, and the method's rock bears on the ring alone")
    thickness = _uniform("thickness", [part.thickness_at(_stations(part, [part.thickness])) for part in model.segments])
    E, nu = (_uniform(key, [np.array([getattr(s.material, key) for s in model.segments])]) for key in ("E", "nu"))
    return thickness, Material(E, nu, expansion=1.0)


def _spread(model: Model, cap: Cap, acting: list[Acting]) -> dict[str, float]:
    """The loads on the shell, by the keywords of `DomeRing`."""
    found: dict[str, list[Array]] = {key: [] for key in _SPREAD}
    for i, (name, segment) in enumerate(zip(model.segment_names, model.segments, strict=True)):
        own = [item for item in acting if item.covers(name)]
        s = _stations(segment, [getattr(item.load, key) or 0.0 for item in own for key in item.load._profiles])
        total = {key: np.zeros(len(s)) for key in _SPREAD}
        for item in own:
            load, factor = item.load, item.factor
            if isinstance(load, loads.Gravity):
                total["surface_load"] += cap.up * factor * load.g * mass_per_area(model, i, s)
            elif isinstance(load, loads.PlanLoad):
                total["plan_load"] += cap.up * factor * value_along(load.value, segment, s)
            elif isinstance(load, loads.Pressure):
                total["pressure"] += cap.up * cap.way[i] * factor * value_along(load.value, segment, s)
            elif isinstance(load, loads.Temperature):
                if value_along(load.difference, segment, s).any():
                    raise Unsuited(f"{item.name} has a difference through the wall, which the method does not take")
                expansion = segment.material.expansion or 0.0
                total["temperature"] += factor * expansion * value_along(load.uniform, segment, s)
            elif not (isinstance(load, loads.Hydrostatic) and load.level <= min(segment.start[1], segment.end[1])):
                raise Unsuited(
                    f"{item.name} is not among the method's loads: weight, and a uniform plan load, pressure or "
                    "temperature"
                )
        for key, values in total.items():
            found[key].append(values)
    return {key: _uniform(what, found[key]) for key, what in _SPREAD.items()}


def _rim(model: Model, cap: Cap, found: dict[int, Circle]) -> tuple[Circle, str]:
    """The edge circle and its type. No other circle may be held or loaded."""
    rim = Circle((0, 0.0), cap.edge)
    for circle in found.values():
        if circle.at == cap.edge:
            rim = circle
        elif circle.held.any() or circle.spring.any() or circle.loaded_by:
            what = circle.loaded_by[0] if circle.loaded_by else circle.edge
            raise Unsuited(f"{what} acts at {circle.place}, and the method has nothing on a circle inside the dome")
    for i, name in enumerate(model.ring_names):
        if i or found[model._layout.circle_of["rings", i]] is not rim:
            raise Unsuited(f"the method has one ring beam, at the dome's edge, so it has no place for {name!r}")
    kind = _EDGES.get(tuple(rim.held.tolist()))
    if kind is None or rim.slanted or rim.spring.any():
        has = f"{rim.edge} is none of these" if rim.edge else "the edge has no support"
        raise Unsuited(f"the method's edge is clamped, hinged, or a roller held along z, with no springs; {has}")
    if model.rings and kind != "roller":
        raise Unsuited(f"the method's ring slides and turns on a roller, and {rim.edge} holds it")
    if rim.given.any():
        raise Unsuited("the edge is given a displacement or a settlement, which the method does not take")
    if np.abs(rim.force[~rim.held]).max(initial=0) > 1e-12 * abs(rim.force[1]):
        raise Unsuited(
            f"the method takes no radial force or moment on the edge, which is loaded by {' and '.join(rim.loaded_by)}"
        )
    return rim, kind


def _ring(model: Model, cap: Cap, acting: list[Acting]) -> dict[str, Any]:
    ring, (weight, strain) = model.rings[0], ring_loads(model, 0, acting)
    section = RingSection(
        ring.width,
        ring.depth,
        area=ring.area,
        inertia=ring.I_r,
        offset=(ring.offset[0], cap.up * ring.offset[1]),
        material=Material(ring.material.E, ring.material.nu, expansion=1.0),
    )
    return {"ring": section, "rock": ring.rock, "ring_load": cap.up * weight, "ring_temperature": strain}


def _slack(dome: DomeRing, tilt: float) -> dict[str, float]:
    """What a kink of `tilt` does: it is a ring load of N_s times the angle, on a beam whose waves are C long."""
    C, R = dome.decay_length, dome.radius
    shear = 2 * tilt * float(np.abs(dome.at([0, dome.angle]).N_s).max())
    force = shear * R / C
    moved = force * R / (dome.material.E * dome.thickness)
    return dict(zip(FIELDS, (moved, moved, moved / C, force, force, shear * C, shear * C, shear), strict=True))


def dome_ring(model: Model, factors: Mapping[str, float]) -> Answer:
    cap = Cap(model)
    thickness, material = _wall(model)
    acting = acting_loads(model, factors)
    rim, kind = _rim(model, cap, circles(model, factors, acting))
    keywords = (_ring(model, cap, acting) if model.rings else {"edge": kind}) | _spread(model, cap, acting)
    dome = DomeRing(cap.radius, math.degrees(cap.angle), thickness, material, **keywords)

    def fields(index: int, s: Array, after: Array) -> dict[str, Array]:
        p = model.segments[index].shape.at(s)
        state, outward = dome.at(cap.degrees(p.r, p.z)), cap.up * cap.way[index]
        signs = {"u_z": cap.up, "rotation": cap.up, "M_s": outward, "M_theta": outward, "Q_s": cap.up}
        return {name: signs.get(name, 1) * getattr(state, name) for name in FIELDS}

    def totals(case: LoadCase, peaks: Mapping[str, float]) -> dict[str, Total]:
        """The ring follows the edge, so its errors are those of the dome's peak movement and rotation."""
        bearing = min(case.supports.values(), key=lambda support: math.dist(support.circle, cap.edge))
        ours, theirs = cap.up * dome.vertical_reaction - rim.force[1], bearing.at().f_z
        found = {"reaction f_z": (ours, theirs, max(abs(theirs), peaks["N_s"]))}
        for name, ring in zip(model.ring_names, model.rings, strict=True):
            forces, stiffness = case.rings[name].at(), ring.material.E / ring.radius
            moved = peaks["u_r"] + abs(ring.offset[1]) * peaks["rotation"]
            found["ring N"] = dome.ring_force, forces.N, stiffness * ring.section[0] * moved
            if ring.section[1]:
                bent = stiffness * ring.section[1] * peaks["rotation"]
                found["ring M_r"] = -cap.up * dome.ring_moment, forces.M_r, bent
            if ring.rock:
                found["rock_pressure"] = dome.rock_pressure, forces.rock_pressure, ring.rock * moved
        return {key: (*three, cap.edge) for key, three in found.items()}

    support = f"a {kind} edge" if not model.rings else "a ring beam" + " in rock" * bool(dome.rock)
    return Answer(
        f"a spherical {'dome' if cap.up > 0 else 'bowl'} of radius {cap.radius:.6g} that reaches {dome.angle:.4g} "
        f"degrees from its pole, on {support}",
        fields,
        dict.fromkeys(FIELDS, dome.accuracy),
        ("degrees from the pole", cap.degrees),
        _slack(dome, cap.tilt),
        totals,
    )
