"""An axisymmetric state of stress, and the geometric stiffness that it gives."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from boundary.ring_beam import RingBeam
from elements import strains
from elements.errors import InputError
from elements.form import Form
from elements.values import Array
from fem import statics
from fem.fields import Geometry, interpolate
from fem.grid import Grid
from fem.layout import label
from fem.loads import Hydrostatic, PointLoad, Pressure, Tendon
from fem.model import Model
from fem.slips import load_warnings

if TYPE_CHECKING:
    from fem.colonnade import Colonnade


def _check_axisymmetric(model: Model, name: str, cases: list[str]) -> None:
    waves = [
        label("loads", i, load)
        for i, load in enumerate(model.loads)
        if load.case in cases
        and np.abs(load._amplitudes(np.arange(1, 1 + (1024 if (last := load._last_harmonic()) is None else last)))).max(
            initial=0
        )
        > 1e-12 * abs(load._amplitudes(np.zeros(1, int))[0])
    ]
    waves += [
        label("edges", i, edge)
        for i, edge in enumerate(model.edges)
        if edge.case in cases and edge.harmonic and (edge.forces.any() or edge.displacements.any())
    ]
    if waves:
        raise InputError(
            f"load case {name!r} is not axisymmetric: {waves[0]} varies round the circle. Prestress and buckling need "
            "a case of harmonic 0 alone; move that load to another case"
        )


class Prestress:
    """The load case or combination `name`. Under columns, its forces are their mean round the circle."""

    def __init__(self, model: Model, name: str, tolerance: float, colonnade: Colonnade | None) -> None:
        self.model, self.name, self._factors = model, name, statics.factors_of(model, name)
        _check_axisymmetric(model, name, list(self._factors))
        self.loads = [load for load in model.loads if load.case in self._factors]
        self.case = statics.solve(model, [name], tolerance, colonnade, axisymmetric=True)[name]
        self.warnings = load_warnings(model, self._factors)
        if any(isinstance(load, Tendon) for load in self.loads):
            self.warnings.append(
                f"load case {name!r}: a tendon's own tension, which steadies the wall that it squeezes, is left out, "
                "so frequencies and buckling factors are too low; for an embedded tendon, leave it out of this case"
            )
        self._forces = np.einsum("w,wfek->fek", self.case._series.weight.real, self.case._series.amplitudes[:, 4:7])
        scale = self.case._scales[4:7].max()
        ends = self.case._sum(lambda part: part.solution.column_ends)[0] if colonnade else np.zeros((1, 12))
        head = colonnade.cell.head_force(ends) if colonnade else np.zeros(3)
        if np.abs(self._forces[2]).max() > 1e-6 * scale or abs(head[1]) > 1e-6 * np.abs(ends[:, :3]).max():
            raise InputError(
                f"load case {name!r} twists the shell, which couples the cosine and sine of every harmonic; prestress "
                "and buckling need a case with no torque"
            )
        self.error = float(self.case._errors[4:6].max() / scale)
        self.ring_forces = [forces.at(0.0).N for forces in self.case.rings.values()]
        self.ring_loads = [self._ring_load(*named) for named in zip(model.ring_names, model.rings, strict=True)]
        self.column_forces: Array | None = None
        strain = [
            self.compression(i, s) / (part.material.E * part.thickness_at(s))
            for i, part in enumerate(model.segments)
            for s in [part.shape.outline[0]]
        ]
        strain += [
            np.array([-N / (ring.material.E * ring.section[0])])
            for N, ring in zip(self.ring_forces, model.rings, strict=True)
        ]
        if colonnade is not None:
            self.column_forces = (ends[:, 6] - ends[:, 0]) / 2
            if colonnade.ring is not None:
                self.ring_loads[colonnade.ring] += head[::2] * colonnade.count / (2 * np.pi)
            strain.append(-self.column_forces / (colonnade.columns.material.E * colonnade.columns.section[0]))
        self.shortening = max(float(np.concatenate(strain).max()), 0.0)
        self.strain = max(self.shortening, self._stretch())
        # A factor that strains the wall by half means nothing. With no compression, only a pressure can buckle a
        # shell: a long tube, as a column, at a small strain.
        fluid = any(isinstance(load, Pressure | Hydrostatic) for load in self.loads)
        self.highest_factor = (0.5 if self.shortening else 0.05 * fluid) / self.strain if self.strain else 0.0
        self.finest = {
            model._layout.circle_of["loads", i]: float(model.segments[0].thickness_at(0.0))
            for i, load in enumerate(model.loads)
            if isinstance(load, PointLoad) and load.case in self._factors
        }

    def _ring_load(self, name: str, ring: RingBeam) -> Array:
        """The push of the rock and the weight, along r and z, per radian."""
        pulls = [(self._factors[load.case], load._body_force()) for load in self.loads if load._acts_on(name)]
        weight = sum(factor * pull[2] for factor, pull in pulls if pull is not None) * (ring.material.density or 0.0)
        face = (ring.depth or 0.0) * (ring.radius + (ring.width or 0.0) / 2)
        return np.array([-self.case.rings[name].at(0.0).rock_pressure * face, weight * ring.section[0] * ring.radius])

    def _stretch(self) -> float:
        """The largest mean tension of a ring, over E h."""
        geometry = self.case._geometry
        moduli = np.array([part.material.E for part in self.model.segments])[geometry.plan.segment]
        return float((self._forces[:2, :, 0] / (moduli * geometry.coefficients[4, :, 0])).max())

    def compression(self, segment: int, s: Array) -> Array:
        """The larger membrane compression; zero where there is none beyond the error of the static solution."""
        least = interpolate(self._forces[:2], *self.case._geometry.plan.find(segment, s)).min(axis=0)
        noise = 2 * self.case._errors[4:6].max() + 1e-6 * self.case._scales[4:6].max()
        return np.where(least < -noise, -least, 0.0)

    def forms(self, grid: Grid) -> tuple[Form, Form]:
        """x K_G x is the integral of N_s |dU/ds|^2 + N_theta |dU/(r dtheta)|^2, less the work of following pressure:

        p (u_n (t . dU/ds + e_theta . dU/(r dtheta)) - u_s n . dU/ds - u_theta n . dU/(r dtheta)) + dp/dz u_z u_n

        That work is taken in its symmetric part, which is all of it for a fluid on a closed or supported wall.
        """
        shape, wall = grid.area.shape, grid.wall
        element, x = np.repeat(np.arange(shape[0]), shape[1]), np.tile(grid.x, shape[0])
        there = self.case._geometry.same_points(Geometry.of(grid), element, x)
        N_s, N_theta = interpolate(self._forces[:2], *there).reshape(2, *shape)
        fluid = np.zeros((2, *shape))
        for i, (name, segment) in enumerate(zip(self.model.segment_names, self.model.segments, strict=True)):
            own = grid.plan.elements_of(i)
            for load in self.loads:
                if load._acts_on(name) and (found := load._pressure(segment, wall[own])) is not None:
                    fluid[:, own] += (
                        self._factors[load.case] * load._amplitudes(np.zeros(1, int)).real * np.array(found)
                    )
        p, gradient = fluid
        law = np.zeros((*shape, 9, 9))
        law[..., 8, 0] = law[..., 8, 4] = -p
        law[..., 6, 2] = law[..., 7, 5] = p
        law[..., 8, 6], law[..., 8, 8] = -gradient * wall.dz, gradient * wall.dr
        for i in range(3):
            law[..., i, i], law[..., 3 + i, 3 + i] = N_s, N_theta
        law = (law + law.swapaxes(2, 3)) * grid.area[..., None, None] / 2
        rows = strains.gradients(wall, grid.kinematics)
        return Form(rows), Form((law @ rows.reshape(*shape, 9, -1)).reshape(rows.shape))
