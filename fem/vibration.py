"""Free vibration: chosen harmonics, the lowest modes of all, or every mode below a frequency."""

from __future__ import annotations

import math
from collections.abc import Iterable
from functools import cached_property

import numpy as np

from elements.errors import InputError
from elements.values import Array
from fem import limits, review
from fem.analysis import colonnade_of, issued, tolerance_of
from fem.attachments import Attachments
from fem.cautions import cautions
from fem.eigenpairs import Pairs
from fem.eigenproblem import Eigenproblem
from fem.inertia import RigidInertia
from fem.loads import Hydrostatic
from fem.mode import DIRECTIONS, Mode, ShapeList, shapes_of
from fem.model import Model
from fem.search import Floor
from fem.settings import Modes
from fem.surface import Values
from fem.system import System


class ModesResult(ShapeList[Mode]):
    """Modes of vibration in rising frequency. A cosine and sine pair is one entry."""

    prestress: str | None
    _system: System

    @property
    def frequencies(self) -> Array:
        return np.array([mode.frequency for mode in self])

    @cached_property
    def total_mass(self) -> float:
        return float(RigidInertia(self._system, 0).totals[0])

    @property
    def running_mass(self) -> Values:
        """For each direction, the sum of the effective masses up to each mode."""
        sums = np.cumsum(np.reshape([mode._shares[1] for mode in self], (-1, 4)), axis=0)
        return Values(dict(zip(DIRECTIONS, sums.T, strict=True)))

    def __repr__(self) -> str:
        span = f", from {self[0].frequency:.6g} to {self[-1].frequency:.6g}" if len(self) else ""
        return f"<ModesResult; {len(self)} modes{span}>"


def vibrating(model: Model, prestress: str | None, tolerance: float) -> tuple[Attachments, list[str]]:
    """The attachments of a model that has mass and is stable under its prestress, and warnings about its mass."""
    review.need(model, "density", "vibration")
    densities = [part.material.density for part in model._parts.values()]
    if not any(densities) and not any(mass.per_area or mass.per_length for mass in model.masses):
        raise InputError("the model has no mass; give its material a density above zero")
    warnings = []
    liquids, layout = [load for load in model.loads if isinstance(load, Hydrostatic)], model._layout
    wet = {
        name
        for load in liquids
        for name, box in zip(layout.names, layout.boxes, strict=True)
        if load._acts_on(name) and box[1] < load.level
    }
    if wet and not any(mass.per_area and not mass.weight and wet & set(mass.segments or wet) for mass in model.masses):
        warnings.append(
            "a liquid is a load and has no mass, so the shell vibrates as if empty; give the part of the liquid that "
            "moves with the wall in `masses`, per_area and with weight = false"
        )
    if prestress is None:
        return Attachments(model, colonnade_of(model)), warnings
    from fem.buckling import check_stable, stressed

    attachments = stressed(model, prestress, tolerance)
    check_stable(attachments, tolerance)
    return attachments, warnings


def _ceiling(problem: Eigenproblem, floor: Floor, harmonics: tuple[int, ...] | None, count: int) -> float:
    """An eigenvalue that at least `count` modes lie below. Those of a coarse mesh serve, being all too high."""
    each = count if harmonics is not None and len(harmonics) < 4 else min(count, 2 + math.ceil(1.5 * count**0.5))
    each = max(each, math.ceil(count / (floor.limit + 1 if harmonics is None else len(harmonics))))
    known = np.full(count, np.inf)
    for n in range(floor.limit + 1) if harmonics is None else sorted(harmonics):
        if floor(n) > known[-1]:
            break
        pencil = problem.first_solver(n, each).pencil(n)
        wanted = each if known[-1] == np.inf else min(each, pencil.count_below(known[-1]))
        known = np.sort(np.concatenate([known, np.zeros(problem.rigid_count(n)), pencil.lowest(wanted)[0]]))[:count]
    return float(known[known < np.inf].max(initial=0.0)) * (1 + 1e-4)


