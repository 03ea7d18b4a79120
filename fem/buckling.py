"""Linear buckling under an axisymmetric load case."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import numpy as np

from elements.errors import AnalysisError, InputError
from elements.values import Array
from fem.analysis import colonnade_of, issued, tolerance_of
from fem.attachments import Attachments
from fem.cautions import cautions
from fem.eigenpairs import Pairs
from fem.eigenproblem import Eigenproblem
from fem.fields import interpolate
from fem.mode import BucklingMode, ShapeList, shapes_of
from fem.model import Model
from fem.prestress import Prestress
from fem.search import Floor
from fem.settings import Buckling
from fem.statics import solve

IMPERFECTIONS = (
    "these are linear factors for the perfect shell; a real shell's imperfections lower the buckling load, often "
    "to a small fraction of it, so apply the knock-down factor of your design code"
)


class BucklingResult(ShapeList[BucklingMode]):
    """Buckling modes under the load case `case`, the lowest factor first."""

    case: str

    @property
    def factors(self) -> Array:
        return np.array([shape.factor for shape in self])

    @property
    def factor(self) -> float:
        """The lowest."""
        return float(self[0].factor)

    def __repr__(self) -> str:
        return f"<BucklingResult of {self.case!r}; factor {self.factor:.6g} in harmonic {self[0].harmonic}>"


def stressed(model: Model, case: str, tolerance: float) -> Attachments:
    """The model's attachments under a prestress, which is solved more closely than what depends on it."""
    colonnade = colonnade_of(model)
    return Attachments(model, colonnade, Prestress(model, case, max(tolerance / 30, 1e-9), colonnade))


def _check_tilt(problem: Eigenproblem, name: str) -> None:
    system = problem.first_solver(1).system
    if "tilt" in system.loose[1][1]:
        tilt, n = system.rigid_vectors(1)[:, -1:], np.ones(1, int)
        left, right = (form(tilt[system.grid.unknowns], n) for form in system.forms("geometric"))
        forces = np.abs(system.attachments.prestress.case._scales[4:6]).max() if system.attachments.prestress else 0.0
        whole = np.abs(left * right).sum() + 1e-3 * forces * system.grid.area.sum() / system.model._layout.size**2
        if abs(system.energy("geometric", tilt, n)[0]) > 1e-3 * whole:
            raise AnalysisError(
                f"load case {name!r}: the structure is free to tilt, and these loads keep their direction as it does, "
                "so they topple it or swing it back; add an edge or a spring that holds the tilt"
            )


def add_prestress_error(found: list[Pairs], buckling: bool) -> None:
    """An eigenvalue is as uncertain as its prestress, times the share that the prestress has in it."""
    for pairs in found:
        prestress = pairs.system.attachments.prestress
        if prestress is not None and len(pairs.values):
            work = (
                1.0
                if buckling
                else pairs.system.energy("geometric", pairs.vectors, np.full(len(pairs.values), pairs.n)) / pairs.values
            )
            pairs.errors = pairs.errors + prestress.error * np.abs(work)


def check_stable(attachments: Attachments, tolerance: float) -> None:
    """Refuse a prestress under which the shell has buckled, in any harmonic."""
    prestress = attachments.prestress
    assert prestress is not None
    problem = Eigenproblem(attachments, tolerance, buckling=True)
    _check_tilt(problem, prestress.name)
    if prestress.shortening >= 0.5:
        raise AnalysisError(f"load case {prestress.name!r} crushes the wall to half its length; check the units")
    if not prestress.highest_factor:
        return
    # A mesh can only overrate a factor, so harmonics that are safe by a wide margin on the first need no other.
    harmonics = range(Floor(attachments, buckling=True).last_harmonic(1.0) + 1)
    doubtful = [n for n in harmonics if problem.first_solver(n, 16).pencil(n).count_below(3.0)]
    factors = [(pairs.values[0], pairs.n) for pairs in problem.converged(doubtful, 1) if len(pairs.values)]
    if factors and min(factors)[0] <= 1:
        factor, n = min(factors)
        raise AnalysisError(
            f"load case {prestress.name!r} is past buckling: harmonic {n} buckles at {factor:.5g} times it, so the "
            "shell has no frequencies under it; lower the load"
        )


