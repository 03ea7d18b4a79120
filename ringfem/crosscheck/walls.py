"""The three wall methods: whether each takes a wall problem whole, and its answer if so."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from functools import cached_property, partial

import numpy as np

from elements.material import Material
from elements.values import Array
from fem.model import Model
from ringfem.analytic import ConcentratedLoadWall, Course, LongWall, WallEdge
from ringfem.analytic.concentrated_load import BASES, TOPS
from ringfem.analytic.wall import EXACT
from ringfem.analytic.wall_edge import EDGES
from ringfem.analytic.wall_loads import Profile
from ringfem.crosscheck.exact_wall import ExactWall, both_sides
from ringfem.crosscheck.reading import Answer, Unsuited
from ringfem.crosscheck.upright import largest, rows
from ringfem.crosscheck.wall_problem import WallProblem

# Strips of 0.1 / beta keep the saw-tooth of the shear near 5%. With the book's ten, the shear proves nothing.
_STRIP, _MOST_STRIPS = 0.1, 100_000


def _described(edge: WallEdge) -> str:
    """A word or two that fit after "is"."""
    if name := next((name for name, plain in EDGES.items() if plain == edge), None):
        return name
    return "given a displacement" if edge.u_r or edge.rotation else "on springs or a ring beam"


def _change(below: Course, above: Course) -> str:
    """The first thing in which two courses differ."""
    differs = {
        "thickness": not math.isclose(np.ravel(below.thickness)[-1], np.ravel(above.thickness)[0], rel_tol=1e-12),
        "material": below.material != above.material,
        "foundation": below.foundation != above.foundation,
        "element": below.shear != above.shear,
    }
    return next((what for what, does in differs.items() if does), "taper")


def _is_straight(line: Profile) -> bool:
    z, given = rows(line).T
    return bool(np.abs(given - np.interp(z, z[[0, -1]], given[[0, -1]])).max() <= 1e-9 * largest(line))


class Walls:
    """One model and load case, read once for all three methods."""

    def __init__(self, model: Model, factors: Mapping[str, float]) -> None:
        self._model, self._factors = model, factors

    @cached_property
    def problem(self) -> WallProblem:
        return WallProblem(self._model, self._factors)

    @cached_property
    def exact(self) -> ExactWall:
        return ExactWall(self.problem)

    def _as_drawn(self, upward: Callable[[Array, Array], dict[str, Array]]) -> Callable[..., dict[str, Array]]:
        """A segment drawn downward has its normal inward, which turns the sign of its moments and of nothing else."""
        upright = self.problem.upright

        def fields(index: int, s: Array, after: Array) -> dict[str, Array]:
            way = upright.way[index]
            found = upward(upright.heights(index, s), after == (way > 0))
            return found | {name: way * found[name] for name in ("M_s", "M_theta")}

        return fields

    @property
    def _ends(self) -> str:
        problem = self.problem
        return f"the base is {_described(problem.edge(0.0))} and the top is {_described(problem.edge(problem.height))}"

    def transfer_matrix(self) -> Answer:
        problem, exact = self.problem, self.exact
        count, shear = len(problem.courses), sum(bool(course.shear) for course in problem.courses)
        theory = "thin" if not shear else "with shear" if shear == count else f"{shear} with shear"
        reason = f"a cylindrical wall of {count} course{'s' * (count > 1)}, {theory}; {self._ends}"
        if problem.props:
            reason += f"; supports or ring beams between them: {len(problem.props)}"
        if len(exact.bearings) > 1:
            reason += "; the axial force is found by the force method"
        return Answer(reason, self._as_drawn(exact.fields), {**exact.solution.accuracy, "u_z": EXACT})

    def _one_course(self) -> tuple[Course, Material]:
        """What both methods of hand calculation ask of a wall."""
        problem = self.problem
        course, *others = problem.courses
        if others:
            raise Unsuited(
                f"the {_change(course, others[0])} changes at {problem.upright.named(course.height)}, and the method "
                "is for a wall of one course"
            )
        if course.shear:
            raise Unsuited('the method leaves out the shear deformation that element = "thick" includes')
        if course.foundation:
            raise Unsuited("the wall has a foundation, which the method does not take")
        if problem.props:
            where = problem.upright.named(problem.props[0])
            raise Unsuited(
                f"there is a support or a ring beam at {where}, and the method has supports only at the ends"
            )
        if problem.heated:
            raise Unsuited("the case has a temperature load, which the method does not take")
        assert course.material is not None
        return course, course.material

    def concentrated_load(self) -> Answer:
        problem, (course, material) = self.problem, self._one_course()
        if isinstance(course.thickness, tuple):
            raise Unsuited("the wall tapers, and the method is for one thickness")
        base, top = _described(problem.edge(0.0)), _described(problem.edge(problem.height))
        if base not in BASES or top not in TOPS:
            raise Unsuited(f"{self._ends}; the method needs a clamped or hinged base, and a free or hinged top")
        wall = partial(
            ConcentratedLoadWall,
            radius=problem.radius,
            height=problem.height,
            thickness=course.thickness,
            material=material,
            base=base,
            top=top,
        )
        length = wall().beta * problem.height
        strips = min(10 * math.ceil(length / _STRIP / 10), _MOST_STRIPS)
        solution = wall(strips=strips).solve(
            pressure=rows(problem.spread["pressure"]), rings=problem.line_loads, N_s=rows(self.exact.N_s)
        )
        reason = f"a uniform wall with beta H = {length:.3g}, in {strips} strips; {self._ends}"
        return Answer(reason, self._as_drawn(partial(both_sides, solution)), solution.accuracy)

    def long_wall(self) -> Answer:
        problem, (course, material) = self.problem, self._one_course()
        base = problem.edge(0.0)
        turns = base.rotation is None and not base.k_rotation
        if problem.edge(problem.height) != WallEdge() or not (turns or base == EDGES["clamped"]):
            raise Unsuited(f"{self._ends}; the method needs a free top, and a base that is clamped or free to turn")
        for z, _, moment in problem.line_loads:
            if z or moment:
                names = " and ".join(problem.circles[z].loaded_by)
                raise Unsuited(f"{names} loads the circle at {problem.upright.named(z)}; the method has no ring loads")
        pressure, N_s = problem.spread["pressure"], self.exact.N_s
        net = pressure.plus(N_s, -material.nu / problem.radius)
        if not _is_straight(net):
            cause = "pressure"
            if _is_straight(pressure):
                cause = "axial force, which acts through Poisson's ratio,"
            raise Unsuited(
                f"the {cause} is not one straight line from base to top, as the method needs"
                + "; a liquid must reach the top" * (cause == "pressure")
            )
        m = self._held_share(net.start[0], course, material) if turns else 1.0
        wall = LongWall(
            radius=problem.radius,
            height=problem.height,
            thickness=course.thickness,
            material=material,
            base="hinged" if turns else "clamped",
            m=m,
        )
        solution = wall.solve(pressure=rows(pressure), N_s=rows(N_s))
        reason = (
            f"a {'tapered' if isinstance(course.thickness, tuple) else 'uniform'} wall with "
            f"H/S = {problem.height / wall.S:.3g}; the top is free and the base "
            + (f"is {wall.base}" if m == 1 else f"slides, with m = {m:.4g} from the transfer matrices")
        )
        return Answer(reason, self._as_drawn(partial(both_sides, solution)), solution.accuracy)

    def _held_share(self, pressure: float, course: Course, material: Material) -> float:
        """The handbook's m: the base moves 1 - m times as far as the membrane state would have it."""
        if self.problem.edge(0.0) == EDGES["hinged"]:
            return 1.0
        free = pressure * self.problem.radius**2 / (material.E * np.ravel(course.thickness)[0])
        moved = float(self.exact.solution.at(0.0).u_r)
        if not free or not -1e-9 <= moved / free <= 1 + 1e-9:
            raise Unsuited(
                f"the base moves by {moved:.6g}, and the method's sliding base moves between 0 and the membrane "
                f"state's {free:.6g}"
            )
        return float(np.clip(round(1 - moved / free, 12), 0, 1))