def _find(problem: Eigenproblem, settings: Modes) -> tuple[list[Pairs], str | None, list[str]]:
    harmonics = None if settings.harmonics is None else tuple(settings.harmonics)
    if settings.lowest is None and settings.below is None:
        return problem.converged(harmonics or (), settings.per_harmonic or 1), None, []
    floor = Floor(problem.attachments)
    if settings.below is None:
        value = _ceiling(problem, floor, harmonics, settings.lowest or 1)
    elif floor.modes_below(value := (2 * math.pi * settings.below) ** 2) > 2 * limits.MODES and harmonics is None:
        raise InputError(
            f"about {floor.modes_below(value):,.0f} modes lie below {settings.below:g}, beyond the limit of "
            f"{limits.MODES:,}; lower `below`"
        )
    if harmonics is not None:
        return problem.converged(harmonics, below=value), None, []
    last = floor.last_harmonic(value)
    found = problem.converged(range(last + 1), below=value)
    while found[-1].wanted and last > 1 and last < floor.limit:
        found += problem.converged([last := last + 1], below=value)
    search = floor.reason(last, f"a frequency below {math.sqrt(value) / (2 * math.pi):.4g}")
    return found, search, [f"modes: {search}"] * (last >= floor.limit)


def modes(
    model: Model,
    harmonics: Iterable[int] | int | None = None,
    per_harmonic: int | None = None,
    *,
    lowest: int | None = None,
    below: float | None = None,
    prestress: str | None = None,
    tolerance: float | None = None,
) -> ModesResult:
    """The `per_harmonic` lowest modes of each of `harmonics`; or the `lowest` so many; or all `below` a frequency.

    `lowest` and `below` search the harmonics unless they are listed. With none of these, the model's `modes` apply.
    `prestress` names an axisymmetric load case; by default it is that of the model's `modes`, if any.
    """
    tolerance_of(model, tolerance)
    own = model.modes
    prestress = own.prestress if own and prestress is None else prestress
    if own and harmonics is None and lowest is None and below is None:
        harmonics = own.harmonics
        if per_harmonic is None:
            per_harmonic, lowest, below = own.per_harmonic, own.lowest, own.below
    settings = Modes(harmonics=harmonics, per_harmonic=per_harmonic, lowest=lowest, below=below, prestress=prestress)  # type: ignore[arg-type]
    return issued(solve_modes(model, settings, tolerance))


def solve_modes(model: Model, settings: Modes, tolerance: float | None = None) -> ModesResult:
    tolerance = tolerance_of(model, tolerance)
    attachments, warnings = vibrating(model, settings.prestress, tolerance)
    problem = Eigenproblem(attachments, 1.8 * tolerance)
    found, search, more = _find(problem, settings)
    system, converged = found[0].system, sum(len(pairs.values) + pairs.rigid.shape[1] for pairs in found)
    found = problem.as_chosen(found)
    if settings.prestress is not None:
        from fem.buckling import add_prestress_error

        add_prestress_error(found, buckling=False)
    shapes = [mode for mode in shapes_of(Mode, found, 0.5) if mode.frequency < (settings.below or np.inf)]
    shapes = shapes[: settings.lowest]
    warnings += more + cautions(attachments, found, shapes, tolerance, False)
    asked = settings.lowest or (
        0 if settings.below else (settings.per_harmonic or 1) * len(tuple(settings.harmonics or ()))
    )
    if problem.is_chosen and settings.below and len(shapes) < converged:
        warnings.append(
            f"a converged mesh has {converged} modes below {settings.below:g}, and this one only {len(shapes)}; "
            "use more elements, or let the program choose the mesh"
        )
    if len(shapes) < asked:
        warnings.append(f"only {len(shapes)} of the {asked} modes asked for exist on this mesh with this mass")
    notes = [f"the modes are those under the prestress of load case {settings.prestress!r}"] * bool(settings.prestress)
    result = ModesResult(model, shapes, search, warnings, notes)
    result.prestress, result._system = settings.prestress, system
    return result
