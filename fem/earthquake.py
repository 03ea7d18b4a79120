"""The peak response of each mode of one mesh to a spectrum in one direction, and the rule that combines them."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from elements.errors import AnalysisError, InputError
from elements.values import Array
from fem.eigenpairs import EigenSolver, Pairs
from fem.fields import Geometry
from fem.inertia import RigidInertia, circle_integral
from fem.response import Responder, Response
from fem.series import Series
from fem.settings import Spectrum

if TYPE_CHECKING:
    from fem.head_waves import HeadWaves

HARMONICS = {"horizontal": 1, "vertical": 0}
_ENOUGH_MASS, _MOST_MODES = 0.9, 100


def correlation(omega: Array, damping: float) -> Array:
    """Der Kiureghian's rho = 8 z^2 (1 + b) b^1.5 / ((1 - b^2)^2 + 4 z^2 b (1 + b)^2), for b = w_i / w_j."""
    b = omega[:, None] / omega
    return 8 * damping**2 * (1 + b) * b**1.5 / ((1 - b**2) ** 2 + 4 * damping**2 * b * (1 + b) ** 2)


@dataclass
class Shaking:
    """Each array of `response`, `base` and `columns` has a row for each mode, and then one for the missing mass."""

    n: int
    geometry: Geometry
    pairs: Pairs
    accelerations: Array
    mass: float  # the fraction that the modes hold
    rigid_force: float  # the whole mass times the acceleration of the ground
    rho: Array
    response: Response
    base: Array  # force along the shaking, and moment about the base
    columns: Array | None  # [head, leg, place, force]
    heads: Array | None  # the six forces of the columns on the shell
    short: HeadWaves | None = None  # what those raise in the wall

    def squared(self, rows: Array) -> Array:
        """The square of the combined value: the sum of rho_ij a_i a_j."""
        return np.maximum((rows * np.tensordot(self.rho, rows, 1)).sum(axis=0), 0.0)

    def round_circle(self, rows: Array, short: Series | None, odd: Array, theta: Array) -> Array:
        """The same at each angle, from rows [mode, quantity, ...] and the `short` waves of the same quantities."""
        angle = self.n * np.radians(theta)
        wave = np.where(odd[:, None], np.sin(angle), np.cos(angle)).round(15)
        wave = wave.reshape(len(odd), *[1] * (rows.ndim - 2), -1)
        squares = self.squared(rows)[..., None] * wave**2
        if self.short is None or short is None:
            return squares
        return np.maximum(squares + self.short.added(short, rows, wave, odd, theta), 0.0)


def _modes(solver: EigenSolver, n: int, inertia: RigidInertia, count: int | None, rigid_frequency: float) -> Pairs:
    slow = min(solver.pencil(n).count_below((2 * np.pi * rigid_frequency) ** 2), _MOST_MODES)
    trial = count or max(slow, 8)
    while True:
        (pairs,) = solver({n: trial})
        pairs.keep(trial)
        held = np.cumsum((pairs.vectors.T @ inertia.forces[:, 0]) ** 2) * circle_integral(n) / inertia.totals[0]
        if count or pairs.wanted < trial or trial == _MOST_MODES or held[-1] >= _ENOUGH_MASS:
            pairs.keep(count or max(slow, int(np.searchsorted(held, _ENOUGH_MASS)) + 1))
            return pairs
        trial = min(2 * trial, _MOST_MODES)


def shake(solver: EigenSolver, settings: Spectrum, direction: str, count: int | None) -> Shaking:
    """A mode is the load M phi Gamma S_a(T), and the missing mass the load (M r - sum of M phi Gamma) S_a(0)."""
    system, grid, n = solver.system, solver.grid, HARMONICS[direction]
    if free := [name for name in system.loose[n][1] if name != "spin about the axis"]:
        raise AnalysisError(f"spectrum: the structure is free to {free[0]}, so the ground cannot shake it; support it")
    inertia = RigidInertia(system, n)
    pairs = _modes(solver, n, inertia, count, settings.rigid_frequency)
    periods, table = 2 * np.pi / np.sqrt(pairs.values), np.array(getattr(settings, direction))
    both = pairs.vectors.T @ inertia.forces
    factors = both[:, 0]
    shaken = factors**2 * circle_integral(n) > 1e-12 * inertia.totals[0]
    if (longest := periods[shaken].max(initial=0.0)) > table[-1, 0]:
        raise InputError(
            f"spectrum: the {direction} table ends at the period {table[-1, 0]:g}, but a mode has {longest:.4g}; "
            "add rows that reach it, or check the units of E and density"
        )
    accelerations = settings.scale * np.interp(periods, *table.T)
    ground = settings.scale * table[0, 1] * settings.missing_mass
    # The acceleration of each row, as a vector on the unknowns; the last row adds that of the ground.
    moved = np.column_stack([pairs.vectors * (factors * accelerations), -ground * pairs.vectors @ factors])
    harmonics, nodes = np.full(moved.shape[1], n), system.attachments.nodes
    spread = grid.motion(moved[grid.unknowns], harmonics) * grid.inertia[..., None]
    spread[..., -1] += ground * inertia.spread[..., 0]
    line = np.zeros_like(moved)
    system.attachments.add_forces(line, "mass", moved, harmonics)
    np.add.at(line[:, -1], 4 * nodes[:, None] + np.arange(4), ground * inertia.nodal[..., 0])
    circles = len(system.model._layout.circles)
    loads = {"traction": spread, "line": line[: 4 * circles].reshape(circles, 4, -1)}
    if solver.prestressed:
        loads["geometric"] = -system.times("geometric", moved * np.append(1 / pairs.values, 0.0), harmonics)
    response = Responder(system)(harmonics, loads)
    base = circle_integral(n) * moved.T @ inertia.forces
    base[-1] += ground * inertia.mass_and_lever
    rho = np.eye(len(harmonics))
    if settings.combination == "CQC":
        rho[:-1, :-1] = correlation(1 / periods, settings.damping)
    # Rigid modes move in step with the ground, so they and the missing mass add with their signs.
    rigid = np.append(periods * settings.rigid_frequency <= 1, True)
    rho = np.where(rigid[:, None] | rigid, rigid[:, None] & rigid, rho)
    columns = heads = None
    if (colonnade := system.attachments.colonnade) is not None and inertia.pull is not None:
        cell, head = colonnade.cell, colonnade.head_motion(n)[0]
        pull = colonnade.following(n) @ moved[4 * colonnade.node : 4 * colonnade.node + 4]
        pull += system.attachments.own_shapes(n) @ moved[system.attachments.own]
        prestress, sway = system.attachments.prestress, None
        if prestress is not None and prestress.column_forces is not None:
            sway = prestress.column_forces, pull * np.append(1 / pairs.values, 0.0)
        pull[:, -1] += ground * inertia.pull[:, 0]
        still = np.zeros((6, len(harmonics)))
        give = colonnade.relieved(n, cell.respond(n, still, still, pull, sway)[0])[1]
        force, ends = cell.respond(n, head @ response.circles[:, colonnade.node].T + give, still, pull, sway)
        heads = force.real.T
        ends = (np.exp(1j * n * colonnade.angles)[:, None, None, None] * ends).real
        columns = np.moveaxis(cell.section_forces(ends), -1, 0)
    mass = float(factors @ factors * circle_integral(n) / inertia.totals[0])
    whole = float(settings.scale * table[0, 1] * inertia.totals[0])
    return Shaking(
        n, Geometry.of(grid), pairs, accelerations, mass, whole, rho, response, base * [1, n], columns, heads
    )
