"""The transfer-matrix solution of a wall problem, completed by the two things that a beam does not have.

The axial force follows from statics, or from the force method where several circles hold the wall along z:

    du_z/dz = (1 - nu^2) N_s / (E h) - nu u_r / R + (1 + nu) alpha T

Heat is the load that would undo it: a pressure E h alpha T / R, and ring moments where the restrained moment steps.
"""

from __future__ import annotations

import numpy as np

from elements.values import Array
from ringfem.analytic import Solution, WallFields
from ringfem.analytic.stepped_wall import end_thicknesses
from ringfem.analytic.wall_loads import Profile, interval
from ringfem.crosscheck.reading import Unsuited
from ringfem.crosscheck.upright import rows, straight_pieces, value
from ringfem.crosscheck.wall_problem import WallProblem


def both_sides(solution: Solution[WallFields], z: Array, above: Array) -> dict[str, Array]:
    return dict(zip(WallFields._fields, np.where(above, solution.at(z), solution.at(z, "below")), strict=True))


class ExactWall:
    """`N_s` is the axial force, and `bearings` are the heights at which the wall is held or sprung along z."""

    def __init__(self, problem: WallProblem) -> None:
        self.problem, self._wall = problem, problem.wall()
        self._borders = np.append(0, np.cumsum([course.height for course in problem.courses]))
        self._sections = np.array(
            [(*end_thicknesses(c.thickness), c.material.E, c.material.nu) for c in problem.courses if c.material]
        )
        self.bearings = sorted(z for z, circle in problem.circles.items() if circle.held[1] or circle.spring[1])
        self._pressure = rows(problem.spread["pressure"].plus(problem.spread["hot_force"], 1 / problem.radius))
        self._rings = [*problem.line_loads, *self._hot_moments()]
        self.N_s, total = self._hanging()
        reactions = self._reactions(total) if len(self.bearings) > 1 else [-total] * len(self.bearings)
        for z, reaction in zip(self.bearings, reactions, strict=True):
            self.N_s = self.N_s.plus(self._pulled_at(z), reaction)
        self.solution = self._solve(self.N_s)
        self._base_u_z = 0.0
        if self.bearings:
            given, give = self._bearing(self.bearings[0])
            self._base_u_z = given - give * reactions[0] - self._stretch(self.solution, np.array(self.bearings[:1]))[0]

    def _solve(self, N_s: Profile) -> Solution[WallFields]:
        return self._wall.solve(pressure=self._pressure, rings=self._rings, N_s=rows(N_s))

    def _hot_moments(self) -> list[tuple[float, float, float]]:
        moment = self.problem.spread["hot_moment"]
        if (np.abs(moment.end - moment.start) > 1e-9 * np.abs(moment.start).max()).any():
            raise Unsuited(
                "the temperature difference, or the thickness under it, varies along the wall; that is a spread "
                "moment, and the method takes only ring moments"
            )
        steps = -np.diff(moment.start, prepend=0, append=0)
        return [(z, 0.0, step) for z, step in zip(moment.borders, steps, strict=True) if step]

    def _hanging(self) -> tuple[Profile, float]:
        """N_s of the wall held at its base alone, which is the upward load above each height; and the whole load."""
        circles = self.problem.circles
        lift = self.problem.spread["lift"].cut(list(circles))
        on_circles = np.zeros(len(lift.borders))
        for z, circle in circles.items():
            on_circles[np.abs(lift.borders - z).argmin()] += circle.force[1]
        on_pieces = (lift.start + lift.end) / 2 * np.diff(lift.borders)
        at_start = np.cumsum((on_pieces + on_circles[1:])[::-1])[::-1]

        def force(z: Array) -> Array:
            i = interval(lift.borders, z)
            return at_start[i] - (lift.start[i] + lift.line(z, z)[0]) / 2 * (z - lift.borders[i])

        return straight_pieces("the axial force", force, lift.borders), at_start[0] + on_circles[0]

    def _pulled_at(self, z: float) -> Profile:
        """N_s under a unit upward force at a height."""
        borders = np.unique([0.0, z, self.problem.height])
        return Profile(borders, 1.0 * (borders[:-1] < z), 0 * borders[:-1])

    def _bearing(self, z: float) -> tuple[float, float]:
        """The two constants of u_z = given - give * reaction."""
        circle = self.problem.circles[z]
        return (circle.given[1], 0.0) if circle.held[1] else (0.0, 1 / circle.spring[1])

    def _reactions(self, total: float) -> list[float]:
        """The upward force of each bearing, from equilibrium and one equation of fit at each."""
        z, still = np.array(self.bearings), self.problem.wall(moved=False)
        given, give = np.array([self._bearing(height) for height in z]).T
        units = [self._stretch(still.solve(N_s=rows(self._pulled_at(height))), z, hot=False) for height in z]
        flexibility = np.transpose(units) + np.diag(give)
        gap = given - self._stretch(self._solve(self.N_s), z)
        # Differences from the lowest bearing remove the unknown movement of the base.
        matrix, right = flexibility[1:] - flexibility[0], gap[1:] - gap[0]
        size = np.abs(matrix).max(axis=1)
        return np.linalg.solve(np.vstack([matrix / size[:, None], np.ones(len(z))]), [*right / size, -total]).tolist()

    def _stretch(self, solution: Solution[WallFields], heights: Array, hot: bool = True) -> Array:
        """u_z at heights less that of the base."""
        strain = self.problem.spread["strain"]
        grid = np.unique(np.concatenate([solution._grid, strain.borders, heights]))
        x, weights = np.polynomial.legendre.leggauss(4)
        z = grid[:-1, None] + np.diff(grid)[:, None] * (1 + x) / 2
        i, state = interval(self._borders, z), solution.at(z)
        bottom, top, E, nu = np.moveaxis(self._sections[i], -1, 0)
        h = bottom + (top - bottom) * (z - self._borders[i]) / np.diff(self._borders)[i]
        slope = (1 - nu**2) * state.N_s / (E * h) - nu * state.u_r / self.problem.radius
        slope += hot * (1 + nu) * strain.line(z, z)[0]
        return np.append(0, np.cumsum(slope @ weights * np.diff(grid) / 2))[np.searchsorted(grid, heights)]

    def fields(self, z: Array, above: Array) -> dict[str, Array]:
        """With the signs of a wall drawn upward. A wall with no bearing has no u_z."""
        found, spread = both_sides(self.solution, z, above), self.problem.spread
        found["N_theta"] = found["N_theta"] - value(spread["hot_force"], z, above)
        for name in ("M_s", "M_theta"):
            found[name] = found[name] - value(spread["hot_moment"], z, above)
        if self.bearings:
            found = {"u_r": found["u_r"], "u_z": self._base_u_z + self._stretch(self.solution, z)} | found
        return found
