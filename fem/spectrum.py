"""Response-spectrum analysis, horizontal and vertical."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from elements.errors import InputError
from elements.values import Array, percent
from fem import limits
from fem.analysis import issued, tolerance_of
from fem.attachments import Attachments
from fem.cautions import cautions
from fem.convergence import has_stalled, pieces_for
from fem.earthquake import HARMONICS, Shaking, shake
from fem.eigenpairs import EigenSolver
from fem.fields import PRIMARY
from fem.head_waves import HeadWaves
from fem.model import Model
from fem.plan import Plan, bare_plan, chosen_plan, finer_chosen_plan, graded, is_chosen
from fem.settings import Spectrum
from fem.spectrum_result import SpectrumResponse, SpectrumResult
from fem.system import System
from fem.vibration import vibrating


def _shake_all(
    attachments: Attachments, plan: Plan, settings: Spectrum, like: dict[str, Shaking] | None
) -> dict[str, Shaking]:
    solver = EigenSolver(System(attachments, plan), prove=like is None)
    directions = [key for key in HARMONICS if getattr(settings, key) is not None]
    return {key: shake(solver, settings, key, like[key].pairs.wanted if like else settings.modes) for key in directions}


def _gaps(own: dict[str, Shaking], other: dict[str, Shaking]) -> tuple[Array, Array]:
    """The difference of each of `PRIMARY` ring by ring, and the scale of each."""
    first, second = (SpectrumResponse(list(parts.values()), np.zeros(12)) for parts in (own, other))
    element, x = first._geometry.samples(9)
    theta, there = np.array([0.0, 90.0]), second._geometry.same_points(first._geometry, element, x)
    mine, theirs = np.array(first._values(element, x, theta)[:12]), np.array(second._values(*there, theta)[:12])
    mine, theirs = (np.where(first._tips(element, x)[:, None], 0.0, found) for found in (mine, theirs))
    peaks, size = mine.max(axis=(1, 2)), first.model._layout.size
    force, h = max(*peaks[4:7], *peaks[10:]), first._geometry.coefficients[4, :, 0].min()
    groups = np.repeat(
        [peaks[:3].max(), peaks[:3].max() / size, force, max(*peaks[7:10], force * h), force], [3, 1, 3, 3, 2]
    )
    return np.abs(mine - theirs).reshape(12, first.elements, -1).max(axis=2), np.maximum(peaks, 1e-2 * groups) + 1e-300


def _converge(
    attachments: Attachments, settings: Spectrum, tolerance: float
) -> tuple[dict[str, Shaking], Array, Array]:
    model, prestress, degree = attachments.model, attachments.prestress, 10 if tolerance > 5e-7 else 12
    plan = graded(model, bare_plan(model, prestress.loads if prestress else (), degree), 1, 2.0)
    plan, history = plan.split(np.ceil(plan.length / plan.length.sum() * (settings.modes or 16) / 2).astype(int)), []
    while True:
        parts = _shake_all(attachments, plan, settings, None)
        lower = replace(plan, rings=tuple(type(ring)(degree - 2) for ring in plan.rings))
        gaps, scales = _gaps(parts, _shake_all(attachments, lower, settings, parts))
        excess = (gaps / scales[:, None]).max(axis=0) / tolerance
        history.append(excess.max())
        # A mode that one ring blurs is wrong everywhere, so that ring is cut too.
        blur = np.hstack([part.pairs.shares for part in parts.values()]).max(axis=1)
        excess = np.maximum(excess, excess.max() * (blur > max(0.1 * blur.max(), 0.1 * tolerance)))
        pieces = pieces_for(excess, degree)
        if pieces.max() == 1 or has_stalled(history) or pieces.sum() > limits.ADAPTED_ELEMENTS // 10:
            break
        plan = plan.split(pieces)
    errors, reference = gaps.max(axis=1), parts
    chosen = chosen_plan(model, plan) if any(map(is_chosen, model.segments)) else None
    while chosen is not None:
        parts = _shake_all(attachments, chosen, settings, reference)
        errors = _gaps(reference, parts)[0].max(axis=1) + gaps.max(axis=1)
        for part, known in zip(parts.values(), reference.values(), strict=True):
            count = len(part.pairs.values)
            part.pairs.errors = np.abs(part.pairs.values / known.pairs.values[:count] - 1) + known.pairs.errors[:count]
        chosen = finer_chosen_plan(model, chosen, (errors / scales).max() / tolerance, limits.ADAPTED_ELEMENTS // 4)
    return parts, errors, scales


def spectrum(model: Model, *, tolerance: float | None = None, **settings: Any) -> SpectrumResult:
    """The response to a spectrum. The keywords are those of `Spectrum`, and replace those of the model's `spectrum`."""
    tolerance_of(model, tolerance)
    if model.spectrum is None and not settings:
        raise InputError("give a horizontal or a vertical table of [period, acceleration], or a model with a spectrum")
    chosen = Spectrum(**settings) if model.spectrum is None else replace(model.spectrum, **settings)
    return issued(solve_spectrum(model, chosen, tolerance))


