"""A spherical dome on a ring beam in rock, after Zhang and Shi."""

from __future__ import annotations

import math
from dataclasses import KW_ONLY, dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from elements import values
from elements.errors import InputError, warn
from elements.material import Material, material
from elements.values import Array, Point
from ringfem.analytic.dome_edge import FIELDS, Sphere

__all__ = ["DomeField", "DomeRing", "RingSection"]

_THIN_RATIO = 20.0
_LEAST_RATIO = 5.0
_WIDEST_ANGLE = 120.0
_NARROWEST_ANGLE = 1.0
_GECKELER_LEAST = 4.0
_GECKELER_GOOD = 8.0
_WIDEST_RING = 0.2

# What each plain edge sets to zero, besides u_z.
_EDGES = {"clamped": ("u_r", "rotation"), "hinged": ("u_r", "M_s"), "roller": ("thrust", "M_s")}


@dataclass(frozen=True)
class RingSection:
    """The rigid cross-section of a ring beam: a rectangle `width` (radial) by `depth`, or `area` and `inertia`.

    `inertia` is about the horizontal axis through the centroid. Either property, if given, replaces the rectangle's.
    The centroid lies at `offset` = [dr, dz] from the dome's edge circle. `material` is the dome's unless given.
    """

    width: float | None = None
    depth: float | None = None
    _: KW_ONLY
    area: float | None = None
    inertia: float | None = None
    offset: Point = (0.0, 0.0)
    material: Material | None = None

    def __post_init__(self) -> None:
        values.check(self, values.positive, "width", "depth", "area")
        values.check(self, values.not_negative, "inertia")
        values.check(self, material, "material")
        values.store(self, offset=values.pair("offset", self.offset, "[dr, dz]"))
        if None in (self.width, self.depth) and None in (self.area, self.inertia):
            raise InputError("a ring section needs width and depth, or area and inertia")

    @property
    def _properties(self) -> tuple[float, float]:
        width, depth = self.width or 0.0, self.depth or 0.0
        return self.area or width * depth, width * depth**3 / 12 if self.inertia is None else self.inertia


@dataclass(frozen=True, eq=False)
class DomeField:
    """Results at `angle` degrees from the pole, for a dome drawn from its edge up to its pole, so with n outward."""

    angle: Array
    u_r: Array
    u_z: Array
    rotation: Array
    N_s: Array
    N_theta: Array
    M_s: Array
    M_theta: Array
    Q_s: Array