def _above_heads(attachments: Attachments, factor: float) -> Iterator[str]:
    """The prestress is a mean over a bay, so its peaks are set against the classical E h^2 / (R sqrt(3 (1 - nu^2)))."""
    model, prestress = attachments.model, attachments.prestress
    assert prestress is not None
    case = solve(model, [prestress.name], 0.1, attachments.colonnade)[prestress.name]
    element, x, best, _ = case._survey
    r, z, _, dz, h = interpolate(case._geometry.coefficients, element, x)
    mean = interpolate(prestress._forces[0], *prestress.case._geometry.same_points(case._geometry, element, x))
    law = np.array([part.material.E / (3 - 3 * part.material.nu**2) ** 0.5 for part in model.segments])
    classical = (
        law[case._geometry.plan.segment[element]]
        * h**2
        * np.maximum(np.abs(dz) / np.maximum(r, h), 1 / model._layout.size)
    )
    peak = -best[4, 0]
    local = np.where((peak > 0) & (peak > -1.2 * mean), classical / np.maximum(peak, 1e-30 * classical), np.inf)
    if local[i := int(np.argmin(local))] < factor:
        yield (
            f"the wall may buckle above a column head well before this factor, which is for the mean force over a bay: "
            f"N_s peaks at {-peak[i]:.4g} near z = {round(z[i], 6) + 0:.4g}, and the classical formula gives that a "
            f"factor of {local[i]:.3g}; stiffen the wall there, or check it with a 3-D model"
        )


def _search(problem: Eigenproblem, floor: Floor, count: int, cap: float) -> tuple[list[Pairs], int]:
    found: list[Pairs] = []
    done, last = -1, 12
    while done < last:
        found += problem.converged(range(done + 1, (done := min(last, done + 16 + done // 4)) + 1), count)
        last = floor.last_harmonic(min([cap, *(pairs.values[0] for pairs in found if len(pairs.values))]), done + 1)
    return found, done


def buckling(
    model: Model,
    case: str | None = None,
    *,
    harmonics: Iterable[int] | None = None,
    per_harmonic: int | None = None,
    tolerance: float | None = None,
) -> BucklingResult:
    """The factors by which an axisymmetric load `case` must grow to buckle the shell. Pressure follows the surface.

    The result has the `per_harmonic` lowest factors of each of `harmonics`; left out, the program searches them.
    Arguments left out are those of the model's `buckling`.
    """
    tolerance_of(model, tolerance)
    own = model.buckling or Buckling()
    settings = Buckling(
        own.case if case is None else case,
        harmonics=own.harmonics if harmonics is None else harmonics,
        per_harmonic=own.per_harmonic if per_harmonic is None else per_harmonic,
    )
    return issued(solve_buckling(model, settings, tolerance))


def solve_buckling(model: Model, settings: Buckling, tolerance: float | None = None) -> BucklingResult:
    tolerance, case = tolerance_of(model, tolerance), settings.case
    if case is None:
        if len(model.cases) != 1 and "default" not in model.cases:
            raise InputError(f"buckling: name the load `case`; the model has {', '.join(model.cases) or 'no loads'}")
        case = model.cases[0] if len(model.cases) == 1 else "default"
    attachments = stressed(model, case, tolerance)
    assert attachments.prestress is not None
    stable = AnalysisError(f"load case {case!r} does not buckle the shell: it leaves too little of it in compression")
    if not (cap := attachments.prestress.highest_factor):
        raise stable
    problem, search, warnings = Eigenproblem(attachments, 0.9 * tolerance, buckling=True), None, []
    _check_tilt(problem, case)
    if settings.harmonics is None:
        floor = Floor(attachments, buckling=True)
        found, last = _search(problem, floor, settings.per_harmonic, cap)
        search = floor.reason(last, "a lower factor")
        warnings += [f"buckling: {search}"] * (last >= floor.limit)
    else:
        found = problem.converged(settings.harmonics, settings.per_harmonic)
    notes = [IMPERFECTIONS]
    if settings.harmonics is not None and (safe := [pairs.n for pairs in found if not len(pairs.values)]):
        notes.append(f"this load buckles no mode of harmonic {', '.join(map(str, safe))}")
    found = problem.as_chosen(found)
    add_prestress_error(found, buckling=True)
    if not (shapes := shapes_of(BucklingMode, found, 1.0)):
        raise stable
    if shapes[0].factor * attachments.prestress.strain > 0.02:
        warnings.append("at the lowest buckling factor the wall is strained by over 2%; it will crush or yield first")
    if attachments.colonnade is not None:
        notes.append("on columns, the factors are for the wall's mean forces over a bay")
        warnings += _above_heads(attachments, shapes[0].factor)
    result = BucklingResult(
        model, shapes, search, warnings + cautions(attachments, found, shapes, tolerance, True), notes
    )
    result.case = case
    return result