def solve_spectrum(model: Model, settings: Spectrum, tolerance: float | None = None) -> SpectrumResult:
    tolerance = tolerance_of(model, tolerance)
    attachments, warnings = vibrating(model, settings.prestress, tolerance)
    parts, errors, scales = _converge(attachments, settings, tolerance)
    for part in parts.values():
        if attachments.colonnade is not None and part.heads is not None:
            part.short = HeadWaves(model, attachments.colonnade, part.n, part.heads, part.rho)
    result, notes = SpectrumResult(settings, parts, errors), ["spectrum results are peak magnitudes with no sign"]
    if (errors > tolerance * scales).any():
        worst, chosen = int(np.argmax(errors / scales)), any(map(is_chosen, model.segments))
        fix = "use more elements, or let the program choose the mesh" if chosen else "refinement can do no better here"
        warnings.append(
            f"the spectrum misses the tolerance: {PRIMARY[worst]} may be off by "
            f"{percent(errors[worst] / scales[worst])} of its peak; {fix}"
        )
    for key, part in parts.items():
        shapes, table = getattr(result, key).modes, getattr(settings, key)
        # A flaw in a low mode, however little mass it holds, spoils those above it.
        heavy = [mode.order for mode in shapes if mode.effective_mass[key] > 0.05]
        telling = [mode for mode in shapes if part.mass < 0.95 or mode.order <= max(heavy, default=0)]
        warnings += cautions(attachments, [], telling, np.inf, False)
        rest = "; the rest acts as a static load" if settings.missing_mass else ", and the rest is left out"
        enough = settings.missing_mass or part.mass >= 0.9
        (notes if enough else warnings).append(
            f"spectrum, {key}: {len(shapes)} modes hold {part.mass:.1%} of the mass{rest}"
        )
        if table[0][0] * settings.rigid_frequency > 1 and (settings.missing_mass or shapes[-1].period < table[0][0]):
            warnings.append(
                f"spectrum: the {key} table starts at the period {table[0][0]:g}, and its first acceleration is taken "
                "for all shorter ones; add a row for the period 0"
            )
        main = max(shapes, key=lambda mode: mode.effective_mass[key])
        force, peak = float(part.squared(part.base)[0]) ** 0.5, max(table, key=lambda row: row[1])[0]
        if settings.missing_mass and main.period < peak and force < 0.98 * part.rigid_force:
            warnings.append(
                f"spectrum, {key}: the base force {force:.5g} is less than the mass times the ground's acceleration, "
                f"{part.rigid_force:.5g}, because modes this stiff move nearly in step but are combined as if they did "
                f"not; set rigid_frequency below {main.frequency:.3g} to add them with their signs"
            )
    notes += [f"spectrum: {zone.note}" for zone in result._zones]
    result.warnings, result.notes = tuple(dict.fromkeys(warnings)), tuple(notes)
    return result