@dataclass(frozen=True)
class DomeRing:
    """A spherical dome as a membrane state plus an edge effect, made to fit a ring beam or a plain edge.

    The sphere has `radius`, and the edge lies `angle` degrees from the pole. Give one support:

    - `ring`, held vertically at `bearing_radius` (the dome's edge circle unless given) and free to slide and turn,
      with `rock` the Winkler modulus on its outer face;
    - `edge`: "clamped", "hinged" or "roller" (free to slide horizontally).

    `g` gives dome and ring their weight, from their densities. `surface_load` (per area of shell), `plan_load` (per
    area in plan) and `ring_load` (per length of the centroid's circle) act downward; `pressure` acts outward.
    `temperature` is a uniform rise, in the ring too unless `ring_temperature` is given.

    `edge_effect` is "bessel", or "geckeler" for the damped wave of a hand calculation. See `accuracy`.
    """

    radius: float
    angle: float
    thickness: float
    material: Material
    _: KW_ONLY
    ring: RingSection | None = None
    rock: float = 0.0
    bearing_radius: float | None = None
    edge: str | None = None
    g: float = 0.0
    surface_load: float = 0.0
    plan_load: float = 0.0
    pressure: float = 0.0
    ring_load: float = 0.0
    temperature: float = 0.0
    ring_temperature: float | None = None
    edge_effect: str = "bessel"
    _amplitude: complex = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        values.check(self, values.positive, "radius", "angle", "thickness", "bearing_radius")
        values.check(self, material, "material")
        values.check(self, values.not_negative, "rock", "g")
        values.check(self, values.number, "surface_load", "plan_load", "pressure", "ring_load")
        values.check(self, values.number, "temperature", "ring_temperature")
        values.choice("edge_effect", self.edge_effect, ("bessel", "geckeler"))
        self._check_support()
        self._check_range()
        values.store(self, _amplitude=self._fit())
        if not self.rock_in_contact:
            bottom, top = self.rock_pressure_bottom, self.rock_pressure_top
            where = "all" if max(bottom, top) <= 0 else "the top" if top < bottom else "the bottom"
            warn(
                f"the ring moves away from the rock over {where} of its face (pressure {bottom:.4g} at the bottom, "
                f"{top:.4g} at the top). Rock only pushes, but these results let it pull; "
                + ("solve with rock=0" if where == "all" else "compare them with rock=0, or move the ring's centroid")
            )

    def _check_support(self) -> None:
        if (self.ring is None) == (self.edge is None):
            raise InputError('give the dome one support: a ring, or edge="clamped", "hinged" or "roller"')
        if self.ring is None:
            values.choice("edge", self.edge, _EDGES)
            for name in ("rock", "bearing_radius", "ring_load", "ring_temperature"):
                if getattr(self, name):
                    raise InputError(f"{name} belongs to a ring, and this dome has none; give a ring or leave it out")
            return
        if not isinstance(self.ring, RingSection):
            raise InputError(f"ring must be a RingSection, not {values.shown(self.ring)}")
        if self.rock and None in (self.ring.width, self.ring.depth):
            raise InputError("rock acts on the ring's outer face; give the ring its width and depth")

    def _check_range(self) -> None:
        if not _NARROWEST_ANGLE <= self.angle <= _WIDEST_ANGLE:
            raise InputError(
                f"angle = {self.angle:g} is outside the method's range; give the angle from the pole to the edge in "
                f"degrees, from {_NARROWEST_ANGLE:g} to {_WIDEST_ANGLE:g}"
            )
        if self.plan_load and self.angle > 90 + 1e-9:
            raise InputError(f"plan_load needs an angle of at most 90, not {self.angle:g}: the dome overhangs its edge")
        ratio = self.radius / self.thickness
        if ratio < _THIN_RATIO * (1 - 1e-9):
            thick = f"radius / thickness = {ratio:.3g}, and thin-shell theory needs at least {_THIN_RATIO:g}"
            if ratio < _LEAST_RATIO:
                raise InputError(f"{thick}; below {_LEAST_RATIO:g} the method is refused")
            warn(thick)
        if self.edge_effect == "geckeler" and (reach := self._reach) < _GECKELER_GOOD:
            flat = f"the edge lies {reach:.3g} decay lengths from the pole, and Geckeler's edge effect needs at least"
            if reach < _GECKELER_LEAST:
                raise InputError(f'{flat} {_GECKELER_LEAST:g}; use edge_effect="bessel"')
            warn(f'{flat} {_GECKELER_GOOD:g}: expect errors up to {self.accuracy:.0%}, or use edge_effect="bessel"')
        if self.ring is not None:
            width, radius = self.ring.width or 0.0, self._ring_radius
            if radius <= width / 2:
                raise InputError(f"the ring reaches the axis (its centroid is at r = {radius:g}); check its offset")
            if width > _WIDEST_RING * radius:
                warn(f"the ring's width is {width / radius:.2g} of its radius; a thin ring's limit is {_WIDEST_RING:g}")

    @property
    def _sphere(self) -> Sphere:
        return Sphere(self.radius, self.thickness, self.material.E, self.material.nu, math.radians(self.angle))

    @property
    def _reach(self) -> float:
        return self._sphere.decay * self._sphere.edge

    @property
    def edge_radius(self) -> float:
        """The radius of the dome's edge circle."""
        return self.radius * math.sin(math.radians(self.angle))

    @property
    def decay_length(self) -> float:
        """C = sqrt(R h) / (3 (1 - nu^2))^(1/4): the length of meridian in which the edge effect falls by e."""
        return self.radius / self._sphere.decay

    @property
    def accuracy(self) -> float:
        """A measured bound on the error of each field, as a fraction of its peak, against exact thin-shell theory.

        "bessel": (0.02 + 0.1 angle^2) h / R, with the angle in radians.
        "geckeler": (2 |cot(angle)| + 5 / lambda) / lambda, with lambda = R / `decay_length`.
        """
        edge, decay = self._sphere.edge, self._sphere.decay
        if self.edge_effect == "geckeler":
            return (2 / abs(math.tan(edge)) + 5 / decay) / decay
        return (0.02 + 0.1 * edge**2) * self.thickness / self.radius

    def _states(self, phi: Array) -> tuple[Array, Array]:
        """The state of the loads, and the complex edge effect."""
        weight = self.surface_load + _weight("dome", self.material, self.g) * self.thickness
        strain = _strain("dome", self.material, self.temperature)
        loaded = self._sphere.loaded(phi, weight, self.plan_load, self.pressure, strain)
        return loaded, (self._sphere.bessel if self.edge_effect == "bessel" else self._sphere.geckeler)(phi)

    def _named(self, state: Array) -> dict[str, Array]:
        """A state at the edge, with the outward and upward forces that it puts on the support."""
        edge = dict(zip(FIELDS, state, strict=True))
        sin, cos = math.sin(self._sphere.edge), math.cos(self._sphere.edge)
        return edge | {"thrust": edge["Q_s"] * sin - edge["N_s"] * cos, "lift": edge["N_s"] * sin + edge["Q_s"] * cos}

    def _misfit(self, state: Array) -> Array:
        """The left sides of the support's two equations, for a state at the edge.

        The ring, with its centroid at r = a + dr, turns by b and moves out by u = u_r - b dz + e dr, where e is its
        thermal strain, which swells its section too. Per radian:

            (E A / r + k d r_o) (u_r - b dz) - a H = e (E A a / r - k d r_o (r_o - a))
            (E I / r + k d^3 r_o / 12) b - a (M_s + H dz + V (a - r_b)) = -G r (r - r_b)

        H and V are the dome's outward and upward forces on it, G its weight per length, r_b the bearing radius, and
        r_o the radius of the face of depth d that meets rock of modulus k.
        """
        edge = self._named(state)
        if self.edge is not None:
            return np.array([edge[name] for name in _EDGES[self.edge]])
        ring, a, r, E = self._section, self.edge_radius, self._ring_radius, self._ring_material.E
        (area, inertia), dz, depth = ring._properties, ring.offset[1], ring.depth or 0.0
        face = self._rock_stiffness
        moment = edge["M_s"] + edge["thrust"] * dz + edge["lift"] * (a - self._bearing)
        return np.array(
            [
                (E * area / r + face) * (edge["u_r"] - edge["rotation"] * dz) - a * edge["thrust"],
                (E * inertia / r + face * depth**2 / 12) * edge["rotation"] - a * moment,
            ]
        )

    def _fit(self) -> complex:
        """The amplitude c for which the loaded state plus Re(c * edge effect) meets the support."""
        loaded, wave = self._states(np.array(self._sphere.edge))
        wanted, unit = -self._misfit(loaded), self._misfit(wave)
        if self.ring is not None:
            a, r, EA = self.edge_radius, self._ring_radius, self._ring_material.E * self.ring._properties[0]
            swelling = self._ring_strain * (EA * a / r - self._rock_stiffness * (self._face_radius - a))
            wanted += [swelling, -self._ring_weight * r * (r - self._bearing)]
        # Cramer's rule, which the very different sizes of the two rows do not disturb.
        return complex(1j * np.conj(wanted[0] * unit[1] - wanted[1] * unit[0]) / (unit[0].conj() * unit[1]).imag)

    def _state(self, phi: Array) -> Array:
        loaded, wave = self._states(phi)
        return loaded + (self._amplitude * wave).real

    @property
    def _at_edge(self) -> dict[str, Array]:
        return self._named(self._state(np.array(self._sphere.edge)))

    def at(self, angle: ArrayLike) -> DomeField:
        """Every field at `angle` degrees from the pole: a number or an array, from 0 to the edge's angle."""
        try:
            angles = np.asarray(angle)
        except ValueError:
            angles = np.asarray(None)
        if angles.dtype.kind not in "iuf" or not (np.abs(2 * angles / self.angle - 1) <= 1 + 1e-9).all():
            raise InputError(
                f"angle must lie between 0 (the pole) and {self.angle:g} degrees (the edge), not {values.shown(angle)}"
            )
        angles = np.clip(angles.astype(float), 0, self.angle)
        state, edge = self._state(np.radians(angles)), self._at_edge
        state[1] += edge["rotation"] * (self.edge_radius - self._bearing) - edge["u_z"]
        return DomeField(angles, *state)

    @property
    def thrust(self) -> float:
        """The dome's outward push on its ring or support, per length of the edge circle."""
        return float(self._at_edge["thrust"])

    @property
    def vertical_reaction(self) -> float:
        """The upward force of the bearing, per length of its own circle."""
        ring = 0.0 if self.ring is None else self._ring_weight * self._ring_radius
        return float(ring - self._at_edge["lift"] * self.edge_radius) / self._bearing

    @property
    def _section(self) -> RingSection:
        if self.ring is None:
            raise InputError(f"this dome has a {self.edge} edge and no ring; give it a ring to get a ring's results")
        return self.ring

    @property
    def _bearing(self) -> float:
        return self.bearing_radius or self.edge_radius

    @property
    def _ring_radius(self) -> float:
        return self.edge_radius + self._section.offset[0]

    @property
    def _face_radius(self) -> float:
        return self._ring_radius + (self._section.width or 0.0) / 2

    @property
    def _rock_stiffness(self) -> float:
        """Radial, per radian."""
        return self.rock * (self._section.depth or 0.0) * self._face_radius

    @property
    def _ring_material(self) -> Material:
        return self._section.material or self.material

    @property
    def _ring_weight(self) -> float:
        return self.ring_load + _weight("ring", self._ring_material, self.g) * self._section._properties[0]

    @property
    def _ring_strain(self) -> float:
        rise = self.temperature if self.ring_temperature is None else self.ring_temperature
        return _strain("ring", self._ring_material, rise)

    @property
    def ring_u_r(self) -> float:
        """The outward movement of the ring's centroid. The ring turns with the dome's edge."""
        edge, (dr, dz) = self._at_edge, self._section.offset
        return float(edge["u_r"] - edge["rotation"] * dz + self._ring_strain * dr)

    @property
    def ring_force(self) -> float:
        """The ring's hoop force, E A (u / r - alpha T), tension positive. The rock's share is not in it."""
        strain = self.ring_u_r / self._ring_radius - self._ring_strain
        return self._ring_material.E * self._section._properties[0] * strain

    @property
    def ring_moment(self) -> float:
        """The ring's moment about its horizontal axis, E I rotation / r: positive with its underside in tension."""
        stiffness = self._ring_material.E * self._section._properties[1]
        return stiffness * float(self._at_edge["rotation"]) / self._ring_radius

    @property
    def equivalent_modulus(self) -> float:
        """The modulus of a free ring as stiff as this one with its rock: E + k r r_o / width, for a rectangle.

        For other sections it is E + k d r r_o / A, which matches the radial stiffness alone.
        """
        return self._ring_material.E + self._rock_stiffness * self._ring_radius / self._section._properties[0]

    def _rock_pressure(self, level: float) -> float:
        height, swelling = level * (self._section.depth or 0.0), self._ring_strain * (self._section.width or 0.0) / 2
        return self.rock * (self.ring_u_r + swelling - float(self._at_edge["rotation"]) * height)

    @property
    def rock_pressure(self) -> float:
        """The rock's pressure at the middle of the ring's face, and so its mean: compression positive."""
        return self._rock_pressure(0.0)

    @property
    def rock_pressure_top(self) -> float:
        """The rock's pressure at the top of the ring's face."""
        return self._rock_pressure(0.5)

    @property
    def rock_pressure_bottom(self) -> float:
        """The rock's pressure at the bottom of the ring's face."""
        return self._rock_pressure(-0.5)

    @property
    def rock_in_contact(self) -> bool:
        """False if the results need the rock to pull on some part of the ring's face."""
        return not self.rock or min(self.rock_pressure_top, self.rock_pressure_bottom) >= 0


def _weight(part: str, of: Material, g: float) -> float:
    if g and of.density is None:
        raise InputError(f"g needs the density of the {part}'s material; give it one, or 0 for no weight")
    return g * (of.density or 0.0)


def _strain(part: str, of: Material, rise: float) -> float:
    if rise and of.expansion is None:
        raise InputError(f"a temperature needs the expansion of the {part}'s material; give it one")
    return rise * (of.expansion or 0.0)
